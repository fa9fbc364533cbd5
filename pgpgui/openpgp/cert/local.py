"""Telling the user's own local certifications from those that are meant for someone else."""

from collections.abc import Sequence
from itertools import product

from pgpgui.openpgp.cert.model import Cert, by_age
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature


def _is_by(own: Sequence[PublicKey], cert: Cert, signature: Signature, subject: Identity) -> bool:
    return any(signature.may_be_by(key) and cert.is_signed(signature, key, subject) for key in own)


def foreign_locals(cert: Cert, own: Sequence[PublicKey]) -> set[Signature]:
    return {
        signature
        for part in cert.identities
        for signature in part.signatures
        if not signature.is_exportable and not _is_by(own, cert, signature, part.subject)
    }


def without(cert: Cert, signatures: set[Signature]) -> Cert:
    return cert.keeping(lambda each: each not in signatures) if signatures else cert


def with_those_by(own: Sequence[PublicKey], held: Cert, signatures: set[Signature]) -> Cert | None:
    """None if the user's keys made none of them."""
    cert = held
    for signature, part in product(sorted(signatures, key=by_age), held.identities):
        if _is_by(own, held, signature, part.subject):
            cert = cert.adding(signature, part.subject)
    return None if cert is held else cert.without_secrets()
