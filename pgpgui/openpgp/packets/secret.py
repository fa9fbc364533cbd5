"""Secret keys and their protection (sections 3.7.2.1 and 5.5.3)."""

import hashlib
import hmac
import os
from dataclasses import dataclass, field
from typing import Protocol, Self

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.keywrap import InvalidUnwrap

from pgpgui.language import fill, tr
from pgpgui.openpgp.crypto import aead, algorithms, ciphers, s2k
from pgpgui.openpgp.crypto.hashes import Hash, hkdf
from pgpgui.openpgp.crypto.material import Payload
from pgpgui.openpgp.errors import (
    BadData,
    CannotSign,
    PgpError,
    Unsupported,
    UnusableKey,
    WrongPassphrase,
)
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.key import BAD_NUMBERS, PublicKey
from pgpgui.openpgp.wire import Cursor, checksum, counted

# The S2K usage octet (section 3.7.2.1). Any other value is a cipher's ID, as PGP 2 wrote it.
PLAIN, AEAD, CFB_SHA1, CFB_CHECKSUM = 0, 253, 254, 255

_CHECKSUM_SIZE = 2
_SHA1_SIZE = 20
_NEW_FORMAT = 0xC0  # The bits before the type ID in the first octet of a packet.

# GnuPG's stubs have a private S2K type, then a hash ID, this marker, and a mode.
_GNU_MARKER = b"GNU"
_GNU_OFFLINE, _GNU_ON_CARD = b"\x01", b"\x02"
# Where the S2K type is, by key version: after the usage, the cipher, and any octet counts.
_S2K_OFFSETS = {2: 2, 3: 2, 4: 2, 5: 3, 6: 4}


class PrivateKey(Protocol):
    """All that the engine asks of a secret key, so that a smart card can be one."""

    @property
    def public(self) -> PublicKey: ...

    def sign(self, algorithm: Hash, digest: bytes) -> bytes:
        """The algorithm-specific fields of a signature."""

    def decrypt(self, fields: bytes, packet_version: int) -> Payload | None:
        """The content of a session-key packet, or None whatever went wrong."""


@dataclass(frozen=True)
class Protection:
    usage: int
    cipher: ciphers.Cipher
    s2k: s2k.S2k
    iv: bytes
    mode: aead.Mode | None = None


@dataclass(frozen=True)
class SecretKey:
    """A secret key packet as stored. `tail` is what follows the public fields."""

    public: PublicKey
    tail: bytes = field(repr=False)
    is_subkey: bool
    header: bytes = field(default=b"", compare=False, repr=False)

    @classmethod
    def parse(cls, packet: Packet) -> Self:
        cursor = Cursor(packet.body)
        public = PublicKey.read(cursor, secret_follows=True)
        if cursor.left < 2:
            raise BadData(tr("The secret key is damaged: its secret part is missing."))
        return cls(public, cursor.rest(), packet.tag == Tag.SECRET_SUBKEY, packet.header)

    @classmethod
    def stub(cls, public: PublicKey, *, is_subkey: bool, card: bytes | None = None) -> Self:
        """GnuPG's placeholder for a secret that is kept elsewhere, or on the card of this AID."""
        no_cipher = no_hash = 0
        place = _GNU_OFFLINE if card is None else _GNU_ON_CARD + counted(card)
        parameters = bytes([no_cipher, s2k.GNU, no_hash]) + _GNU_MARKER + place
        if public.version == 5:
            parameters = counted(parameters) + counted(b"", 4)
        return cls(public, bytes([CFB_CHECKSUM]) + parameters, is_subkey)

    @property
    def place(self) -> tuple[PublicKey, bool]:
        """Equal for all copies of one secret in a certificate, whatever protects them."""
        return self.public, self.is_subkey

    @property
    def tag(self) -> Tag:
        return Tag.SECRET_SUBKEY if self.is_subkey else Tag.SECRET_KEY

    def __bytes__(self) -> bytes:
        return self.public.framed(self.tag, self.header, self.tail)

    @property
    def is_protected(self) -> bool:
        return self.tail[0] != PLAIN

    @property
    def _gnu_mode(self) -> bytes | None:
        usage, specifier = self.tail[0], self.tail[_S2K_OFFSETS[self.public.version] :]
        if usage in (CFB_SHA1, CFB_CHECKSUM) and specifier[:1] == bytes([s2k.GNU]):
            return specifier[2 + len(_GNU_MARKER) :][:1]
        return None

    @property
    def is_stub(self) -> bool:
        return self._gnu_mode is not None

    @property
    def is_on_card(self) -> bool:
        return self._gnu_mode == _GNU_ON_CARD

    @property
    def protection(self) -> Protection | None:
        return self._split()[0]

    def is_whole(self) -> bool:
        """As far as shows without a passphrase. Raises `PgpError` for some kinds of damage."""
        protection, data = self._split()
        if protection:
            return len(data) > protection.cipher.block_size
        self.unlock()
        return True

    @property
    def cost(self) -> float:
        """Of one `unlock`, as `budget` counts."""
        try:
            protection, data = self._split()
        except PgpError:
            return 0
        stretching = protection.s2k.cost if protection else 0
        return stretching + self.public.material.loading_cost(len(data))

    def _split(self) -> tuple[Protection | None, bytes]:
        """How the secret numbers are protected, and those numbers with their check."""
        cursor, version = Cursor(self.tail), self.public.version
        usage = cursor.number()
        if version == 5 or (version == 6 and usage != PLAIN):
            cursor.number()  # The length of the parameters, which they also say themselves.
        protection = None if usage == PLAIN else _read_protection(cursor, usage, version)
        if version == 5:
            cursor.number(4)  # The length of the rest.
        return protection, cursor.rest()

    def unlock(self, passphrase: bytes = b"") -> "UnlockedKey":
        if self.is_stub:
            text = tr("The secret part of the key {fingerprint} is kept offline.")
            if self.is_on_card:
                text = tr("The secret part of the key {fingerprint} is kept on a smart card.")
            raise UnusableKey(fill(text, fingerprint=self.public.hex))
        protection, data = self._split()
        if protection is None:
            # Matching the numbers against the public key proves more than their checksum would.
            fields = data if self.public.version == 6 else data[:-_CHECKSUM_SIZE]
            return UnlockedKey(self.public, fields)
        fields = self._decrypt(protection, passphrase, data)
        try:
            return UnlockedKey(self.public, fields)
        except BadData:
            if protection.usage in (AEAD, CFB_SHA1):
                raise
            raise WrongPassphrase from None  # One in 65,536 wrong ones passes the checksum.

    def _decrypt(self, protection: Protection, passphrase: bytes, data: bytes) -> bytes:
        cipher = protection.cipher
        key = protection.s2k.derive(passphrase, cipher.key_size)
        if protection.mode:
            box, associated = _aead(self.tag, self.public, cipher, protection.mode, key)
            try:
                return box.decrypt(protection.iv, data, associated)
            except InvalidTag:
                raise WrongPassphrase from None
        if self.public.version < 4:
            numbers, clear_checksum = data[:-_CHECKSUM_SIZE], data[-_CHECKSUM_SIZE:]
            plain = _cfb_per_number(protection, key, numbers, encrypt=False) + clear_checksum
        else:
            plain = cipher.cfb(key, protection.iv, encrypt=False)(data)
        if protection.usage == CFB_SHA1 and self.public.version >= 4:
            fields = plain[:-_SHA1_SIZE]
            is_intact = hmac.compare_digest(_sha1(fields), plain[-_SHA1_SIZE:])
        else:
            fields = plain[:-_CHECKSUM_SIZE]
            is_intact = checksum(fields) == plain[-_CHECKSUM_SIZE:]
        if not is_intact:
            raise WrongPassphrase
        return fields


class UnlockedKey:
    """Secret numbers in memory, checked to belong to their public key."""

    def __init__(self, public: PublicKey, fields: bytes) -> None:
        self.public, self.fields = public, fields
        cursor = Cursor(fields)
        try:
            self._secret = public.material.load_secret(cursor)
            cursor.end()
        except BAD_NUMBERS:
            raise BadData(
                tr(
                    "The secret key {fingerprint} is damaged or was tampered with: it does not "
                    "match its public key. Restore it from a backup.",
                    fingerprint=public.hex,
                )
            ) from None

    @classmethod
    def generate(cls, version: int, algorithm: int, created: int) -> Self:
        generate = algorithms.ALGORITHMS[algorithm].generate
        if generate is None:
            raise Unsupported(
                tr("New {algorithm} keys cannot be made.", algorithm=algorithms.name(algorithm))
            )
        public, secret = generate()
        return cls(PublicKey.build(version, created, algorithm, public), secret)

    def sign(self, algorithm: Hash, digest: bytes) -> bytes:
        if self._secret.sign is None:
            raise CannotSign(tr("{kind} keys cannot sign.", kind=self.public.material.name))
        try:
            return self._secret.sign(algorithm, digest)
        except BAD_NUMBERS:
            raise CannotSign(
                tr(
                    "The key {fingerprint} cannot sign {hash}.",
                    fingerprint=self.public.hex,
                    hash=algorithm.name,
                )
            ) from None

    def decrypt(self, fields: bytes, packet_version: int) -> Payload | None:
        if self._secret.decrypt is None:
            return None
        cursor = Cursor(fields, strict=packet_version == 6)
        cipher_id_size = 1 if packet_version < 6 else 0
        try:
            return self._secret.decrypt(cursor, cipher_id_size, self.public.fingerprint)
        except (InvalidUnwrap, PgpError, *BAD_NUMBERS):
            return None

    def lock(self, passphrase: bytes | None, *, is_subkey: bool) -> SecretKey:
        """The packet for this key; unprotected where the passphrase is None."""
        version = self.public.version
        trailer = b""
        if passphrase is None:
            usage, parameters, data = PLAIN, b"", self.fields
            if version != 6:
                trailer = checksum(data)
        else:
            tag = Tag.SECRET_SUBKEY if is_subkey else Tag.SECRET_KEY
            usage, parameters, data = self._encrypt(passphrase, tag)
        if version == 5 or (version == 6 and parameters):
            parameters = counted(parameters)
        data = counted(data, 4) if version == 5 else data
        return SecretKey(self.public, bytes([usage]) + parameters + data + trailer, is_subkey)

    def _encrypt(self, passphrase: bytes, tag: Tag) -> tuple[int, bytes, bytes]:
        """The S2K usage, the parameters that follow it, and the encrypted numbers."""
        cipher, fields = ciphers.get(ciphers.AES256), self.fields
        if self.public.version == 6:
            argon2, mode = s2k.Argon2S2k.new(), aead.get(aead.OCB)
            nonce, key = os.urandom(mode.nonce_size), argon2.derive(passphrase, cipher.key_size)
            box, associated = _aead(tag, self.public, cipher, mode, key)
            parameters = bytes([cipher.id, mode.id]) + counted(bytes(argon2)) + nonce
            return AEAD, parameters, box.encrypt(nonce, fields, associated)
        iterated, iv = s2k.HashedS2k.new(), s2k.random_binary(cipher.block_size)
        key = iterated.derive(passphrase, cipher.key_size)
        parameters = bytes([cipher.id]) + bytes(iterated) + iv
        if self.public.version < 4:  # Its format has no room for the SHA-1 check.
            protection = Protection(CFB_CHECKSUM, cipher, iterated, iv)
            data = _cfb_per_number(protection, key, fields, encrypt=True)
            return CFB_CHECKSUM, parameters, data + checksum(fields)
        return CFB_SHA1, parameters, cipher.cfb(key, iv, encrypt=True)(fields + _sha1(fields))


def _read_protection(cursor: Cursor, usage: int, version: int) -> Protection:
    if version == 6 and usage not in (AEAD, CFB_SHA1):
        raise BadData(tr("The secret key is protected in a way that version 6 forbids."))
    if usage < AEAD:
        cipher = ciphers.get(usage)
        return Protection(usage, cipher, s2k.PGP2, cursor.take(cipher.block_size))
    cipher = ciphers.get(cursor.number())
    mode = aead.get(cursor.number()) if usage == AEAD else None
    specifier = s2k.read(Cursor(cursor.counted()) if version == 6 else cursor)
    if mode is None and isinstance(specifier, s2k.Argon2S2k):
        raise BadData(tr("The secret key uses Argon2 without AEAD, which is forbidden."))
    if mode is None:
        return Protection(usage, cipher, specifier, cursor.take(cipher.block_size))
    # LibrePGP pads a nonce to the block size.
    padded = cursor.take(cipher.block_size if version == 5 else mode.nonce_size)
    return Protection(usage, cipher, specifier, padded[: mode.nonce_size], mode)


def _aead(
    tag: Tag, public: PublicKey, cipher: ciphers.Cipher, mode: aead.Mode, key: bytes
) -> tuple[aead.Aead, bytes]:
    """The keyed mode and its associated data (section 5.5.3)."""
    type_octet = bytes([_NEW_FORMAT | tag])
    if public.version == 5:
        return mode.new(cipher, key), type_octet + bytes([cipher.id, mode.id]) + public.body
    info = type_octet + bytes([public.version, cipher.id, mode.id])
    return mode.new(cipher, hkdf(key, cipher.key_size, info)), type_octet + public.body


def _cfb_per_number(protection: Protection, key: bytes, data: bytes, *, encrypt: bool) -> bytes:
    """PGP 2 leaves the bit counts in the clear and restarts CFB at each number."""
    cursor, iv, output = Cursor(data), protection.iv, b""
    while cursor.left:
        bits = cursor.take(2)
        number = cursor.take((int.from_bytes(bits) + 7) // 8)
        result = protection.cipher.cfb(key, iv, encrypt=encrypt)(number)
        ciphertext = result if encrypt else number
        iv = (iv + ciphertext)[-len(iv) :]
        output += bits + result
    return output


def _sha1(data: bytes) -> bytes:
    return hashlib.sha1(data, usedforsecurity=False).digest()
