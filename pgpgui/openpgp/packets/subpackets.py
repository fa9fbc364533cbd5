"""Signature subpackets and their typed values (section 5.2.3.7 onwards)."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum, IntFlag
from typing import Any, Generic, NamedTuple, TypeVar

from pgpgui.language import later, tr, tr_count
from pgpgui.openpgp import limits
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.packets.framing import encode_length
from pgpgui.openpgp.packets.key import KEY_ID_SIZE, V4_FINGERPRINT_SIZE, V6_FINGERPRINT_SIZE
from pgpgui.openpgp.text import decode
from pgpgui.openpgp.wire import Cursor

T = TypeVar("T")

_CRITICAL = 0x80  # In the type octet.
# A length takes one octet if its first is below the one, and five if that is the other.
_TWO_OCTET_LENGTH, _FIVE_OCTET_LENGTH = 192, 255
_REVOKER_CLASS, _REVOKER_SENSITIVE = 0x80, 0x40  # Section 5.2.3.23.
_HUMAN_READABLE = 0x80_00_00_00  # In a notation's flags (section 5.2.3.24).
_FLAG_OCTETS = 8  # More than any standard uses. The rest are not read.
_FINGERPRINT_SIZES = {4: V4_FINGERPRINT_SIZE, 5: V6_FINGERPRINT_SIZE, 6: V6_FINGERPRINT_SIZE}


class Subpacket(NamedTuple):
    type: int
    critical: bool
    data: bytes

    def __bytes__(self) -> bytes:
        first = (self.type | _CRITICAL) if self.critical else self.type
        return encode_length(1 + len(self.data)) + bytes([first]) + self.data


class KeyFlags(IntFlag):
    CERTIFY = 0x01
    SIGN = 0x02
    ENCRYPT_COMMUNICATIONS = 0x04
    ENCRYPT_STORAGE = 0x08
    ENCRYPT = 0x0C
    SPLIT = 0x10
    AUTHENTICATE = 0x20
    SHARED = 0x80


class Features(IntFlag):
    SEIPD_V1 = 0x01
    LIBREPGP_OCB = 0x02
    LIBREPGP_V5_KEYS = 0x04
    SEIPD_V2 = 0x08


class ReasonCode(IntEnum):
    NONE = 0
    SUPERSEDED = 1
    COMPROMISED = 2
    RETIRED = 3
    USER_ID_INVALID = 32


class Trust(NamedTuple):
    depth: int
    amount: int


class Revoker(NamedTuple):
    sensitive: bool
    algorithm: int
    fingerprint: bytes


class Notation(NamedTuple):
    name: str
    value: bytes
    is_text: bool = True


class Reason(NamedTuple):
    code: int
    text: str = ""


class Target(NamedTuple):
    algorithm: int
    hash_id: int
    digest: bytes


class Fingerprint(NamedTuple):
    version: int
    fingerprint: bytes


KINDS: dict[int, "Kind[object]"] = {}


@dataclass(frozen=True)
class Kind(Generic[T]):
    """One type of subpacket. Call it with a value to make one."""

    type: int
    name: str
    _read: Callable[[Cursor], T]
    _write: Callable[[T], bytes]

    def __post_init__(self) -> None:
        KINDS[self.type] = self  # type: ignore[assignment]  # Only `decode` is used through it.

    def __call__(self, value: T, *, critical: bool = False) -> Subpacket:
        return Subpacket(self.type, critical, self._write(value))

    def decode(self, data: bytes) -> T:
        cursor = Cursor(data)
        value = self._read(cursor)
        cursor.end()
        return value


def _seconds(type_: int, name: str) -> Kind[int]:
    return Kind(type_, name, lambda cursor: cursor.number(4), lambda value: value.to_bytes(4))


def _boolean(type_: int, name: str) -> Kind[bool]:
    return Kind(
        type_, name, lambda cursor: cursor.number() != 0, lambda value: b"\1" if value else b"\0"
    )


def _numbers(type_: int, name: str) -> Kind[tuple[int, ...]]:
    return Kind(type_, name, lambda cursor: tuple(cursor.rest()), bytes)


def _text(type_: int, name: str) -> Kind[str]:
    return Kind(type_, name, lambda cursor: decode(cursor.rest()), str.encode)


def _octets(type_: int, name: str) -> Kind[bytes]:
    return Kind(type_, name, Cursor.rest, bytes)


def _fingerprint(type_: int, name: str) -> Kind[Fingerprint]:
    def read(cursor: Cursor) -> Fingerprint:
        version = cursor.number()
        return Fingerprint(version, cursor.take(_FINGERPRINT_SIZES.get(version, cursor.left)))

    return Kind(type_, name, read, lambda value: bytes([value.version]) + value.fingerprint)


def _read_flags(cursor: Cursor) -> int:
    return int.from_bytes(cursor.rest()[:_FLAG_OCTETS], "little")


def _write_flags(flags: int) -> bytes:
    return flags.to_bytes(max(1, (flags.bit_length() + 7) // 8), "little")


def _read_expression(cursor: Cursor) -> str:
    data = cursor.rest()
    if not data.endswith(b"\0"):
        raise BadData(tr("A regular expression lacks its terminator."))
    return decode(data[:-1])


def _read_revoker(cursor: Cursor) -> Revoker:
    class_octet = cursor.number()
    if not class_octet & _REVOKER_CLASS:
        raise BadData(tr("A revocation key has an unknown class."))
    return Revoker(bool(class_octet & _REVOKER_SENSITIVE), cursor.number(), cursor.rest())


def _write_revoker(revoker: Revoker) -> bytes:
    class_octet = (_REVOKER_CLASS | _REVOKER_SENSITIVE) if revoker.sensitive else _REVOKER_CLASS
    return bytes([class_octet, revoker.algorithm]) + revoker.fingerprint


def _read_notation(cursor: Cursor) -> Notation:
    flags, name_size, value_size = cursor.number(4), cursor.number(2), cursor.number(2)
    name, value = cursor.take(name_size), cursor.take(value_size)
    return Notation(decode(name), value, is_text=bool(flags & _HUMAN_READABLE))


def _write_notation(notation: Notation) -> bytes:
    name, value = notation.name.encode(), notation.value
    flags = _HUMAN_READABLE if notation.is_text else 0
    return flags.to_bytes(4) + len(name).to_bytes(2) + len(value).to_bytes(2) + name + value


def _read_pairs(cursor: Cursor) -> tuple[tuple[int, int], ...]:
    return tuple((cursor.number(), cursor.number()) for _ in range(cursor.left // 2))


CREATED = _seconds(2, later("Signature creation time"))
LIFETIME = _seconds(3, later("Signature expiration time"))
EXPORTABLE = _boolean(4, later("Exportable certification"))
TRUST = Kind(5, later("Trust signature"), lambda cursor: Trust(*cursor.take(2)), bytes)
EXPRESSION = Kind(
    6, later("Regular expression"), _read_expression, lambda text: text.encode() + b"\0"
)
REVOCABLE = _boolean(7, later("Revocable"))
KEY_LIFETIME = _seconds(9, later("Key expiration time"))
ADDITIONAL_KEY = _octets(10, later("Additional decryption key request"))
CIPHERS = _numbers(11, later("Preferred symmetric ciphers"))
REVOKER = Kind(12, later("Revocation key"), _read_revoker, _write_revoker)
ISSUER_ID = Kind(16, later("Issuer key ID"), lambda cursor: cursor.take(KEY_ID_SIZE), bytes)
NOTATION = Kind(20, later("Notation data"), _read_notation, _write_notation)
HASHES = _numbers(21, later("Preferred hash algorithms"))
COMPRESSIONS = _numbers(22, later("Preferred compression algorithms"))
SERVER_PREFERENCES = Kind(23, later("Key server preferences"), _read_flags, _write_flags)
KEY_SERVER = _text(24, later("Preferred key server"))
PRIMARY_USER_ID = _boolean(25, later("Primary user ID"))
POLICY_URL = _text(26, later("Policy URI"))
KEY_FLAGS = Kind[KeyFlags](27, later("Key flags"), lambda c: KeyFlags(_read_flags(c)), _write_flags)
SIGNERS_USER_ID = _text(28, later("Signer's user ID"))
REASON = Kind(
    29,
    later("Reason for revocation"),
    lambda cursor: Reason(cursor.number(), decode(cursor.rest())),
    lambda value: bytes([value.code]) + value.text.encode(),
)
FEATURES = Kind[Features](30, later("Features"), lambda c: Features(_read_flags(c)), _write_flags)
TARGET = Kind(
    31,
    later("Signature target"),
    lambda cursor: Target(cursor.number(), cursor.number(), cursor.rest()),
    lambda value: bytes([value.algorithm, value.hash_id]) + value.digest,
)
EMBEDDED = _octets(32, later("Embedded signature"))
ISSUER = _fingerprint(33, later("Issuer fingerprint"))
LIBREPGP_MODES = _numbers(34, later("Preferred encryption modes (LibrePGP)"))
INTENDED_RECIPIENT = _fingerprint(35, later("Intended recipient fingerprint"))
ATTESTED = _octets(37, later("Attested certifications"))
KEY_BLOCK = _octets(38, later("Key block"))
AEAD_SUITES = Kind(
    39,
    later("Preferred AEAD ciphersuites"),
    _read_pairs,
    lambda pairs: b"".join(map(bytes, pairs)),
)

PREFERENCES: tuple[Kind[Any], ...] = (
    *(CIPHERS, HASHES, COMPRESSIONS),
    *(AEAD_SUITES, LIBREPGP_MODES, FEATURES),
)
# What a self-signature says about the key as a whole, wherever it stands (section 5.2.3.10).
KEY_WIDE = frozenset(
    kind.type for kind in (*PREFERENCES, KEY_FLAGS, KEY_LIFETIME, SERVER_PREFERENCES)
)

# We show these but do not act on them, so a signature that makes one critical is invalid.
NOT_ACTED_ON = frozenset({NOTATION.type, ADDITIONAL_KEY.type, ATTESTED.type, KEY_BLOCK.type})


def split(area: bytes) -> Iterator[Subpacket]:
    """The subpackets of a signature or a user attribute."""
    for start, end in _spans(area):
        type_octet = area[start]
        is_critical = bool(type_octet & _CRITICAL)
        yield Subpacket(type_octet & ~_CRITICAL, is_critical, area[start + 1 : end])


def issuers_in(area: bytes) -> list[bytes]:
    """Fingerprints and key IDs, the last first.

    Going through `split` would double the time to parse the signatures of Debian's keyring.
    """
    found = []
    for start, end in _spans(area):
        type_ = area[start] & ~_CRITICAL
        if type_ == ISSUER_ID.type:
            found.append(area[start + 1 : end])
        elif type_ == ISSUER.type:
            found.append(area[start + 2 : end])  # After the key's version.
    return found[::-1]


def _spans(area: bytes) -> list[tuple[int, int]]:
    """Where each subpacket's type octet is, and where its data ends (section 5.2.3.7)."""
    spans: list[tuple[int, int]] = []
    at, end = 0, len(area)
    while at < end:
        first = area[at]
        if first < _TWO_OCTET_LENGTH:
            size, start = first, at + 1
        elif first < _FIVE_OCTET_LENGTH:
            second = int.from_bytes(area[at + 1 : at + 2])
            size, start = (first - _TWO_OCTET_LENGTH) * 256 + second + _TWO_OCTET_LENGTH, at + 2
        else:
            size, start = int.from_bytes(area[at + 1 : at + 5]), at + 5
        at = start + size
        if size < 1 or at > end:
            raise BadData(tr("A subpacket has an impossible length."))
        if len(spans) == limits.SUBPACKETS_PER_AREA:
            raise LimitExceeded(
                tr_count(
                    "There is over {count} subpacket in one place.",
                    "There are over {count} subpackets in one place.",
                    len(spans),
                )
            )
        spans.append((start, at))
    return spans


def join(subpackets: Iterable[Subpacket]) -> bytes:
    return b"".join(map(bytes, subpackets))


def values(subpackets: Iterable[Subpacket], kind: Kind[T]) -> list[T]:
    """The well-formed values of one kind, in order."""
    found = []
    for subpacket in subpackets:
        if subpacket.type == kind.type:
            try:
                found.append(kind.decode(subpacket.data))
            except BadData:
                continue
    return found
