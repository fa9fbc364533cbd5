"""Where the keys go."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTabBar

from tests.support.product import own_key


@pytest.fixture(autouse=True)
def selected(ui, context):
    ui.select(own_key(context))


def press(ui, key, modifier=Qt.KeyboardModifier.NoModifier):
    ui.top.activateWindow()
    ui.qtbot.waitUntil(ui.top.isActiveWindow)
    QTest.keyClick(ui.top.focusWidget(), key, modifier)
    ui.settle()


@pytest.mark.parametrize(
    ("action", "field"),
    [
        ("change-passphrase", "New passphrase"),
        ("change-expiry", "Expiry date"),
        ("note", "Note"),
        ("add-to-group", "Name"),
        ("restore-paper", "Lines"),
    ],
)
def test_a_dialog_starts_in_its_first_field(ui, action, field):
    ui.action(action)
    assert ui.top.focusWidget().accessibleName().startswith(field)


def test_a_letter_reaches_a_field_of_several_parts(ui):
    ui.action("change-expiry")
    ui.top.ok.setFocus()
    press(ui, Qt.Key.Key_X, Qt.KeyboardModifier.AltModifier)
    assert ui.top.focusWidget() is ui.field("Expiry date")


def test_enter_on_show_without_saving_saves_nothing(ui, gpg, tmp_path):
    path = tmp_path / "note.txt.gpg"
    gpg("--passphrase", "sesame", "--symmetric", "-o", path, data="private")
    ui.drop(path)
    ui.button("Show without saving").setFocus()
    press(ui, Qt.Key.Key_Return)
    ui.passphrase("sesame")
    assert not path.with_suffix("").exists()
    assert "private" in ui.text()


def test_enter_presses_a_button_in_the_window(ui):
    ui.button("Back up now").setFocus()
    press(ui, Qt.Key.Key_Return)
    assert ui.top.windowTitle() == "Back up a secret key"


def test_down_leads_from_the_search_to_the_table(ui):
    ui.action("search")
    press(ui, Qt.Key.Key_Down)
    assert ui.window.focusWidget() is ui.field("Keys")


def test_banners_come_before_the_search(ui):
    ui.shell.notify("Done.")
    ui.field("Keys").setFocus()
    for _ in range(3):
        press(ui, Qt.Key.Key_Backtab)
    assert ui.shell.banners.isAncestorOf(ui.window.focusWidget())


def test_an_edit_leaves_the_focus_in_the_details(ui):
    ui.tab("User IDs")
    ui.button("Add user ID").setFocus()
    ui.click("Add user ID")
    ui.fill("E-mail", "second@example.org")
    ui.click("Add")
    assert isinstance(ui.window.focusWidget(), QTabBar)
