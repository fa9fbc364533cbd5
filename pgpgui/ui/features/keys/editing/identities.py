"""Changing user IDs and photos."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QWidget

from pgpgui.language import fill, tr
from pgpgui.openpgp.cert.edit import identities
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.identity import Identity, join_user_id, split_user_id
from pgpgui.openpgp.text import visible
from pgpgui.operations.keys.creating import user_id_problem
from pgpgui.ui.features.keys.editing.photos import scaled_down, thumbnail
from pgpgui.ui.features.keys.editing.reasons import ReasonDialog, identity_reasons
from pgpgui.ui.features.keys.editing.workflow import can_change, is_refused, run_edit
from pgpgui.ui.kit.choosers import choose_file
from pgpgui.ui.kit.dialog import Dialog, confirm
from pgpgui.ui.kit.widgets import Step, hint, label, left_to_right, shortened
from pgpgui.ui.shell.shell import Shell


def title_of(identity: Identity) -> str:
    if identity.is_user_id:
        return visible(shortened(identity.text, 300)) or tr("(empty)")
    return tr("Photo") if identity.jpeg is not None else tr("Attribute of an unknown kind")


def photo_label(image: QImage) -> QLabel:
    made = label(wrap=False)
    made.setAccessibleName(tr("The photo"))
    made.setPixmap(QPixmap.fromImage(image))
    return made


class _UserIdDialog(Dialog):
    def __init__(self, parent: QWidget, view: CertView) -> None:
        super().__init__(parent, tr("Add a user ID"), tr("Add"))
        self._held = {each.text for each in view.user_ids if each.status == Status.VALID}
        name = split_user_id(view.primary_user_id.text)[0] if view.primary_user_id else ""
        self.body.addWidget(label(tr("Another name or address under which people find this key.")))
        self._name = self.row(tr("&Name:"), QLineEdit(name if visible(name) == name else ""))
        self._email = self.row(tr("&E-mail:"), left_to_right(QLineEdit()))
        self.primary = self.row("", QCheckBox(tr("Make it the &primary user ID")))
        (self._email if name else self._name).setFocus()

    def user_id(self) -> str:
        return join_user_id(self._name.text(), self._email.text())

    def problem(self) -> str | None:
        if self.user_id() in self._held:
            return tr("The key already has this user ID.")
        return user_id_problem(self._name.text(), self._email.text())


def add(shell: Shell, view: CertView, identity: Identity, *, primary: bool = False) -> None:
    change = partial(identities.add_identity, identity=identity, primary=primary)
    if identity.is_user_id:
        run_edit(shell, view, tr("Adding the user ID"), change, tr("The user ID was added."))
    else:
        run_edit(shell, view, tr("Adding the photo"), change, tr("The photo was added."))


def add_user_id(shell: Shell, view: CertView) -> None:
    def accepted() -> None:
        add(shell, view, Identity.user_id(dialog.user_id()), primary=dialog.primary.isChecked())

    if can_change(shell, view, naming=True):
        dialog = _UserIdDialog(shell.window, view)
        dialog.ask(accepted)


def add_photo(shell: Shell, view: CertView) -> None:
    def preview(jpeg: bytes) -> None:
        dialog = Dialog(shell.window, tr("Add a photo"), tr("Add"), width=420)
        if image := thumbnail(jpeg):
            dialog.body.addWidget(photo_label(image))
        text = tr("Everyone who gets your public key will see it. It adds {size} kB to the key.")
        dialog.body.addWidget(label(fill(text, size=max(1, round(len(jpeg) / 1000)))))
        dialog.body.addWidget(hint(tr("Once shared, it can be revoked but not taken back.")))
        dialog.ask(lambda: add(shell, view, Identity.photo(jpeg)))

    def chosen(path: Path) -> None:
        shell.run(tr("Reading the picture"), lambda context: scaled_down(context, path), preview)

    if can_change(shell, view):
        choose_file(shell.window, tr("Choose a picture"), chosen)


def make_primary(shell: Shell, view: CertView, identity: Identity) -> None:
    change = partial(identities.make_primary, identity=identity)
    if can_change(shell, view):
        run_edit(
            shell, view, tr("Changing the key"), change, tr("The primary user ID has changed.")
        )


def _is_last(shell: Shell, view: CertView, identity: Identity) -> bool:
    reason = tr("This is the key's only user ID, and people need one to find and use the key.")
    return is_refused(shell, reason if identities.is_last_user_id(view, identity) else None)


def revoke(shell: Shell, view: CertView, identity: Identity) -> None:
    def accepted() -> None:
        change = partial(identities.revoke_identity, identity=identity, reason=dialog.reason())
        done = (
            tr("The user ID was revoked.") if identity.is_user_id else tr("The photo was revoked.")
        )
        run_edit(shell, view, tr("Revoking"), change, done)

    if can_change(shell, view) and not _is_last(shell, view, identity):
        dialog = ReasonDialog(
            shell.window,
            tr("Revoke the user ID") if identity.is_user_id else tr("Revoke the photo"),
            title_of(identity),
            tr(
                "It stays on the key, marked as no longer yours. The rest of the key is unaffected."
            ),
            identity_reasons(),
        )
        dialog.ask(accepted)


def remove(shell: Shell, view: CertView, identity: Identity) -> None:
    def accepted() -> None:
        change = partial(identities.remove_identity, identity=identity)
        done = tr(
            "“{name}” was removed from this keyring.",
            name=shortened(title_of(identity), 80),
        )
        run_edit(shell, view, tr("Removing"), change, done, public=False)

    text = tr(
        "“{name}” and all signatures on it, even a revocation, go from this keyring only. It "
        "comes back with any copy of the key that has it.",
        name=title_of(identity),
    )
    if view.cert.has_secret:
        text += " " + tr("If others have it already, revoke it instead.")
    if not _is_last(shell, view, identity):
        confirm(shell.window, tr("Remove from this keyring?"), text, Step(tr("Remove"), accepted))
