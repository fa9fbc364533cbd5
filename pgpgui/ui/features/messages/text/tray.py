"""The clipboard's actions in the system tray."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QMenu, QSystemTrayIcon

from pgpgui.language import tr
from pgpgui.store.fields import SHOW_TRAY_ICON
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.shell.shell import Shell


class Tray(QObject):
    """It is there only while the window is open: closing the window ends the program."""

    def __init__(self, shell: Shell, actions: Sequence[str]) -> None:
        super().__init__(shell)
        self._shell, self._actions = shell, actions
        self.icon: QSystemTrayIcon | None = None
        self.is_triggering = False  # The desktop got that click, even if the window has the focus.
        shell.listing_changed.connect(self._follow_setting)
        shell.closing.connect(self._hide)

    def _follow_setting(self) -> None:
        wanted = self._shell.listing.setting(SHOW_TRAY_ICON)
        if wanted and self.icon is None and QSystemTrayIcon.isSystemTrayAvailable():
            self.icon = self._make()
        if self.icon:
            self.icon.setVisible(wanted)

    def _hide(self) -> None:
        if self.icon:
            self.icon.hide()

    def _make(self) -> QSystemTrayIcon:
        actions, menu = self._shell.actions, QMenu(self._shell.window)
        for name in self._actions:
            menu.addAction(actions[name].icon(), actions[name].text(), partial(self._trigger, name))
        menu.addSeparator()
        menu.addAction(tr("Show the &keys"), self._show_window)
        menu.addAction(actions["quit"])
        made = QSystemTrayIcon(icon("pgpgui"), self)
        made.setToolTip("pgpgui")
        made.setContextMenu(menu)
        made.activated.connect(self._activated)
        return made

    def _trigger(self, name: str) -> None:
        self.is_triggering = True
        self._shell.actions[name].trigger()
        self.is_triggering = False

    def _activated(self, reason: QSystemTrayIcon.ActivationReason) -> None:
        if reason == QSystemTrayIcon.ActivationReason.Trigger:
            self._show_window()

    def _show_window(self) -> None:
        window = self._shell.window
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
        window.show()
        window.raise_()
        window.activateWindow()

    def announce(self, sentence: str) -> None:
        """Fixed sentences only: a desktop may obey markup in them, and keep them in a log."""
        if self.icon and self.icon.isVisible() and not self._shell.window.isActiveWindow():
            self.icon.showMessage("pgpgui", sentence, icon("pgpgui"), 4000)
