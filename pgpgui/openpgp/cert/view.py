"""The validated view: the only code that decides what a certificate's self-signatures mean.

The newest valid self-signature known at `time` speaks for the key's whole life, so a key that
was renewed late has no gap. A self-signature that has expired does not bring an older one back.
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from pgpgui.language import fill, tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.cert.model import NO_CERTS, Cert, Lookup, Part, Subject, by_age
from pgpgui.openpgp.cert.states import (
    DAY,
    SHOWN_CHARACTERS,
    IdentityState,
    KeyState,
    Revocation,
    Status,
)
from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import V4_FINGERPRINT_SIZE, PublicKey, key_id_of
from pgpgui.openpgp.packets.signature import CERTIFICATION_TYPES, Signature, SignatureType
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.openpgp.policy import Policy
from pgpgui.openpgp.text import day, visible

T = TypeVar("T")

_SIGNING = KeyFlags.SIGN | KeyFlags.CERTIFY


class CertView:
    """`lookup` finds the keys of designated revokers."""

    def __init__(self, cert: Cert, policy: Policy, time: int, lookup: Lookup = NO_CERTS) -> None:
        self.cert, self.policy, self.time, self._lookup = cert, policy, time, lookup
        self._horizon = time + policy.clock_skew  # What is dated later lies in the future.
        self._revoker_keys: dict[bytes, list[PublicKey]] = {}

    def with_legacy(self) -> "CertView":
        return self if self.policy.legacy else self._lenient

    def with_legacy_if_different(self) -> "CertView":
        """For listing, which spares most keys a second judgement. A miss errs on the safe side."""
        return self.with_legacy() if self._has_legacy_parts else self

    @cached_property
    def _has_legacy_parts(self) -> bool:
        signatures = list(self.cert.unverified_signatures)
        bindings = [each for each in signatures if each.type == SignatureType.SUBKEY_BINDING]
        signatures += [back for binding in bindings for back in binding.embedded]
        has_weak_key = any(map(self.policy.key_weakness, self.cert.unverified_keys))
        return has_weak_key or not all(map(self.policy.accepts_self_signature, signatures))

    @cached_property
    def _lenient(self) -> "CertView":
        return CertView(self.cert, replace(self.policy, legacy=True), self.time, self._lookup)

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
        return visible(chosen.text[:SHOWN_CHARACTERS]) if chosen else self.fingerprint

    # Signatures

    def _is_valid(self, signature: Signature, subject: Subject) -> bool:
        return (
            (signature.created <= self._horizon or self.policy.hindsight)
            and self.policy.accepts_self_signature(signature)
            and self.cert.is_signed(signature, self.cert.key, subject)
        )

    def _valid(self, part: Part[T], types: Container[int]) -> Iterator[Signature]:
        """Its self-signatures of these types, newest first."""
        subject = self.cert.subject_of(part)
        for signature in self.cert.claimed_self_signatures(part):
            if signature.type in types and self._is_valid(signature, subject):
                yield signature

    def _revocations(self, part: Part[T], type_: int) -> list[Revocation]:
        """By the key or a designated revoker, oldest first.

        Any hash counts: ignoring a revocation is the greater risk.
        """
        subject = self.cert.subject_of(part)
        # Withdrawing a direct-key signature decides who the revokers are, so none of them may.
        only_self = subject is None and type_ == SignatureType.CERTIFICATION_REVOCATION
        found = []
        for signature in part.signatures:
            if signature.type != type_:
                continue
            revokers = () if only_self else self._revokers_named_by(signature)
            for key in (self.cert.key, *revokers):
                if signature.may_be_by(key) and self.cert.is_signed(signature, key, subject):
                    found.append(Revocation(signature, key))
        return sorted(found, key=lambda each: by_age(each.signature))

    def _withdrawals(self, part: Part[T]) -> list[Revocation]:
        """Its Certification Revocation signatures so far, oldest first (section 5.2.1.13)."""
        found = self._revocations(part, SignatureType.CERTIFICATION_REVOCATION)
        return [each for each in found if each.time <= self._horizon]

    def _key_revocation(self, part: Part[PublicKey]) -> Revocation | None:
        """The earliest hard one, else the earliest that applies."""
        is_primary = part is self.cert.primary
        type_ = SignatureType.KEY_REVOCATION if is_primary else SignatureType.SUBKEY_REVOCATION
        in_force = [each for each in self._revocations(part, type_) if each.applies(self._horizon)]
        hard = [each for each in in_force if each.is_hard]
        if hard:
            return hard[0]
        return in_force[0] if in_force else None

    @cached_property
    def direct_signatures(self) -> tuple[Signature, ...]:
        """Valid and not withdrawn, newest first."""
        part = self.cert.primary
        last_withdrawal = self._withdrawals(part)[-1:]
        valid = self._valid(part, (SignatureType.DIRECT_KEY,))
        return tuple(each for each in valid if not _withdrawal_of(each, last_withdrawal))

    @cached_property
    def general_signature(self) -> Signature | None:
        """The newest direct-key signature that describes the key.

        One that only names a revoker does not: it would hide the expiry and the flags.
        """

        def describes(signature: Signature) -> bool:
            types = {each.type for each in signature.hashed}
            is_plain_v6 = self.cert.key.version == 6 and sub.REVOKER.type not in types
            return is_plain_v6 or not types.isdisjoint(sub.KEY_WIDE)

        return next(filter(describes, self.direct_signatures), None)

    @cached_property
    def designations(self) -> tuple[Signature, ...]:
        """The self-signatures that name a revoker. A newer one does not undo them."""
        if self.cert.key.version == 6:
            return ()
        on_identities = (
            signature
            for part in self.cert.unverified_identities
            for signature in self.cert.claimed_self_signatures(part)
            if signature.type in CERTIFICATION_TYPES
            and signature.all(sub.REVOKER)
            and self._is_valid(signature, part.subject)
        )
        return *(each for each in self.direct_signatures if each.all(sub.REVOKER)), *on_identities

    @cached_property
    def revokers(self) -> tuple[sub.Revoker, ...]:
        named = (each for signature in self.designations for each in signature.all(sub.REVOKER))
        return tuple(dict.fromkeys(named))

    @cached_property
    def _revoker_fingerprints(self) -> dict[bytes, set[bytes]]:
        """By key ID."""
        found: dict[bytes, set[bytes]] = {}
        for revoker in self.revokers:
            if len(revoker.fingerprint) >= V4_FINGERPRINT_SIZE:
                found.setdefault(key_id_of(revoker.fingerprint), set()).add(revoker.fingerprint)
        return found

    def _revokers_named_by(self, signature: Signature) -> Iterator[PublicKey]:
        """The designated revokers that may have made it (section 5.2.3.23).

        Not one whose signatures are so slow to check that false ones could stall us.
        """
        for key_id in signature.issuer_ids:
            if fingerprints := self._revoker_fingerprints.get(key_id):
                if key_id not in self._revoker_keys:
                    # A fingerprint names a key, whichever certificate it is found on.
                    keys = {key for cert in self._lookup(key_id) for key in cert.unverified_keys}
                    self._revoker_keys[key_id] = [
                        key
                        for key in keys
                        if key.fingerprint in fingerprints
                        and key.material.check_cost <= limits.SLOW_CHECK
                    ]
                yield from self._revoker_keys[key_id]

    # Identities

    @property
    def _needs_no_self_signature(self) -> bool:
        return self.policy.legacy and self.cert.key.version < 4  # PGP 2 seldom made one.

    def _identity(self, part: Part[Identity]) -> IdentityState:
        binding = next(self._valid(part, CERTIFICATION_TYPES), None)
        revocation = _withdrawal_of(binding, self._withdrawals(part))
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
        states = [self._identity(part) for part in self.cert.unverified_identities]
        if self._needs_no_self_signature and not any(state.binding for state in states):
            return tuple(
                state
                if state.revocation
                else IdentityState(state.identity, None, None, Status.VALID)
                for state in states
            )
        return tuple(sorted(states, key=_precedence, reverse=True))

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
        primary = self.primary_user_id.binding if self.primary_user_id else None
        if self.cert.key.version == 6:  # Section 5.2.3.10 puts them in the direct-key signature.
            return _first(kind, (*named, self.general_signature, primary))
        return _first(kind, (*named, primary, self.general_signature))

    # Keys

    @cached_property
    def statements(self) -> list[Signature]:
        """The self-signatures that speak for the primary key, the most authoritative first."""
        direct = [self.general_signature] if self.general_signature else []
        if self.cert.key.version == 6 and not direct:
            return []  # It is required, or stripping it would strip the expiry (section 5.2.3.10).
        signed = [state for state in self.identities if state.binding and state.identity.is_user_id]
        current = [state for state in signed if state.status == Status.VALID] or signed
        bindings = [state.binding for state in current if state.binding]
        if self.cert.key.version == 6:
            return direct + bindings[:1]
        return sorted(direct + bindings, key=by_age, reverse=True)

    @cached_property
    def primary(self) -> KeyState:
        problem = None
        if not self.statements and not self._needs_no_self_signature:
            problem = self._why_unsigned()
        return self._key(self.cert.primary, self.statements, problem)

    def _why_unsigned(self) -> str:
        key = self.cert.key
        if key.algorithm == algorithms.ELGAMAL_SIGN:
            # Translators: in this file, "It" is a key or a subkey.
            return tr("It is an Elgamal signing key, whose signatures can be forged.")
        if not self.policy.legacy and self.with_legacy().primary.problem is None:
            if self.with_legacy().primary.binding:
                return tr("It is self-signed with MD5, which counts only as legacy.")
            return tr("It is a PGP 2 key with no self-signature, which counts only as legacy.")
        types = CERTIFICATION_TYPES | {SignatureType.DIRECT_KEY}
        claimed = (each for each in self.cert.unverified_signatures if each.may_be_by(key))
        if reason := self._why_unchecked([each for each in claimed if each.type in types]):
            return reason
        if not self.cert.unverified_identities and key.version < 6:
            return tr("It has no user ID; import a copy from its owner.")
        return tr("It has no valid self-signature.")

    def _why_unchecked(self, claimed: list[Signature]) -> str | None:
        """What keeps all of these self-signatures from counting, short of being false."""
        if claimed and all(each.created > self._horizon for each in claimed):
            if self.policy.hindsight:
                return tr("Its self-signature is dated after the chosen time.")
            return tr("Its self-signature is dated in the future; check this computer's clock.")
        if claimed and all(each.hash_id not in hashes.HASHES for each in claimed):
            name = hashes.name(claimed[0].hash_id)
            return tr("It is self-signed with the hash {hash}, which is not supported.", hash=name)
        return None

    @cached_property
    def subkeys(self) -> tuple[KeyState, ...]:
        """Those that the primary key has signed, though perhaps not in a way that counts."""
        return tuple(map(self._subkey, self.cert.subkeys))

    @property
    def keys(self) -> tuple[KeyState, ...]:
        return self.primary, *self.subkeys

    @cached_property
    def unverified_subkeys(self) -> tuple[KeyState, ...]:
        """The others, which are all invalid, and which anyone could have attached."""
        signed = set(self.cert.keys[1:])
        parts = (part for part in self.cert.unverified_subkeys if part.subject not in signed)
        return tuple(map(self._subkey, parts))

    def _subkey(self, part: Part[PublicKey]) -> KeyState:
        key, primary = part.subject, self.cert.key
        bindings = self._valid(part, (SignatureType.SUBKEY_BINDING,))
        if key.material.post_quantum:
            bindings = (each for each in bindings if not self.policy.is_weak_hash(each.hash_id))
        binding = next(bindings, None)
        problem = None
        if binding is None:
            reason = self._why_unchecked(self.cert.claimed_self_signatures(part))
            problem = reason or tr("The primary key has not validly signed it.")
        has_mixed_versions = (primary.version == 6) != (key.version == 6)
        if primary.version < 4 or has_mixed_versions:  # Sections 10.1.1, 10.1.3 and 10.1.4.
            problem = tr("Its version does not fit the primary key's.")
        return self._key(part, [binding] if binding else [], problem)

    def back_signatures(self, binding: Signature, subkey: PublicKey) -> list[Signature]:
        """Those that hold at this time and under this policy."""
        return [
            each
            for each in self.cert.back_signatures(binding, subkey)
            if not each.is_expired(self.time) and self.policy.accepts_self_signature(each)
        ]

    def _key(self, part: Part[PublicKey], signed: list[Signature], problem: str | None) -> KeyState:
        """`signed` holds the self-signatures that speak for it, the most authoritative first."""
        key, is_primary = part.subject, part is self.cert.primary
        if not key.material.supported:
            problem = tr(
                "Its algorithm, {algorithm}, is not supported.", algorithm=key.material.name
            )
        elif key.created > self._horizon:
            text = tr("It is dated {day}, in the future; check this computer's clock.")
            if self.policy.hindsight:
                text = tr("It is dated {day}, after the chosen time.")
            problem = fill(text, day=day(key.created))
        # What a direct-key signature says holds for the subkeys too (section 5.2.3.10).
        stated = _first(sub.KEY_FLAGS, (*signed, self.general_signature))
        flags = KeyFlags(0) if problem else _flags(key, stated, is_primary)
        lacks_back_signature = False
        if not is_primary and flags & _SIGNING:
            # Without it, anyone could adopt another's subkey and claim its signatures
            # (section 5.2.1.8).
            lacks_back_signature = not self.back_signatures(signed[0], key)
            if lacks_back_signature:
                flags = KeyFlags(flags & ~int(_SIGNING))
        expires = _expiry(key, signed)
        revocation = self._key_revocation(part)
        if revocation:
            status = Status.REVOKED
        elif problem:
            status = Status.INVALID
        else:
            status = Status.EXPIRED if expires and expires <= self.time else Status.VALID
        return KeyState(
            public=key,
            is_primary=is_primary,
            binding=signed[0] if signed else None,
            problem=problem,
            flags=flags,
            expires=expires,
            revocation=revocation,
            secret=self.cert.secret_for(key),
            status=status,
            lacks_back_signature=lacks_back_signature,
        )

    def next_change(self) -> int | None:
        """The first later time at which a view of the same certificate could differ."""
        skew, cert = self.policy.clock_skew, self.cert
        times = [state.expires for state in self.with_legacy_if_different().keys + self.keys]
        times += [key.created - skew for key in cert.keys]
        for signature in cert.unverified_signatures:
            if signature.type not in CERTIFICATION_TYPES or signature.may_be_by(cert.key):
                times += [signature.created - skew, signature.expires]
            if signature.type == SignatureType.SUBKEY_BINDING:
                times += [each.expires for each in signature.embedded]
        return min((time for time in times if time and time > self.time), default=None)


def _withdrawal_of(signature: Signature | None, withdrawals: list[Revocation]) -> Revocation | None:
    """The first that cancels this certification or direct-key signature (section 5.2.1.13)."""
    if signature and signature.get(sub.REVOCABLE) is False:
        return None
    signed = signature.created if signature else 0
    return next((each for each in withdrawals if each.time >= signed), None)


def _precedence(state: IdentityState) -> tuple[object, ...]:
    """The greatest is the primary user ID (section 5.2.3.27). Each line breaks ties above it."""
    binding, content = state.binding, state.identity.packet.body
    return (
        state.identity.is_user_id,
        state.status == Status.VALID,
        state.status != Status.INVALID,
        binding is not None and binding.get(sub.PRIMARY_USER_ID) is True,
        binding.created if binding else 0,
        len(content),  # As in GnuPG.
        content,
    )


def _first(kind: sub.Kind[T], signatures: Iterable[Signature | None]) -> T | None:
    """The value in the first of them that states one."""
    for signature in signatures:
        if signature and (value := signature.get(kind)) is not None:
            return value
    return None


def _flags(key: PublicKey, stated: KeyFlags | None, is_primary: bool) -> KeyFlags:
    """What the flags allow and the algorithm can do; without flags, the algorithm decides."""
    possible = (KeyFlags.SPLIT | KeyFlags.SHARED) if stated else KeyFlags(0)
    if key.material.can_sign:
        possible |= KeyFlags.SIGN | KeyFlags.AUTHENTICATE
        if is_primary or stated:
            possible |= KeyFlags.CERTIFY
    if key.material.can_encrypt:
        possible |= KeyFlags.ENCRYPT
    return possible if stated is None else possible & stated


def _expiry(key: PublicKey, signed: list[Signature]) -> int | None:
    """The end of the key's lifetime, or of its last self-signature if that comes sooner."""
    lifetime = key.days_valid * DAY if key.days_valid else _first(sub.KEY_LIFETIME, signed)
    ends = [key.created + lifetime] if lifetime else []
    if signed and all(each.expires for each in signed):
        ends.append(max(each.expires or 0 for each in signed))
    return min(ends, default=None)
