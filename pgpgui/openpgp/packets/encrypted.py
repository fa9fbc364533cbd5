"""The four kinds of encrypted data packet (sections 5.7 and 5.13, and LibrePGP's packet 20).

Plaintext from `decrypt` is unauthenticated until its iterator ends without raising.
"""

import hashlib
import hmac
import os
from collections.abc import Callable, Iterator
from itertools import count
from typing import Protocol

from cryptography.exceptions import InvalidTag

from pgpgui.openpgp import limits
from pgpgui.openpgp.crypto import aead, ciphers
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.crypto.hashes import hkdf
from pgpgui.openpgp.errors import DecryptionFailed, LimitExceeded, Unsupported
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.streams import CHUNK, Chunks, Source, in_background, regroup
from pgpgui.openpgp.wire import xor

_MDC_HEADER = b"\xd3\x14"
_MDC_SIZE = 22
_CHUNK_SIZE_OCTET = CHUNK.bit_length() - 7


class Container(Protocol):
    protection: str | None  # The name of the integrity check, if there is one.
    key_versions: tuple[int, ...]  # Of the session key packets that may precede it.
    password_versions: tuple[int, ...]

    def complete(self, session: SessionKey) -> SessionKey | None:
        """The session key with its cipher named, or None if it cannot be the right one."""

    def passes_quick_check(self, session: SessionKey) -> bool:
        """Unsafe to reveal: only for choosing among keys that have no check of their own."""

    def decrypt(self, session: SessionKey) -> Iterator[bytes]: ...


class _ModificationCode:
    def __init__(self) -> None:
        self._hasher = hashlib.sha1(usedforsecurity=False)

    def passing(self, data: bytes) -> bytes:
        self._hasher.update(data)
        return data

    def packet(self) -> bytes:
        return self.passing(_MDC_HEADER) + self._hasher.digest()


class _CfbData:
    key_versions: tuple[int, ...] = (2, 3)
    password_versions: tuple[int, ...] = (4,)

    def __init__(self, body: Source) -> None:
        self._body = body

    def complete(self, session: SessionKey) -> SessionKey | None:
        cipher = ciphers.CIPHERS.get(session.cipher_id)
        return session if cipher and cipher.key_size == len(session.key) else None

    def passes_quick_check(self, session: SessionKey) -> bool:
        cipher = ciphers.get(session.cipher_id)
        prefix = cipher.cfb(session.key, encrypt=False)(self._body.peek(cipher.block_size + 2))
        return len(prefix) == cipher.block_size + 2 and prefix[-4:-2] == prefix[-2:]


class _UnprotectedData(_CfbData):
    protection: str | None = None

    def decrypt(self, session: SessionKey) -> Iterator[bytes]:
        cipher = ciphers.get(session.cipher_id)
        prefix = self._body.exactly(cipher.block_size + 2)
        yield from map(cipher.cfb(session.key, prefix[2:], encrypt=False), self._body)


class _MdcData(_CfbData):
    protection: str | None = "MDC"

    def _decrypted(self, cipher: ciphers.Cipher, key: bytes) -> Iterator[bytes]:
        decrypt, finish = cipher.bulk_cfb(key, encrypt=False)
        yield from map(decrypt, self._body)
        yield finish()

    def decrypt(self, session: SessionKey) -> Iterator[bytes]:
        cipher = ciphers.get(session.cipher_id)
        plain, code = Source(self._decrypted(cipher, session.key)), _ModificationCode()
        code.passing(plain.read(cipher.block_size + 2))
        held = b""

        def all_but_the_end() -> Iterator[bytes]:
            # The code is in the last octets, so a chunk waits until enough has followed it.
            nonlocal held
            for chunk in plain:
                if len(chunk) < _MDC_SIZE:
                    held += chunk
                else:
                    yield held
                    held = chunk

        yield from in_background(code.passing, all_but_the_end())
        last = code.passing(held[:-_MDC_SIZE])
        if not hmac.compare_digest(code.packet(), held[-_MDC_SIZE:]):
            raise DecryptionFailed
        yield last


_Parameters = Callable[[int], tuple[bytes, bytes]]
"""A chunk's index to its nonce and associated data."""


class _AeadData:
    """Version 2 of packet 18, and LibrePGP's packet 20, which differ in their key schedule."""

    def __init__(self, tag: int, version: int, body: Source) -> None:
        self._body = body
        self._info = bytes([0xC0 | tag, version]) + body.exactly(3)
        self._cipher, self._mode = ciphers.get(self._info[2]), aead.get(self._info[3])
        self._chunk_size = 64 << self._info[4]
        self._is_librepgp = tag == Tag.OCB_DATA
        self._salt = body.exactly(self._mode.nonce_size if self._is_librepgp else 32)
        self.protection: str | None = self._mode.name
        self.key_versions: tuple[int, ...] = (3,) if self._is_librepgp else (6,)
        self.password_versions: tuple[int, ...] = (4, 5) if self._is_librepgp else (6,)

    def complete(self, session: SessionKey) -> SessionKey | None:
        fits = len(session.key) == self._cipher.key_size
        return SessionKey(self._cipher.id, session.key) if fits else None

    def _schedule(self, session: SessionKey) -> tuple[aead.Aead, _Parameters]:
        if not self._is_librepgp:
            return _seipd2_schedule(session, self._mode, self._info, self._salt)

        def parameters(index: int) -> tuple[bytes, bytes]:
            return xor(self._salt, index.to_bytes(len(self._salt))), self._info + index.to_bytes(8)

        return self._mode.new(self._cipher, session.key), parameters

    def _look_ahead(self) -> bytes:
        """The next chunk with its tag, and a tag's length more: the final tag has no marker."""
        ahead = self._body.peek(min(self._chunk_size, limits.AEAD_CHUNK_SIZE) + 2 * aead.TAG_SIZE)
        if self._chunk_size > limits.AEAD_CHUNK_SIZE and len(ahead) > limits.AEAD_CHUNK_SIZE:
            raise LimitExceeded("The encrypted data comes in larger chunks than we allow.")
        return ahead

    def passes_quick_check(self, session: SessionKey) -> bool:
        box, parameters = self._schedule(session)
        nonce, associated = parameters(0)
        try:
            box.decrypt(nonce, self._look_ahead()[: -aead.TAG_SIZE], associated)
        except InvalidTag:
            return False
        return True

    def decrypt(self, session: SessionKey) -> Iterator[bytes]:
        box, parameters = self._schedule(session)
        total = 0
        try:
            for index in count():
                nonce, associated = parameters(index)
                size = len(self._look_ahead()) - aead.TAG_SIZE
                if size <= 0:
                    final_tag = self._body.read(aead.TAG_SIZE)
                    box.decrypt(nonce, final_tag, associated + total.to_bytes(8))
                    return
                plain = box.decrypt(nonce, self._body.read(size), associated)
                total += len(plain)
                yield plain
        except InvalidTag:
            raise DecryptionFailed from None


def _seipd2_schedule(
    session: SessionKey, mode: aead.Mode, info: bytes, salt: bytes
) -> tuple[aead.Aead, _Parameters]:
    size = len(session.key)
    derived = hkdf(session.key, size + mode.nonce_size - 8, info, salt)
    box = mode.new(ciphers.get(session.cipher_id), derived[:size])
    return box, lambda index: (derived[size:] + index.to_bytes(8), info)


def read_container(tag: int, body: Source) -> Container:
    if tag == Tag.UNPROTECTED_DATA:
        return _UnprotectedData(body)
    version = body.exactly(1)[0]
    if (tag, version) == (Tag.PROTECTED_DATA, 1):
        return _MdcData(body)
    if (tag, version) in ((Tag.PROTECTED_DATA, 2), (Tag.OCB_DATA, 1)):
        return _AeadData(tag, version, body)
    raise Unsupported(f"Encrypted data of version {version} is not supported.")


def _random_prefix(cipher: ciphers.Cipher) -> bytes:
    block = os.urandom(cipher.block_size)
    return block + block[-2:]


def encrypt_unprotected(session: SessionKey, chunks: Chunks) -> Iterator[bytes]:
    """The body of packet 9. Unsafe: anyone can alter it unnoticed."""
    cipher = ciphers.get(session.cipher_id)
    prefix = cipher.cfb(session.key, encrypt=True)(_random_prefix(cipher))
    yield prefix
    yield from map(cipher.cfb(session.key, prefix[2:], encrypt=True), chunks)


def encrypt_with_mdc(session: SessionKey, chunks: Chunks) -> Iterator[bytes]:
    """The body of a version 1 packet 18."""
    cipher = ciphers.get(session.cipher_id)
    (encrypt, finish), code = cipher.bulk_cfb(session.key, encrypt=True), _ModificationCode()
    yield b"\1" + encrypt(code.passing(_random_prefix(cipher)))
    # The cipher is the slow part, so it gets a thread with nothing else to do.
    yield from in_background(encrypt, map(code.passing, chunks))
    yield encrypt(code.packet()) + finish()


def encrypt_with_aead(session: SessionKey, mode_id: int, chunks: Chunks) -> Iterator[bytes]:
    """The body of a version 2 packet 18."""
    info = bytes([0xC0 | Tag.PROTECTED_DATA, 2, session.cipher_id, mode_id, _CHUNK_SIZE_OCTET])
    salt = os.urandom(32)
    box, parameters = _seipd2_schedule(session, aead.get(mode_id), info, salt)
    yield info[1:] + salt
    index = total = 0
    for chunk in filter(None, regroup(chunks, CHUNK)):
        yield box.encrypt(parameters(index)[0], chunk, info)
        index, total = index + 1, total + len(chunk)
    yield box.encrypt(parameters(index)[0], b"", info + total.to_bytes(8))
