"""Public keys and subkeys (sections 5.5.2 and 5.5.4)."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from cryptography.exceptions import InternalError, InvalidSignature, UnsupportedAlgorithm

from pgpgui.language import tr
from pgpgui.openpgp.crypto import algorithms
from pgpgui.openpgp.crypto.hashes import Hash
from pgpgui.openpgp.crypto.material import Material, Named, Payload
from pgpgui.openpgp.crypto.rsa import Rsa
from pgpgui.openpgp.errors import BadData, CannotEncrypt, Unsupported
from pgpgui.openpgp.packets.framing import Packet, old_header
from pgpgui.openpgp.text import hexadecimal
from pgpgui.openpgp.wire import Cursor, counted, fits_count, octets

BAD_NUMBERS = (ValueError, OverflowError, InternalError, UnsupportedAlgorithm, BadData)
"""What working with a stranger's numbers can raise."""

# What stands before a key that is hashed (section 5.2.4; version 5 is LibrePGP's).
_HASH_PREFIXES = {4: b"\x99", 5: b"\x9a", 6: b"\x9b"}
KEY_ID_SIZE = 8
V4_FINGERPRINT_SIZE = 20
V6_FINGERPRINT_SIZE = 32  # Also of version 5.


@dataclass(frozen=True)
class PublicKey:
    body: bytes = field(repr=False)
    version: int = field(compare=False)
    created: int = field(compare=False)
    days_valid: int = field(compare=False)  # Before version 4 only; 0 is forever.
    algorithm: int = field(compare=False)
    fields: bytes = field(compare=False, repr=False)
    material: Material = field(compare=False, repr=False)
    fingerprint: bytes = field(compare=False)
    key_id: bytes = field(compare=False)

    @classmethod
    def read(cls, cursor: Cursor, *, secret_follows: bool = False) -> Self:
        """From the start of a packet's body. From version 5 on, the fields follow their length."""
        version = cursor.number()
        if not 2 <= version <= 6:
            raise Unsupported(tr("Keys of version {version} are not supported.", version=version))
        created = cursor.number(4)
        days_valid = cursor.number(2) if version < 4 else 0
        algorithm = cursor.number()
        if version >= 5:
            fields = cursor.counted(4)
            inner = Cursor(fields, strict=version == 6)
            material = algorithms.read(algorithm, version, inner)
            if material:
                inner.end()
        else:
            start = cursor.at
            material = algorithms.read(algorithm, version, cursor)
            if material is None and secret_follows:
                # Without a length or a known layout, nothing says where the secret begins.
                raise Unsupported(
                    tr(
                        "Secret {algorithm} keys are not supported.",
                        algorithm=algorithms.name(algorithm),
                    )
                )
            if not secret_follows:
                cursor.rest()  # The fingerprint covers the whole packet.
            fields = cursor.data[start : cursor.at]
        material = material or Named(algorithms.name(algorithm))
        body = cursor.data[: cursor.at]
        fingerprint, key_id = _fingerprint_and_key_id(version, body, material)
        return cls(
            body=body,
            version=version,
            created=created,
            days_valid=days_valid,
            algorithm=algorithm,
            fields=fields,
            material=material,
            fingerprint=fingerprint,
            key_id=key_id,
        )

    @classmethod
    def parse(cls, body: bytes) -> Self:
        cursor = Cursor(body)
        key = cls.read(cursor)
        cursor.end()
        return key

    @classmethod
    def build(cls, version: int, created: int, algorithm: int, fields: bytes) -> Self:
        fields = counted(fields, 4) if version >= 5 else fields
        return cls.parse(bytes([version, *created.to_bytes(4), algorithm]) + fields)

    @cached_property
    def hex(self) -> str:
        return hexadecimal(self.fingerprint)

    def framed(self, tag: int, header: bytes = b"", secret_part: bytes = b"") -> bytes:
        """A whole packet, under the header that it came with or one that its readers know."""
        body = self.body + secret_part
        if not header and self.version < 4:
            header = old_header(tag, len(body))
        return bytes(Packet(tag, body, header))

    def hashed(self, signature_version: int) -> bytes:
        """This key as a signature covers it. LibrePGP frames by the key's own version."""
        if signature_version == 6:
            return _for_hashing(6, self.body)
        return _for_hashing(5 if self.version == 5 else 4, self.body)

    def verifies(self, algorithm: Hash, digest: bytes, value: bytes) -> bool:
        """The mathematics alone. Raises `Unsupported` where there is none to check."""
        fields = Cursor(value, strict=self.version == 6)
        try:
            self.material.verify(algorithm, digest, fields)
            fields.end()
        except (InvalidSignature, *BAD_NUMBERS):
            return False
        return True

    def encrypt(self, payload: Payload) -> bytes:
        try:
            return self.material.encrypt(payload, self.fingerprint)
        except BAD_NUMBERS:
            raise CannotEncrypt(
                tr("The key {fingerprint} is damaged; ask for a new copy.", fingerprint=self.hex)
            ) from None


def _for_hashing(version: int, body: bytes) -> bytes:
    count_size = 2 if version == 4 else 4
    if not fits_count(body, count_size):
        raise BadData(tr("The key is damaged: it is too long."))
    return _HASH_PREFIXES[version] + counted(body, count_size)


def _fingerprint_and_key_id(version: int, body: bytes, material: Material) -> tuple[bytes, bytes]:
    """Section 5.5.4."""
    if version >= 5:
        fingerprint = hashlib.sha256(_for_hashing(version, body)).digest()
        return fingerprint, key_id_of(fingerprint)
    if version == 4:
        fingerprint = hashlib.sha1(_for_hashing(4, body), usedforsecurity=False).digest()
        return fingerprint, key_id_of(fingerprint)
    if not isinstance(material, Rsa):
        raise Unsupported(
            tr("{algorithm} is not supported: PGP 2 keys must be RSA.", algorithm=material.name)
        )
    modulus = octets(material.n)
    fingerprint = hashlib.md5(modulus + octets(material.e), usedforsecurity=False).digest()
    return fingerprint, modulus[-KEY_ID_SIZE:].rjust(KEY_ID_SIZE, b"\0")


def key_id_of(name: bytes) -> bytes:
    """The key ID in a key ID, or in a fingerprint of version 4 or later."""
    return name[:KEY_ID_SIZE] if len(name) == V6_FINGERPRINT_SIZE else name[-KEY_ID_SIZE:]
