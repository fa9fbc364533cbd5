"""Designated revokers: naming one, and showing those that a key has."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from pgpgui.language import fill, tr
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.text import grouped, hexadecimal
from pgpgui.operations.context import Context
from pgpgui.operations.keys import revoking
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.messages.encrypting import Addressee
from pgpgui.system.files import Target
from pgpgui.ui.features.keys.editing.revoking import revoke_key
from pgpgui.ui.features.keys.editing.workflow import can_change, is_refused, offer_export, save_file
from pgpgui.ui.kit import words
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Step, buttons, column, heading, hint, label
from pgpgui.ui.shell.hooks import Detail
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import file_name, key_label
from pgpgui.ui.views.pickers import KeyFinder

_SHOWN = 10


class _RevokerDialog(Dialog):
    def __init__(self, shell: Shell, view: CertView) -> None:
        super().__init__(shell.window, tr("Name a designated revoker"), tr("Name as revoker"))
        self._entries, self.chosen = shell.listing.entries, ""
        taken = {view.fingerprint, *(hexadecimal(each.fingerprint) for each in view.revokers)}

        def fits(entry: Entry) -> bool:
            is_sound = entry.summary.version == 4 and entry.status == Status.VALID
            return is_sound and entry.fingerprint not in taken

        self.body.addWidget(heading(view.name))
        text = tr(
            "The holder of the key that you choose can revoke yours at any time, for instance "
            "if you lose it. This cannot be undone."
        )
        self.body.addWidget(label(text))
        finder = self.row(tr("&Revoker:"), KeyFinder(shell, fits))
        shell.divert_data(finder)
        finder.picked.connect(self._pick)
        self._shown = self.row("", label(tr("Nobody is chosen yet."), selectable=True))
        self.sensitive = self.row("", QCheckBox(tr("Keep it &private (sensitive)")))
        self.row("", hint(tr("Your public key then names the revoker only once they have acted.")))
        self.cancel.setDefault(True)

    def _pick(self, picked: Addressee) -> None:
        entry, self.chosen = self._entries[picked.fingerprint], picked.fingerprint
        self.show_problem(None)
        validity = words.validity_badge(entry.validity()).text
        digits = grouped(entry.fingerprint)
        self._shown.setText(
            fill("{name} – {state}\n{digits}", name=entry.label, state=validity, digits=digits)
        )

    def problem(self) -> str | None:
        return None if self.chosen else tr("Choose the revoker's key.")


def _save_for_revoker(shell: Shell, view: CertView, revoker: str) -> Step:
    def write(context: Context, target: Target) -> Path:
        return revoking.save_for_revoker(context, view.fingerprint, bytes.fromhex(revoker), target)

    name = file_name(shell, [view.fingerprint], "-for-revoker.asc")
    save = partial(save_file, shell, tr("Save a copy for the revoker"), name, write)
    return Step(tr("Save a copy for the revoker…"), save, "save")


def name_revoker(shell: Shell, view: CertView) -> None:
    def accepted() -> None:
        revoker, sensitive = dialog.chosen, dialog.sensitive.isChecked()

        def work(context: Context) -> None:
            revoking.name_revoker(context, view.fingerprint, revoker, sensitive=sensitive)

        def done(_: None) -> None:
            if sensitive:
                text = tr("The revoker was named, and needs a special copy of your key to act.")
                shell.notify(text, [_save_for_revoker(shell, view, revoker)])
            else:
                offer_export(shell, view.fingerprint, tr("The revoker was named."))

        shell.run(tr("Naming the revoker"), work, done, writes=True)

    if view.cert.key.version == 6:
        text = tr(
            "Version 6 keys have no designated revokers. Save a revocation certificate and give "
            "it to the person whom you trust with that."
        )
        is_refused(shell, text)
    elif can_change(shell, view):
        dialog = _RevokerDialog(shell, view)
        dialog.ask(accepted)


def revoker_section(shell: Shell, detail: Detail) -> QWidget | None:
    view, revoked = detail.view, detail.view.primary.revocation
    if not view.revokers:
        return None
    made = QWidget()
    layout = column(made)
    layout.addWidget(heading(tr("Can also be revoked by")))
    for revoker in view.revokers[:_SHOWN]:
        name, steps = hexadecimal(revoker.fingerprint[:32]), []
        entry = shell.listing.entries.get(name)
        text = key_label(entry) if entry else tr("{name} (not in the keyring)", name=grouped(name))
        layout.addWidget(label(text, selectable=True))
        if revoker.sensitive:
            layout.addWidget(hint(tr("Private: an export leaves this out until they have acted.")))
            if view.cert.has_secret:
                steps.append(_save_for_revoker(shell, view, name))
        if entry and entry.has_secret and not (revoked and revoked.is_hard):
            revoke = partial(revoke_key, shell, view, name)
            steps.append(Step(tr("Revoke as its revoker…"), revoke, "revoked"))
        layout.addLayout(buttons(steps))
    return made
