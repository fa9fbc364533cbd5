"""What a screen reader is told. Each case was silent under Orca."""

import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtTest import QTest

from pgpgui.ui.kit import speech
from tests.support.correspondents import Pair
from tests.support.window import PATIENCE


@pytest.fixture
def hear(monkeypatch, qtbot):
    said = []
    monkeypatch.setattr(QAccessible, "isActive", lambda: True)
    monkeypatch.setattr(speech, "_announce", lambda _, words: said.append(words))
    monkeypatch.setattr(speech, "_said_once", set())

    def hear(words):
        qtbot.waitUntil(lambda: words in " ".join(said), timeout=PATIENCE)
        return " ".join(said)

    yield hear
    qtbot.waitUntil(lambda: not speech._waiting, timeout=PATIENCE)


def test_the_first_run_is_spoken(hear, ui, qtbot):
    qtbot.waitUntil(lambda: ui.window.focusWidget() is ui.button("Create my key"))
    ui.click("Create my key")
    ui.fill("Name", "Ada")
    ui.fill("Passphrase", "abc")
    assert "Weak" in ui.field("Repeat").accessibleDescription()
    ui.click("Create")
    hear("The two entries differ.")
    ui.fill("Repeat", "abc")
    ui.click("Create")
    ui.window.activateWindow()  # As a window manager would.
    hear("Your key is ready.")
    ui.shell.listing_changed.emit()
    ui.shell.notify("Done.")
    assert hear("Done.").count("Your key is ready.") == 1


def test_a_bad_verdict_is_spoken(hear, ui, gpg):
    pair = Pair.introduce(ui.context, gpg)
    ui.drop(pair.clearsigned("Pay 10").decode().replace("Pay 10", "Pay 99"))
    assert "Good" not in hear("Bad signature")


@pytest.mark.skipif(sys.platform != "linux", reason="Orca is for Linux")
def test_typing_straight_after_tab_still_replaces_the_text(hear, ui, qtbot):
    ui.action("new-key")
    ui.fill("E-mail", "old")
    name, address = ui.field("Name"), ui.field("E-mail")
    address.deselect()
    qtbot.waitUntil(name.hasFocus)
    QTest.keyClick(name, Qt.Key.Key_Tab)
    QTest.keyClicks(address, "new")
    ui.settle()
    assert (address.text(), address.selectedText()) == ("new", "")
