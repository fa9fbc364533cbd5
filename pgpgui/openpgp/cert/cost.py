"""The most that all of a certificate's own signatures can cost to check.

It is paid when the certificate is read from outside, so that no view of it later has to refuse.
"""

from functools import cache
from typing import Any

from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import HASHING, Budget
from pgpgui.openpgp.cert.model import Cert, Lookup, Part
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.signature import REVOCATION_TYPES, Signature, SignatureType

PACKET = 15
"""The cost of reading one packet, or of hashing a short one."""


def size_of(part: Part[Any]) -> int:
    subject = part.subject
    return len(subject.packet.body if isinstance(subject, Identity) else subject.body)


def cost_of(cert: Cert) -> float:
    key, cost = cert.key, 0.0
    back_signature = max(
        each.material.check_cost + len(each.body) * HASHING for each in cert.unverified_keys
    )
    own: list[Signature] = []
    revocations_by_others = 0
    for part in cert.unverified_parts:
        size = len(key.body) + size_of(part)
        hashing = PACKET + size * HASHING
        check = key.material.check_cost
        if isinstance(part.subject, Packet) and part.subject.tag == Tag.SECRET_SUBKEY:
            check += size * hashing  # Every length is tried: see `Cert.unknown_subkeys`.
        cost += PACKET + hashing * len(part.signatures)
        for signature in part.signatures:
            if signature.may_be_by(key):
                own.append(signature)
                cost += check
            elif signature.type in REVOCATION_TYPES:
                revocations_by_others += 1
    for signature in own:
        if signature.type == SignatureType.SUBKEY_BINDING:
            cost += back_signature * len(signature.embedded)
    if any(each.all(sub.REVOKER) for each in own):  # Whose keys we do not know yet.
        revocations = revocations_by_others + sum(each.type in REVOCATION_TYPES for each in own)
        cost += limits.SLOW_CHECK * revocations
    return cost + sum(each.cost for each in cert.unverified_secrets if not each.is_protected)


def metered(lookup: Lookup, budget: Budget) -> Lookup:
    """For one message, which could name each of a large certificate's subkeys in turn."""
    seen: dict[str, Cert] = {}

    @cache
    def find(key_id: bytes) -> list[Cert]:
        found = list(lookup(key_id))
        for cert in found:
            if cert.fingerprint in seen:
                budget.spend(PACKET * _count_packets(cert), "Finding the keys of this message")
            seen[cert.fingerprint] = cert
        return found

    return find


def _count_packets(cert: Cert) -> int:
    return sum(1 + len(part.signatures) for part in cert.unverified_parts)
