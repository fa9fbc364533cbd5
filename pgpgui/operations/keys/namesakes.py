"""Finding the keys that share an address, with nothing to show that they share an owner."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.operations.context import Context
from pgpgui.store.catalogue import Catalogue
from pgpgui.store.fields import LATE_ADDRESSES, OWNER_TRUST
from pgpgui.store.keyring import Transaction
from pgpgui.store.summary import Summary
from pgpgui.trust import claims
from pgpgui.trust.addresses import addresses_in
from pgpgui.trust.certification import Certification, in_force
from pgpgui.trust.levels import OwnerTrust

_PREDECESSORS = 8  # How many of an address's accepted keys are tried as certifiers.
_KEPT = 10_000
_verified: dict[tuple[bytes, bytes], dict[str, list[Certification]]] = {}


class Namesake(NamedTuple):
    """Another key for the same address."""

    address: str
    fingerprint: str
    came_first: bool  # That one did.


def find_namesakes(context: Context, catalogue: Catalogue) -> dict[str, Namesake]:
    """By fingerprint. Keys rank by when they came here, since their own dates can be anything."""
    earlier: dict[str, Namesake] = {}
    later: dict[str, Namesake] = {}
    with context.keyring.reading() as store:
        judge = _Judge(context, store)
        for address in sorted(catalogue.shared):
            keys = judge.in_order(address, map(catalogue.summary, catalogue.shared[address]))
            for stranger in judge.strangers(address, keys):
                first = keys[0].fingerprint
                earlier.setdefault(stranger.fingerprint, Namesake(address, first, True))
                if stranger.standing.status != Status.REVOKED:
                    later.setdefault(first, Namesake(address, stranger.fingerprint, False))
    return later | earlier


def _statements(issuer: PublicKey, packets: bytes) -> dict[str, list[Certification]]:
    """By user ID, those that verify. They are kept, since every change lists the keys again."""
    question = issuer.body, hashlib.sha256(packets).digest()
    if (found := _verified.get(question)) is None:
        key = claims.primary_key(packets)
        found = {
            user_id: claims.check(packets, key, places[issuer.key_id], issuer)
            for user_id, places in claims.claims_in(packets).items()
            if issuer.key_id in places
        }
        if len(_verified) >= _KEPT:
            _verified.clear()
        _verified[question] = found
    return found


class _Judge:
    def __init__(self, context: Context, store: Transaction) -> None:
        self._context, self._store, self._marks = context, store, store.all_marks()

    def in_order(self, address: str, keys: Iterable[Summary]) -> list[Summary]:
        arrivals = {key: self._store.arrival(key.fingerprint) for key in keys}
        present = {key: number for key, number in arrivals.items() if number is not None}

        def rank(key: Summary) -> tuple[bool, int]:
            late = self._marks.get(key.fingerprint, {}).get(LATE_ADDRESSES.name, ())
            return address in late, present[key]

        return sorted(present, key=rank)

    def strangers(self, address: str, keys: Sequence[Summary]) -> Iterator[Summary]:
        """All but the first, the user's own, and those that an accepted earlier one certified."""
        accepted: list[tuple[Summary, PublicKey]] = []
        for key in keys:
            packets = self._store.packets(key.fingerprint) or b""
            trust = self._marks.get(key.fingerprint, {}).get(OWNER_TRUST.name)
            is_certified = any(
                self._has_certified(issuer, packets, address) and not self._is_compromised(earlier)
                for earlier, issuer in accepted[-_PREDECESSORS:]
            )
            if not accepted or is_certified or trust == OwnerTrust.ULTIMATE:
                accepted.append((key, claims.primary_key(packets)))
            else:
                yield key

    def _has_certified(self, issuer: PublicKey, packets: bytes, address: str) -> bool:
        if issuer.key_id not in packets:  # Spares parsing the keys that do not even name it.
            return False
        found, context = _statements(issuer, packets), self._context
        return any(
            address in addresses_in(user_id) and in_force(statements, context.policy, context.now())
            for user_id, statements in found.items()
        )

    def _is_compromised(self, key: Summary) -> bool:
        """One that has only expired or been replaced still speaks for its successor."""
        if key.standing.status != Status.REVOKED:
            return False
        cert, context = self._store.get(key.fingerprint), self._context
        view = CertView(cert, context.policy, context.now(), self._store.lookup)
        return view.primary.revocation is not None and view.primary.revocation.is_hard
