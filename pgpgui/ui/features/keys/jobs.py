"""The buttons with which a key's details begin."""

from PySide6.QtWidgets import QWidget

from pgpgui.language import tr
from pgpgui.ui.kit.widgets import Step, buttons, column
from pgpgui.ui.shell.hooks import Detail, Panel
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def jobs(detail: Detail) -> QWidget:
        entry, offered = detail.entry, []
        if entry.is_usable and entry.standing.can_encrypt:
            offered += [
                (tr("Encrypt a file…"), "encrypt-to", "encrypt"),
                (tr("Write a message"), "write-to", "notepad"),
            ]
        offered.append((tr("Copy the key"), "copy-key", "copy"))
        if entry.has_secret:
            offered += [
                (tr("Share…"), "share-key", "share"),
                (tr("Back up…"), "back-up-key", "backup"),
            ]
        made = QWidget()
        steps = (Step(text, shell.actions[name].trigger, icon) for text, name, icon in offered)
        column(made).addLayout(buttons(steps))
        return made

    shell.hooks.panels.append(Panel("jobs", jobs))
