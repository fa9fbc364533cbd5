"""Marks, groups and minimal export by clicking."""

from PySide6.QtCore import Qt

from pgpgui.operations.keys.importing import import_keys
from pgpgui.store.fields import DISABLED, GROUPS
from tests.support.keyrings import confirm, contact
from tests.support.product import own_key


def test_several_keys_are_disabled_and_enabled_at_once(ui, context):
    bob, carol, dave = (contact(context, name) for name in ("Bob", "Carol", "Dave"))

    def disabled():
        return {name for name, entry in ui.shell.listing.entries.items() if entry.mark(DISABLED)}

    ui.select(bob, carol)
    assert not ui.shell.actions["enable"].isEnabled()
    ui.action("disable")
    assert disabled() == {bob, carol}
    ui.select(bob)
    ui.click("Enable")
    assert disabled() == {carol}
    ui.select(carol, dave)
    ui.action("enable")
    assert not disabled()


def test_a_note_is_shown_as_plain_text_and_can_be_removed(ui, context):
    ui.select(contact(context, "Bob"))
    ui.action("note")
    ui.fill("Note", "x" * 10_001)
    ui.click("Save")
    assert "at most 10,000" in ui.text()
    ui.fill("Note", "<b>Met</b> in May\nat the choir\u202e")
    ui.shot("note")
    ui.click("Save")
    assert "<b>Met</b> in May\nat the choir<U+202E>" in ui.text()
    ui.shot("noted")
    ui.action("note")
    ui.fill("Note", " ")
    ui.click("Save")
    assert "in May" not in ui.text()


def test_the_default_key_is_the_one_that_signs(ui, context):
    keys = own_key(context), own_key(context, "Work")
    for chosen in keys:
        ui.select(chosen)
        ui.action("default-signer")
        assert "Your default key" in ui.text()
        assert ui.shell.listing.signers[0].fingerprint == chosen
        assert not ui.shell.actions["default-signer"].isEnabled()


def test_a_group_is_made_from_the_selection_and_encrypted_to(ui, context, gpg, tmp_path):
    names = [gpg.generate(f"{name} <{name}@example.org>") for name in ("bob", "carol")]
    import_keys(context, [gpg.export()])
    ui.select(names[0])
    ui.action("add-to-group")
    ui.click("Save")
    assert "Give the group a name" in ui.text()
    ui.fill("Name", "Choir & band")
    ui.click("Save")
    ui.select(names[1])
    ui.action("add-to-group")
    ui.click("Next")
    ui.shot("group")
    ui.click("Save")
    assert "Groups: Choir & band" in ui.text()
    (tmp_path / "score").write_text("notes")
    ui.drop(tmp_path / "score")
    ui.click("Choir & band")
    ui.click("Encrypt")
    opened = gpg("--decrypt", tmp_path / "score.gpg")
    assert (opened.stdout, opened.stderr.count(b"ENC_TO")) == (b"notes", 2)


def test_groups_are_made_changed_and_deleted(ui, context):
    _, carol = contact(context, "Bob"), contact(context, "Carol")
    ui.refresh()
    ui.action("groups")
    ui.click("New")
    ui.fill("Name", "Choir")
    for name in ("bob", "carol"):
        ui.fill("Add a key", name)
        ui.press("Add a key", Qt.Key.Key_Return)
    ui.click("Save")
    ui.shot("groups")
    ui.click("Edit")
    ui.fill("Name", "Solo")
    ui.field("Members").setCurrentRow(0)
    ui.click("Remove from the group")
    ui.click("Save")
    assert ui.shell.listing.setting(GROUPS) == {"Solo": [carol]}
    ui.click("Delete")
    ui.click("Delete")
    assert (ui.shell.listing.setting(GROUPS), len(ui.shell.listing.entries)) == ({}, 2)


def test_a_minimal_export_has_no_confirmations_and_no_secrets(ui, context, gpg, tmp_path):
    alice, bob = own_key(context), contact(context, "Bob")
    confirm(context, alice, bob, "Bob", local=False)
    ui.select(alice, bob)
    ui.action("export-minimal")
    ui.pick(tmp_path / "small.asc")
    gpg("--import", tmp_path / "small.asc")
    signers = [row[4] for row in gpg.colons("--check-sigs", bob) if row[:2] == ["sig", "!"]]
    assert signers == [bob[-16:]] * 2
    assert gpg.colons("--list-keys", alice)
    assert not gpg.colons("--list-secret-keys")
