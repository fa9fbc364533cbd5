"""Deleting keys."""

from collections.abc import Sequence

from PySide6.QtGui import QKeySequence

from pgpgui.operations.deleting import delete_keys
from pgpgui.operations.listing import Entry
from pgpgui.ui.kit.dialog import confirm
from pgpgui.ui.kit.pickers import key_label
from pgpgui.ui.kit.widgets import Step
from pgpgui.ui.kit.words import counted, tr
from pgpgui.ui.shell.actions import Action, Menu, some_keys
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    shell.actions.add(
        Action(
            "delete",
            tr("&Delete…"),
            lambda: _ask(shell, shell.selection),
            Menu.KEY,
            90,
            some_keys,
            "delete",
            QKeySequence.StandardKey.Delete,
        )
    )


def _ask(shell: Shell, entries: Sequence[Entry]) -> None:
    fingerprints = [entry.fingerprint for entry in entries]
    secret = any(entry.has_secret for entry in entries)

    def delete() -> None:
        shell.run(
            tr("Deleting keys"),
            lambda context: delete_keys(context, fingerprints, secret=secret),
            lambda _: shell.notify(counted(len(entries), tr("Deleted."), tr("Deleted {} keys."))),
            writes=True,
        )

    lines = [key_label(entry) for entry in entries[:8]]
    if secret:
        lines.append(
            tr("\nWhatever was encrypted to a deleted secret key can never be read again.")
        )
    title = counted(len(entries), tr("Delete this key?"), tr("Delete {} keys?"))
    confirm(shell.window, title, "\n".join(lines), Step(tr("Delete"), delete))
