"""The validated view: the only code that decides what a certificate's self-signatures mean.

The newest valid self-signature known at `time` speaks for the key's whole life, so a key that
was renewed late has no gap. A self-signature that has expired does not bring an older one back.
"""

import weakref
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import chain
from typing import TypeVar

from pgpgui.openpgp.cert.model import NO_CERTS, Cert, Lookup, Part, by_age
from pgpgui.openpgp.cert.states import IdentityState, KeyState, Revocation, Status
from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey, key_id_of
from pgpgui.openpgp.packets.signature import CERTIFICATION_TYPES, Signature, SignatureType
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.openpgp.policy import Policy
from pgpgui.openpgp.text import day, visible

T = TypeVar("T")
Subject = PublicKey | Identity | None

_DAY = 86400
_SIGNING = KeyFlags.SIGN | KeyFlags.CERTIFY


class CertView:
    """`lookup` finds the keys of designated revokers."""

    def __init__(self, cert: Cert, policy: Policy, time: int, lookup: Lookup = NO_CERTS) -> None:
        self.cert, self.policy, self.time, self._lookup = cert, policy, time, lookup
        self._horizon = time + policy.clock_skew
        # A view whose findings hold under this policy too; weak, since it holds this one.
        self._strict: Callable[[], CertView | None] = lambda: None

    def with_legacy(self) -> "CertView":
        return self if self.policy.legacy else self._lenient

    @cached_property
    def _lenient(self) -> "CertView":
        cert = self.cert
        lenient = CertView(cert, replace(self.policy, legacy=True), self.time, self._lookup)
        own = [cert.claimed_self_signatures(cert.primary)]
        own += [cert.claimed_self_signatures(part) for part in cert.identities]
        own += [cert.claimed_self_signatures(part) for part in cert.subkeys]
        if cert.key.version >= 4 and all(map(self.policy.accepts_self_signature, chain(*own))):
            lenient._strict = weakref.ref(self)
        return lenient

    @property
    def fingerprint(self) -> str:
        return self.cert.fingerprint

    @property
    def status(self) -> Status:
        return self.primary.status

    @property
    def name(self) -> str:
        """For sentences about this certificate; safe to show."""
        chosen = self.primary_user_id or self.with_legacy().primary_user_id
        return visible(chosen.text[:200]) if chosen else self.fingerprint

    # Signatures

    def _valid(self, part: Part[T], types: Container[int], subject: Subject) -> Iterator[Signature]:
        for signature in self.cert.claimed_self_signatures(part):
            if (
                signature.type in types
                and (signature.created <= self._horizon or self.policy.hindsight)
                and self.policy.accepts_self_signature(signature)
                and self.cert.is_signed(signature, self.cert.key, subject)
            ):
                yield signature

    def _revocations(self, part: Part[T], type_: int, subject: Subject) -> list[Revocation]:
        """By the key or a designated revoker. Any hash counts: ignoring one is riskier."""
        claimed = [each for each in part.signatures if each.type == type_]
        if not claimed:
            return []
        # Withdrawing a direct-key signature decides who the revokers are.
        only_self = subject is None and type_ == SignatureType.CERTIFICATION_REVOCATION
        keys = [self.cert.key] if only_self else [self.cert.key, *self._revoker_keys]
        return [
            Revocation(signature, key)
            for signature in sorted(claimed, key=by_age)
            for key in keys
            if signature.may_be_by(key) and self.cert.is_signed(signature, key, subject)
        ]

    def _withdrawal(
        self, binding: Signature | None, part: Part[T], subject: Subject
    ) -> Revocation | None:
        """The revocation that cancels a certification or direct-key self-signature."""
        if binding and binding.get(sub.REVOCABLE) is False:
            return None
        for found in self._revocations(part, SignatureType.CERTIFICATION_REVOCATION, subject):
            if (binding.created if binding else 0) <= found.time <= self._horizon:
                return found
        return None

    def _key_revocation(
        self, part: Part[PublicKey], subject: PublicKey | None
    ) -> Revocation | None:
        type_ = SignatureType.SUBKEY_REVOCATION if subject else SignatureType.KEY_REVOCATION
        found = self._revocations(part, type_, subject)
        in_force = [each for each in found if each.applies(self._horizon)]
        return min(in_force, key=lambda each: (not each.is_hard, each.time), default=None)

    @cached_property
    def direct_signatures(self) -> tuple[Signature, ...]:
        """Valid and not withdrawn, newest first."""
        part = self.cert.primary
        valid = self._valid(part, (SignatureType.DIRECT_KEY,), None)
        return tuple(each for each in valid if not self._withdrawal(each, part, None))

    @cached_property
    def revokers(self) -> tuple[sub.Revoker, ...]:
        """Designations add up; a newer self-signature does not undo them."""
        if self.cert.key.version == 6:
            return ()
        bindings = (self._binding(part) for part in self.cert.identities)
        signatures = (*self.direct_signatures, *filter(None, bindings))
        return tuple(dict.fromkeys(each for s in signatures for each in s.all(sub.REVOKER)))

    @cached_property
    def _revoker_keys(self) -> list[PublicKey]:
        return [
            key
            for revoker in self.revokers
            if len(revoker.fingerprint) >= 20
            for cert in self._lookup(key_id_of(revoker.fingerprint))
            for key in cert.keys
            if key.fingerprint == revoker.fingerprint
        ]

    # Identities

    def _binding(self, part: Part[Identity]) -> Signature | None:
        return next(self._valid(part, CERTIFICATION_TYPES, part.subject), None)

    @property
    def _needs_no_self_signature(self) -> bool:
        return self.policy.legacy and self.cert.key.version < 4  # PGP 2 seldom made one.

    def _identity(self, part: Part[Identity]) -> IdentityState:
        binding = self._binding(part)
        revocation = self._withdrawal(binding, part, part.subject)
        if revocation:
            status = Status.REVOKED
        elif binding:
            status = Status.EXPIRED if binding.is_expired(self.time) else Status.VALID
        else:
            status = Status.INVALID
        return IdentityState(part.subject, binding, revocation, status)

    @cached_property
    def identities(self) -> tuple[IdentityState, ...]:
        """User IDs and attributes, the primary user ID first. Anyone can attach INVALID ones."""
        if strict := self._strict():
            return strict.identities

        def rank(state: IdentityState) -> tuple[object, ...]:
            binding, body = state.binding, state.identity.packet.body
            marked = binding is not None and binding.get(sub.PRIMARY_USER_ID) is True
            standing = state.status == Status.VALID, state.status != Status.INVALID
            created = binding.created if binding else 0
            return state.identity.is_user_id, standing, marked, created, len(body), body

        states = [self._identity(part) for part in self.cert.identities]
        if self._needs_no_self_signature and not any(state.binding for state in states):
            return tuple(
                state
                if state.revocation
                else IdentityState(state.identity, None, None, Status.VALID)
                for state in states
            )
        return tuple(sorted(states, key=rank, reverse=True))

    @property
    def user_ids(self) -> list[IdentityState]:
        """Those that the key's holder has signed or revoked."""
        signed = (state for state in self.identities if state.status != Status.INVALID)
        return [state for state in signed if state.identity.is_user_id]

    @property
    def primary_user_id(self) -> IdentityState | None:
        return next(iter(self.user_ids), None)

    def preference(self, kind: sub.Kind[T], user_id: str | None = None) -> T | None:
        """From the user ID by which the key was chosen, else from the key as a whole."""
        named = [state.binding for state in self.user_ids if state.text == user_id]
        by_name = [self.primary_user_id.binding] if self.primary_user_id else []
        direct = list(self.direct_signatures[:1])
        general = [*direct, *by_name] if self.cert.key.version == 6 else [*by_name, *direct]
        return _first(kind, filter(None, (*named, *general)))

    # Keys

    @cached_property
    def _statements(self) -> list[Signature]:
        """The self-signatures that speak for the primary key, the most authoritative first."""
        direct = list(self.direct_signatures[:1])
        if self.cert.key.version == 6 and not direct:
            return []  # Else stripping that signature would strip the expiry.
        signed = [state for state in self.identities if state.binding and state.identity.is_user_id]
        current = [state for state in signed if state.status == Status.VALID] or signed
        bindings = [state.binding for state in current if state.binding]
        if self.cert.key.version == 6:
            return direct + bindings[:1]
        return sorted(direct + bindings, key=by_age, reverse=True)

    @cached_property
    def primary(self) -> KeyState:
        problem = None
        if not self._statements and not self._needs_no_self_signature:
            problem = self._why_unsigned()
        return self._key(self.cert.primary, self._statements, problem)

    def _why_unsigned(self) -> str:
        key = self.cert.key
        if key.algorithm == algorithms.ELGAMAL_SIGN:
            return "it is an Elgamal signing key, whose signatures can be forged"
        if not self.policy.legacy and self.with_legacy().primary.problem is None:
            if self.with_legacy().primary.binding:
                return "it is self-signed with MD5, which counts only as legacy"
            return "it is a PGP 2 key with no self-signature, which counts only as legacy"
        types = CERTIFICATION_TYPES | {SignatureType.DIRECT_KEY}
        claimed = (each for each in self.cert.signatures if each.may_be_by(key))
        if excuse := self._excuse([each for each in claimed if each.type in types]):
            return excuse
        if not self.cert.identities and key.version < 6:
            return "it has no user ID; import a copy from its owner"
        return "it has no valid self-signature"

    def _excuse(self, claimed: list[Signature]) -> str | None:
        """What keeps all of these self-signatures from counting, short of being false."""
        if claimed and all(each.created > self._horizon for each in claimed):
            return "its self-signature is dated in the future; check this computer's clock"
        if claimed and all(each.hash_id not in hashes.HASHES for each in claimed):
            name = hashes.name(claimed[0].hash_id)
            return f"it is self-signed with the hash {name}, which is not supported"
        return None

    @cached_property
    def subkeys(self) -> tuple[KeyState, ...]:
        strict = self._strict()
        if strict and not any(key.lacks_back_signature for key in strict.subkeys):
            return strict.subkeys
        return tuple(map(self._subkey, self.cert.subkeys))

    @property
    def keys(self) -> tuple[KeyState, ...]:
        return self.primary, *self.subkeys

    def _subkey(self, part: Part[PublicKey]) -> KeyState:
        key, primary = part.subject, self.cert.key
        bindings = self._valid(part, (SignatureType.SUBKEY_BINDING,), key)
        if key.material.post_quantum:
            bindings = (each for each in bindings if not self.policy.is_weak_hash(each.hash_id))
        binding = next(bindings, None)
        problem = None
        if binding is None:
            excuse = self._excuse(self.cert.claimed_self_signatures(part))
            problem = excuse or "the primary key has not validly signed it"
        if primary.version < 4 or (primary.version == 6) != (key.version == 6):
            problem = "its version does not fit the primary key's"
        return self._key(part, [binding] if binding else [], problem)

    def _has_back_signature(self, key: PublicKey, binding: Signature) -> bool:
        return any(
            each.type == SignatureType.PRIMARY_KEY_BINDING
            and not each.is_expired(self.time)
            and self.policy.accepts_self_signature(each)
            and self.cert.is_signed(each, key, key)
            for each in binding.embedded
        )

    def _key(self, part: Part[PublicKey], signed: list[Signature], problem: str | None) -> KeyState:
        key, is_primary = part.subject, part is self.cert.primary
        if not key.material.supported:
            problem = f"its algorithm, {key.material.name}, is not supported"
        elif key.created > self._horizon:
            problem = f"it is dated {day(key.created)}, in the future; check this computer's clock"
        flags = KeyFlags(0) if problem else _flags(key, _first(sub.KEY_FLAGS, signed), is_primary)
        lacks_back_signature = False
        if not is_primary and flags & _SIGNING:
            # Without it, anyone could adopt another's subkey and claim its signatures.
            lacks_back_signature = not self._has_back_signature(key, signed[0])
            if lacks_back_signature:
                flags = KeyFlags(flags & ~int(_SIGNING))
        expires = _expiry(key, signed)
        revocation = self._key_revocation(part, None if is_primary else key)
        if revocation:
            status = Status.REVOKED
        elif problem:
            status = Status.INVALID
        else:
            status = Status.EXPIRED if expires and expires <= self.time else Status.VALID
        return KeyState(
            key,
            is_primary,
            signed[0] if signed else None,
            problem,
            flags,
            expires,
            revocation,
            self.cert.secret_for(key),
            status,
            lacks_back_signature,
        )

    def next_change(self) -> int | None:
        """The first later time at which a view of the same certificate could differ."""
        skew, cert = self.policy.clock_skew, self.cert
        times = [state.expires for state in self.with_legacy().keys + self.keys]
        times += [key.created - skew for key in cert.keys]
        for signature in cert.signatures:
            if signature.type not in CERTIFICATION_TYPES or signature.may_be_by(cert.key):
                times += [signature.created - skew, signature.expires]
            if signature.type == SignatureType.SUBKEY_BINDING:
                times += [each.expires for each in signature.embedded]
        return min((time for time in times if time and time > self.time), default=None)


def _first(kind: sub.Kind[T], signatures: Iterable[Signature]) -> T | None:
    return next((value for each in signatures if (value := each.get(kind)) is not None), None)


def _flags(key: PublicKey, stated: KeyFlags | None, is_primary: bool) -> KeyFlags:
    return _fitting_flags(key.material.can_sign, key.material.can_encrypt, stated, is_primary)


@lru_cache(256)  # Arithmetic on flags is slow, and keys are much alike.
def _fitting_flags(
    can_sign: bool, can_encrypt: bool, stated: KeyFlags | None, is_primary: bool
) -> KeyFlags:
    """What the flags allow and the algorithm can do; without flags, the algorithm decides."""
    possible = KeyFlags.SPLIT | KeyFlags.SHARED if stated else KeyFlags(0)
    if can_sign:
        possible |= KeyFlags.SIGN | KeyFlags.AUTHENTICATE
        if is_primary or stated:
            possible |= KeyFlags.CERTIFY
    if can_encrypt:
        possible |= KeyFlags.ENCRYPT
    return possible if stated is None else possible & stated


def _expiry(key: PublicKey, signed: list[Signature]) -> int | None:
    lifetime = key.days_valid * _DAY or _first(sub.KEY_LIFETIME, signed)
    ends = [key.created + lifetime] if lifetime else []
    if signed and all(each.expires for each in signed):
        ends.append(max(each.expires or 0 for each in signed))
    return min(ends, default=None)
