"""Backing up and restoring by clicking."""

import pytest

from pgpgui.operations.backup.backing_up import back_up
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.listing import list_keys
from pgpgui.operations.messages.encrypting import Addressee, Encrypt, encrypt_text
from pgpgui.system.files import Target
from tests.support.keyrings import add_encryption_subkey, contents, context_in, furnish
from tests.support.product import answering, own_key

PASSWORD = "grön ödla på väg"


def _give_password(ui):
    ui.fill("Password", PASSWORD)
    ui.fill("Repeat", PASSWORD)


@pytest.fixture
def foreign(tmp_path):
    """The backup of another keyring, and that keyring."""
    other = context_in(tmp_path / "other")
    furnish(other)
    return back_up(other, Target(tmp_path / "foreign.asc"), PASSWORD), other


def test_the_reminder_leads_to_a_backup_and_returns_with_a_new_subkey(ui, context, tmp_path):
    alice = own_key(context, passphrase="its own")
    ui.select(alice)
    assert "The secret key of Alice needs a backup" in ui.text()
    ui.shot("reminder")
    ui.click("Back up now")
    ui.click("Save")
    assert "Choose a password" in ui.text()
    _give_password(ui)
    ui.shot("back-up-key")
    ui.click("Save")
    ui.pick(tmp_path / "alice.asc")
    assert "read it back and checked it" in ui.text()
    assert "Backed up on" in ui.text()
    assert "needs a backup" not in ui.text()
    add_encryption_subkey(answering(context, "its own"), alice)
    ui.refresh()
    assert "needs a backup" in ui.text()


def test_a_keyring_is_backed_up_lost_and_restored(ui, context, tmp_path):
    names = furnish(context)
    before = contents(context)
    ui.refresh()
    ui.action("back-up-keyring")
    _give_password(ui)
    ui.shot("back-up-keyring")
    ui.click("Save")
    ui.pick(tmp_path / "all.asc")
    delete_keys(context, names, secret=True)
    ui.refresh()
    ui.shot("welcome")
    ui.click("Restore a backup")
    ui.pick(tmp_path / "all.asc")
    ui.passphrase("wrong")
    ui.passphrase(PASSWORD)
    assert "Would be trusted fully to confirm other keys:\n    Bob <bob@example.org>" in ui.text()
    ui.click("Restore")
    assert "Choose what to restore" in ui.text()
    assert not list_keys(context).entries
    ui.click("I made this backup")
    ui.shot("restore")
    ui.click("Restore")
    assert "Keys, trust and settings were restored" in ui.text()
    ui.shot("restored")
    assert contents(context, ["backed_up"]) == before
    assert ui.shell.listing.entries[names[1]].validity() == "full"


@pytest.mark.parametrize("answer", ["Cancel", "Restore only the keys"])
def test_a_dropped_backup_brings_no_trust_unless_it_is_claimed(ui, context, foreign, answer):
    ui.drop(foreign[0])
    ui.passphrase(PASSWORD)
    assert "Anyone can make such a file" in ui.text()
    ui.click(answer)
    if answer != "Cancel":
        ui.click("Restore")
    keys, marks, settings = contents(context, ["backed_up"])
    assert (len(keys), marks, settings) == (0 if answer == "Cancel" else 3, {}, {})
    assert {entry.validity() for entry in list_keys(context).entries.values()} <= {"unknown"}


def test_a_backup_without_its_comment_is_a_mere_message(ui, context, foreign):
    ui.drop(foreign[0].read_text().replace("Comment: pgpgui backup\n", ""))
    ui.passphrase(PASSWORD)
    assert ui.top.windowTitle() != "Restore a backup"
    assert contents(context) == ({}, {}, {})


def test_a_plain_export_goes_to_gnupg_and_back(ui, context, gpg, tmp_path):
    alice, work = own_key(context), own_key(context, "Work")
    message = encrypt_text(context, Encrypt((Addressee(work),)), "hello").text
    ui.select(alice, work)
    ui.action("export-secret")
    assert "whoever sees this copy can use it" in ui.text()
    assert not ui.button("Paper").isEnabled()
    ui.shot("export-secret")
    ui.click("Save")
    ui.pick(tmp_path / "secret.asc")
    gpg("--import", tmp_path / "secret.asc")
    assert gpg("--decrypt", data=message).stdout == b"hello"
    delete_keys(context, [alice, work], secret=True)
    ui.action("restore")
    ui.pick(tmp_path / "secret.asc")
    ui.click("Import")
    assert len(list_keys(context).own) == 2


def test_restoring_an_ordinary_file_says_so(ui, tmp_path):
    (tmp_path / "letter.txt").write_text("Dear Bob")
    ui.action("restore")
    ui.pick(tmp_path / "letter.txt")
    assert "This is not a backup made by pgpgui" in ui.text()
