"""The most that all of a certificate's own signatures can cost to check.

It is paid when the certificate is read from outside, so that no view of it later has to refuse.
"""

from functools import cache
from typing import Any

from pgpgui.language import later
from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import HASHING, Budget
from pgpgui.openpgp.cert.model import Cert, Lookup, Part
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey, key_id_of
from pgpgui.openpgp.packets.signature import REVOCATION_TYPES, Signature

_PACKET = 15  # Reading one packet, or hashing a short one.
_PART = 100  # Viewing and indexing one user ID or subkey.
_CERT = 400  # Listing and storing one certificate.

_FINDING = later(
    "Finding the keys of this message would take far more work than any real one needs."
)


def _size_of(cert: Cert, part: Part[Any]) -> int:
    """About as many octets as a signature on this part covers."""
    subject = part.subject
    body = subject.packet.body if isinstance(subject, Identity) else subject.body
    return len(cert.key.body) + len(body)


def of_hashing(cert: Cert, part: Part[Any]) -> float:
    """For one signature on this part."""
    return _PACKET + _size_of(cert, part) * HASHING


def of_self_signature(cert: Cert, part: Part[Any], signature: Signature) -> float:
    """Of checking it on this part, with any signatures that are embedded in it."""
    subject, cost = part.subject, cert.key.material.check_cost
    if isinstance(subject, PublicKey):
        cost += len(signature.embedded) * (subject.material.check_cost + of_hashing(cert, part))
    elif isinstance(subject, Packet) and subject.tag == Tag.SECRET_SUBKEY:
        # Every length is tried: see `Cert.unknown_subkeys`.
        cost += _size_of(cert, part) * of_hashing(cert, part)
    return cost


def cost_of(cert: Cert) -> float:
    cost = _CERT + sum(each.cost for each in cert.unverified_secrets if not each.is_protected)
    revoker_ids: set[bytes] = set()
    for part in cert.unverified_parts:
        cost += _PART + of_hashing(cert, part) * len(part.signatures)
        for signature in cert.claimed_self_signatures(part):
            cost += of_self_signature(cert, part, signature)
            revoker_ids.update(key_id_of(each.fingerprint) for each in signature.all(sub.REVOKER))
    if revoker_ids:  # Their keys are not known yet, so assume the slowest that would be used.
        for signature in cert.unverified_signatures:
            if signature.type in REVOCATION_TYPES:
                cost += limits.SLOW_CHECK * len(revoker_ids.intersection(signature.issuer_ids))
    return cost


def metered(lookup: Lookup, budget: Budget) -> Lookup:
    """For one message, which could name each of a large certificate's subkeys in turn."""
    seen: dict[str, Cert] = {}

    @cache
    def find(key_id: bytes) -> list[Cert]:
        found = list(lookup(key_id))
        for cert in found:
            if cert.fingerprint in seen:
                budget.spend(_PACKET * _count_packets(cert), _FINDING)
            seen[cert.fingerprint] = cert
        return found

    return find


def _count_packets(cert: Cert) -> int:
    return sum(1 + len(part.signatures) for part in cert.unverified_parts)
