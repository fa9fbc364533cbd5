"""Encrypting and clearsigning text, wherever it comes from."""

from collections.abc import Callable, Iterable

from PySide6.QtWidgets import QWidget

from pgpgui.formats.charsets import Text
from pgpgui.language import tr
from pgpgui.operations.messages.encrypting import Addressee, Encrypt, encrypt_text
from pgpgui.operations.messages.signing import Written, clearsign_text
from pgpgui.ui.features.messages import encrypting
from pgpgui.ui.features.messages.encrypt_dialog import EncryptDialog
from pgpgui.ui.features.messages.signing import can_sign
from pgpgui.ui.features.messages.text.area import TextArea
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.pickers import signer_choice

Done = Callable[[Written, str], object]
"""Takes the result, and a sentence that says what was done."""

_PREVIEW = 20_000


def encrypt(
    shell: Shell,
    owner: QWidget,
    title: str,
    text: str,
    done: Done,
    preset: Iterable[Addressee] = (),
) -> None:
    def run(request: Encrypt) -> None:
        sentence = tr("Encrypted and signed.") if request.signer else tr("Encrypted.")
        shell.run(
            tr("Encrypting"),
            lambda context: encrypt_text(context, request, text),
            lambda written: done(written, sentence),
            owner=owner,
        )

    encrypting.ask(shell, EncryptDialog(shell, title, preset), run)


def clearsign(shell: Shell, owner: QWidget, text: str, done: Done) -> None:
    """Asks only where there is more than one key to sign with."""

    def run(signer: str) -> None:
        entry = shell.listing.entries.get(signer)
        sentence = tr("Clearsigned as {name}.", name=entry.label if entry else signer)
        shell.run(
            tr("Signing"),
            lambda context: clearsign_text(context, signer, text),
            lambda written: done(written, sentence),
            owner=owner,
        )

    if not can_sign(shell):
        return
    if len(shell.listing.signers) == 1:
        run(shell.listing.signers[0].fingerprint)
        return
    dialog = Dialog(owner, tr("Clearsign"), tr("Sign"), width=620)
    signer = dialog.row(tr("Si&gn as:"), signer_choice(shell.listing))
    preview = TextArea(shell, tr("Text to sign"))
    preview.setReadOnly(True)
    preview.has_held_secret = True  # It may be, and nobody needs a lasting copy from here.
    start = text if len(text) <= _PREVIEW else text[:_PREVIEW] + "…"
    preview.put(Text(start.encode(errors="replace")))
    preview.setMinimumHeight(140)
    dialog.body.addWidget(preview, 1)
    dialog.ask(lambda: run(signer.value()))
