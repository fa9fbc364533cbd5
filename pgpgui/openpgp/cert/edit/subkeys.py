"""Adding, revoking and replacing subkeys."""

from pgpgui.openpgp.cert import generate
from pgpgui.openpgp.cert.edit.draft import CannotEdit, Edit
from pgpgui.openpgp.cert.edit.revocation import require_not_revoked
from pgpgui.openpgp.cert.secrets import passphrase_of
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import algorithms
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.subpackets import KeyFlags, ReasonCode

USES = KeyFlags.SIGN | KeyFlags.ENCRYPT | KeyFlags.AUTHENTICATE

FAMILIES = {
    4: {
        "Curve25519": (algorithms.EDDSA_LEGACY, algorithms.ECDH),
        "RSA 3072": (algorithms.RSA, algorithms.RSA),
    },
    6: {
        "Curve25519": (algorithms.ED25519, algorithms.X25519),
        "Curve448": (algorithms.ED448, algorithms.X448),
        "ML-DSA-65, ML-KEM-768": (algorithms.MLDSA65, algorithms.MLKEM768),
        "ML-DSA-87, ML-KEM-1024": (algorithms.MLDSA87, algorithms.MLKEM1024),
    },
}
"""By key version and name: the algorithm that signs and the one that encrypts."""


def usual_family(view: CertView, flags: KeyFlags, like: PublicKey | None = None) -> str:
    """That of the key's own kind, so that whoever can use the key can use the subkey."""
    families = FAMILIES[view.cert.key.version]
    if flags == KeyFlags.AUTHENTICATE and like is None:
        return "Curve25519"  # OpenSSH takes few kinds.
    peers = [key.public for key in reversed(view.subkeys) if key.flags & flags]
    for key in filter(None, (like, *peers, view.cert.key)):
        # RSA succeeds DSA and Elgamal.
        algorithm = algorithms.RSA if key.algorithm in algorithms.BEFORE_CURVES else key.algorithm
        for name, pair in families.items():
            if algorithm in pair:
                return name
    return "Curve25519"


def add_subkey(edit: Edit, flags: KeyFlags, expires: int | None, family: str = "") -> None:
    """Under the passphrase of the primary key."""
    edit.require_changeable()
    family = family or usual_family(edit.view, flags)
    signs, encrypts = FAMILIES[edit.cert.key.version][family]
    passphrase = passphrase_of(edit.signer)
    edit.cert = generate.add_subkey(
        edit.cert,
        edit.signer,
        encrypts if flags & KeyFlags.ENCRYPT else signs,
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
        raise CannotEdit("This subkey has no use that a new one could take over.")
    if stated is None and old.can_encrypt:
        flags = KeyFlags.ENCRYPT
    # One curve cannot both sign and encrypt, as RSA could.
    for use in (flags & KeyFlags.ENCRYPT, flags & (KeyFlags.SIGN | KeyFlags.AUTHENTICATE)):
        if use:
            add_subkey(edit, use, expires, usual_family(edit.view, use, key))
    if not old.revocation:
        edit.revoke(key, sub.Reason(ReasonCode.SUPERSEDED))
