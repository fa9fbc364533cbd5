"""Adding, replacing and revoking subkeys, and taking them elsewhere."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QDateTime
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit

from pgpgui.language import tr, tr_as
from pgpgui.openpgp.cert.edit import subkeys
from pgpgui.openpgp.cert.edit.draft import signing_obstacle
from pgpgui.openpgp.cert.edit.expiry import WARNING_TIME, live_subkeys
from pgpgui.openpgp.cert.families import FAMILIES
from pgpgui.openpgp.cert.ssh import SSH_FAMILIES, authentication_keys, openssh_line
from pgpgui.openpgp.cert.states import KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.operations import outputs
from pgpgui.operations.context import Context
from pgpgui.operations.keys import editing
from pgpgui.system import files
from pgpgui.ui.features.keys.algorithm_notes import audience
from pgpgui.ui.features.keys.editing.reasons import ReasonDialog, key_reasons
from pgpgui.ui.features.keys.editing.workflow import (
    can_change,
    is_refused,
    run_edit,
    save_file,
    subkey_title,
)
from pgpgui.ui.kit.dialog import Dialog, message, tell
from pgpgui.ui.kit.fields import Choice, ExpiryField
from pgpgui.ui.kit.fold import more_options
from pgpgui.ui.kit.widgets import Step, Tone, fixed_font, heading, hint, label, left_to_right
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import file_name


def _expiry_row(dialog: Dialog, view: CertView) -> ExpiryField:
    """It starts at the key's own date, so that both are renewed together."""
    end = view.primary.expires
    field = dialog.row(tr("E&xpires:"), ExpiryField(3 if end else None))
    if end and end > view.time + WARNING_TIME:
        field.date.setDate(QDateTime.fromSecsSinceEpoch(end).date())
    return field


def add_subkey(shell: Shell, view: CertView, flags: KeyFlags = KeyFlags.SIGN) -> None:
    if not can_change(shell, view):
        return
    dialog = Dialog(shell.window, tr("Add a subkey"), tr("Add"), width=480)
    dialog.body.addWidget(heading(view.name))
    uses = (
        (tr_as("use of a key", "Signing"), KeyFlags.SIGN),
        (tr("Encryption"), KeyFlags.ENCRYPT),
        (tr("Authentication, as with SSH"), KeyFlags.AUTHENTICATE),
    )
    use = dialog.row(tr_as("what a key is for", "&Use:"), Choice(uses))
    use.choose(flags)
    expires = _expiry_row(dialog, view)
    version, first_option = view.cert.key.version, dialog.form.rowCount()
    family = dialog.row(tr("&Algorithm:"), Choice((name, name) for name in FAMILIES[version]))
    family.setMaxVisibleItems(family.count())
    more = more_options(dialog, first_option)
    note = hint()
    dialog.body.addWidget(note)
    if view.primary.is_on_card:
        dialog.body.addWidget(hint(tr("It is made on this computer, not on the card.")))
    else:
        dialog.body.addWidget(hint(tr("It gets the same passphrase as the primary key.")))
    dialog.body.addStretch()

    def explain() -> None:
        name = family.value()
        is_for_ssh = use.value() == KeyFlags.AUTHENTICATE
        if is_for_ssh and not name.startswith(SSH_FAMILIES):
            note.setText(tr("OpenSSH cannot use {name}.", name=name))
        else:
            note.setText(f"{name}. {audience(version, name, is_subkey=True)}")

    def suggest() -> None:
        if not more.isChecked():  # Else the choice is the user's.
            family.choose(subkeys.usual_family(view, use.value()))
        explain()

    def accepted() -> None:
        change = partial(
            subkeys.add_subkey, flags=use.value(), expires=expires.value(), family=family.value()
        )
        run_edit(shell, view, tr("Adding the subkey"), change, tr("The subkey was added."))

    suggest()
    use.currentIndexChanged.connect(suggest)
    family.currentIndexChanged.connect(explain)
    dialog.ask(accepted)


def replace_subkey(shell: Shell, view: CertView, key: KeyState) -> None:
    if not can_change(shell, view):
        return
    dialog = Dialog(shell.window, tr("Replace the subkey"), tr("Replace"), width=480)
    dialog.body.addWidget(heading(subkey_title(view, key)))
    text = tr(
        "A new subkey takes over, and this one is revoked as replaced. It stays here to decrypt "
        "what was sent to it, and the signatures that it has made stay good."
    )
    dialog.body.addWidget(label(text))
    expires = _expiry_row(dialog, view)

    def accepted() -> None:
        change = partial(subkeys.replace_subkey, key=key.public, expires=expires.value())
        run_edit(shell, view, tr("Replacing the subkey"), change, tr("The subkey was replaced."))

    dialog.ask(accepted)


def revoke_subkey(shell: Shell, view: CertView, key: KeyState) -> None:
    if is_refused(shell, signing_obstacle(view)):
        return
    text = tr("This cannot be undone. The rest of the key is unaffected.")
    if key.can_encrypt:
        text += " " + tr("What was encrypted to it can still be decrypted.")
        if [each for each in live_subkeys(view) if each.can_encrypt] == [key]:
            text += " " + tr("Nobody can encrypt to this key until you add another subkey.")
    options = key_reasons(only_hard=key.revocation is not None)
    dialog = ReasonDialog(
        shell.window, tr("Revoke the subkey"), subkey_title(view, key), text, options
    )

    def accepted() -> None:
        change = partial(subkeys.revoke_subkey, key=key.public, reason=dialog.reason())
        run_edit(shell, view, tr("Revoking the subkey"), change, tr("The subkey was revoked."))

    dialog.ask(accepted)


def export_for_ssh(shell: Shell, view: CertView, key: PublicKey | None = None) -> None:
    def show(line: str) -> None:
        def copy() -> None:
            QGuiApplication.clipboard().setText(line)
            shell.notify(tr("The OpenSSH public key is on the clipboard."))

        def save() -> None:
            name = file_name(shell, [view.fingerprint], ".pub")
            write = partial(outputs.save, chunks=[line.encode()], private=False)
            save_file(shell, tr("Save the OpenSSH public key"), name, write)

        dialog = Dialog(shell.window, tr("OpenSSH public key"), width=620)
        dialog.body.addWidget(label(tr("Add this line to ~/.ssh/authorized_keys on the server.")))
        text = left_to_right(QPlainTextEdit(line.strip(), readOnly=True, tabChangesFocus=True))
        text.setAccessibleName(tr("OpenSSH public key"))
        text.setFont(fixed_font())
        dialog.body.addWidget(text)
        dialog.add_step(Step(tr("Copy"), copy, "copy"))
        dialog.add_step(Step(tr("Save…"), save, "save"))
        dialog.ask()

    if view.cert.has_secret and view.status == Status.VALID and not authentication_keys(view):
        text = tr("SSH needs a subkey for authentication. Add one, then export it.")
        add = Step(tr("Add subkey…"), partial(add_subkey, shell, view, KeyFlags.AUTHENTICATE))
        tell(shell.window, Tone.INFO, tr("This key has no subkey for SSH"), text, [add])
    else:
        shell.run(tr("Exporting for OpenSSH"), lambda _: openssh_line(view, key), show)


def export_subkeys(shell: Shell, view: CertView) -> None:
    held = [key for key in view.subkeys if key.secret and key.has_real_secret]
    if not held:
        is_refused(shell, tr("This key has no secret subkeys here; add a subkey first."))
        return
    text = tr(
        "The file holds your secret subkeys but not the primary key. Import it on a computer for "
        "daily use, and keep the whole key somewhere safe. Changing the key, or confirming other "
        "people's, needs the primary key."
    )
    if not any(key.can_sign and key in held for key in live_subkeys(view)):
        text += "\n\n" + tr("None of these subkeys can sign. To sign there, add one first.")
    if not all(key.secret and key.secret.is_protected for key in held):
        text += "\n\n" + tr("No passphrase protects them: anyone who gets the file can use them.")

    def write(context: Context, target: files.Target) -> Path:
        return editing.export_subkeys(context, view.fingerprint, target)

    title, name = (
        tr("Export secret subkeys only"),
        file_name(shell, [view.fingerprint], "-subkeys.asc"),
    )
    dialog = message(shell.window, Tone.INFO, title, text, tr("Export…"))
    dialog.ask(lambda: save_file(shell, title, name, write))
