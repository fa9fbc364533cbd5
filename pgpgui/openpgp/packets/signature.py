"""Signature packets of versions 2 to 6 (section 5.2), and their mathematics."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Self, TypeVar

from pgpgui.language import later, tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.errors import BadData, PgpError, Unsupported
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.key import (
    KEY_ID_SIZE,
    V4_FINGERPRINT_SIZE,
    V6_FINGERPRINT_SIZE,
    PublicKey,
    key_id_of,
)
from pgpgui.openpgp.text import visible
from pgpgui.openpgp.wire import Cursor, counted

T = TypeVar("T")

DETACHED_METADATA = bytes(6)
"""What a version 5 signature covers in place of a literal packet's format, name and date."""


class SignatureType(IntEnum):
    BINARY = 0x00
    TEXT = 0x01
    STANDALONE = 0x02
    GENERIC = 0x10
    PERSONA = 0x11
    CASUAL = 0x12
    POSITIVE = 0x13
    SUBKEY_BINDING = 0x18
    PRIMARY_KEY_BINDING = 0x19
    DIRECT_KEY = 0x1F
    KEY_REVOCATION = 0x20
    SUBKEY_REVOCATION = 0x28
    CERTIFICATION_REVOCATION = 0x30
    TIMESTAMP = 0x40
    NOTARY = 0x50


DOCUMENT_TYPES = frozenset({SignatureType.BINARY, SignatureType.TEXT})
CERTIFICATION_TYPES = frozenset(range(SignatureType.GENERIC, SignatureType.POSITIVE + 1))
REVOCATION_TYPES = frozenset(
    {
        SignatureType.KEY_REVOCATION,
        SignatureType.SUBKEY_REVOCATION,
        SignatureType.CERTIFICATION_REVOCATION,
    }
)
SUBKEY_TYPES = frozenset({SignatureType.SUBKEY_BINDING, SignatureType.SUBKEY_REVOCATION})
IDENTITY_TYPES = CERTIFICATION_TYPES | {SignatureType.CERTIFICATION_REVOCATION}
_ISSUER_SIZES = (KEY_ID_SIZE, V4_FINGERPRINT_SIZE, V6_FINGERPRINT_SIZE)
_KNOWN_TYPES = frozenset(SignatureType)
_DAMAGED = later("The signature is damaged.")
_HEAD_SIZE = 4  # The version, the type, and the IDs of the two algorithms (section 5.2.3).
_DIGEST_START_SIZE = 2
_PGP2_HEAD_SIZE = 2  # The version, and the length of what is covered (section 5.2.2).
_PGP2_COVERED_SIZE = 5  # The type and the creation time.
_NOTARIZED_PREFIX = b"\x88"
# The type and the value of an Exportable Certification subpacket that says no, critical or not.
_MAYBE_LOCAL = re.compile(rb"[\x04\x84]\0")
# Overlooking a malformed one of these would widen what the signature allows.
_RESTRICTING = frozenset(
    kind.type for kind in (sub.CREATED, sub.LIFETIME, sub.KEY_LIFETIME, sub.EXPORTABLE, sub.ISSUER)
)


def area_count_size(version: int) -> int:
    """Of the count that stands before each subpacket area (section 5.2.3)."""
    return 4 if version == 6 else 2


@dataclass  # Never changed, although not frozen.
class Signature:
    """Parsing never fails: an unreadable signature is kept, has a `defect`, and verifies nothing.

    Values come from the hashed area alone, except the issuer and embedded signatures, which
    verification itself confirms.
    """

    packet: Packet
    version: int = field(default=0, compare=False)
    type: int = field(default=-1, compare=False)
    algorithm: int = field(default=0, compare=False)
    hash_id: int = field(default=0, compare=False)
    # Offsets in the packet's body: copies of its fields add up on a flooded key.
    covered_end: int = field(default=0, compare=False, repr=False)
    areas_end: int = field(default=0, compare=False, repr=False)
    value_start: int = field(default=0, compare=False, repr=False)
    # Fingerprints, then key IDs: hints at which key to try.
    issuers: tuple[bytes, ...] = field(default=(), compare=False, repr=False)
    unreadable: str = field(default="", compare=False, repr=False)

    @classmethod
    def parse(cls, packet: Packet) -> Self:
        try:
            return cls._parse(packet)
        except PgpError as error:
            return cls(packet, int.from_bytes(packet.body[:1]), unreadable=str(error))

    @classmethod
    def _parse(cls, packet: Packet) -> Self:
        """Only finds the fields: most signatures in a keyring are never looked at again."""
        body = packet.body
        version = body[0] if body else 0
        if version in (2, 3):
            return cls._parse_pgp2(packet)
        if version not in (4, 5, 6):
            raise Unsupported(
                tr("Signatures of version {version} are not supported.", version=version)
            )
        count_size = area_count_size(version)
        hashed_start = _HEAD_SIZE + count_size
        covered_end = hashed_start + int.from_bytes(body[_HEAD_SIZE:hashed_start])
        unhashed_start = covered_end + count_size
        areas_end = unhashed_start + int.from_bytes(body[covered_end:unhashed_start])
        value_start = areas_end + _DIGEST_START_SIZE
        if version == 6:
            salt = Cursor(body[value_start:]).counted()
            value_start += 1 + len(salt)
        if value_start > len(body):
            raise BadData(tr(_DAMAGED))
        hashed, unhashed = body[hashed_start:covered_end], body[unhashed_start:areas_end]
        named = sub.issuers_in(hashed) + sub.issuers_in(unhashed)
        # The hashed ones come first, so that no stranger can push them past the limit.
        issuers = [each for each in named if len(each) in _ISSUER_SIZES]
        del issuers[limits.ISSUERS_PER_SIGNATURE :]
        issuers.sort(key=len, reverse=True)
        return cls(
            packet,
            version=version,
            type=body[1],
            algorithm=body[2],
            hash_id=body[3],
            covered_end=covered_end,
            areas_end=areas_end,
            value_start=value_start,
            issuers=tuple(issuers),
        )

    @classmethod
    def _parse_pgp2(cls, packet: Packet) -> Self:
        cursor = Cursor(packet.body)
        version, covered, issuer = cursor.number(), cursor.counted(), cursor.take(KEY_ID_SIZE)
        if len(covered) != _PGP2_COVERED_SIZE:
            raise BadData(tr(_DAMAGED))
        algorithm, hash_id = cursor.take(2)
        areas_end = cursor.at
        cursor.take(_DIGEST_START_SIZE)
        return cls(
            packet,
            version=version,
            type=covered[0],
            algorithm=algorithm,
            hash_id=hash_id,
            covered_end=_PGP2_HEAD_SIZE + _PGP2_COVERED_SIZE,
            areas_end=areas_end,
            value_start=cursor.at,
            issuers=(issuer,),
        )

    @property
    def covered(self) -> bytes:
        """The fields that it signs."""
        start = _PGP2_HEAD_SIZE if self.version < 4 else 0
        return self.packet.body[start : self.covered_end]

    @property
    def unhashed_area(self) -> bytes:
        if self.version < 4:
            return b"".join(bytes(sub.ISSUER_ID(issuer)) for issuer in self.issuers)
        return self.packet.body[self.covered_end + area_count_size(self.version) : self.areas_end]

    @property
    def digest_start(self) -> bytes:
        """The first octets of the digest, as the signature states them. They are not signed."""
        return self.packet.body[self.areas_end : self.value_start][:_DIGEST_START_SIZE]

    @property
    def salt(self) -> bytes:
        """Empty before version 6."""
        count_at = self.areas_end + _DIGEST_START_SIZE
        return self.packet.body[count_at + 1 : self.value_start]

    @property
    def value(self) -> bytes:
        return self.packet.body[self.value_start :]

    @property
    def hashed_area(self) -> bytes:
        if self.covered_end and self.version < 4:
            # Its time as a subpacket, so that no other code has to know about these versions.
            return bytes(sub.Subpacket(sub.CREATED.type, False, self.covered[1:]))
        return self.packet.body[_HEAD_SIZE + area_count_size(self.version) : self.covered_end]

    @cached_property
    def hashed(self) -> tuple[sub.Subpacket, ...]:
        return tuple(sub.split(self.hashed_area))

    @cached_property
    def unhashed(self) -> tuple[sub.Subpacket, ...]:
        return tuple(sub.split(self.unhashed_area))

    def __hash__(self) -> int:
        return hash(self.packet.body)

    def __bytes__(self) -> bytes:
        return bytes(self.packet)

    def all(self, kind: sub.Kind[T]) -> list[T]:
        return sub.values(self.hashed, kind)

    def get(self, kind: sub.Kind[T]) -> T | None:
        """Of conflicting subpackets, the last wins (section 5.2.3.9)."""
        wanted = kind.type
        for subpacket in reversed(self.hashed):
            if subpacket.type == wanted:
                try:
                    return kind.decode(subpacket.data)
                except BadData:
                    continue
        return None

    @cached_property
    def created(self) -> int:
        return self.get(sub.CREATED) or 0

    @property
    def expires(self) -> int | None:
        lifetime = self.get(sub.LIFETIME)
        return self.created + lifetime if lifetime else None

    def is_expired(self, time: int) -> bool:
        return self.expires is not None and self.expires <= time

    @property
    def is_exportable(self) -> bool:
        # Splitting every area would add half a second to an export of Debian's keyring.
        if not _MAYBE_LOCAL.search(self.hashed_area):
            return True
        return self.get(sub.EXPORTABLE) is not False

    @property
    def issuer_ids(self) -> list[bytes]:
        return list(dict.fromkeys(map(key_id_of, self.issuers)))

    def may_be_by(self, key: PublicKey) -> bool:
        return not self.issuers or key.fingerprint in self.issuers or key.key_id in self.issuers

    @property
    def embedded(self) -> list["Signature"]:
        bodies = sub.values((*self.hashed, *self.unhashed), sub.EMBEDDED)
        return [Signature.parse(Packet(Tag.SIGNATURE, body)) for body in bodies]

    @cached_property
    def defect(self) -> str | None:
        """Why this signature is invalid whatever it covers, as a sentence."""
        if self.unreadable:
            return self.unreadable
        if self.type not in _KNOWN_TYPES:
            return tr("The signature has the unknown type 0x{type}.", type=f"{self.type:02X}")
        if self.version < 4 and self.type == SignatureType.STANDALONE:
            return tr("A version 3 signature cannot stand alone.")
        if self.version < 4 and self.algorithm not in algorithms.BEFORE_CURVES:
            return tr(
                "A version 3 signature cannot use {algorithm}.",
                algorithm=algorithms.name(self.algorithm),
            )
        if self.get(sub.CREATED) is None:
            return tr("The signature does not say when it was made.")
        if self.version == 6 and self.hash_id in hashes.HASHES:
            salt_size = hashes.HASHES[self.hash_id].salt_size
            if not salt_size or len(self.salt) != salt_size:
                return tr("The signature's hash or salt is not allowed in version 6.")
        issuer = self.get(sub.ISSUER)
        if issuer and (issuer.version == 6) != (self.version == 6):
            return tr("The signature's version does not fit its issuer.")
        for subpacket in self.hashed:
            if defect := _subpacket_defect(subpacket):
                return defect
        return None

    def new_hasher(self) -> hashes.Hasher:
        hasher = hashes.get(self.hash_id).new()
        hasher.update(self.salt)
        return hasher

    def digest(self, content: hashes.Hasher, metadata: bytes = DETACHED_METADATA) -> bytes:
        """Finish a copy of `content`, which came from `new_hasher` and was fed the signed data.

        What follows that data is in section 5.2.4.
        """
        hasher = content.copy()
        hasher.update(self.covered)
        if self.version == 5 and self.type in DOCUMENT_TYPES:
            hasher.update(metadata)
        if self.version >= 4:
            length = len(self.covered).to_bytes(8 if self.version == 5 else 4)
            hasher.update(bytes([self.version, 0xFF]) + length)
        return hasher.digest()

    def matches(self, key: PublicKey, digest: bytes) -> bool:
        """The mathematics alone; raises `Unsupported` where we cannot do it."""
        if not algorithms.same_family(key.algorithm, self.algorithm):
            return False
        if (key.version == 6) != (self.version == 6):
            return False
        # Some real version 4 signatures have these octets wrong (section 5.2.3.6), so they are
        # required only in version 6, and where they can spare a slow check.
        must_fit = self.version == 6 or key.material.check_cost > limits.SLOW_CHECK
        if must_fit and digest[:_DIGEST_START_SIZE] != self.digest_start:
            return False
        return key.verifies(hashes.get(self.hash_id), digest, self.value)

    def hash_is_too_short(self, key: PublicKey) -> bool:
        size = hashes.get(self.hash_id).size
        if key.algorithm == algorithms.EDDSA_LEGACY and size <= hashes.get(hashes.SHA1).size:
            return False  # GnuPG makes these when told to; the policy calls them weak.
        return size < key.material.smallest_digest

    def digest_of(self, content: bytes) -> bytes:
        hasher = self.new_hasher()
        hasher.update(content)
        return self.digest(hasher)

    def may_cover(self, content: bytes) -> bool:
        """By the two octets of the digest that it carries. A hint, which anyone can forge."""
        try:
            return self.digest_of(content)[:_DIGEST_START_SIZE] == self.digest_start
        except Unsupported:
            return False

    def is_made_by(self, key: PublicKey, content: bytes) -> bool:
        """Whether `key` made this over `content`, even if it means nothing to us."""
        try:
            return self.matches(key, self.digest_of(content)) and not self.hash_is_too_short(key)
        except Unsupported:
            return False

    def is_sound(self, key: PublicKey, content: bytes) -> bool:
        """Whether `key` made this well-formed signature over `content`. No policy, no clock."""
        return not self.defect and self.is_made_by(key, content)

    def with_unhashed(self, subpackets: Iterable[sub.Subpacket]) -> Self:
        """The same signature with another unhashed area. Before version 4 there is none."""
        if self.version < 4:
            return self
        area = counted(sub.join(subpackets), area_count_size(self.version))
        body = self.covered + area + self.packet.body[self.areas_end :]
        return self.parse(Packet(Tag.SIGNATURE, body))

    def notarized(self) -> bytes:
        """This signature as a notary signature covers it (section 5.2.4)."""
        return _NOTARIZED_PREFIX + counted(self.with_unhashed([]).packet.body, 4)


def _subpacket_defect(subpacket: sub.Subpacket) -> str | None:
    """A critical subpacket that is not understood puts its signature in error (section 5.2.3.7)."""
    if not subpacket.critical and subpacket.type not in _RESTRICTING:
        return None
    kind = sub.KINDS.get(subpacket.type)
    if kind is None:
        return tr(
            "The signature has a critical subpacket of the unknown type {type}.",
            type=subpacket.type,
        )
    try:
        value = kind.decode(subpacket.data)
    except BadData:
        return tr("The signature's subpacket “{name}” is malformed.", name=tr(kind.name))
    if isinstance(value, sub.Notation):
        return tr(
            "The signature has the unknown critical notation “{name}”.", name=visible(value.name)
        )
    if subpacket.type in sub.NOT_ACTED_ON:
        return tr(
            "The signature has the critical subpacket “{name}”, which we do not follow.",
            name=tr(kind.name),
        )
    return None
