"""One key's statements on a user ID of another, and which of them is in force.

A statement is a certification (RFC 9580 sections 5.2.1.4 to 5.2.1.7) or a withdrawal, which is
the RFC's certification revocation (section 5.2.1.13).
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple, Self

from pgpgui.openpgp import limits
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import CERTIFICATION_TYPES, Signature, SignatureType
from pgpgui.openpgp.policy import DEFAULT, LEGACY, Policy
from pgpgui.trust.expressions import expressions_in

STATEMENT_TYPES = CERTIFICATION_TYPES | {SignatureType.CERTIFICATION_REVOCATION}
FULL_AMOUNT, PARTIAL_AMOUNT = 120, 60  # Section 5.2.3.21.
_MAX_USER_ID_SIZE = 64 << 10  # Each signature on a user ID hashes all of it again.


class Certification(NamedTuple):
    """A certification, or its withdrawal. Nothing here depends on the time, so it can be kept."""

    type: int
    created: int
    expires: int | None
    is_revocable: bool
    is_exportable: bool
    depth: int
    amount: int
    expressions: tuple[str, ...] | None  # Any may match, so an empty tuple allows nothing.
    is_strong: bool
    is_strong_as_legacy: bool
    predates_issuer: bool

    @classmethod
    def of(cls, signature: Signature, issuer: PublicKey | None) -> Self:
        """Reads the signature's fields, and does not verify it."""
        depth, amount = _trust_in(signature)
        latest_true_time = signature.created + DEFAULT.clock_skew
        return cls(
            type=signature.type,
            created=signature.created,
            expires=signature.expires,
            is_revocable=signature.get(sub.REVOCABLE) is not False,
            is_exportable=signature.is_exportable,
            depth=depth,
            amount=amount,
            expressions=expressions_in(signature) if depth else None,
            is_strong=DEFAULT.accepts_certification(signature),
            is_strong_as_legacy=LEGACY.accepts_certification(signature),
            predates_issuer=issuer is not None and latest_true_time < issuer.created,
        )

    @property
    def is_withdrawal(self) -> bool:
        return self.type == SignatureType.CERTIFICATION_REVOCATION

    def is_expired(self, time: int) -> bool:
        return self.expires is not None and self.expires <= time


class State(Enum):
    IN_FORCE = auto()
    WITHDRAWAL = auto()
    WITHDRAWN = auto()
    SUPERSEDED = auto()
    EXPIRED = auto()
    PERSONA = auto()
    WEAK = auto()
    FUTURE = auto()
    PREDATES_ISSUER = auto()
    # For those that could not be verified.
    UNKNOWN_KEY = auto()
    SLOW_KEY = auto()
    BAD = auto()


def _trust_in(signature: Signature) -> sub.Trust:
    """The last Trust Signature subpacket. A malformed one among them delegates nothing."""
    present = [each for each in signature.hashed if each.type == sub.TRUST.type]
    readable = signature.all(sub.TRUST)
    if readable and len(readable) == len(present):
        return readable[-1]
    return sub.Trust(depth=0, amount=0)


def is_certifiable(identity: Identity) -> bool:
    return identity.is_user_id and len(identity.packet.body) <= _MAX_USER_ID_SIZE


def is_too_slow(issuer: PublicKey) -> bool:
    """Anyone can attach signatures that name it, and each would cost one slow check."""
    return issuer.material.check_cost > limits.SLOW_CHECK


def claimed_issuers(signature: Signature) -> list[bytes]:
    """The key IDs under which to try a certification or its revocation; none for other types."""
    if signature.type not in STATEMENT_TYPES:
        return []
    return signature.issuer_ids


def without_copies(signatures: Iterable[Signature]) -> Iterator[Signature]:
    """One of those that differ only in their unhashed area, which anyone can change."""
    seen = set()
    for signature in signatures:
        signed = signature.notarized()
        if signed not in seen:
            seen.add(signed)
            yield signature


def verified(cert: Cert, user_id: str, issuer: PublicKey) -> Iterator[Certification]:
    if is_too_slow(issuer):
        return
    for part in cert.unverified_identities:
        if is_certifiable(part.subject) and part.subject.text == user_id:
            claimed = (each for each in part.signatures if issuer.key_id in claimed_issuers(each))
            yield from (
                Certification.of(signature, issuer)
                for signature in without_copies(claimed)
                if cert.is_signed(signature, issuer, part.subject)
            )


def _why_ignored(each: Certification, policy: Policy, time: int) -> State | None:
    """Why a statement is treated as if it had never been made."""
    if each.created > time + policy.clock_skew:
        return State.FUTURE
    if each.is_withdrawal:
        return None  # With any hash: overlooking one is the greater risk.
    if each.predates_issuer:
        return State.PREDATES_ISSUER
    if not (each.is_strong_as_legacy if policy.legacy else each.is_strong):
        return State.WEAK
    return State.PERSONA if each.type == SignatureType.PERSONA else None


class _Precedence(NamedTuple):
    """Of one issuer's statements, the greatest prevails. The fields are compared in order."""

    is_irrevocable: bool  # Section 5.2.3.20.
    created: int
    # Within one second, the statement that grants less prevails.
    is_withdrawal: bool
    lower_depth: int
    lower_amount: int
    is_limited: bool
    fewer_expressions: int
    expressions: tuple[str, ...]  # So that the order of packets never matters.
    earlier_expiry: float

    @classmethod
    def of(cls, each: Certification, time: int) -> Self:
        expressions = each.expressions or ()
        return cls(
            is_irrevocable=not (each.is_revocable or each.is_withdrawal or each.is_expired(time)),
            created=each.created,
            is_withdrawal=each.is_withdrawal,
            lower_depth=-each.depth,
            lower_amount=-each.amount,
            is_limited=each.expressions is not None,
            fewer_expressions=-len(expressions),
            expressions=expressions,
            earlier_expiry=-(each.expires or math.inf),
        )


def _prevailing(
    statements: Iterable[Certification], policy: Policy, time: int
) -> Certification | None:
    accepted = [each for each in statements if not _why_ignored(each, policy, time)]
    if len(accepted) == 1:  # Nearly always.
        return accepted[0]
    return max(accepted, key=lambda each: _Precedence.of(each, time), default=None)


def in_force(
    statements: Iterable[Certification], policy: Policy, time: int
) -> Certification | None:
    """Of one issuer's verified statements: the newest, unless an earlier one is irrevocable."""
    prevailing = _prevailing(statements, policy, time)
    if prevailing is None or prevailing.is_withdrawal or prevailing.is_expired(time):
        return None
    return prevailing


def states_of(statements: Sequence[Certification], policy: Policy, time: int) -> list[State]:
    """The state of each of one issuer's verified statements, in their order."""
    prevailing = _prevailing(statements, policy, time)

    def state(each: Certification) -> State:
        if ignored := _why_ignored(each, policy, time):
            return ignored
        if each.is_withdrawal:
            return State.WITHDRAWAL
        if prevailing is not each:
            is_withdrawn = prevailing is not None and prevailing.is_withdrawal
            return State.WITHDRAWN if is_withdrawn else State.SUPERSEDED
        return State.EXPIRED if each.is_expired(time) else State.IN_FORCE

    return [state(each) for each in statements]


def changes(statements: Iterable[Certification], policy: Policy) -> Iterator[int]:
    """The times at which `in_force` could change its answer."""
    for each in statements:
        yield each.created - policy.clock_skew
        if each.expires:
            yield each.expires
