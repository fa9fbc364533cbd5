"""The ways to decrypt or verify. The dialogs load on first use."""

from collections.abc import Sequence

from PySide6.QtGui import QKeySequence

from pgpgui.operations.messages.classifying import Item
from pgpgui.ui.kit.choosers import choose_files
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.handlers import Purpose
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def pick() -> None:
        title = tr("Choose files to decrypt or verify")
        choose_files(shell.window, title, lambda paths: shell.handlers.take(paths, Purpose.OPEN))

    def open_items(items: Sequence[Item]) -> None:
        from pgpgui.ui.features.messages.opening import results

        results.open_items(shell, items)

    shell.actions.add(
        Action(
            "open",
            tr("&Decrypt/Verify files…"),
            pick,
            icon="decrypt",
            shortcut=QKeySequence.StandardKey.Open,
            short_text=tr("Decrypt/Verify"),
        )
    )
    shell.handlers.open_items = open_items
