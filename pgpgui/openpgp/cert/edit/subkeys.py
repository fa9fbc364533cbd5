"""Adding, revoking and replacing subkeys."""

from pgpgui.language import tr
from pgpgui.openpgp.cert import generate
from pgpgui.openpgp.cert.edit.draft import CannotEdit, Edit
from pgpgui.openpgp.cert.edit.revocation import require_not_revoked
from pgpgui.openpgp.cert.families import CURVE25519, FAMILIES, USUAL_RSA, family_of
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.subpackets import KeyFlags, ReasonCode

USES = KeyFlags.SIGN | KeyFlags.ENCRYPT | KeyFlags.AUTHENTICATE


def usual_family(view: CertView, flags: KeyFlags, like: PublicKey | None = None) -> str:
    """That of the key's own kind, so that whoever can use the key can use the subkey."""
    if flags == KeyFlags.AUTHENTICATE and like is None:
        return CURVE25519  # OpenSSH takes few kinds.
    peers = [key.public for key in reversed(view.subkeys) if key.flags & flags]
    for key in filter(None, (like, *peers, view.cert.key)):
        if name := family_of(key, view.cert.key.version):
            # So small a size is kept only in a replacement, as it may be prescribed.
            return USUAL_RSA if name == "RSA 2048" and key is not like else name
    return CURVE25519


def add_subkey(edit: Edit, flags: KeyFlags, expires: int | None, family: str = "") -> None:
    edit.require_changeable()
    pair = FAMILIES[edit.cert.key.version][family or usual_family(edit.view, flags)]
    passphrase = edit.new_passphrase
    edit.cert = generate.add_subkey(
        edit.cert,
        edit.signer,
        pair.encryption if flags & KeyFlags.ENCRYPT else pair.signing,
        flags,
        time=edit.now,
        expires=expires,
        passphrase=passphrase,
    )


def revoke_subkey(edit: Edit, key: PublicKey, reason: sub.Reason) -> None:
    require_not_revoked(edit.subkey(key), reason)
    edit.revoke(key, reason)


def replace_subkey(edit: Edit, key: PublicKey, expires: int | None) -> None:
    """The old secret stays, to decrypt what was sent to it."""
    edit.require_changeable()
    old = edit.subkey(key)
    stated = old.binding.get(sub.KEY_FLAGS) if old.binding else None
    flags = (stated or old.flags) & USES
    if not flags:
        raise CannotEdit(tr("This subkey has no use that a new one could take over."))
    if stated is None and old.can_encrypt:
        flags = KeyFlags.ENCRYPT
    # One curve cannot both sign and encrypt, as RSA could.
    for use in (flags & KeyFlags.ENCRYPT, flags & (KeyFlags.SIGN | KeyFlags.AUTHENTICATE)):
        if use:
            add_subkey(edit, use, expires, usual_family(edit.view, use, key))
    if not old.revocation:
        edit.revoke(key, sub.Reason(ReasonCode.SUPERSEDED))
