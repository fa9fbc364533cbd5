"""Saying what a deletion costs, before it is done."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox

from pgpgui.language import listed, tr, tr_count
from pgpgui.openpgp.text import visible
from pgpgui.operations.backup.backing_up import lacking_backup
from pgpgui.operations.context import Context
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.keys.undoing import Undo, undoably
from pgpgui.store.fields import BACKED_UP, GROUPS
from pgpgui.ui.features.keys.undoing import undo_steps
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Notice, Step, Tone, heading, label, shortened
from pgpgui.ui.kit.words import local_day
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import key_lines

_GROUPS_SHOWN = 10


class _DeleteDialog(Dialog):
    def __init__(self, shell: Shell, entries: Sequence[Entry]) -> None:
        self.own = [entry for entry in entries if entry.has_secret]
        one = tr("Delete this secret key?") if self.own else tr("Delete this key?")
        many = tr_count("Delete {count} key?", "Delete {count} keys?", len(entries))
        title = one if len(entries) == 1 else many
        super().__init__(shell.window, title, tr("Delete"))
        self.keep_public = QCheckBox(tr("Keep the &public key, to check old signatures"))
        self._consent: QCheckBox | None = None
        self.body.addWidget(heading(title, 1.1))
        self.body.addWidget(label(key_lines(entries)))
        names = {entry.fingerprint for entry in entries}
        groups = [name for name, held in shell.listing.setting(GROUPS).items() if names & {*held}]
        text = tr("Your notes, confirmations and owner trust go with a deleted key.")
        if groups:
            shown = listed(visible(shortened(name)) for name in groups[:_GROUPS_SHOWN])
            more = "…" if len(groups) > _GROUPS_SHOWN else ""
            text += " " + tr("It also leaves these groups: {names}.", names=shown + more)
        self.body.addWidget(label(text))
        if self.own:
            self._warn(shell, entries)
        self.cancel.setDefault(True)
        self.cancel.setFocus()

    def _warn(self, shell: Shell, entries: Sequence[Entry]) -> None:
        loss = Notice(
            Tone.BAD,
            tr("Every file and message encrypted to a deleted secret key becomes unreadable."),
            bold=True,
        )
        if len(entries) > 1:
            loss.body.addWidget(label(tr("Secret keys:") + "\n" + key_lines(self.own)))
        more = tr(
            "That includes old mail, and your own copies of what you sent. You can no longer sign "
            "with the key, renew it or revoke it, and others can go on encrypting to it. Only "
            "a backup brings it back."
        )
        loss.body.addWidget(label(more))
        self.body.addWidget(loss)
        lacking = [entry for entry in lacking_backup(shell.listing) if entry in self.own]
        times = [time for entry in self.own if (time := entry.mark(BACKED_UP))]
        if lacking:
            many = tr("Secret keys with no known backup: {count}.", count=len(lacking))
            state = tr("No backup of it is known.") if len(entries) == 1 else many
            self._consent = QCheckBox(tr("Delete &without a backup"))
        elif times:
            state = tr(
                "Backed up on {day}. Make sure that you still have that backup.",
                day=local_day(min(times)),
            )
        else:
            state = tr("The secret itself is kept elsewhere, and stays there.")

        def back_up() -> None:
            names = [entry.fingerprint for entry in entries]
            self.reject()
            shell.handlers.back_up_keys(self.own, lambda: ask_to_delete(shell, names))

        step = Step(tr("Back up first…"), back_up, "backup")
        self.body.addWidget(Notice(Tone.WARNING if lacking else Tone.INFO, state, [step]))
        self.body.addWidget(self.keep_public)
        if self._consent:
            self.body.addWidget(self._consent)

    def problem(self) -> str | None:
        if self._consent and not self._consent.isChecked():
            return tr("Back up first, or tick “Delete without a backup”.")
        return None


def ask_to_delete(shell: Shell, fingerprints: Sequence[str]) -> None:
    entries = [entry for name in fingerprints if (entry := shell.listing.entries.get(name))]
    if not entries:
        return
    dialog = _DeleteDialog(shell, entries)

    def delete() -> None:
        names = [entry.fingerprint for entry in entries]
        secret, keep = bool(dialog.own), dialog.keep_public.isChecked()
        many = tr_count("Deleted {count} key.", "Deleted {count} keys.", len(names))
        sentence = tr("Deleted the key.") if len(names) == 1 else many
        if keep:
            sentence += " " + tr("The public part of each secret key was kept.")

        def work(context: Context) -> tuple[None, Undo]:
            change = partial(delete_keys, context, names, secret=secret, keep_public=keep)
            # A deleted secret must not linger in memory.
            return undoably(context, () if secret else names, change)

        def done(result: tuple[None, Undo]) -> None:
            shell.notify(sentence, undo_steps(shell, result[1]))

        shell.run(tr("Deleting keys"), work, done, writes=True)

    dialog.ask(delete)
