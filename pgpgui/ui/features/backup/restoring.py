"""Restoring a backup file. Trust comes along only if the user says that the backup is theirs."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QPlainTextEdit, QRadioButton

from pgpgui.language import isolated, tr, tr_as, tr_count
from pgpgui.operations.backup.restoring import (
    Backup,
    Named,
    Restored,
    is_backup,
    is_paper,
    open_backup,
    restore_all,
    restore_keys,
)
from pgpgui.operations.context import Context
from pgpgui.operations.messages.classifying import holds_keys
from pgpgui.system.files import Input
from pgpgui.trust.levels import OwnerTrust
from pgpgui.ui.features.backup.from_paper import open_paper
from pgpgui.ui.kit.choosers import choose_file
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Notice, Tone, heading
from pgpgui.ui.kit.words import local_time
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.direction import in_order
from pgpgui.ui.views.import_report import show_report
from pgpgui.ui.views.key_names import fingerprint_end


def named_line(key: Named) -> str:
    return in_order(f"{isolated(key.name)}  ({fingerprint_end(key.fingerprint)})")


def text_box(name: str, sections: Sequence[tuple[str, Sequence[str]]]) -> QPlainTextEdit:
    """Titled lists, of which the empty ones are left out."""
    parts = ("\n    ".join([title, *lines]) for title, lines in sections if lines)
    box = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    box.setPlainText("\n\n".join(parts))
    box.setAccessibleName(name)
    box.setMinimumHeight(150)
    return box


def _contents(backup: Backup) -> list[tuple[str, Sequence[str]]]:
    titles = {
        OwnerTrust.ULTIMATE: tr("Would count as your own, and be trusted completely:"),
        OwnerTrust.FULL: tr("Would be trusted fully to confirm other keys:"),
        OwnerTrust.MARGINAL: tr("Would be trusted partly to confirm other keys:"),
        OwnerTrust.NEVER: tr("Would never be trusted to confirm other keys:"),
    }
    trust = [
        (title, [named_line(key) for key, given in backup.trust if given == level])
        for level, title in titles.items()
    ]
    secret = [named_line(key) for key in backup.secret_keys] or [tr_as("no keys", "none")]
    confirmed = tr("Would be marked as confirmed:"), [named_line(e) for e in backup.confirmed]
    return [*trust, confirmed, (tr("Secret keys:"), secret)]


class _RestoreDialog(Dialog):
    def __init__(self, shell: Shell, backup: Backup) -> None:
        super().__init__(shell.window, tr("Restore a backup"), tr("Restore"), width=620)
        title = tr_count(
            "A backup of {count} key, dated {time}",
            "A backup of {count} keys, dated {time}",
            len(backup.certs),
            time=local_time(backup.created),
        )
        self.body.addWidget(heading(title, 1.1))
        self.body.addWidget(text_box(tr("What the backup holds"), _contents(backup)), 1)
        warning = tr(
            "A backup also holds trust: owner trust, confirmations, groups and settings. Anyone "
            "can make such a file, and its trust could make forged keys look confirmed."
        )
        self.body.addWidget(Notice(Tone.WARNING, warning))
        self.everything = QRadioButton(tr("I &made this backup: restore keys, trust and settings"))
        self._keys_only = QRadioButton(tr("Restore only the &keys"))
        for choice in (self.everything, self._keys_only):
            choice.toggled.connect(lambda: self.show_problem(None))
            self.body.addWidget(choice)

    def problem(self) -> str | None:
        is_chosen = self.everything.isChecked() or self._keys_only.isChecked()
        return None if is_chosen else tr("Choose what to restore.")


def choose_backup(shell: Shell) -> None:
    """The file may be any of the three forms."""

    def opener(context: Context, source: Input) -> Callable[[Shell, Input], None]:
        if is_backup(context, source):
            return restore
        if holds_keys(context, source):
            return lambda shell, source: shell.handlers.import_sources([source])
        return open_paper if is_paper(context, source) else restore

    def chosen(source: Input) -> None:
        shell.run("", lambda context: opener(context, source), lambda how: how(shell, source))

    choose_file(shell.window, tr("Choose a backup"), chosen)


def restore(shell: Shell, source: Input) -> None:
    def ask(backup: Backup) -> None:
        def start() -> None:
            work = restore_all if dialog.everything.isChecked() else restore_keys
            shell.run(
                tr("Restoring"),
                lambda context: work(context, backup),
                lambda restored: _report(shell, restored, work is restore_all),
                writes=True,
            )

        dialog = _RestoreDialog(shell, backup)
        dialog.ask(start)

    shell.run(tr("Opening the backup"), lambda context: open_backup(context, source), ask)


def _report(shell: Shell, restored: Restored, with_trust: bool) -> None:
    only_keys = tr("Only keys were restored. Trust and settings are as they were.")
    notes = [tr("Keys, trust and settings were restored.") if with_trust else only_keys]
    if restored.kept:
        one = tr("One setting or mark differs in this keyring, and was kept as it is here.")
        many = tr_count(
            "{count} setting or mark differs in this keyring, and was kept as it is here.",
            "{count} settings or marks differ in this keyring, and were kept as they are here.",
            restored.kept,
        )
        notes.append(one if restored.kept == 1 else many)
    show_report(shell, restored.report, notes)
