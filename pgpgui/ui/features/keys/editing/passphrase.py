"""Changing, adding and removing a passphrase."""

from pgpgui.language import tr
from pgpgui.openpgp.cert.states import KeyState
from pgpgui.openpgp.cert.view import CertView
from pgpgui.operations.keys import editing
from pgpgui.ui.features.keys.editing.workflow import is_refused
from pgpgui.ui.kit.dialog import Dialog, confirm
from pgpgui.ui.kit.fields import NewSecret
from pgpgui.ui.kit.widgets import Step, heading, hint, label
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import fingerprint_end


class _NewPassphraseDialog(Dialog):
    def __init__(self, shell: Shell, name: str, scope: str, *, is_protected: bool) -> None:
        title = tr("Change the passphrase") if is_protected else tr("Add a passphrase")
        super().__init__(shell.window, title, tr("Save"))
        self._is_protected = is_protected
        self.body.addWidget(heading(name))
        self.body.addWidget(label(scope))
        when_empty = tr("Leave it empty to remove the passphrase.") if is_protected else ""
        self.secret = NewSecret(self, tr("&New passphrase:"), when_empty)
        self.body.addWidget(hint(tr("A forgotten passphrase cannot be recovered by anyone.")))

    def problem(self) -> str | None:
        if not self._is_protected and not self.secret.text():
            return tr("Enter a passphrase.")
        return self.secret.problem()


def change_passphrase(shell: Shell, view: CertView, key: KeyState | None = None) -> None:
    """Of the primary key or one subkey, or else of all."""
    held = [k.secret for k in ([key] if key else view.keys) if k.secret and k.has_real_secret]
    if not held:
        is_refused(shell, tr("The secret key is not here, so it has no passphrase to change."))
        return
    if key is None:
        scope = tr("For the key and all of its subkeys.")
    elif key.is_primary:
        scope = tr("For the primary key alone; the subkeys keep theirs.")
    else:
        scope = tr(
            "For the subkey {fingerprint} alone.", fingerprint=fingerprint_end(key.public.hex)
        )
    is_protected, only = any(each.is_protected for each in held), key.public if key else None
    dialog = _NewPassphraseDialog(shell, view.name, scope, is_protected=is_protected)

    def change(new: str) -> None:
        done = tr("The new passphrase is set.") if new else tr("The passphrase was removed.")
        note = tr("Backups and other copies of the key stay as they were.")
        shell.run(
            tr("Changing the passphrase"),
            lambda context: editing.change_passphrase(context, view.fingerprint, new, only),
            lambda _: shell.notify(f"{done} {note}"),
            writes=True,
        )

    def accepted() -> None:
        if new := dialog.secret.text():
            change(new)
            return
        text = tr("Without a passphrase, anyone who gets your files can use the key.")
        step = Step(tr("Remove it"), lambda: change(""))
        confirm(shell.window, tr("Remove the passphrase?"), text, step)

    dialog.ask(accepted)
