"""Revocation certificates, and designated revokers."""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path

from pgpgui.language import tr
from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.cert.edit import revocation
from pgpgui.openpgp.cert.edit.draft import Edit
from pgpgui.openpgp.cert.parse import scan
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import BadData, PgpError
from pgpgui.openpgp.mending import encoding
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.packets.subpackets import Reason
from pgpgui.openpgp.streams import Source
from pgpgui.operations import inputs, outputs
from pgpgui.operations.context import Context
from pgpgui.operations.keys.bare_revocations import revocation_targets
from pgpgui.operations.keys.creating import kept_certificate
from pgpgui.operations.keys.editing import edit_key
from pgpgui.operations.unlocking import Unlocker
from pgpgui.store.fields import REVOCATION_CERTIFICATE
from pgpgui.system import files

_GUARD = re.compile(rb"^[ \t]*:(?=-----BEGIN PGP PUBLIC KEY BLOCK-----)", re.MULTILINE)
_GUARDED_SIZE = 1 << 16


def save_certificate(
    context: Context, fingerprint: str, target: files.Target, reason: Reason | None = None
) -> Path:
    """Revokes nothing. Without a reason it is the one made with the key, if there is one."""
    with context.keyring.reading() as store:
        data = None if reason else kept_certificate(store.mark(fingerprint, REVOCATION_CERTIFICATE))
    if not data:
        edit = Edit(context.view(fingerprint), Unlocker(context))
        made = revocation.revocation(
            edit.cert, edit.signer, edit.now, reason or revocation.NO_REASON
        )
        data = revocation.certificate(edit.cert, made)
    return outputs.save(context, target, [data], private=True)


def key_revoked_by(context: Context, signature: Signature) -> CertView:
    """The held key that importing this revocation certificate would revoke."""
    (target,) = revocation_targets(context, [signature])
    if isinstance(target, BadData):
        raise target
    return context.view(target)


def name_revoker(context: Context, fingerprint: str, revoker: str, *, sensitive: bool) -> None:
    key = context.keyring.get(revoker).key
    change = partial(revocation.name_revoker, revoker=key, sensitive=sensitive)
    edit_key(context, fingerprint, change)


def revoke_as_revoker(context: Context, fingerprint: str, revoker: str, reason: Reason) -> None:
    def change(edit: Edit) -> None:
        revocation.revoke_key(edit, reason, Edit(context.view(revoker), edit.unlock))

    edit_key(context, fingerprint, change)


def save_for_revoker(
    context: Context, fingerprint: str, revoker: bytes, target: files.Target
) -> Path:
    cert = revocation.for_revoker(context.keyring.get(fingerprint), revoker)
    data = armored(Label.PUBLIC_KEY, bytes(cert), checksum=True)
    return outputs.save(context, target, [data], private=False)


def _text(context: Context, source: files.Input) -> bytes:
    head = inputs.head(context, source, _GUARDED_SIZE)
    return (
        encoding.as_text(Source([head])).peek(_GUARDED_SIZE) if len(head) < _GUARDED_SIZE else b""
    )


def guarded_revocations(context: Context, source: files.Input) -> list[Signature]:
    """Those in GnuPG's .rev file. Only the window may use them, and only after a warning."""
    text = _text(context, source)
    guard = _GUARD.search(text)
    found = list(scan([text[guard.end() :]])) if guard else []
    signatures = (each for each in found if isinstance(each, Signature))
    revocations = [each for each in signatures if each.type == SignatureType.KEY_REVOCATION]
    if not revocations:
        raise BadData(tr("This is not a revocation certificate from GnuPG."))
    return revocations


def is_guarded(context: Context, source: files.Input) -> bool:
    with suppress(PgpError):
        return bool(guarded_revocations(context, source))
    return False
