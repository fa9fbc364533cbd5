"""Changing, adding and removing passphrases."""

import pysequoia
import pytest

from pgpgui.operations.keys.exporting import export_keys
from tests.support.editing import ALICE, adopt, card, card_menu
from tests.support.peers import Gpg


def enter(ui, new):
    ui.fill("New passphrase", new)
    ui.fill("Repeat", new)
    ui.shot("new-passphrase")
    ui.click("Save")


def gnupg_can(data, key, passphrase):
    """Whether it can sign, and whether it can decrypt."""
    with Gpg() as gpg:
        gpg.add(data)
        message = gpg("--trust-model", "always", "-r", key, "-e", data="hello").stdout
        signed = gpg("--sign", data="hello", passphrase=passphrase, check=False)
        opened = gpg("--decrypt", data=message, passphrase=passphrase, check=False)
    return signed.returncode == 0, opened.stdout == b"hello"


def test_gnupg_sees_a_passphrase_added_changed_for_a_subkey_and_removed(ui, alice, context):
    key = alice()
    ui.action("change-passphrase")
    ui.fill("New passphrase", "password")
    assert "Weak" in ui.text()
    ui.click("Save")
    assert "differ" in ui.text()
    enter(ui, "första lösen")
    ui.tab("Subkeys")
    card_menu(ui, "Subkey: encryption", "Change its own passphrase")
    enter(ui, "second")
    ui.passphrase("första lösen")
    data = export_keys(context, [key], secret=True)
    assert gnupg_can(data, key, "första lösen") == (True, False)
    assert gnupg_can(data, key, "second") == (False, True)

    ui.action("change-passphrase")
    enter(ui, "")
    ui.click("Remove it")
    ui.passphrase("första lösen")
    ui.passphrase("second")
    assert "No passphrase" in ui.text(card(ui, "Subkey: encryption"))
    assert gnupg_can(export_keys(context, [key], secret=True), key, "") == (True, True)


def test_sequoia_sees_a_passphrase_added_and_removed(ui, alice, context):
    def signs(passphrase):
        secret = pysequoia.Tsk.from_bytes(export_keys(context, [key], secret=True))
        return pysequoia.sign(secret.signer(passphrase), b"hello")

    key = alice("rfc9580")
    ui.action("change-passphrase")
    enter(ui, "sesame")
    assert signs("sesame")
    with pytest.raises(RuntimeError):
        signs(None)
    ui.action("change-passphrase")
    enter(ui, "")
    ui.click("Remove it")
    ui.passphrase("sesame")
    assert signs(None)


def test_a_wrong_passphrase_and_a_cancel_change_nothing(ui, context, gpg):
    key = gpg.generate(ALICE, passphrase="from gnupg")
    adopt(context, gpg, key, "from gnupg")
    ui.select(key)
    before = bytes(context.keyring.get(key))
    for action, accept in (("change-expiry", "Save"), ("revoke-key", "Revoke")):
        ui.action(action)
        ui.click(accept)
        ui.passphrase("wrong")
        assert "That passphrase is wrong" in ui.text()
        ui.click("Cancel")
        ui.settle()
        assert ui.top is ui.window
        assert bytes(context.keyring.get(key)) == before
    ui.action("change-passphrase")
    enter(ui, "from here")
    ui.passphrase("from gnupg")
    assert gnupg_can(export_keys(context, [key], secret=True), key, "from here") == (True, True)
