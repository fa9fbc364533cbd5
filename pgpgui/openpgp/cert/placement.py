"""Putting each signature on the part that it covers, once.

Key servers and people who join files leave signatures behind the wrong user ID or subkey, and
anyone can make copies of a signature that differ in what it does not cover.
"""

from typing import Any

from pgpgui.language import later
from pgpgui.openpgp.budget import HASHING, Budget
from pgpgui.openpgp.cert import cost
from pgpgui.openpgp.cert.model import Cert, Part, Subject
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.errors import BadData, PgpError
from pgpgui.openpgp.packets import portable
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import (
    IDENTITY_TYPES,
    REVOCATION_TYPES,
    SUBKEY_TYPES,
    Signature,
    SignatureType,
)

_SORTING = later("Sorting this key's signatures would take far more work than any real one needs.")


def in_place(cert: Cert, budget: Budget) -> Cert:
    """Self-signatures move to where they verify.

    Another key's revocation cannot be checked here, so it is copied to wherever it may belong.
    """
    # Parts go by `id`, since hashing one would hash all of its signatures.
    arrivals: dict[int, list[Signature]] = {}
    departures: set[tuple[int, Signature]] = set()
    for part in cert.unverified_parts:
        for signature in cert.claimed_self_signatures(part):
            if _is_misplaced(cert, part, signature):
                for home in _possible_homes(cert, signature, budget):
                    budget.spend(cost.of_self_signature(cert, home, signature), _SORTING)
                    if cert.is_made_by(signature, cert.key, cert.subject_of(home)):
                        departures.add((id(part), signature))
                        arrivals.setdefault(id(home), []).append(signature)
        for signature in part.signatures:
            is_foreign = signature.type in REVOCATION_TYPES and not signature.may_be_by(cert.key)
            if is_foreign and not may_cover(cert, signature, cert.subject_of(part)):
                for home in _possible_homes(cert, signature, budget):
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
    budget.spend(1, _SORTING)  # Even this much counts, for many revocations times many keys.
    if not revocation.may_be_by(maker):
        return None
    for part in _parts_for(cert, revocation.type):
        subject = cert.subject_of(part)
        budget.spend(maker.material.check_cost + cost.of_hashing(cert, part), _SORTING)
        if cert.is_signed(revocation, maker, subject):
            copying = len(part.signatures) + len(cert.unverified_parts)
            budget.spend(copying, _SORTING)
            return cert.adding(revocation, subject)
    return None


def may_cover(cert: Cert, signature: Signature, subject: Subject) -> bool:
    try:
        return signature.may_cover(cert.content(signature.version, subject))
    except BadData:  # A key too long for a signature of this version to cover.
        return False


def _is_misplaced(cert: Cert, part: Part[Any], self_signature: Signature) -> bool:
    """The first octets of its digest tell, but a revocation is worth verifying."""
    subject = cert.subject_of(part)
    if self_signature.type in REVOCATION_TYPES:
        return not cert.is_made_by(self_signature, cert.key, subject)
    return not may_cover(cert, self_signature, subject)


def _parts_for(cert: Cert, type_: int) -> tuple[Part[Any], ...]:
    """Those on which a signature of this type can mean something (section 5.2.1)."""
    if type_ in SUBKEY_TYPES:
        return cert.unverified_subkeys
    if type_ == SignatureType.CERTIFICATION_REVOCATION:  # It also withdraws a direct-key one.
        return cert.primary, *cert.unverified_identities
    return cert.unverified_identities if type_ in IDENTITY_TYPES else (cert.primary,)


def _possible_homes(cert: Cert, signature: Signature, budget: Budget) -> list[Part[Any]]:
    homes = []
    for part in _parts_for(cert, signature.type):
        budget.spend(cost.of_hashing(cert, part) + len(signature.packet.body) * HASHING, _SORTING)
        if may_cover(cert, signature, cert.subject_of(part)):
            homes.append(part)
    return homes


def without_copies(cert: Cert) -> Cert:
    """Of the copies of one self-signature only the best stays."""
    worse: set[tuple[int, Signature]] = set()
    for part in cert.unverified_parts:
        statements: dict[tuple[bytes, bytes], list[Signature]] = {}
        for signature in cert.claimed_self_signatures(part):
            statements.setdefault((signature.covered, signature.salt), []).append(signature)
        for copies in statements.values():
            if len(copies) > 1 and (best := _best(cert, part, copies)):
                worse.update((id(part), each) for each in copies if each is not best)
    if not worse:
        return cert
    return cert.with_signatures(
        lambda part: (each for each in part.signatures if (id(part), each) not in worse)
    )


def _best(cert: Cert, part: Part[Any], copies: list[Signature]) -> Signature | None:
    """None if none verifies: it may cover a part that has not arrived yet."""
    subject = cert.subject_of(part)

    def merits(signature: Signature) -> tuple[object, ...]:
        """Each line breaks the ties of those above it."""
        back = _best_back_signature(cert, signature, subject)
        return (
            _durability(back) if back else (),
            portable.is_portable(signature),
            repaired(cert, signature, subject) == signature,
            -len(signature.packet.body),  # Without what a stranger has added.
        )

    genuine = (each for each in copies if cert.is_made_by(each, cert.key, subject))
    return max(genuine, key=merits, default=None)


def _durability(back_signature: Signature) -> tuple[bool, bool]:
    """Best is one that never expires, and then one that counts outside legacy mode."""
    return not back_signature.expires, back_signature.hash_id != hashes.MD5


def _best_back_signature(cert: Cert, binding: Signature, subject: Subject) -> Signature | None:
    if not isinstance(subject, PublicKey):
        return None
    return max(cert.back_signatures(binding, subject), key=_durability, default=None)


def repaired(cert: Cert, signature: Signature, subject: Subject) -> Signature:
    """A self-signature, with all that it does not cover put as other programs need it.

    Any other signature comes back as it is.
    """
    try:
        back = _best_back_signature(cert, signature, subject)
        if back and isinstance(subject, PublicKey) and not signature.all(sub.EMBEDDED):
            back = portable.repaired(back, subject, cert.content(back.version, subject))
        content = cert.content(signature.version, subject)
        result = portable.repaired(signature, cert.key, content, back)
    except (PgpError, OverflowError):  # It cannot be checked, or has no room for what it lacks.
        return signature
    is_repaired = result != signature and cert.is_made_by(signature, cert.key, subject)
    return result if is_repaired else signature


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
