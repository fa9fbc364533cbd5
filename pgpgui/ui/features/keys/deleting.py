"""Deleting keys."""

from PySide6.QtGui import QKeySequence

from pgpgui.language import tr
from pgpgui.ui.shell.actions import Action, some_keys
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def ask() -> None:
        from pgpgui.ui.features.keys.delete_dialog import ask_to_delete

        ask_to_delete(shell, [entry.fingerprint for entry in shell.selection])

    shell.actions.add(
        Action(
            "delete",
            tr("&Delete…"),
            ask,
            some_keys,
            "delete",
            QKeySequence.StandardKey.Delete,
        )
    )
