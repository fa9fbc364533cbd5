"""Session keys encrypted to a key (section 5.1) or under a password (section 5.3)."""

import os
from dataclasses import dataclass, field
from typing import Self

from cryptography.exceptions import InvalidTag

from pgpgui.language import tr
from pgpgui.openpgp.crypto import aead, algorithms, ciphers, s2k
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.crypto.hashes import hkdf
from pgpgui.openpgp.crypto.material import Payload
from pgpgui.openpgp.errors import Unsupported
from pgpgui.openpgp.packets.framing import Tag, type_octet
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import PrivateKey
from pgpgui.openpgp.wire import Cursor, counted

UNNAMED_CIPHER = 0
"""In a session key from a version 6 packet: the encrypted data names the cipher."""

_WILDCARD_KEY_ID = bytes(8)  # For a hidden recipient (section 5.1.8).


@dataclass(frozen=True)
class KeySession:
    """A Public Key Encrypted Session Key packet."""

    version: int
    recipient: bytes  # A key ID, a fingerprint, or empty where it is hidden.
    algorithm: int
    fields: bytes = field(repr=False)

    @classmethod
    def parse(cls, body: bytes) -> Self:
        cursor = Cursor(body)
        version = cursor.number()
        if version not in (2, 3, 6):
            raise Unsupported(
                tr("Session key packets of version {version} are not supported.", version=version)
            )
        # In version 6 the key's own version stands before its fingerprint.
        recipient = cursor.counted()[1:] if version == 6 else cursor.take(len(_WILDCARD_KEY_ID))
        if not any(recipient):
            recipient = b""
        return cls(version, recipient, algorithm=cursor.number(), fields=cursor.rest())

    @staticmethod
    def seal(session: SessionKey, key: PublicKey, version: int, *, hidden: bool) -> bytes:
        """The body of a packet."""
        if version == 6:
            recipient = counted(b"" if hidden else bytes([key.version]) + key.fingerprint)
            payload = Payload(b"", session.key)
        else:
            recipient = _WILDCARD_KEY_ID if hidden else key.key_id
            payload = Payload(bytes([session.cipher_id]), session.key)
        return bytes([version, *recipient, key.algorithm]) + key.encrypt(payload)

    def may_be_for(self, key: PublicKey) -> bool:
        named = self.recipient in (b"", key.key_id, key.fingerprint)
        return named and algorithms.same_family(self.algorithm, key.algorithm)

    def open(self, key: PrivateKey) -> SessionKey | None:
        payload = key.decrypt(self.fields, self.version)
        return SessionKey(int.from_bytes(payload.cipher), payload.key) if payload else None


@dataclass(frozen=True)
class PasswordSession:
    """A Symmetric Key Encrypted Session Key packet. Version 5 is LibrePGP's."""

    version: int
    cipher: ciphers.Cipher
    s2k: s2k.S2k
    mode: aead.Mode | None = None
    nonce: bytes = b""
    encrypted: bytes = b""

    @classmethod
    def parse(cls, body: bytes) -> Self:
        cursor = Cursor(body)
        version = cursor.number()
        if version not in (4, 5, 6):
            raise Unsupported(
                tr("Password packets of version {version} are not supported.", version=version)
            )
        if version == 6:
            cursor.number()  # The length of the parameters, which they also say themselves.
        cipher = ciphers.get(cursor.number())
        mode = aead.get(cursor.number()) if version > 4 else None
        specifier = s2k.read(Cursor(cursor.counted()) if version == 6 else cursor)
        nonce = cursor.take(mode.nonce_size) if mode else b""
        return cls(version, cipher, specifier, mode=mode, nonce=nonce, encrypted=cursor.rest())

    @classmethod
    def seal(cls, session: SessionKey, password: bytes, version: int) -> bytes:
        """The body of a packet of version 4 or 6."""
        cipher = ciphers.get(session.cipher_id)
        if version == 4:
            iterated = s2k.HashedS2k.new()
            encrypt = cipher.cfb(iterated.derive(password, cipher.key_size), encrypt=True)
            encrypted = encrypt(bytes([cipher.id]) + session.key)
            return bytes([4, cipher.id]) + bytes(iterated) + encrypted
        argon2, mode = s2k.Argon2S2k.new(), aead.get(aead.OCB)
        nonce = os.urandom(mode.nonce_size)
        box, associated = cls(6, cipher, argon2)._aead(mode, password)
        parameters = bytes([cipher.id, mode.id]) + counted(bytes(argon2)) + nonce
        return b"\6" + counted(parameters) + box.encrypt(nonce, session.key, associated)

    def _aead(self, mode: aead.Mode, password: bytes) -> tuple[aead.Aead, bytes]:
        """The cipher under the key-encryption key, and its associated data (section 5.3.2)."""
        info = type_octet(Tag.PASSWORD_SESSION_KEY) + bytes([self.version, self.cipher.id, mode.id])
        key = self.s2k.derive(password, self.cipher.key_size)
        if self.version == 6:
            key = hkdf(key, len(key), info)
        return mode.new(self.cipher, key), info

    def open(self, password: bytes) -> SessionKey | None:
        """Version 4 has no check, so a wrong password can give a wrong key."""
        if self.mode:
            box, associated = self._aead(self.mode, password)
            try:
                key = box.decrypt(self.nonce, self.encrypted, associated)
            except InvalidTag:
                return None
            return SessionKey(UNNAMED_CIPHER, key)
        key = self.s2k.derive(password, self.cipher.key_size)
        if not self.encrypted:  # Then the S2K gives the session key itself (section 5.3.1).
            return SessionKey(self.cipher.id, key)
        plain = self.cipher.cfb(key, encrypt=False)(self.encrypted)
        return SessionKey(plain[0], plain[1:])


PGP2_PASSWORD = PasswordSession(4, ciphers.get(ciphers.IDEA), s2k.PGP2)
"""What is implied where unprotected data has no session key packet before it."""
