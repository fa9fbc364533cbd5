"""Windows gives AltGr+S to Qt as Ctrl+Alt+S, with the character that the layout has there."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pgpgui.ui.kit import altgr
from tests.support.product import own_key

CTRL_ALT = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


@pytest.fixture
def ui(ui, monkeypatch):
    monkeypatch.setattr(altgr, "_IS_CTRL_ALT", True)
    own_key(ui.context)
    ui.restart()
    return ui


def press(ui, field, key, text):
    field.window().activateWindow()
    field.setFocus()
    ui.qtbot.waitUntil(field.hasFocus)
    QTest.sendKeyEvent(QTest.KeyAction.Click, field, key, text, CTRL_ALT)
    ui.settle()


def test_the_notepad_takes_the_characters_and_keeps_its_shortcuts(ui):
    ui.action("notepad")
    area = ui.field("Text")
    area.setPlainText("5")
    for key, text in zip("ESDC", "€śđ&", strict=True):
        press(ui, area, Qt.Key(ord(key)), text)
    assert area.toPlainText() == "€śđ&5"
    press(ui, area, Qt.Key.Key_S, "S")
    ui.qtbot.waitUntil(lambda: "BEGIN PGP SIGNED MESSAGE" in area.toPlainText())


def test_searching_leaves_the_clipboard_alone(ui):
    QApplication.clipboard().setText("untouched")
    press(ui, ui.window.browser.search, Qt.Key.Key_S, "ś")
    assert (ui.window.browser.search.text(), QApplication.clipboard().text()) == ("ś", "untouched")
