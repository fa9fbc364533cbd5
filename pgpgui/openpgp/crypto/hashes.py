"""Hash algorithms (section 9.5)."""

import hashlib
from typing import NamedTuple, Protocol, Self

from cryptography.hazmat.primitives import hashes as primitives
from cryptography.hazmat.primitives.asymmetric.utils import Prehashed
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from pgpgui.language import tr
from pgpgui.openpgp.errors import Unsupported

MD5, SHA1, RIPEMD160 = 1, 2, 3
SHA256, SHA384, SHA512, SHA224, SHA3_256, SHA3_512 = 8, 9, 10, 11, 12, 14
_OCTET_STRING, _NULL, _OID, _SEQUENCE = 0x04, 0x05, 0x06, 0x30  # DER tags.


class Hasher(Protocol):
    def update(self, data: bytes, /) -> None: ...
    def digest(self) -> bytes: ...
    def copy(self) -> Self: ...


class Hash(NamedTuple):
    id: int
    name: str  # As in a "Hash:" header.
    size: int
    salt_size: int  # In version 6 signatures; 0 where those may not use this hash.
    oid: str

    def new(self) -> Hasher:
        try:
            return hashlib.new(self.name.lower().replace("-", "_"))
        except ValueError:
            raise Unsupported(tr("This Python has no {hash} hash.", hash=self.name)) from None

    def digest(self, data: bytes) -> bytes:
        hasher = self.new()
        hasher.update(data)
        return hasher.digest()

    def digest_info(self, digest: bytes) -> bytes:
        """The DER structure that RSA signs (section 12.1.3)."""
        algorithm = _der(_SEQUENCE, _der(_OID, bytes.fromhex(self.oid)) + _der(_NULL, b""))
        return _der(_SEQUENCE, algorithm + _der(_OCTET_STRING, digest))


def _der(tag: int, content: bytes) -> bytes:
    """For content of under 128 octets."""
    return bytes([tag, len(content)]) + content


_NIST = "6086480165030402"  # The arc 2.16.840.1.101.3.4.2.
HASHES = {
    entry.id: entry
    for entry in (
        Hash(MD5, "MD5", size=16, salt_size=0, oid="2a864886f70d0205"),
        Hash(SHA1, "SHA1", size=20, salt_size=0, oid="2b0e03021a"),
        Hash(RIPEMD160, "RIPEMD160", size=20, salt_size=0, oid="2b24030201"),
        Hash(SHA256, "SHA256", size=32, salt_size=16, oid=_NIST + "01"),
        Hash(SHA384, "SHA384", size=48, salt_size=24, oid=_NIST + "02"),
        Hash(SHA512, "SHA512", size=64, salt_size=32, oid=_NIST + "03"),
        Hash(SHA224, "SHA224", size=28, salt_size=16, oid=_NIST + "04"),
        Hash(SHA3_256, "SHA3-256", size=32, salt_size=16, oid=_NIST + "08"),
        Hash(SHA3_512, "SHA3-512", size=64, salt_size=32, oid=_NIST + "0a"),
    )
}
UNSUPPORTED = {4: "DW-SHA", 5: "MD2", 6: "TIGER192", 7: "HAVAL-5-160"}

_BY_SIZE = {
    kind.digest_size: kind
    for kind in (
        primitives.MD5(),  # noqa: S303 - only its size is used
        primitives.SHA1(),  # noqa: S303
        primitives.SHA224(),
        primitives.SHA256(),
        primitives.SHA384(),
        primitives.SHA512(),
    )
}


def name(hash_id: int) -> str:
    if hash_id in HASHES:
        return HASHES[hash_id].name
    return UNSUPPORTED.get(hash_id, f"#{hash_id}")


def get(hash_id: int) -> Hash:
    if hash_id not in HASHES:
        raise Unsupported(tr("The hash algorithm {hash} is not supported.", hash=name(hash_id)))
    return HASHES[hash_id]


def prehashed(digest: bytes) -> Prehashed:
    """DSA and ECDSA use only the digest's length, so any hash of that length can stand for it."""
    return Prehashed(_BY_SIZE[len(digest)])


def hkdf(
    key: bytes, size: int, info: bytes, salt: bytes | None = None, hash_size: int = 32
) -> bytes:
    return HKDF(_BY_SIZE[hash_size], size, salt, info).derive(key)
