"""Calculating validity outwards from the user's own keys. docs/trust.md has the rules."""

from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol

from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.policy import Policy
from pgpgui.trust.certification import FULL_AMOUNT, Certification, changes, in_force
from pgpgui.trust.expressions import Scope
from pgpgui.trust.keys import Key
from pgpgui.trust.levels import OwnerTrust, Validity

MAX_DEPTH = 5
_ANY_DEPTH = 256  # More than a trust signature's one octet can state.
_GRANTS_PER_KEY = 32  # Limits multiply along paths; dropping a grant only ever confirms less.


class Weight(IntEnum):
    """What a certification adds. A user ID is confirmed once its sum reaches FULL."""

    NONE = 0
    MARGINAL = 1
    FULL = 3


_OWNER_WEIGHTS = {OwnerTrust.MARGINAL: Weight.MARGINAL, OwnerTrust.FULL: Weight.FULL}


class Name(NamedTuple):
    fingerprint: str
    user_id: str


class Records(Protocol):
    def key(self, fingerprint: str) -> Key: ...

    def claims(self, issuer: str) -> Mapping[Name, bool]:
        """The names with a statement that claims to be by `issuer`; True if already checked."""

    def statements(self, issuer: str, name: Name) -> Sequence[Certification]:
        """Only those that verify."""


class Link(NamedTuple):
    """A certification that counts."""

    issuer: str
    name: Name
    certification: Certification
    grant: "Grant"  # Of the issuer.


class Grant(NamedTuple):
    """One reason to believe what a key certifies: owner trust, or a trust signature."""

    weight: Weight
    depth: int = 0  # How many levels of introducers it may appoint.
    limits: frozenset[Scope] = frozenset()  # A user ID must be in all of them.
    source: Link | None = None  # The trust signature.

    def covers(self, user_id: str) -> bool:
        return all(limit.covers(user_id) for limit in self.limits)

    def includes(self, other: "Grant") -> bool:
        stronger = self.weight >= other.weight and self.depth >= other.depth
        return stronger and self.limits <= other.limits


class _Offer(NamedTuple):
    """A claimed certification that would count under this grant, if it verifies."""

    issuer: str
    grant: Grant
    is_checked: bool

    def order(self) -> tuple[int, bool, str]:
        """The weightiest first, then those that cost no verification; ties go by fingerprint."""
        return -self.grant.weight, not self.is_checked, self.issuer


class Web:
    """A certification is verified only when it could change the result."""

    def __init__(
        self,
        records: Records,
        owners: Mapping[str, OwnerTrust],
        marked: Mapping[Name, int],
        policy: Policy,
        time: int,
    ) -> None:
        """`marked` has the names that the user confirmed without a key, and when."""
        self.records, self.owners, self.policy, self.time = records, owners, policy, time
        own = sorted(key for key, trust in owners.items() if trust == OwnerTrust.ULTIMATE)
        self.roots = [key for key in own if records.key(key).status == Status.VALID]
        self.distances = dict.fromkeys(self.roots, 0)  # Of the keys that are confirmed.
        self.confirmed_as: dict[str, Name] = {}  # The user ID that was certified first.
        self.links: dict[Name, dict[str, Link]] = {}  # By issuer; no more than are needed.
        self.grants: dict[str, list[Grant]] = {}  # Those of introducers within reach.
        self.appointments: dict[str, list[Grant]] = {}  # Not yet in `grants`.
        self.next_change: int | None = None  # As far as certifications go.
        self._weights: dict[Name, int] = {}
        # An issuer may hold many grants, and these are worked out once for all of them.
        self._in_force: dict[tuple[str, Name], Certification | None] = {}
        self._scopes: dict[tuple[str, ...], Scope] = {}
        self.marked = {name: when for name, when in marked.items() if self.holds(name)}
        for name in self.marked:  # Each counts as a plain certification by an own key would.
            self._weights[name] = Weight.FULL
            if name.fingerprint not in self.distances:
                self._confirm(name.fingerprint, 1)
        new_grants = {root: [Grant(Weight.FULL, _ANY_DEPTH)] for root in self.roots}
        for distance in range(1, MAX_DEPTH + 1):
            self._spread(new_grants, distance)
            new_grants = self._take_appointments() if distance < MAX_DEPTH else {}

    def validities(self) -> dict[str, dict[str, Validity]]:
        """By fingerprint, then by user ID. Whatever is absent is unknown."""
        found: dict[str, dict[str, Validity]] = {}
        for name in self._weights:
            found.setdefault(name.fingerprint, {})[name.user_id] = self.validity(name)
        for root in self.roots:
            found[root] = dict.fromkeys(self.records.key(root).user_ids, Validity.ULTIMATE)
        return found

    def validity(self, name: Name) -> Validity:
        if self.distances.get(name.fingerprint) == 0:
            return Validity.ULTIMATE if self.holds(name) else Validity.UNKNOWN
        weight = self._weights.get(name, 0)
        if weight >= Weight.FULL:
            return Validity.FULL
        return Validity.MARGINAL if weight else Validity.UNKNOWN

    def holds(self, name: Name) -> bool:
        return self.records.key(name.fingerprint).holds(name.user_id)

    def _spread(self, new_grants: Mapping[str, list[Grant]], distance: int) -> None:
        """Counts the certifications by the issuers who have just gained these grants."""
        offers: dict[Name, list[_Offer]] = {}
        for issuer, grants in new_grants.items():
            self.grants.setdefault(issuer, []).extend(grants)
            for name, is_checked in self.records.claims(issuer).items():
                for grant in grants:
                    if self._could_matter(grant, name):
                        offers.setdefault(name, []).append(_Offer(issuer, grant, is_checked))
        for name, offered in sorted(offers.items()):
            if self.distances.get(name.fingerprint) == 0 or not self.holds(name):
                continue
            for issuer, grant, _ in sorted(offered, key=_Offer.order):
                if self._could_matter(grant, name) and (link := self._link(issuer, name, grant)):
                    self._count(link, distance)
                    self._appoint(link)

    def _could_matter(self, grant: Grant, name: Name) -> bool:
        """A confirmed name gains nothing more, but its key may still be made an introducer."""
        return grant.depth > 0 or self._weights.get(name, 0) < Weight.FULL

    def _link(self, issuer: str, name: Name, grant: Grant) -> Link | None:
        if grant.limits and not grant.covers(name.user_id):
            return None
        if (issuer, name) not in self._in_force:
            statements = self.records.statements(issuer, name)
            self._note_changes(changes(statements, self.policy))
            self._in_force[issuer, name] = in_force(statements, self.policy, self.time)
        certification = self._in_force[issuer, name]
        return Link(issuer, name, certification, grant) if certification else None

    def _note_changes(self, times: Iterable[int]) -> None:
        for time in times:
            if time > self.time and (self.next_change is None or time < self.next_change):
                self.next_change = time

    def _count(self, link: Link, distance: int) -> None:
        """Each issuer counts once for a name, with its weightiest grant."""
        name, links = link.name, self.links.setdefault(link.name, {})
        held = links.get(link.issuer)
        gain = link.grant.weight - (held.grant.weight if held else 0)
        if gain <= 0 or self._weights.get(name, 0) >= Weight.FULL:
            return
        links[link.issuer] = link
        self._weights[name] = self._weights.get(name, 0) + gain
        if self._weights[name] >= Weight.FULL and name.fingerprint not in self.distances:
            self.confirmed_as[name.fingerprint] = name
            self._confirm(name.fingerprint, distance)

    def _confirm(self, key: str, distance: int) -> None:
        """From here on, its owner trust counts."""
        self.distances[key] = distance
        if weight := _OWNER_WEIGHTS.get(self.owners.get(key, OwnerTrust.UNKNOWN)):
            self.appointments.setdefault(key, []).insert(0, Grant(weight))

    def _appoint(self, link: Link) -> None:
        """By a trust signature (RFC 9580 section 5.2.3.21), within the issuer's own grant."""
        signed, held, subject = link.certification, link.grant, link.name.fingerprint
        depth = min(signed.depth, held.depth)
        if not depth or not signed.amount or self.owners.get(subject) == OwnerTrust.NEVER:
            return
        weight = held.weight if signed.amount >= FULL_AMOUNT else Weight.MARGINAL
        limits = held.limits
        if signed.expressions is not None:
            limits |= {self._scopes.setdefault(signed.expressions, Scope(signed.expressions))}
        self.appointments.setdefault(subject, []).append(Grant(weight, depth - 1, limits, link))

    def _take_appointments(self) -> dict[str, list[Grant]]:
        """An introducer starts to count once its own key is confirmed."""
        new_grants: dict[str, list[Grant]] = {}
        for subject in [each for each in self.appointments if each in self.distances]:
            held = list(self.grants.get(subject, ()))
            for grant in self.appointments.pop(subject):
                if len(held) < _GRANTS_PER_KEY and not any(each.includes(grant) for each in held):
                    held.append(grant)
                    new_grants.setdefault(subject, []).append(grant)
        return new_grants
