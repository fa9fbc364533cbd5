"""A certificate as the packets that it holds (section 10.1). Nothing here is verified."""

import io
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, Self, TypeVar

from pgpgui.openpgp.armor import writer as armoring
from pgpgui.openpgp.armor.writer import Label
from pgpgui.openpgp.errors import BadData, PgpError
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.streams import Spool
from pgpgui.openpgp.wire import Cursor

T = TypeVar("T")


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
        return type(self)(self.subject, tuple(distinct.values()), self.header)


@dataclass(frozen=True)
class Cert:
    primary: Part[PublicKey]
    identities: tuple[Part[Identity], ...] = ()
    subkeys: tuple[Part[PublicKey], ...] = ()
    unknown: tuple[Part[Packet], ...] = ()  # Subkeys that we cannot read, and unknown packets.
    secrets: tuple[SecretKey, ...] = ()
    _checked: dict[tuple[object, ...], bool] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )
    _claimed: dict[int, tuple[object, list[Signature]]] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    @property
    def key(self) -> PublicKey:
        return self.primary.subject

    @property
    def fingerprint(self) -> str:
        return self.key.hex

    @property
    def keys(self) -> tuple[PublicKey, ...]:
        return self.key, *(part.subject for part in self.subkeys)

    @property
    def signatures(self) -> Iterator[Signature]:
        """Those on the primary key, the identities and the subkeys."""
        yield from self.primary.signatures
        yield from (each for part in self.identities for each in part.signatures)
        yield from (each for part in self.subkeys for each in part.signatures)

    @property
    def has_secret(self) -> bool:
        return bool(self.secrets) or any(_is_secret(part) for part in self.unknown)

    def secret_for(self, key: PublicKey) -> SecretKey | None:
        return self._secrets_by_place.get((key, key != self.key))

    @cached_property
    def _secrets_by_place(self) -> dict[tuple[PublicKey, bool], SecretKey]:
        # A primary key can be listed as its own subkey, and one packet cannot stand for the other.
        return {(secret.public, secret.is_subkey): secret for secret in reversed(self.secrets)}

    def without_secrets(self) -> Self:
        unknown = tuple(part for part in self.unknown if not _is_secret(part))
        return replace(self, secrets=(), unknown=unknown)

    def claimed_self_signatures(self, part: Part[T]) -> list[Signature]:
        """Those of one of its parts that name no other issuer, newest first."""
        if id(part) not in self._claimed:
            claimed = [each for each in part.signatures if each.may_be_by(self.key)]
            # Holding the part keeps its `id` from being used again.
            self._claimed[id(part)] = part, sorted(claimed, key=by_age, reverse=True)
        return self._claimed[id(part)][1]

    def content(self, version: int, subject: PublicKey | Identity | None = None) -> bytes:
        """What a signature of this version over the primary key and `subject` covers."""
        return self.key.hashed(version) + (subject.hashed(version) if subject else b"")

    def is_signed(
        self, signature: Signature, by: PublicKey, subject: PublicKey | Identity | None = None
    ) -> bool:
        """The mathematics alone, remembered for the life of this object."""
        question = signature, by, subject
        answer = self._checked.get(question)
        if answer is None:
            try:
                answer = signature.is_sound(by, self.content(signature.version, subject))
            except BadData:  # A key too long for a signature of this version to cover.
                answer = False
            self._checked[question] = answer
        return answer

    def adding(self, signature: Signature, subject: PublicKey | Identity | None = None) -> Self:
        """With one more signature: on the primary key, or on a subkey or identity, new or not."""
        if subject is None:
            return replace(self, primary=self.primary.adding([signature]))
        if isinstance(subject, Identity):
            return replace(self, identities=_adding(self.identities, subject, signature))
        return replace(self, subkeys=_adding(self.subkeys, subject, signature))

    def keeping(self, wanted: Callable[[Signature], bool]) -> Self:
        """The same certificate with only some of its signatures."""

        def filtered(part: Part[T]) -> Part[T]:
            return replace(part, signatures=tuple(filter(wanted, part.signatures)))

        return replace(
            self,
            primary=filtered(self.primary),
            identities=tuple(map(filtered, self.identities)),
            subkeys=tuple(map(filtered, self.subkeys)),
            unknown=tuple(map(filtered, self.unknown)),
        )

    def exportable(self) -> Self:
        """Without local certifications, and without sensitive revokers that have not acted."""
        acted = {
            key_id
            for part in (self.primary, *self.subkeys)
            for signature in part.signatures
            if signature.type in (SignatureType.KEY_REVOCATION, SignatureType.SUBKEY_REVOCATION)
            for key_id in signature.issuer_ids
        }

        def may_leave(signature: Signature) -> bool:
            hides_revoker = signature.type == SignatureType.DIRECT_KEY and any(
                revoker.sensitive and revoker.fingerprint[-8:] not in acted
                for revoker in signature.all(sub.REVOKER)
            )
            return signature.is_exportable and not hides_revoker

        return self.keeping(may_leave)

    def _packets(self) -> Iterator[bytes]:
        primary = self.secret_for(self.key)
        if primary is None and self.has_secret and _can_have_stub(self.key):
            primary = SecretKey.stub(self.key, is_subkey=False)  # GnuPG needs one to go on.
        yield bytes(primary) if primary else self.key.framed(Tag.PUBLIC_KEY, self.primary.header)
        yield from map(bytes, self.primary.signatures)
        for identity in self.identities:
            yield bytes(identity.subject.packet)
            yield from map(bytes, identity.signatures)
        for subkey in self.subkeys:
            if secret := self._secrets_by_place.get((subkey.subject, True)):
                yield bytes(secret)
            else:
                yield subkey.subject.framed(Tag.PUBLIC_SUBKEY, subkey.header)
            yield from map(bytes, subkey.signatures)
        for other in self.unknown:
            yield bytes(other.subject)
            yield from map(bytes, other.signatures)

    def __bytes__(self) -> bytes:
        """Everything, secrets and local certifications included. To hand it out, use `export`."""
        data = io.BytesIO()  # Joining would hold every packet a second time.
        data.writelines(self._packets())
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


def export_chunks(
    certs: Iterable[Cert], *, secret: bool, armor: bool, local: bool = False, spills: bool = False
) -> Iterator[bytes]:
    """Nothing comes until all of `certs` is read; with `spills`, much of it waits on disk.

    `local` keeps the signatures that are not meant for other people.
    """
    has_secret = checksum = False
    with Spool(32 << 20 if spills else sys.maxsize) as data:
        for cert in certs:
            chosen = cert if secret else cert.without_secrets()
            data.write(bytes(chosen if local else chosen.exportable()))
            has_secret |= chosen.has_secret
            checksum |= chosen.key.version < 6
        label = Label.SECRET_KEY if has_secret else Label.PUBLIC_KEY
        yield from armoring.armor(label, data, checksum=checksum) if armor and data.size else data


def export(certs: Iterable[Cert], *, secret: bool, armor: bool, local: bool = False) -> bytes:
    return b"".join(export_chunks(certs, secret=secret, armor=armor, local=local))


Lookup = Callable[[bytes], Iterable[Cert]]
"""A key ID to the certificates that hold such a key; all candidates where the ID is empty."""


def lookup_in(certs: Iterable[Cert]) -> Lookup:
    index: dict[bytes, list[Cert]] = {}
    for cert in certs:
        for key_id in {b"", *(key.key_id for key in cert.keys)}:
            index.setdefault(key_id, []).append(cert)
    return lambda key_id: index.get(key_id, ())


NO_CERTS = lookup_in(())
