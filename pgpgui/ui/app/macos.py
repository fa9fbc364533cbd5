"""What the menus need on macOS. Qt itself turns each Ctrl into Cmd."""

from PySide6.QtGui import QAction, QKeySequence

from pgpgui.ui.shell.actions import Actions

_Role = QAction.MenuRole
_ROLES = {"about": _Role.AboutRole, "settings": _Role.PreferencesRole, "quit": _Role.QuitRole}
_SHORTCUTS = {
    "clipboard-decrypt": "Ctrl+Alt+Shift+D",  # Cmd+Option+D hides the Dock.
    "delete": "Ctrl+Backspace",  # Most Macs have no key that deletes forwards.
}


def adapt(actions: Actions) -> None:
    """Left alone, Qt guesses from their words which entries belong in the application's menu."""
    for name in actions.names():
        actions[name].setMenuRole(_ROLES.get(name, _Role.NoRole))
    for menu in actions.menus.values():
        menu.menuAction().setMenuRole(_Role.NoRole)
    for name, keys in _SHORTCUTS.items():
        actions[name].setShortcut(QKeySequence(keys))
