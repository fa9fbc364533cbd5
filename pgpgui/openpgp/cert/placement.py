"""Putting each signature on the part that it covers, once.

Key servers and people who join files leave signatures behind the wrong user ID or subkey, and
anyone can make copies of a signature that differ in what it does not cover.
"""

from typing import Any

from pgpgui.openpgp.budget import HASHING, Budget
from pgpgui.openpgp.cert import cost
from pgpgui.openpgp.cert.model import Cert, Part, Subject
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.portable import is_portable
from pgpgui.openpgp.packets.signature import (
    IDENTITY_TYPES,
    REVOCATION_TYPES,
    SUBKEY_TYPES,
    Signature,
    SignatureType,
)

_SORTING = "Sorting this key's signatures"


def in_place(cert: Cert, budget: Budget) -> Cert:
    """Self-signatures move to where they verify.

    Another key's revocation cannot be checked here, so it is copied to wherever it may belong.
    """
    arrivals: dict[int, list[Signature]] = {}
    departures: set[tuple[int, Signature]] = set()
    for part in cert.unverified_parts:
        for signature in part.signatures:
            is_own = signature.may_be_by(cert.key)
            if (is_own or signature.type in REVOCATION_TYPES) and _is_astray(cert, part, signature):
                for home in _possible_homes(cert, signature, budget):
                    if is_own:
                        budget.spend(cert.key.material.check_cost, _SORTING)
                        if not cert.is_made_by(signature, cert.key, cert.subject_of(home)):
                            continue
                        departures.add((id(part), signature))
                    arrivals.setdefault(id(home), []).append(signature)

    def placed(part: Part[Any]) -> list[Signature]:
        signatures = part.adding(arrivals.get(id(part), ())).signatures
        return [each for each in signatures if (id(part), each) not in departures]

    return cert.with_signatures(placed) if arrivals else cert


def with_revocation(
    cert: Cert, revocation: Signature, budget: Budget, by: PublicKey | None = None
) -> Cert | None:
    """With a revocation that came by itself. None unless the primary key, or `by`, made it."""
    maker = by or cert.key
    budget.spend(1, _SORTING)
    if not revocation.may_be_by(maker):
        return None
    for part in parts_for(cert, revocation.type):
        subject = cert.subject_of(part)
        hashing = (len(cert.key.body) + cost.size_of(part)) * HASHING
        budget.spend(maker.material.check_cost + hashing, _SORTING)
        if cert.is_signed(revocation, maker, subject):
            budget.spend(len(part.signatures) + len(cert.unverified_parts), _SORTING)
            return cert.adding(revocation, subject)
    return None


def may_cover(cert: Cert, signature: Signature, subject: Subject) -> bool:
    try:
        return signature.may_cover(cert.content(signature.version, subject))
    except BadData:  # A key too long for a signature of this version to cover.
        return False


def _is_astray(cert: Cert, part: Part[Any], signature: Signature) -> bool:
    """Two octets of its digest tell; a key's own revocation is worth being sure about."""
    subject = cert.subject_of(part)
    if signature.type in REVOCATION_TYPES and signature.may_be_by(cert.key):
        return not cert.is_made_by(signature, cert.key, subject)
    return not may_cover(cert, signature, subject)


def parts_for(cert: Cert, type_: int) -> tuple[Part[Any], ...]:
    """Those on which a signature of this type can mean something (section 5.2.1)."""
    if type_ in SUBKEY_TYPES:
        return cert.unverified_subkeys
    if type_ == SignatureType.CERTIFICATION_REVOCATION:  # It also withdraws a direct-key one.
        return cert.primary, *cert.unverified_identities
    return cert.unverified_identities if type_ in IDENTITY_TYPES else (cert.primary,)


def _possible_homes(cert: Cert, signature: Signature, budget: Budget) -> list[Part[Any]]:
    homes = []
    for part in parts_for(cert, signature.type):
        size = len(cert.key.body) + cost.size_of(part) + len(signature.packet.body)
        budget.spend(cost.PACKET + size * HASHING, _SORTING)
        if may_cover(cert, signature, cert.subject_of(part)):
            homes.append(part)
    return homes


def without_copies(cert: Cert) -> Cert:
    """Of the copies of one self-signature only the best stays, or of equals the first."""
    worse: set[tuple[int, Signature]] = set()
    for part in cert.unverified_parts:
        statements: dict[tuple[bytes, bytes], list[Signature]] = {}
        for signature in part.signatures:
            if signature.may_be_by(cert.key):
                statements.setdefault((signature.covered, signature.salt), []).append(signature)
        for copies in statements.values():
            best = _best(cert, cert.subject_of(part), copies) if len(copies) > 1 else None
            if best:
                worse.update((id(part), each) for each in copies if each is not best)
    if not worse:
        return cert
    return cert.with_signatures(
        lambda part: (each for each in part.signatures if (id(part), each) not in worse)
    )


def _best(cert: Cert, subject: Subject, copies: list[Signature]) -> Signature | None:
    """None if none verifies: it may cover a part that has not arrived yet."""

    def merits(signature: Signature) -> list[bool]:
        """The weightiest first."""
        backing = cert.back_signatures(signature, subject) if isinstance(subject, PublicKey) else []
        lasting = [each for each in backing if not each.expires]
        return [
            bool(backing),
            bool(lasting),
            any(each.hash_id != hashes.MD5 for each in lasting),
            # What other programs need in order to use it.
            is_portable(signature),
            cert.key.key_id in signature.issuer_ids,
            may_cover(cert, signature, subject),
        ]

    genuine = (each for each in copies if cert.is_made_by(each, cert.key, subject))
    return max(genuine, key=merits, default=None)


def without_false_self_signatures(cert: Cert) -> Cert:
    """For a key that strangers have made costly to use. Call it after `in_place`."""

    def kept(part: Part[Any]) -> list[Signature]:
        subject = cert.subject_of(part)
        if subject is None and part is not cert.primary:
            return list(part.signatures) if part in cert.unknown_subkeys else []
        return [
            each
            for each in part.signatures
            if not each.may_be_by(cert.key)
            or each.hash_id not in hashes.HASHES
            or cert.is_made_by(each, cert.key, subject)
            # A designated revoker's, which someone has made to name this key as well.
            or (each.type in REVOCATION_TYPES and len(each.issuer_ids) > 1)
        ]

    return cert.with_signatures(kept) if cert.can_be_checked else cert
