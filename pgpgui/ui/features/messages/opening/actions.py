"""The ways to decrypt or verify. The dialogs load on first use."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence

from pgpgui.language import tr
from pgpgui.operations.messages.classifying import Item
from pgpgui.ui.kit.choosers import choose_files
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.handlers import Purpose
from pgpgui.ui.shell.shell import Shell

if TYPE_CHECKING:
    from pgpgui.operations.messages.batch import Result
    from pgpgui.operations.messages.opening_files import Received


def install(shell: Shell) -> None:
    def pick() -> None:
        title = tr("Choose files to decrypt or verify")
        choose_files(shell.window, title, lambda paths: shell.handlers.take(paths, Purpose.OPEN))

    def open_items(items: Sequence[Item]) -> None:
        from pgpgui.ui.features.messages.opening import results

        results.open_items(shell, items)

    def show_opened(result: "Result[Item, Received]", legacy: bool) -> None:
        from pgpgui.ui.features.messages.opening import results

        results.ResultsDialog(shell, [result], legacy=legacy).show()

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
    shell.handlers.show_opened = show_opened
