"""A newcomer's way in: pasting anywhere, seeing before importing, and taking it back."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from pgpgui.operations.keys.importing import import_keys
from pgpgui.store.fields import GROUPS, NOTE
from tests.support.product import introduce, own_key


def held(context):
    with context.keyring.reading() as store:
        return {name: store.packets(name) for name in store.fingerprints()}


def paste(ui, field, text):
    QGuiApplication.clipboard().setText(text)
    QTest.keyClick(field, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    ui.settle()


@pytest.mark.parametrize("name", ["Search", "Add a recipient", "Look for"])
def test_a_key_pasted_into_a_field_is_imported(ui, context, gpg, tmp_path, name):
    own_key(context)
    ui.refresh()
    if name == "Add a recipient":
        ui.drop(tmp_path)
    elif name == "Look for":
        ui.action("look-up")
    field, bob = ui.field(name), gpg.generate("Bob")
    paste(ui, field, bob)
    assert field.text() == bob
    paste(ui, field, gpg.export(bob).decode())
    assert (field.text(), bob in held(context)) == ("", True)
    assert "No key here matches" not in ui.text()


def test_several_keys_are_shown_first_and_can_be_taken_back(ui, context, gpg):
    bob, carol, dan = introduce(context, gpg), gpg.generate("Carol"), gpg.generate("Dan")
    before = held(context)
    gpg("--quick-add-uid", bob, "Robert")
    ui.drop(gpg.export().decode())
    table = ui.field("Keys to import")
    rows = {(e := table.topLevelItem(at)).text(0)[:3]: e for at in range(3)}
    assert sorted(each.text(1) for each in rows.values()) == ["Changed", "New", "New"]
    assert held(context) == before
    ui.shot("import-preview")
    rows["Dan"].setCheckState(0, Qt.CheckState.Unchecked)
    ui.click("Import")
    assert (carol in held(context), dan in held(context)) == (True, False)
    assert held(context)[bob] != before[bob]
    ui.click("Undo")
    assert held(context) == before


def test_undo_keeps_secrets_and_later_changes(ui, context, gpg):
    bob, carol, dan = gpg.generate("Bob"), gpg.generate("Carol"), gpg.generate("Dan")
    ui.drop((gpg.export(carol, dan) + gpg.export(bob, secret=True)).decode())
    assert ui.field("Keys to import").topLevelItem(0).text(2) == "Secret key"
    ui.click("Import")
    gpg("--quick-add-uid", carol, "Caroline")
    import_keys(context, [gpg.export(carol)])
    ui.click("Undo")
    assert set(held(context)) == {bob, carol}
    assert "Undone but for 2 keys" in ui.text()


def test_a_deleted_public_key_comes_back_with_its_note_and_groups(ui, context, gpg):
    alice, bob = own_key(context), introduce(context, gpg)
    with context.keyring.writing() as store:
        store.set_mark(bob, NOTE, "Met in Oslo")
        store.set_setting(GROUPS, {"Team": [alice, bob], "Solo": [bob]})
    before = held(context)
    ui.select(bob)
    ui.action("delete")
    ui.click("Delete")
    assert set(held(context)) == {alice}
    ui.click("Undo")
    with context.keyring.reading() as store:
        assert store.mark(bob, NOTE) == "Met in Oslo"
        assert store.setting(GROUPS) == {"Team": [alice, bob], "Solo": [bob]}
    assert held(context) == before
