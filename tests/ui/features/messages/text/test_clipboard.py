"""The four actions on the clipboard, with GnuPG as the correspondent and judge."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSystemTrayIcon

from pgpgui.store.fields import CLEAR_SECONDS, SHOW_TRAY_ICON
from pgpgui.ui.features.messages.text import reach
from tests.support.correspondents import Pair
from tests.support.product import own_key

HINT = "x-kde-passwordManagerHint"
AWKWARD = {
    "plain": ("Grüße\nan alle\n", "Grüße\nan alle"),
    "no final newline": ("one line", "one line"),
    "trailing blanks": ("a  \t\nb \n", "a\nb"),
    "dashes": (
        "- a\n-- \n-----BEGIN PGP SIGNATURE-----\n",
        "- a\n--\n-----BEGIN PGP SIGNATURE-----",
    ),
    "From": ("From me\n>From you\n", "From me\n>From you"),
    "CR LF": ("a\r\n\r\nb\r\n", "a\n\nb"),
    "no-break space": ("5\u00a0km\n", "5\u00a0km"),
}


@pytest.fixture
def board(qapp):
    return QApplication.clipboard()


@pytest.fixture
def pair(ui, gpg):
    made = Pair.introduce(ui.context, gpg)
    ui.refresh()
    return made


def test_awkward_text_is_clearsigned_both_ways(ui, pair, board):
    for name, (text, signed) in AWKWARD.items():
        board.setText(text)
        ui.action("clipboard-sign")
        content, signer = pair.read(board.text())
        assert (content.decode().rstrip("\n"), signer) == (signed, pair.alice), name

        board.setText(pair.clearsigned(text).decode())
        ui.action("clipboard-verify")
        assert "Good signature" in ui.text(), name
        assert "belongs to Bob <bob@example.org>" in ui.text()
        assert ui.field("Content").value.string == signed, name
        ui.click("Close")


def test_text_with_old_mac_line_endings_is_clearsigned(ui, pair, board):
    board.setText("a\rb\r")
    ui.action("clipboard-sign")
    assert pair.read(board.text())[1] == pair.alice


def test_one_changed_letter_is_a_bad_signature_for_both(ui, pair, board):
    board.setText("Pay 10 euros\n")
    ui.action("clipboard-sign")
    forged = board.text().replace("Pay 10", "Pay 90")
    assert b"BADSIG" in pair.gpg("--verify", data=forged, check=False).stderr
    board.setText(forged)
    ui.action("clipboard-verify")
    assert "Bad signature" in ui.text()
    assert "Good signature" not in ui.text()


def test_with_several_keys_the_user_chooses_and_gives_the_passphrase(ui, pair, board):
    work = own_key(ui.context, "Work", passphrase="sesame")
    pair.gpg.add(bytes(ui.context.keyring.get(work).without_secrets()))
    ui.refresh()
    board.setText("Minutes\n")
    ui.action("clipboard-sign")
    assert "Minutes" in ui.text()
    ui.choose("Sign as", "Work")
    ui.shot("clipboard-sign")
    ui.click("Sign")
    assert board.text() == "Minutes\n"
    ui.passphrase("sesame")
    assert pair.read(board.text())[1] == work
    assert "Clearsigned as Work" in ui.text()


def test_an_empty_clipboard_and_a_missing_key_are_explained(ui, board):
    board.clear()
    for name in ("encrypt", "sign", "decrypt", "verify"):
        ui.action(f"clipboard-{name}")
        assert "The clipboard holds no text" in ui.text()
    board.setText("Hello")
    ui.action("clipboard-sign")
    assert "You have no key to sign with" in ui.text()
    ui.click("Close")
    ui.action("clipboard-verify")
    assert "No OpenPGP message was found" in ui.text()
    assert board.text() == "Hello"


def test_encrypting_replaces_the_text(ui, pair, board):
    board.setText("För Bob\n")
    ui.action("clipboard-encrypt")
    ui.fill("Add a recipient", "bob@")
    ui.press("Add a recipient", Qt.Key.Key_Return)
    ui.click("Encrypt")
    assert pair.read(board.text()) == ("För Bob\n".encode(), pair.alice)
    assert not board.mimeData().hasFormat(HINT)


def test_the_shortcuts_run_the_actions(ui, pair, board, qtbot):
    board.setText("By keyboard\n")
    ui.window.activateWindow()
    qtbot.waitUntil(ui.window.isActiveWindow)
    both = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
    QTest.keyClick(ui.window, Qt.Key.Key_S, both)
    ui.settle()
    QTest.keyClick(ui.window, Qt.Key.Key_V, both)
    ui.settle()
    assert "Good signature from Alice" in ui.text()


@pytest.fixture
def decrypted(ui, pair, board):
    ui.shell.change_setting(CLEAR_SECONDS, 1)
    message = pair.encrypted("the code is 1234", "--sign").decode()
    board.setText(message)
    ui.action("clipboard-decrypt")
    assert "the code is 1234" in ui.text()
    assert board.text() == message


def test_decrypted_text_is_marked_and_then_cleared(ui, decrypted, board, qtbot):
    ui.shot("clipboard-decrypted")
    ui.click("Copy", wait=False)
    assert board.text() == "the code is 1234"
    assert board.mimeData().data(HINT).data() == b"secret"
    ui.click("Close")
    qtbot.waitUntil(lambda: board.text() == "", timeout=30_000)


def test_a_part_copied_by_hand_is_marked_and_then_cleared(ui, decrypted, board, qtbot):
    ui.field("Content").find("1234")
    ui.field("Content").copy()
    assert (board.text(), board.mimeData().hasFormat(HINT)) == ("1234", True)
    qtbot.waitUntil(lambda: board.text() == "", timeout=30_000)


def test_what_was_copied_since_is_left_alone(ui, decrypted, board, qtbot):
    ui.click("Copy", wait=False)
    board.setText("a shopping list")
    qtbot.wait(1500)
    ui.window.close()
    assert board.text() == "a shopping list"


def test_decrypted_text_is_cleared_at_exit(ui, decrypted, board):
    ui.shell.change_setting(CLEAR_SECONDS, 3600)
    ui.click("Copy")
    ui.click("Copy")
    assert "cleared in 3600 s" in ui.text()
    ui.window.close()
    assert board.text() == ""


def test_clearsigning_a_secret_leaves_it_secret(ui, decrypted, board):
    ui.shell.change_setting(CLEAR_SECONDS, 3600)
    ui.settle()
    ui.click("Copy")
    ui.action("clipboard-sign")
    assert "SIGNED MESSAGE" in board.text()
    ui.window.close()
    assert board.text() == ""


def test_text_that_was_only_signed_is_no_secret(ui, pair, board):
    board.setText(pair.clearsigned("Public notice").decode())
    ui.action("clipboard-verify")
    ui.click("Copy")
    ui.window.close()
    assert (board.text(), board.mimeData().hasFormat(HINT)) == ("Public notice", False)


@pytest.mark.parametrize("has_copied", [False, True])
def test_a_copy_meanwhile_calls_for_a_click_on_wayland(ui, gpg, board, monkeypatch, has_copied):
    monkeypatch.setattr(reach, "is_guarded", lambda: True)
    monkeypatch.setattr(QGuiApplication, "focusWindow", ui.window.windowHandle)
    Pair.introduce(ui.context, gpg)
    ui.refresh()
    board.setText("first")
    ui.shell.actions["clipboard-sign"].trigger()
    if has_copied:
        board.setText("second")
    ui.settle()
    if has_copied:
        assert board.text() == "second"
        ui.click("Copy the result")
    assert "\nfirst\n" in board.text()


@pytest.mark.qt_log_ignore("No such signal", extend=True)  # The test's screen has no tray.
def test_the_tray_offers_the_actions_until_it_is_turned_off(ui, gpg, board, monkeypatch):
    monkeypatch.setattr(QSystemTrayIcon, "isSystemTrayAvailable", lambda: True)
    monkeypatch.setattr(ui.window, "isActiveWindow", lambda: False)
    announced, shown = [], []
    # The test's screen has no tray for Qt to put the icon in.
    monkeypatch.setattr(QSystemTrayIcon, "setVisible", lambda _, wanted: shown.append(wanted))
    monkeypatch.setattr(QSystemTrayIcon, "isVisible", lambda _: shown[-1])
    monkeypatch.setattr(QSystemTrayIcon, "showMessage", lambda *given: announced.append(given[2]))
    pair = Pair.introduce(ui.context, gpg)
    ui.refresh()
    tray = ui.shell.findChild(QSystemTrayIcon)
    entries = {each.text().replace("&", ""): each for each in tray.contextMenu().actions()}
    assert [name.split()[0] for name in entries if "clipboard" in name] == [
        *("Encrypt", "Clearsign", "Decrypt", "Verify")
    ]
    board.setText("From the tray")
    entries["Clearsign the clipboard"].trigger()
    ui.settle()
    assert pair.read(board.text())[1] == pair.alice
    assert announced == ["The result is on the clipboard, ready to paste."]
    assert tray.isVisible()

    ui.action("settings")
    ui.tab("Clipboard")
    ui.field("Clear decrypted text after").setValue(15)
    ui.shot("clipboard-settings")
    ui.click("Show the clipboard's actions")
    ui.click("Save")
    assert [ui.shell.listing.setting(each) for each in (CLEAR_SECONDS, SHOW_TRAY_ICON)] == [
        15,
        False,
    ]
    assert not tray.isVisible()


def test_signing_and_verifying_take_one_click_each(ui, pair, board):
    ui.window.resize(1280, 720)
    ui.settle()
    board.setText("Hello")
    ui.click("Sign clipboard")
    assert (pair.read(board.text())[1], ui.clicks) == (pair.alice, 1)
    ui.click("Verify clipboard")
    assert ("Good signature from Alice" in ui.text(), ui.clicks) == (True, 2)
