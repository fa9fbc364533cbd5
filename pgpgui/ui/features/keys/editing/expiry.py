"""Changing expiry dates, and the warning before one is reached."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox

from pgpgui.language import fill, tr
from pgpgui.openpgp.cert.edit import expiry
from pgpgui.openpgp.cert.states import KeyState
from pgpgui.openpgp.cert.view import CertView
from pgpgui.operations.keys.editing import Due, keys_due_for_renewal
from pgpgui.ui.features.keys.editing.workflow import can_change, run_edit, subkey_title, with_key
from pgpgui.ui.kit import words
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import ExpiryField
from pgpgui.ui.kit.widgets import Step, Tone, heading, hint, label, shortened
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.shell.tasks import Task

_BANNERS = 2


def _present(key: KeyState, time: int) -> str:
    if key.expires is None:
        return tr("At present it never expires.")
    if key.is_expired(time):
        return tr("It expired on {day}.", day=words.local_day(key.expires))
    return tr("At present it expires on {day}.", day=words.local_day(key.expires))


def _changed(key: KeyState, expires: int | None) -> str:
    if not expires:
        return (
            tr("The key no longer expires.")
            if key.is_primary
            else tr("The subkey no longer expires.")
        )
    if key.is_primary:
        return tr("The key now expires on {day}.", day=words.local_day(expires))
    return tr("The subkey now expires on {day}.", day=words.local_day(expires))


def _reminder(key: KeyState, *, is_over: bool) -> str:
    if key.is_primary:
        past = tr("Your key {name} expired on {day}.")
        coming = tr("Your key {name} expires on {day}.")
    elif key.can_encrypt:
        past = tr("The encryption subkey of your key {name} expired on {day}.")
        coming = tr("The encryption subkey of your key {name} expires on {day}.")
    else:
        past = tr("The signing subkey of your key {name} expired on {day}.")
        coming = tr("The signing subkey of your key {name} expires on {day}.")
    return past if is_over else coming


def change_expiry(shell: Shell, view: CertView, key: KeyState | None = None) -> None:
    """Of a subkey, or of the key as a whole."""
    if not can_change(shell, view):
        return
    chosen = key or view.primary
    dialog = Dialog(shell.window, tr("Change the expiry date"), tr("Save"), width=480)
    dialog.body.addWidget(heading(view.name if chosen.is_primary else subkey_title(view, chosen)))
    dialog.body.addWidget(label(_present(chosen, view.time)))
    field = dialog.row(tr("E&xpires:"), ExpiryField())
    too = dialog.row("", QCheckBox(tr("Extend its &subkeys too")))
    too.setChecked(True)
    dialog.form.setRowVisible(too, chosen.is_primary and bool(view.subkeys))
    if not chosen.is_primary and view.primary.expires:
        text = tr("It cannot be used after the key itself expires, on {day}.")
        dialog.body.addWidget(hint(fill(text, day=words.local_day(view.primary.expires))))

    def accepted() -> None:
        expires = field.value()
        if chosen.is_primary:
            change = partial(expiry.set_expiry, expires=expires, with_subkeys=too.isChecked())
        else:
            change = partial(expiry.set_subkey_expiry, key=chosen.public, expires=expires)
        done = _changed(chosen, expires)
        title = tr("Changing the expiry date")
        run_edit(shell, view, title, change, done)

    dialog.ask(accepted)


class RenewalBanners:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._task: Task | None = None

    def update(self) -> None:
        def done(due: Sequence[Due]) -> None:
            if task is self._task:  # Else a newer listing has come.
                self._show(due)

        if self._shell.listing.own:
            # Nobody asked for this, so a failure is not worth a dialog.
            task = self._shell.run("", keys_due_for_renewal, done, failed=lambda _: None)
            self._task = task
        else:
            self._task = None
            self._show([])

    def _show(self, due: Sequence[Due]) -> None:
        shell = self._shell
        known = [each for each in due if each.fingerprint in shell.listing.entries]
        for index in range(_BANNERS):
            shell.banners.remove(f"renewal-{index}")
        for index, (fingerprint, key) in enumerate(known[:_BANNERS]):
            name = shortened(shell.listing.entries[fingerprint].label, 60)
            text = _reminder(key, is_over=key.is_expired(shell.context.now()))
            renew = partial(with_key, shell, fingerprint, partial(change_expiry, key=key))
            shell.banners.put(
                f"renewal-{index}",
                Tone.WARNING,
                fill(text, name=name, day=words.expiry(key.expires)),
                [Step(tr("Renew…"), renew, "calendar")],
            )
