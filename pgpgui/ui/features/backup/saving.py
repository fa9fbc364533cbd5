"""Making a backup: of some secret keys, in one of three forms, or of the whole keyring."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from pathlib import Path

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QRadioButton

from pgpgui.language import tr, tr_count
from pgpgui.operations.backup.backing_up import (
    back_up,
    back_up_on_paper,
    back_up_plain,
    has_unprotected_secret,
)
from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import Entry
from pgpgui.system.files import Target, shown
from pgpgui.ui.features.backup.paper_sheet import render
from pgpgui.ui.kit.choosers import choose_target, show_in_folder
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import NewSecret
from pgpgui.ui.kit.widgets import Notice, Tone, clear, column, heading, hint, label
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import file_name, key_lines


class Form(Enum):
    FILE = auto()
    PAPER = auto()
    PLAIN = auto()


class _PasswordDialog(Dialog):
    def add_password(self) -> None:
        advice = tr("Write it down somewhere safe. Without it the backup is useless.")
        self.password = NewSecret(self, tr("&Password:"), advice)
        self.password.first.setFocus()
        for field in (self.password.first, self.password.second):
            field.textChanged.connect(lambda: self.show_problem(None))

    def warn_of_cards(self, entries: Sequence[Entry]) -> None:
        if any(entry.summary.is_on_card for entry in entries):
            text = tr(
                "Secrets that are on a smart card are not in this backup. Keep the backup from "
                "before you moved them, and do not save over it."
            )
            self.body.addWidget(Notice(Tone.WARNING, text))

    def problem(self) -> str | None:
        if not self.password.text():
            return tr("Choose a password for the backup.")
        return self.password.problem()


def _forms() -> dict[Form, tuple[str, str]]:
    return {
        Form.FILE: (
            tr("&Backup file with a password (recommended)"),
            tr("Keeps your notes and trust as well. Put it on another disk."),
        ),
        Form.PAPER: (
            tr("P&aper"),
            tr("A PDF to print, with QR codes and text to type. Paper outlasts disks."),
        ),
        Form.PLAIN: (
            tr("P&lain secret key, for GnuPG and other programs"),
            tr("Protected only by the key's own passphrase. Never send it to anyone."),
        ),
    }


class _KeysDialog(_PasswordDialog):
    def __init__(
        self, shell: Shell, entries: Sequence[Entry], form: Form, is_unprotected: bool
    ) -> None:
        many = tr_count("Back up {count} secret key", "Back up {count} secret keys", len(entries))
        title = tr("Back up a secret key") if len(entries) == 1 else many
        super().__init__(shell.window, title, tr("Save…"))
        self._entries, self._is_unprotected = entries, is_unprotected
        self.body.addWidget(heading(key_lines(entries)))
        self._choices: dict[Form, QRadioButton] = {}
        for each, (name, explanation) in _forms().items():
            choice = self._choices[each] = QRadioButton(name)
            choice.setChecked(each is form)
            if each is Form.PAPER and len(entries) > 1:
                choice.setEnabled(False)
                explanation = tr("For one key at a time.")
            choice.setAccessibleDescription(explanation)
            pair, below = column(), hint(explanation)
            below.setIndent(22)
            pair.setSpacing(0)
            pair.addWidget(choice)
            pair.addWidget(below)
            self.body.addLayout(pair)
        self.add_password()
        self.warn_of_cards(entries)
        self._remarks = column()
        self.body.addLayout(self._remarks)
        self.body.addStretch()
        for choice in self._choices.values():
            choice.toggled.connect(lambda is_on: self._follow() if is_on else None)
        self._follow()

    @property
    def chosen(self) -> Form:
        return next(form for form, choice in self._choices.items() if choice.isChecked())

    def _follow(self) -> None:
        self.password.set_visible(self.chosen is Form.FILE)
        self.show_problem(None)
        clear(self._remarks)
        if not self._is_unprotected:
            self._remarks.addWidget(Notice(Tone.INFO, _still_needed()))
        elif self.chosen is not Form.FILE:
            text = tr("This secret key has no passphrase, so whoever sees this copy can use it.")
            self._remarks.addWidget(Notice(Tone.WARNING, text))
        if self.chosen is Form.PLAIN and any(e.summary.version == 6 for e in self._entries):
            text = tr("GnuPG cannot read a file that has a version 6 key in it.")
            self._remarks.addWidget(Notice(Tone.INFO, text))

    def problem(self) -> str | None:
        return super().problem() if self.chosen is Form.FILE else None


def _still_needed() -> str:
    return tr("A restored key still needs the passphrase that it has today, so keep that too.")


def back_up_keys(
    shell: Shell,
    entries: Sequence[Entry],
    form: Form = Form.FILE,
    then: Callable[[], object] | None = None,
) -> None:
    """`then` follows a backup that has succeeded."""
    names = [entry.fingerprint for entry in entries]

    def ask(is_unprotected: bool) -> None:
        dialog = _KeysDialog(shell, entries, form, is_unprotected)
        dialog.ask(lambda: save(dialog.chosen, dialog.password.text()))

    def save(chosen: Form, password: str) -> None:
        def work(context: Context, target: Target) -> Path:
            if chosen is Form.PAPER:
                return back_up_on_paper(context, target, names[0], render)
            if chosen is Form.PLAIN:
                return back_up_plain(context, target, names)
            return back_up(context, target, password, names)

        endings = {Form.FILE: "-backup.asc", Form.PAPER: "-paper.pdf", Form.PLAIN: "-SECRET.asc"}
        ending = endings[chosen]
        if any(entry.summary.is_on_card for entry in entries):  # Not the name of the whole one.
            ending = f"-stubs{ending}"
        advice = tr("Print it, then delete the file.") if chosen is Form.PAPER else ""
        _save(shell, file_name(shell, names, ending), work, advice, then)

    shell.run("", lambda context: has_unprotected_secret(context, names), ask)


def back_up_keyring(shell: Shell) -> None:
    listing = shell.listing
    if not listing.entries:
        shell.notify(tr("There are no keys to back up."), tone=Tone.INFO)
        return
    dialog = _PasswordDialog(shell.window, tr("Back up the keyring"), tr("Save…"))
    text = tr_count(
        "One encrypted file will hold {count} key ({own} with a secret key), with your "
        "confirmations, owner trust, notes, groups and settings.",
        "One encrypted file will hold {count} keys ({own} with a secret key), with your "
        "confirmations, owner trust, notes, groups and settings.",
        len(listing.entries),
        own=len(listing.own),
    )
    dialog.body.addWidget(label(text))
    dialog.add_password()
    dialog.warn_of_cards(listing.own)
    if listing.own:
        dialog.body.addWidget(Notice(Tone.INFO, _still_needed()))

    def save() -> None:
        password, today = dialog.password.text(), QDate.currentDate().toString("yyyy-MM-dd")
        name = Path(f"pgpgui-backup-{today}.asc")
        _save(shell, name, lambda context, target: back_up(context, target, password))

    dialog.ask(save)


def _save(
    shell: Shell,
    suggested: Path,
    work: Callable[[Context, Target], Path],
    advice: str = "",
    then: Callable[[], object] | None = None,
) -> None:
    def done(path: Path) -> None:
        text = tr("Saved {file}, read it back and checked it.", file=shown(path))
        after = advice or tr("Keep it away from this computer.")
        shell.notify(f"{text} {after}", [show_in_folder(path)])
        if then:
            then()

    def start(target: Target) -> None:
        shell.run(tr("Backing up"), lambda context: work(context, target), done, writes=True)

    choose_target(shell.window, tr("Save the backup"), suggested, start)
