"""One-pass signature packets (section 5.4)."""

from typing import NamedTuple, Self

from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.wire import Cursor, counted

VERSIONS = (3, 5, 6)
_KEY_ID_SIZE, _FINGERPRINT_SIZE = 8, 32


class OnePass(NamedTuple):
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
            issuer = cursor.take(_KEY_ID_SIZE if version == 3 else _FINGERPRINT_SIZE)
            is_last = cursor.number() != 0
        except BadData:
            return None
        if version not in VERSIONS:
            return None
        return cls(
            version=version,
            type=type_,
            hash_id=hash_id,
            algorithm=algorithm,
            salt=salt,
            issuer=issuer,
            is_last=is_last,
        )

    @classmethod
    def announcing(cls, signature: Signature, key: PublicKey, *, is_last: bool) -> Self:
        """Signatures before version 6 all have a packet of version 3 (section 10.3.2.2)."""
        is_v6 = signature.version == 6
        return cls(
            version=6 if is_v6 else 3,
            type=signature.type,
            hash_id=signature.hash_id,
            algorithm=signature.algorithm,
            salt=signature.salt,
            issuer=key.fingerprint if is_v6 else key.key_id,
            is_last=is_last,
        )

    def announces(self, signature: Signature) -> bool:
        """Whether they agree in all that decides how the content is hashed."""
        return (
            (self.version == 6) == (signature.version == 6)
            and self.type == signature.type
            and self.hash_id == signature.hash_id
            and self.salt == signature.salt
        )

    def __bytes__(self) -> bytes:
        body = bytes([self.version, self.type, self.hash_id, self.algorithm])
        if self.version == 6:
            body += counted(self.salt)
        flag = b"\1" if self.is_last else b"\0"
        return bytes(Packet(Tag.ONE_PASS_SIGNATURE, body + self.issuer + flag))
