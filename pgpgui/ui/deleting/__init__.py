"""Deleting keys."""

from PySide6.QtGui import QKeySequence

from pgpgui.ui.deleting.dialog import ask_to_delete
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.actions import Action, Menu, some_keys
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    shell.actions.add(
        Action(
            "delete",
            tr("&Delete…"),
            lambda: ask_to_delete(shell, [entry.fingerprint for entry in shell.selection]),
            Menu.KEY,
            90,
            some_keys,
            "delete",
            QKeySequence.StandardKey.Delete,
        )
    )
