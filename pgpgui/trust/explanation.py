"""Why one user ID is confirmed or not: each certification on it, and the paths behind them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.trust.certification import (
    Certification,
    State,
    claimed_issuers,
    is_certifiable,
    is_too_slow,
    states_of,
)
from pgpgui.trust.levels import OwnerTrust, Validity
from pgpgui.trust.web import MAX_DEPTH, Grant, Link, Name, Web, Weight


class Obstacle(Enum):
    """Why a certification that is in force adds nothing, the easiest to overcome first."""

    NOT_TRUSTED = auto()
    NOT_CONFIRMED = auto()  # Its owner is trusted.
    OUT_OF_SCOPE = auto()
    TOO_FAR = auto()
    STRANGER = auto()  # Neither confirmed nor trusted.
    NEVER = auto()
    KEY_EXPIRED = auto()
    KEY_REVOKED = auto()
    KEY_INVALID = auto()
    MOOT = auto()  # The key or the user ID is itself not valid.


_BY_STATUS = {
    Status.EXPIRED: Obstacle.KEY_EXPIRED,
    Status.REVOKED: Obstacle.KEY_REVOKED,
    Status.INVALID: Obstacle.KEY_INVALID,
}


class Finding(NamedTuple):
    """One certification on the user ID, checked."""

    signature: Signature
    certification: Certification
    state: State
    issuer: str | None = None  # A fingerprint; if unverified, only whom it claims.
    grant: Grant | None = None  # If it counts.
    obstacle: Obstacle | None = None

    @property
    def weight(self) -> Weight:
        return self.grant.weight if self.grant else Weight.NONE


class Edge(NamedTuple):
    issuer: str
    subject: str | None  # A fingerprint, or None for the user ID that is being explained.
    user_id: str
    certification: Certification
    weight: Weight


@dataclass(frozen=True)
class Explanation:
    name: Name
    validity: Validity
    holds: bool  # Whether the key and the user ID are both valid.
    findings: Sequence[Finding]  # The weightiest and nearest first.
    has_roots: bool
    distances: dict[str, int]
    reasons: dict[str, list[Link]]  # The certifications that confirm each key.
    appointed: set[str]  # The keys that are introducers through a trust signature.
    marked: dict[Name, int]  # The names that the user confirmed without a key, and when.

    @property
    def counted(self) -> list[Finding]:
        return [each for each in self.findings if each.weight]

    def path(self, finding: Finding) -> list[Edge]:
        """The certification itself, then all that its issuer's standing rests on."""
        if finding.issuer is None:
            return []
        user_id = self.name.user_id
        edges = [Edge(finding.issuer, None, user_id, finding.certification, finding.weight)]
        seen, waiting = set(), [(finding.issuer, finding.grant)]
        while waiting:
            key, grant = waiting.pop(0)
            appointing = [grant.source] if grant and grant.source else []
            for link in (*appointing, *self.reasons.get(key, ())):
                if id(link) not in seen:
                    seen.add(id(link))
                    user_id, weight = link.name.user_id, link.grant.weight
                    edges.append(Edge(link.issuer, key, user_id, link.certification, weight))
                    waiting.append((link.issuer, link.grant))
        return distinct(edges)


def distinct(edges: Iterable[Edge]) -> list[Edge]:
    """One for each pair of keys: the weightiest."""
    best: dict[tuple[str, str | None], Edge] = {}
    for edge in edges:
        pair = edge.issuer, edge.subject
        best[pair] = max(best.get(pair, edge), edge, key=lambda each: each.weight)
    return list(best.values())


def explain(
    web: Web, cert: Cert, user_id: str, keys_with: Callable[[bytes], Iterable[PublicKey]]
) -> Explanation:
    """`keys_with` gives the primary keys that have a key ID."""
    name = Name(cert.fingerprint, user_id)

    def order(each: Finding) -> tuple[int, ...]:
        """The weightiest first; then the closest to counting, the nearest, and the newest."""
        obstacle = each.obstacle.value if each.obstacle else 0
        distance = web.distances.get(each.issuer or "", MAX_DEPTH + 1)
        return -each.weight, each.state.value, obstacle, distance, -each.certification.created

    findings = sorted(_findings(web, cert, name, keys_with), key=order)
    reasons = {key: _sufficient(web.links[first]) for key, first in web.confirmed_as.items()}
    appointed = {key for key, grants in web.grants.items() if any(each.source for each in grants)}
    return Explanation(
        name=name,
        validity=web.validity(name),
        holds=web.holds(name),
        findings=findings,
        has_roots=bool(web.roots),
        distances=web.distances,
        reasons=reasons,
        appointed=appointed,
        marked=web.marked,
    )


def _sufficient(links: dict[str, Link]) -> list[Link]:
    """A full introducer's certification needs no marginal ones beside it."""
    full = [each for each in links.values() if each.grant.weight == Weight.FULL]
    return full or list(links.values())


def _findings(
    web: Web, cert: Cert, name: Name, keys_with: Callable[[bytes], Iterable[PublicKey]]
) -> Iterator[Finding]:
    by_issuer: dict[str, list[tuple[Signature, Certification]]] = {}
    for part in cert.unverified_identities:
        if not is_certifiable(part.subject) or part.subject.text != name.user_id:
            continue
        seen = set()
        for signature in part.signatures:
            others = [each for each in claimed_issuers(signature) if each != cert.key.key_id]
            if not others:
                continue
            keys = [key for key_id in others for key in keys_with(key_id)]
            question = signature.notarized(), frozenset(keys)
            if question in seen:
                continue  # A copy with another unhashed area.
            seen.add(question)
            quick = [key for key in keys if not is_too_slow(key)]
            maker = next((k for k in quick if cert.is_signed(signature, k, part.subject)), None)
            statement = Certification.of(signature, maker)
            if maker:
                by_issuer.setdefault(maker.hex, []).append((signature, statement))
            elif claimed := [key for key in keys if signature.may_be_by(key)]:
                state = State.SLOW_KEY if is_too_slow(claimed[0]) else State.BAD
                yield Finding(signature, statement, state, claimed[0].hex)
            else:
                yield Finding(signature, statement, State.UNKNOWN_KEY)
    for issuer, pairs in by_issuer.items():
        states = states_of([statement for _, statement in pairs], web.policy, web.time)
        for (signature, statement), state in zip(pairs, states, strict=True):
            finding = Finding(signature, statement, state, issuer)
            if state is State.IN_FORCE:
                grant, obstacle = _weigh(web, issuer, name)
                finding = finding._replace(grant=grant, obstacle=obstacle)
            yield finding


def _weigh(web: Web, issuer: str, name: Name) -> tuple[Grant | None, Obstacle | None]:
    """The grant under which a certification by `issuer` counts, or else why there is none."""
    grants, trust = web.grants.get(issuer, ()), web.owners.get(issuer)
    if not web.holds(name):
        return None, Obstacle.MOOT
    if fitting := [each for each in grants if each.covers(name.user_id)]:
        return max(fitting, key=lambda each: each.weight), None
    if obstacle := _BY_STATUS.get(web.records.key(issuer).status):
        return None, obstacle
    if trust == OwnerTrust.NEVER:
        return None, Obstacle.NEVER
    is_trusted = trust in (OwnerTrust.MARGINAL, OwnerTrust.FULL) or issuer in web.appointments
    if issuer not in web.distances:
        return None, Obstacle.NOT_CONFIRMED if is_trusted else Obstacle.STRANGER
    if grants:
        return None, Obstacle.OUT_OF_SCOPE
    is_far = is_trusted or web.distances[issuer] == MAX_DEPTH
    return None, Obstacle.TOO_FAR if is_far else Obstacle.NOT_TRUSTED
