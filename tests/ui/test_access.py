"""The keyboard and screen readers. The `ui` fixture audits the names in every window it meets."""

import re
from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QTabWidget

from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import OFFLINE
from pgpgui.ui.kit.dialog import Dialog
from tests.support.audit import faults_in
from tests.support.product import introduce, own_key


def test_the_audit_finds_what_it_should(ui):
    dialog = Dialog(ui.window, "Faulty")
    dialog.body.addWidget(QLineEdit())
    dialog.body.addWidget(QLabel("<b>rich</b>"))
    dialog.show()
    assert len(faults_in(dialog)) == 2


def _walk_tabs(ui):
    for tabs in ui.top.findChildren(QTabWidget):
        for index in range(tabs.count() if tabs.window() is ui.top else 0):
            tabs.setCurrentIndex(index)
            ui.settle()


@pytest.mark.parametrize("is_own", [True, False])
def test_the_dialog_of_every_action_names_its_controls(ui, context, gpg, is_own):
    keys = own_key(context), introduce(context, gpg)
    titles = set()
    for name in (each for each in ui.shell.actions.names() if each != "quit"):
        change_setting(context, OFFLINE, True)
        ui.select(keys[not is_own])
        if ui.shell.actions[name].isEnabled():
            ui.action(name)
        while ui.top is not ui.window:
            _walk_tabs(ui)
            assert not faults_in(ui.top)
            titles.add(ui.top.windowTitle())
            ui.shot(f"action-{name}")
            ui.top.close()
            ui.settle()
    _walk_tabs(ui)
    assert len(titles) > 15


def test_no_shortcut_or_menu_letter_is_used_twice(ui):
    actions = [ui.shell.actions[name] for name in ui.shell.actions.names()]
    shortcuts = Counter(
        each.shortcut().toString() for each in actions if not each.shortcut().isEmpty()
    )
    assert [key for key, count in shortcuts.items() if count > 1] == []
    repeats = []
    for menu in (ui.window.menuBar(), *ui.shell.actions.menus.values()):
        letters = {each.text(): re.findall("&(.)", each.text().lower()) for each in menu.actions()}
        taken = list(letters.values())
        repeats += [text for text, letter in letters.items() if letter and taken.count(letter) > 1]
    assert repeats == []


def test_a_key_is_made_and_a_file_encrypted_from_the_keyboard_alone(
    ui, qtbot, gpg, context, tmp_path
):
    def keys(*presses):
        for press in presses:
            ui.top.activateWindow()
            qtbot.waitUntil(ui.top.isActiveWindow)
            target = QApplication.activePopupWidget() or QApplication.focusWidget() or ui.top
            if isinstance(press, str):
                QTest.keyClicks(target, press)
            else:
                QTest.keyClick(target, *(press if isinstance(press, tuple) else [press]))
            ui.settle()

    control, tab, enter = Qt.KeyboardModifier.ControlModifier, Qt.Key.Key_Tab, Qt.Key.Key_Return
    introduce(context, gpg)
    keys((Qt.Key.Key_N, control), "Alice", tab, "alice@example.org", enter)
    assert [entry.label for entry in ui.shell.listing.own] == ["Alice <alice@example.org>"]
    (tmp_path / "note").write_text("note")
    ui.window.activateWindow()
    keys((Qt.Key.Key_E, control), str(tmp_path / "note"))
    ui.pick(tmp_path / "note")
    keys("bob", enter)
    stops = []
    while QApplication.focusWidget() is not ui.top.ok and len(stops) < 20:
        keys(tab)
        focused = QApplication.focusWidget()
        stops.append(focused.mapTo(ui.top, focused.rect().center()).y())
    assert len(stops) == 10
    assert stops == sorted(stops)
    keys(enter)
    assert gpg("-d", tmp_path / "note.gpg", check=False).stdout == b"note"
