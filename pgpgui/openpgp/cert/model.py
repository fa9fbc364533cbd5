"""A certificate as the packets that it holds (section 10.1).

Anyone can add packets to any certificate. So whatever is called `unverified_` here is for parsing,
merging and storing alone, and tests/openpgp/cert/test_strangers.py lists who may name it. `keys`
and `secrets` hold only what the primary key has signed; what that means is for a `CertView` to say.
"""

import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, Self, TypeVar

from pgpgui.openpgp.crypto import algorithms
from pgpgui.openpgp.errors import BadData, PgpError
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import KEY_ID_SIZE, PublicKey, key_id_of
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.packets.signature import SUBKEY_TYPES, Signature, SignatureType
from pgpgui.openpgp.wire import Cursor

T = TypeVar("T")

Subject = PublicKey | Identity | None
"""What a signature covers besides the primary key: a subkey, a user ID or photo, or nothing."""

_KEY_HEAD = 6  # The version, date and algorithm of a version 4 key.
_KEY_SIZE_LIMIT = 1 << 16  # Its length is hashed in two octets.


@dataclass(frozen=True)
class Part(Generic[T]):
    """A key or an identity, with the signatures that follow it."""

    subject: T
    signatures: tuple[Signature, ...] = ()
    header: bytes = field(default=b"", compare=False, repr=False)  # Of a public key packet.

    def adding(self, signatures: Iterable[Signature]) -> Self:
        # Whole packets are compared: a copy with a spoiled unhashed area must not mask this one.
        distinct: dict[bytes, Signature] = {}
        for signature in (*self.signatures, *signatures):
            distinct.setdefault(signature.packet.body, signature)
        merged = tuple(distinct.values())
        return self if merged == self.signatures else replace(self, signatures=merged)


@dataclass(frozen=True)
class Cert:
    primary: Part[PublicKey]
    unverified_identities: tuple[Part[Identity], ...] = ()
    unverified_subkeys: tuple[Part[PublicKey], ...] = ()
    unverified_others: tuple[Part[Packet], ...] = ()  # Unreadable subkeys, and unknown packets.
    # A key has several only while they are all locked, so that none can be told from a false one.
    unverified_secrets: tuple[SecretKey, ...] = ()
    # Answers already found, shared with the certificates that `replace` makes of this one.
    _checked: dict[tuple[object, ...], bool] = field(
        default_factory=dict, compare=False, repr=False
    )
    _claimed: dict[tuple[PublicKey, int], tuple[object, list[Signature]]] = field(
        default_factory=dict, compare=False, repr=False
    )

    @property
    def key(self) -> PublicKey:
        return self.primary.subject

    @property
    def fingerprint(self) -> str:
        return self.key.hex

    @property
    def unverified_parts(self) -> tuple[Part[Any], ...]:
        subkeys, others = self.unverified_subkeys, self.unverified_others
        return (self.primary, *self.unverified_identities, *subkeys, *others)

    @property
    def unverified_signatures(self) -> Iterator[Signature]:
        return (each for part in self.unverified_parts for each in part.signatures)

    @property
    def unverified_keys(self) -> tuple[PublicKey, ...]:
        return self.key, *(part.subject for part in self.unverified_subkeys)

    # Signatures

    def claimed_self_signatures(self, part: Part[T]) -> list[Signature]:
        """Those of one of its parts that name no other issuer, newest first. None is checked."""
        question = self.key, id(part)
        if question not in self._claimed:
            claimed = [each for each in part.signatures if each.may_be_by(self.key)]
            # Holding the part keeps its `id` from being used again.
            self._claimed[question] = part, sorted(claimed, key=by_age, reverse=True)
        return self._claimed[question][1]

    def content(self, version: int, subject: Subject = None) -> bytes:
        """What a signature of this version over the primary key and `subject` covers."""
        return self.key.hashed(version) + (subject.hashed(version) if subject else b"")

    def is_made_by(self, signature: Signature, by: PublicKey, subject: Subject = None) -> bool:
        """The mathematics alone, done only once."""
        question = signature, by, self.key, subject
        if question not in self._checked:
            try:
                answer = signature.is_made_by(by, self.content(signature.version, subject))
            except BadData:  # A key too long for a signature of this version to cover.
                answer = False
            self._checked[question] = answer
        return self._checked[question]

    def is_signed(self, signature: Signature, by: PublicKey, subject: Subject = None) -> bool:
        """Whether the signature is also well formed. No policy, no clock."""
        return not signature.defect and self.is_made_by(signature, by, subject)

    def back_signatures(self, binding: Signature, subkey: PublicKey) -> list[Signature]:
        """Those in a subkey's binding by which it has signed the primary key (section 5.2.1.9)."""
        return [
            each
            for each in binding.embedded
            if each.type == SignatureType.PRIMARY_KEY_BINDING
            and self.is_signed(each, subkey, subkey)
        ]

    # What the primary key has signed

    @property
    def can_be_checked(self) -> bool:
        """Whether the primary key's signatures can show which packets are the owner's."""
        return self.key.material.supported and self.key.algorithm != algorithms.ELGAMAL_SIGN

    def _has_signed(self, part: Part[T], subkey: PublicKey) -> bool:
        claimed = (each for each in self.claimed_self_signatures(part) if each.type in SUBKEY_TYPES)
        return any(self.is_made_by(each, self.key, subkey) for each in claimed)

    @cached_property
    def subkeys(self) -> tuple[Part[PublicKey], ...]:
        """Those that the primary key has ever bound or revoked."""
        parts = self.unverified_subkeys
        return tuple(part for part in parts if self._has_signed(part, part.subject))

    @property
    def keys(self) -> tuple[PublicKey, ...]:
        return self.key, *(part.subject for part in self.subkeys)

    @cached_property
    def unknown_subkeys(self) -> tuple[Part[Packet], ...]:
        """Secret ones of an unknown algorithm, which the primary key has signed."""
        return tuple(
            part
            for part in self.unverified_others
            if _is_secret(part) and self._has_signed_unknown(part)
        )

    def count_other_subkeys(self) -> int:
        """Those that are not in `subkeys`, being unreadable or unsigned."""
        tags = Tag.PUBLIC_SUBKEY, Tag.SECRET_SUBKEY
        unreadable = [part for part in self.unverified_others if part.subject.tag in tags]
        return len(unreadable) + len(self.unverified_subkeys) - len(self.subkeys)

    def _has_signed_unknown(self, part: Part[Packet]) -> bool:
        bindings = [each for each in self.claimed_self_signatures(part) if each.version == 4]
        return bool(bindings) and any(
            binding.may_cover(self.content(4, key)) and self.is_made_by(binding, self.key, key)
            for key in _possible_public_keys(part.subject)
            for binding in bindings
        )

    # Secrets

    @cached_property
    def _secrets_by_place(self) -> dict[tuple[PublicKey, bool], list[SecretKey]]:
        # A primary key can be listed as its own subkey, and one packet cannot stand for the other.
        places: dict[tuple[PublicKey, bool], list[SecretKey]] = {}
        for secret in self.unverified_secrets:
            places.setdefault(secret.place, []).append(secret)
        return places

    def secret_for(self, key: PublicKey) -> SecretKey | None:
        """The copy that came first. To unlock it, try all `copies_of` it."""
        is_subkey = key != self.key
        copies = self._secrets_by_place.get((key, is_subkey))
        return copies[0] if copies else None

    def copies_of(self, secret: SecretKey) -> list[SecretKey]:
        return self._secrets_by_place.get(secret.place, [secret])

    @property
    def secrets(self) -> tuple[SecretKey, ...]:
        """One for each of `keys` that has any, stubs included."""
        if not self.unverified_secrets:
            return ()
        found = (self.secret_for(key) for key in dict.fromkeys(self.keys))
        return tuple(secret for secret in found if secret)

    @property
    def has_secret(self) -> bool:
        return bool(self.secret_for(self.key) or self.secrets or self.unknown_subkeys)

    @property
    def has_secret_on_card(self) -> bool:
        return any(secret.is_on_card for secret in self.secrets)

    @property
    def secret_material(self) -> set[SecretKey | Packet]:
        """All that would be lost with this copy of the certificate."""
        copies = (copy for secret in self.secrets for copy in self.copies_of(secret))
        unknown = (part.subject for part in self.unknown_subkeys)
        return {*(copy for copy in copies if not copy.is_stub), *unknown}

    def with_secrets(self, secrets: Iterable[SecretKey]) -> Self:
        """Each of them replaces all the copies of a secret that its key had."""
        places = self._secrets_by_place | {secret.place: [secret] for secret in secrets}
        return replace(self, unverified_secrets=tuple(s for each in places.values() for s in each))

    def on_card(self, keys: Iterable[PublicKey], card: bytes) -> Self:
        """With a stub for the card of this AID in place of any secret of these keys."""
        stubs = (SecretKey.stub(key, is_subkey=key != self.key, card=card) for key in keys)
        return self.with_secrets(stubs)

    def without_secrets(self, of: Iterable[PublicKey] | None = None) -> Self:
        """Without all of them, or those `of` some keys."""
        if of is not None:
            gone = set(of)
            kept = tuple(each for each in self.unverified_secrets if each.public not in gone)
            return replace(self, unverified_secrets=kept)
        others = tuple(part for part in self.unverified_others if not _is_secret(part))
        return replace(self, unverified_secrets=(), unverified_others=others)

    # Changes

    def adding(self, signature: Signature, subject: Subject = None) -> Self:
        """With one more signature: on the primary key, or on a subkey or identity, new or not."""
        if subject is None:
            return replace(self, primary=self.primary.adding([signature]))
        if isinstance(subject, Identity):
            identities = _adding(self.unverified_identities, subject, signature)
            return replace(self, unverified_identities=identities)
        subkeys = _adding(self.unverified_subkeys, subject, signature)
        return replace(self, unverified_subkeys=subkeys)

    def with_signatures(self, chosen: Callable[[Part[Any]], Iterable[Signature]]) -> Self:
        """The same parts, each with the signatures that are chosen for it."""

        def changed(part: Part[T]) -> Part[T]:
            signatures = tuple(chosen(part))
            return part if signatures == part.signatures else replace(part, signatures=signatures)

        return replace(
            self,
            primary=changed(self.primary),
            unverified_identities=tuple(map(changed, self.unverified_identities)),
            unverified_subkeys=tuple(map(changed, self.unverified_subkeys)),
            unverified_others=tuple(map(changed, self.unverified_others)),
        )

    def keeping(self, wanted: Callable[[Signature], bool]) -> Self:
        """The same certificate with only some of its signatures."""
        return self.with_signatures(lambda part: filter(wanted, part.signatures))

    def keeping_identities(self, wanted: Callable[[Identity], bool]) -> Self:
        kept = tuple(part for part in self.unverified_identities if wanted(part.subject))
        return replace(self, unverified_identities=kept)

    def subject_of(self, part: Part[Any]) -> Subject:
        """None also for a part that we cannot read, over which nothing can be checked."""
        is_covered = part is not self.primary and not isinstance(part.subject, Packet)
        return part.subject if is_covered else None

    def exportable(self) -> Self:
        """Without local certifications, and without sensitive revokers that have not acted.

        See sections 5.2.3.19 and 5.2.3.23.
        """
        acted = {
            key_id
            for part in (self.primary, *self.unverified_subkeys)
            for signature in part.signatures
            if signature.type in (SignatureType.KEY_REVOCATION, SignatureType.SUBKEY_REVOCATION)
            for key_id in signature.issuer_ids
        }

        def may_leave(signature: Signature) -> bool:
            hides_revoker = signature.type == SignatureType.DIRECT_KEY and any(
                revoker.sensitive and revoker.fingerprint[-KEY_ID_SIZE:] not in acted
                for revoker in signature.all(sub.REVOKER)
            )
            return signature.is_exportable and not hides_revoker

        return self.keeping(may_leave)

    # Writing

    def _packets(self, copy: int) -> Iterator[bytes]:
        """With that copy of each secret, counted from 0. Only the first has others' signatures."""

        def secret_at(key: PublicKey, *, is_subkey: bool) -> SecretKey | None:
            copies = self._secrets_by_place.get((key, is_subkey))
            return copies[min(copy, len(copies) - 1)] if copies else None

        def signatures(part: Part[T]) -> Iterator[bytes]:
            return map(bytes, self.claimed_self_signatures(part) if copy > 0 else part.signatures)

        primary = secret_at(self.key, is_subkey=False)
        if primary is None and self.has_secret and _can_have_stub(self.key):
            primary = SecretKey.stub(self.key, is_subkey=False)  # GnuPG needs one to go on.
        yield bytes(primary) if primary else self.key.framed(Tag.PUBLIC_KEY, self.primary.header)
        yield from signatures(self.primary)
        for identity in self.unverified_identities:
            yield bytes(identity.subject.packet)
            yield from signatures(identity)
        for subkey in self.unverified_subkeys:
            if secret := secret_at(subkey.subject, is_subkey=True):
                yield bytes(secret)
            else:
                yield subkey.subject.framed(Tag.PUBLIC_SUBKEY, subkey.header)
            yield from signatures(subkey)
        for other in self.unverified_others:
            yield bytes(other.subject)
            yield from signatures(other)

    def __bytes__(self) -> bytes:
        """Everything, secrets and strangers' packets included. To hand it out, use `export`.

        The format has one secret for each key, so the certificate stands again for each further
        copy of one.
        """
        data = io.BytesIO()  # Joining would hold every packet a second time.
        for copy in range(max(map(len, self._secrets_by_place.values()), default=1)):
            data.writelines(self._packets(copy))
        return data.getvalue()


def by_age(signature: Signature) -> tuple[int, bytes]:
    """Ties are broken by content, so that the order of packets never matters."""
    return signature.created, signature.packet.body


def _adding(parts: tuple[Part[T], ...], subject: T, signature: Signature) -> tuple[Part[T], ...]:
    if all(part.subject != subject for part in parts):
        return *parts, Part(subject, (signature,))
    return tuple(part.adding([signature]) if part.subject == subject else part for part in parts)


def _can_have_stub(key: PublicKey) -> bool:
    """Version 6 has none; and a reader must be able to tell where the public fields end."""
    try:
        return key.version < 6 and PublicKey.read(Cursor(key.body), secret_follows=True) == key
    except PgpError:
        return False


def _is_secret(part: Part[Packet]) -> bool:
    return part.subject.tag == Tag.SECRET_SUBKEY


def _possible_public_keys(secret: Packet) -> Iterator[PublicKey]:
    """In version 4 only the algorithm tells where the public fields end, so try every length."""
    body = secret.body
    if len(body) <= _KEY_HEAD:
        return
    version, algorithm = body[0], body[_KEY_HEAD - 1]
    if version == 4 and not algorithms.is_supported(algorithm):
        for end in range(_KEY_HEAD, min(len(body), _KEY_SIZE_LIMIT)):
            yield PublicKey.parse(body[:end])


Lookup = Callable[[bytes], Iterable[Cert]]
"""A key ID to the certificates that may hold such a key; all candidates where the ID is empty.

Only a hint, since anyone can attach a key to a certificate: `holders` checks it.
"""


def lookup_in(certs: Iterable[Cert]) -> Lookup:
    index: dict[bytes, list[Cert]] = {}
    for cert in certs:
        for key_id in {b"", *(key.key_id for key in cert.unverified_keys)}:
            index.setdefault(key_id, []).append(cert)
    return lambda key_id: index.get(key_id, ())


def holders(lookup: Lookup, name: bytes) -> list[Cert]:
    """The certificates whose own keys have this key ID or fingerprint."""
    certs = lookup(key_id_of(name)) if name else ()
    return [c for c in certs if any(name in (key.key_id, key.fingerprint) for key in c.keys)]


NO_CERTS = lookup_in(())
