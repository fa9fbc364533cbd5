"""What one key has said about one user ID of another, and which of its statements holds."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple, Self

from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import CERTIFICATION_TYPES, Signature, SignatureType
from pgpgui.openpgp.policy import DEFAULT, LEGACY, Policy
from pgpgui.trust.expressions import expressions_in

STATEMENT_TYPES = CERTIFICATION_TYPES | {SignatureType.CERTIFICATION_REVOCATION}
FULL_AMOUNT, PARTIAL_AMOUNT = 120, 60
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
        """Only what it says: this verifies nothing."""
        depth, amount = _trust_in(signature)
        return cls(
            signature.type,
            signature.created,
            signature.expires,
            signature.get(sub.REVOCABLE) is not False,
            signature.is_exportable,
            depth,
            amount,
            expressions_in(signature) if depth else None,
            DEFAULT.accepts_certification(signature),
            LEGACY.accepts_certification(signature),
            issuer is not None and signature.created + DEFAULT.clock_skew < issuer.created,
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
    for part in cert.unverified_identities:
        if is_certifiable(part.subject) and part.subject.text == user_id:
            claimed = (each for each in part.signatures if issuer.key_id in claimed_issuers(each))
            yield from (
                Certification.of(signature, issuer)
                for signature in without_copies(claimed)
                if cert.is_signed(signature, issuer, part.subject)
            )


def _objection(each: Certification, policy: Policy, time: int) -> State | None:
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


def _last_word(said: Iterable[Certification], policy: Policy, time: int) -> Certification | None:
    def rank(each: Certification) -> tuple[object, ...]:
        is_binding = not (each.is_revocable or each.is_withdrawal or each.is_expired(time))
        # Within one second, the statement that grants less stands.
        scope = each.expressions or ()
        narrowness = each.expressions is not None, -len(scope), scope
        modesty = -each.depth, -each.amount, narrowness, -(each.expires or 1 << 34)
        return is_binding, each.created, each.is_withdrawal, modesty

    heard = [each for each in said if not _objection(each, policy, time)]
    return heard[0] if len(heard) == 1 else max(heard, key=rank, default=None)


def in_force(said: Iterable[Certification], policy: Policy, time: int) -> Certification | None:
    """Of one issuer's verified statements: the newest, unless an earlier one is irrevocable."""
    last = _last_word(said, policy, time)
    return None if last is None or last.is_withdrawal or last.is_expired(time) else last


def states_of(said: Sequence[Certification], policy: Policy, time: int) -> list[State]:
    """Of each of one issuer's verified statements."""
    last = _last_word(said, policy, time)

    def state(each: Certification) -> State:
        if objection := _objection(each, policy, time):
            return objection
        if each.is_withdrawal:
            return State.WITHDRAWAL
        if last is not each:
            return State.WITHDRAWN if last and last.is_withdrawal else State.SUPERSEDED
        return State.EXPIRED if each.is_expired(time) else State.IN_FORCE

    return [state(each) for each in said]


def changes(said: Iterable[Certification], policy: Policy) -> Iterator[int]:
    """The times at which `in_force` could change its answer."""
    for each in said:
        yield each.created - policy.clock_skew
        if each.expires:
            yield each.expires
