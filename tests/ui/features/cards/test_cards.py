import threading

import pytest
from PySide6.QtWidgets import QApplication

from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.ui.shell.card_prompt import CardPrompt
from pgpgui.ui.shell.passphrase import PassphraseDialog
from tests.support.cards.fixtures import knowing, move_to_card
from tests.support.cards.simulated import NITROKEY
from tests.support.product import own_key
from tests.support.servers import Loopback, Response
from tests.support.window import PATIENCE


def until(ui, text):
    ui.qtbot.waitUntil(lambda: text in ui.text(), timeout=PATIENCE)
    ui.settle()


@pytest.fixture
def card(desk):
    return desk.insert()


@pytest.fixture
def loopback(context, tmp_path, monkeypatch):
    made = Loopback(context, tmp_path, monkeypatch)
    yield made
    made.close()


@pytest.fixture
def alice(context, card, ui):
    fingerprint = move_to_card(knowing(context), own_key(context))
    ui.select(fingerprint)
    return fingerprint


def test_the_guided_move_names_what_it_destroys_and_offers_a_spare(
    ui, context, desk, card, alice, tmp_path
):
    bob = own_key(context, "Bob", passphrase="mine")
    desk.remove()
    ui.select(bob)
    ui.action("move-to-card")
    ui.shot("card-move-backup")
    ui.click("Back up")
    ui.click("Plain secret key")
    ui.click("Save")
    ui.pick(tmp_path / "bob.asc")
    assert not ui.button("Copy to the card").isEnabled()
    desk.insert(card)
    until(ui, "will be destroyed")
    assert "Alice <alice@example.org>" in ui.text()
    ui.click("Copy to the card")
    ui.shot("card-move-copy")
    assert "Tick" in ui.text()
    ui.click("Destroy these keys")
    ui.click("Copy to the card")
    for typed in ("mine", "123456", "12345678"):
        ui.passphrase(typed)
    assert "from the factory" in ui.text()
    ui.shot("card-move-remove")
    assert context.keyring.get(bob).secret_material
    ui.click("Another card")
    assert "Take the card out" in ui.text()
    spare = desk.insert(NITROKEY)
    until(ui, "Nitrokey")
    ui.click("Copy to the card")
    for typed in ("mine", "123456", "12345678"):
        ui.passphrase(typed)
    ui.click("Remove the secret")
    assert (card.signatures, spare.signatures) == (1, 1)
    assert not context.keyring.get(bob).secret_material
    assert "On a smart card" in ui.text()
    ui.action("back-up-key")
    assert "not in this backup" in ui.text()
    ui.click("Cancel")


def test_signing_waits_for_the_card_its_pin_and_a_touch(ui, desk, card, alice, gpg, context):
    touched = threading.Event()
    card.data[0xD6], card.touch, card.tries[0x81] = b"\1\x20", lambda: touched.wait(60), 2
    desk.remove()
    QApplication.clipboard().setText("hello")
    ui.action("clipboard-sign")
    assert "Insert your card with the key of Alice" in ui.text()
    ui.shot("card-insert")
    desk.insert(card)
    ui.qtbot.waitUntil(lambda: isinstance(ui.top, PassphraseDialog), timeout=PATIENCE)
    assert "2 tries are left" in ui.text()
    ui.passphrase("a wrong one")
    assert "This is the last try" in ui.text()
    ui.shot("card-pin")
    ui.passphrase("123456")
    assert "Touch your card" in ui.text()
    touched.set()
    ui.qtbot.waitUntil(lambda: not isinstance(ui.top, CardPrompt), timeout=PATIENCE)
    ui.settle()
    gpg.add(export_keys(context, [alice]))
    gpg("--verify", data=QApplication.clipboard().text())


def test_declining_to_wait_ends_quietly(ui, desk, alice):
    desk.remove()
    QApplication.clipboard().setText("hello")
    ui.action("clipboard-sign")
    ui.click("Cancel")
    assert ui.top is ui.window
    assert QApplication.clipboard().text() == "hello"


def test_a_card_whose_key_is_lacking_offers_its_url(ui, context, card, alice, loopback):
    public = export_keys(context, [alice])
    delete_keys(context, [alice], secret=True)
    loopback.use(wkd=False)
    card.data[0x5F50] = f"{loopback.serve(lambda _: Response(200, public)).url}/key.asc".encode()
    ui.refresh()
    ui.action("cards")
    ui.shot("card-lacking")
    ui.click("Look up online")
    ui.click("Import")
    while "Smart cards" not in ui.top.windowTitle():
        ui.top.close()
        ui.settle()
    until(ui, "Alice <alice@example.org>")
    assert all(key.is_on_card for key in context.view(alice).keys)


def test_the_view_changes_pins_makes_a_key_and_erases(ui, context, card):
    ui.click("Use my smart card")
    assert "Everyone knows them" in ui.text()
    ui.click("Change PIN")
    ui.fill("New PIN", "new pin")
    ui.fill("Repeat", "new pin")
    ui.click("Continue")
    ui.passphrase("123456")
    assert card.pins[0x81] == b"new pin"
    ui.click("Name, URL and touch")
    ui.fill("Name", "Alice")
    ui.click("Decryption needs a touch")
    ui.click("Save")
    ui.passphrase("12345678")
    assert card.data[0xD7][0] == 1
    card.data[0xD7] = b"\0\x20"
    ui.click("Make a key on it")
    assert "No backup of this key is possible" in ui.text()
    ui.fill("Name", "Alice")
    ui.shot("card-generate")
    ui.click("Create")
    ui.passphrase("new pin")
    ui.passphrase("12345678")
    assert "Signing\nAlice" in ui.text()
    ui.shot("cards")
    ui.click("Factory reset")
    ui.click("Erase the card")
    ui.shot("card-reset")
    assert any(card.keys)
    ui.click("Destroy these keys")
    ui.click("Erase the card")
    assert not any(card.keys)


def test_without_a_service_the_view_says_what_to_install(ui):
    ui.action("cards")
    assert "pcscd" in ui.text()


def test_a_card_that_gnupg_holds_comes_with_an_offer(ui, desk, card, monkeypatch):
    desk.is_held_elsewhere = True

    def stop():
        desk.is_held_elsewhere = False
        return True

    monkeypatch.setattr("pgpgui.exchange.gnupg.program.stop_scdaemon", stop)
    ui.action("cards")
    assert "scdaemon" in ui.text()
    ui.click("Release it from GnuPG")
    until(ui, "YubiKey")
