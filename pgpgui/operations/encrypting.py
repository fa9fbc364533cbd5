"""Encrypting files."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pgpgui.openpgp.message import writer
from pgpgui.openpgp.message.negotiation import Recipient, negotiate
from pgpgui.operations import files
from pgpgui.operations.context import Context
from pgpgui.operations.creating import new_passphrase
from pgpgui.operations.signing import Written, unlock_signers


class Addressee(NamedTuple):
    fingerprint: str
    user_id: str | None = None  # The one by which the key was chosen.


@dataclass(frozen=True)
class Encrypt:
    recipients: tuple[Addressee, ...] = ()
    password: str = field(default="", repr=False)
    signer: str | None = None
    armor: bool = False
    hide_recipients: bool = False
    modern_password: bool = False  # Argon2 and OCB, which GnuPG cannot read.


def encrypted_name(source: Path, *, armor: bool) -> Path:
    return files.unused_name(source.with_name(source.name + (".asc" if armor else ".gpg")))


def encrypt_file(context: Context, request: Encrypt, source: Path, target: files.Target) -> Written:
    files.check_target(target, [source])
    password = new_passphrase(request.password)
    plan = negotiate(
        [
            Recipient(context.view(each.fingerprint), each.user_id, request.hide_recipients)
            for each in request.recipients
        ],
        has_password=password is not None,
        modern_password=request.modern_password,
    )
    signers = unlock_signers(context, request.signer)
    message = writer.encrypt(
        files.read(context, source),
        plan,
        passwords=[password] if password else [],
        signers=signers,
        armored=request.armor,
    )
    path = files.save(context, target, message, private=False, inputs=[source])
    return Written(path, notes=plan.notes + signers.notes)
