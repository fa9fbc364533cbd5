"""Telling the user's own local certifications from other people's (section 5.2.3.19)."""

from collections.abc import Sequence

from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature

Locals = dict[Signature, int]
"""Each with the `hash` of its identity, which may be a photo and too large to keep."""


def _is_by(own: Sequence[PublicKey], cert: Cert, signature: Signature, subject: Identity) -> bool:
    return any(signature.may_be_by(key) and cert.is_signed(signature, key, subject) for key in own)


def foreign_locals(cert: Cert, own: Sequence[PublicKey]) -> Locals:
    """The local certifications that none of the user's keys has made."""
    return {
        signature: hash(part.subject)
        for part in cert.unverified_identities
        for signature in part.signatures
        if not signature.is_exportable and not _is_by(own, cert, signature, part.subject)
    }


def without(cert: Cert, signatures: Locals) -> Cert:
    return cert.keeping(lambda each: each not in signatures) if signatures else cert


def with_those_by(own: Sequence[PublicKey], held: Cert, signatures: Locals) -> Cert | None:
    """The public key with those of `signatures` that these keys made; None if they made none."""
    identities = {hash(part.subject): part.subject for part in held.unverified_identities}
    cert = held
    for signature, identity_hash in signatures.items():
        if _is_by(own, held, signature, identities[identity_hash]):
            cert = cert.adding(signature, identities[identity_hash])
    return None if cert is held else cert.without_secrets()
