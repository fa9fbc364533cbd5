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
_ANY_DEPTH = 256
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
        """All that `issuer` is said to have certified, and whether that was checked before."""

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


class Web:
    """A certification is verified only when it could change the result."""

    def __init__(
        self, records: Records, owners: Mapping[str, OwnerTrust], policy: Policy, time: int
    ) -> None:
        self.records, self.owners, self.policy, self.time = records, owners, policy, time
        own = sorted(key for key, trust in owners.items() if trust == OwnerTrust.ULTIMATE)
        self.roots = [key for key in own if records.key(key).status == Status.VALID]
        self.distances = dict.fromkeys(self.roots, 0)  # Of the keys that are confirmed.
        self.confirmed_as: dict[str, Name] = {}  # The user ID that was confirmed first.
        self.links: dict[Name, dict[str, Link]] = {}  # By issuer; no more than are needed.
        self.grants: dict[str, list[Grant]] = {}  # Those of introducers within reach.
        self.appointments: dict[str, list[Grant]] = {}  # Not yet in `grants`.
        self.next_change: int | None = None  # As far as certifications go.
        self._weights: dict[Name, int] = {}
        # An issuer may hold many grants, and these are worked out once for all of them.
        self._in_force: dict[tuple[str, Name], Certification | None] = {}
        self._scopes: dict[tuple[str, ...], Scope] = {}
        fresh = {root: [Grant(Weight.FULL, _ANY_DEPTH)] for root in self.roots}
        for distance in range(1, MAX_DEPTH + 1):
            self._spread(fresh, distance)
            fresh = self._take_appointments() if distance < MAX_DEPTH else {}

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

    def _spread(self, fresh: Mapping[str, list[Grant]], distance: int) -> None:
        offers: dict[Name, list[tuple[int, bool, str, Grant]]] = {}
        for issuer, grants in fresh.items():
            self.grants.setdefault(issuer, []).extend(grants)
            for name, is_checked in self.records.claims(issuer).items():
                for grant in grants:
                    if grant.depth or self._weights.get(name, 0) < Weight.FULL:
                        offer = -grant.weight, not is_checked, issuer, grant
                        offers.setdefault(name, []).append(offer)
        for name, offered in sorted(offers.items()):
            if self.distances.get(name.fingerprint) == 0 or not self.holds(name):
                continue
            for *_, issuer, grant in sorted(offered, key=lambda offer: offer[:3]):
                is_wanted = grant.depth or self._weights.get(name, 0) < Weight.FULL
                if is_wanted and (link := self._link(issuer, name, grant)):
                    self._count(link, distance)
                    self._appoint(link)

    def _link(self, issuer: str, name: Name, grant: Grant) -> Link | None:
        if grant.limits and not grant.covers(name.user_id):
            return None
        if (issuer, name) not in self._in_force:
            said = self.records.statements(issuer, name)
            self._expect(changes(said, self.policy))
            self._in_force[issuer, name] = in_force(said, self.policy, self.time)
        holding = self._in_force[issuer, name]
        return holding and Link(issuer, name, holding, grant)

    def _expect(self, times: Iterable[int]) -> None:
        for time in times:
            if time > self.time and (self.next_change is None or time < self.next_change):
                self.next_change = time

    def _count(self, link: Link, distance: int) -> None:
        name, links = link.name, self.links.setdefault(link.name, {})
        held = links.get(link.issuer)
        gain = link.grant.weight - (held.grant.weight if held else 0)
        if gain <= 0 or self._weights.get(name, 0) >= Weight.FULL:
            return
        links[link.issuer] = link
        self._weights[name] = self._weights.get(name, 0) + gain
        if self._weights[name] >= Weight.FULL and name.fingerprint not in self.distances:
            self.distances[name.fingerprint] = distance
            self.confirmed_as[name.fingerprint] = name
            if weight := _OWNER_WEIGHTS.get(self.owners.get(name.fingerprint, OwnerTrust.UNKNOWN)):
                self.appointments.setdefault(name.fingerprint, []).insert(0, Grant(weight))

    def _appoint(self, link: Link) -> None:
        """Nobody hands on more trust, more depth or a wider scope than they were given."""
        said, held, subject = link.certification, link.grant, link.name.fingerprint
        depth = min(said.depth, held.depth)
        if not depth or not said.amount or self.owners.get(subject) == OwnerTrust.NEVER:
            return
        weight = held.weight if said.amount >= FULL_AMOUNT else Weight.MARGINAL
        limits = held.limits
        if said.expressions is not None:
            limits |= {self._scopes.setdefault(said.expressions, Scope(said.expressions))}
        self.appointments.setdefault(subject, []).append(Grant(weight, depth - 1, limits, link))

    def _take_appointments(self) -> dict[str, list[Grant]]:
        """An introducer starts to count once its own key is confirmed."""
        fresh: dict[str, list[Grant]] = {}
        for subject in [each for each in self.appointments if each in self.distances]:
            held = list(self.grants.get(subject, ()))
            for grant in self.appointments.pop(subject):
                if len(held) < _GRANTS_PER_KEY and not any(each.includes(grant) for each in held):
                    held.append(grant)
                    fresh.setdefault(subject, []).append(grant)
        return fresh
