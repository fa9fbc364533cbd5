"""One-pass signature packets (section 5.4)."""

from dataclasses import dataclass
from typing import Self

from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.wire import Cursor, counted


@dataclass(frozen=True)
class OnePass:
    version: int
    type: int
    hash_id: int
    algorithm: int
    salt: bytes
    issuer: bytes
    is_last: bool  # Of the signatures over the same data.

    @classmethod
    def parse(cls, body: bytes) -> Self | None:
        """None for one that we cannot read, which must not spoil the others."""
        cursor = Cursor(body)
        try:
            version, type_, hash_id, algorithm = cursor.take(4)
            salt = cursor.counted() if version == 6 else b""
            issuer, flag = cursor.take(8 if version == 3 else 32), cursor.number()
        except BadData:
            return None
        known = version in (3, 5, 6)
        return cls(version, type_, hash_id, algorithm, salt, issuer, bool(flag)) if known else None

    @classmethod
    def announcing(cls, signature: Signature, key: PublicKey, *, is_last: bool) -> Self:
        version, issuer = (6, key.fingerprint) if signature.version == 6 else (3, key.key_id)
        fields = signature.type, signature.hash_id, signature.algorithm, signature.salt
        return cls(version, *fields, issuer, is_last)

    def announces(self, signature: Signature) -> bool:
        ours = self.version == 6, self.type, self.hash_id, self.salt
        return ours == (signature.version == 6, signature.type, signature.hash_id, signature.salt)

    def __bytes__(self) -> bytes:
        body = bytes([self.version, self.type, self.hash_id, self.algorithm])
        body += counted(self.salt) if self.version == 6 else b""
        return bytes(Packet(Tag.ONE_PASS_SIGNATURE, body + self.issuer + bytes([self.is_last])))
