"""Tab reaches every control of every window, round after round."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QRadioButton,
    QTabBar,
    QTabWidget,
    QTreeView,
    QWidget,
)

from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import OFFLINE
from tests.support.product import introduce, own_key

CONTROLS = (
    QAbstractButton
    | QAbstractSpinBox
    | QComboBox
    | QLineEdit
    | QPlainTextEdit
    | QTabBar
    | QTreeView
)


def missed(ui):
    top = ui.top
    top.activateWindow()
    ui.qtbot.waitUntil(top.isActiveWindow)
    wanted = {
        each
        for each in top.findChildren(QWidget)
        if isinstance(each, CONTROLS)
        and not isinstance(each, QRadioButton)  # The arrow keys choose among those.
        and each.window() is top
        and each.isVisible()
        and each.isEnabled()
        and not each.focusProxy()
        and each.focusPolicy().value & Qt.FocusPolicy.TabFocus.value
    }
    stops = []
    for _ in range(2 * len(wanted) + 40):  # Each link in the guide is a stop too.
        QTest.keyClick(top.focusWidget() or top, Qt.Key.Key_Tab)
        stops.append(top.focusWidget())
    later = stops[len(stops) // 2 :]
    return {f"{top.windowTitle()}: {e.accessibleName() or e.text()}" for e in wanted - set(later)}


def missed_on_any_page(ui):
    found = missed(ui)
    for tabs in (each for each in ui.top.findChildren(QTabWidget) if each.isVisible()):
        first = tabs.currentIndex()
        for index in (*filter(tabs.isTabVisible, range(tabs.count())), first):
            tabs.setCurrentIndex(index)
            ui.settle()
            found |= missed(ui)
    return found


def test_tab_reaches_the_buttons_before_a_default_cancel(ui, context):
    ui.select(own_key(context, passphrase="sesame"))
    ui.action("revoke-key")
    assert ui.button("I have lost the passphrase")
    assert not missed(ui)


def test_tab_reaches_every_control(ui, context, gpg):
    own, found = own_key(context), set()
    actions = ui.shell.actions
    everything = [name for name in actions.names() if name not in ("quit", "offline")]
    change_setting(context, OFFLINE, True)
    for key, names in ((own, everything), (introduce(context, gpg, "Bob"), ["confirm-key"])):
        ui.select(key)
        found |= missed_on_any_page(ui)
        for name in (each for each in names if actions[each].isEnabled()):
            ui.action(name)
            if ui.top is not ui.window and not isinstance(ui.top, QFileDialog):
                first = ui.top.focusWidget()  # Enter presses it.
                assert not isinstance(first, QPushButton) or first.isDefault(), name
                found |= missed_on_any_page(ui)
            while ui.top is not ui.window:
                ui.top.close()
                ui.settle()
    assert not found, "\n".join(sorted(found))
