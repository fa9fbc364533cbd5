"""The four kinds of encrypted data packet (sections 5.7 and 5.13, and LibrePGP's packet 20).

Plaintext from `decrypt` is unauthenticated until its iterator ends without raising.
"""

import hashlib
import hmac
import os
from collections.abc import Iterator
from typing import Protocol

from pgpgui.language import tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.crypto import ciphers
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.errors import DecryptionFailed, Unsupported
from pgpgui.openpgp.packets.chunked import AeadData
from pgpgui.openpgp.packets.framing import Tag, new_header
from pgpgui.openpgp.streams import Chunks, Source, in_background

# The Modification Detection Code that ends version 1 data (section 5.13.1).
_SHA1_SIZE = 20
_MDC_HEADER = new_header(Tag.MODIFICATION_CODE, _SHA1_SIZE)
_MDC_SIZE = len(_MDC_HEADER) + _SHA1_SIZE
_REPEATED = 2  # The plaintext starts with a random block, and so many of its last octets again.


class Container(Protocol):
    """The body of an encrypted data packet, not yet decrypted."""

    protection: str | None  # The name of the integrity check, if there is one.
    key_versions: tuple[int, ...]  # Of the session key packets that may precede it.
    password_versions: tuple[int, ...]

    def complete(self, session: SessionKey) -> SessionKey | None:
        """The session key with its cipher named, or None if it cannot be the right one."""

    def passes_quick_check(self, session: SessionKey) -> bool:
        """Unsafe to reveal (section 13.4): only to choose among keys that have no other check."""

    def rules_out(self, session: SessionKey) -> bool:
        """Whether an integrity check that can be made in advance fails. Safe to reveal."""

    def decrypt(self, session: SessionKey) -> Iterator[bytes]: ...


class _ModificationCode:
    def __init__(self) -> None:
        self._hasher = hashlib.sha1(usedforsecurity=False)

    def passing(self, data: bytes) -> bytes:
        """Hashes `data`, and hands it on."""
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
        decrypt = cipher.cfb(session.key, encrypt=False)
        prefix = decrypt(self._body.peek(cipher.block_size + _REPEATED))
        block, repeated = prefix[: cipher.block_size], prefix[cipher.block_size :]
        return len(repeated) == _REPEATED and block.endswith(repeated)


class _UnprotectedData(_CfbData):
    protection: str | None = None

    def rules_out(self, session: SessionKey) -> bool:
        return False

    def decrypt(self, session: SessionKey) -> Iterator[bytes]:
        cipher = ciphers.get(session.cipher_id)
        prefix = self._body.exactly(cipher.block_size + _REPEATED)
        iv = prefix[_REPEATED:]  # CFB is resynchronized after the prefix (section 5.7).
        yield from map(cipher.cfb(session.key, iv, encrypt=False), self._body)


class _MdcData(_CfbData):
    protection: str | None = "MDC"

    def rules_out(self, session: SessionKey) -> bool:
        whole = self._body.peek(limits.TRIAL_SIZE + 1)
        if len(whole) > limits.TRIAL_SIZE:
            return False
        try:
            Source(_MdcData(Source([whole])).decrypt(session)).drain()
        except DecryptionFailed:
            return True
        return False

    def _decrypted(self, cipher: ciphers.Cipher, key: bytes) -> Iterator[bytes]:
        decrypt, finish = cipher.bulk_cfb(key, encrypt=False)
        yield from map(decrypt, self._body)
        yield finish()

    def decrypt(self, session: SessionKey) -> Iterator[bytes]:
        cipher = ciphers.get(session.cipher_id)
        plain, code = Source(self._decrypted(cipher, session.key)), _ModificationCode()
        code.passing(plain.read(cipher.block_size + _REPEATED))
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


def read_container(tag: int, body: Source) -> Container:
    if tag == Tag.UNPROTECTED_DATA:
        return _UnprotectedData(body)
    version = body.exactly(1)[0]
    if (tag, version) == (Tag.PROTECTED_DATA, 1):
        return _MdcData(body)
    if (tag, version) in ((Tag.PROTECTED_DATA, 2), (Tag.OCB_DATA, 1)):
        return AeadData(tag, version, body)
    raise Unsupported(tr("Encrypted data of version {version} is not supported.", version=version))


def _random_prefix(cipher: ciphers.Cipher) -> bytes:
    block = os.urandom(cipher.block_size)
    return block + block[-_REPEATED:]


def encrypt_unprotected(session: SessionKey, chunks: Chunks) -> Iterator[bytes]:
    """The body of packet 9. Unsafe: anyone can alter it unnoticed."""
    cipher = ciphers.get(session.cipher_id)
    prefix = cipher.cfb(session.key, encrypt=True)(_random_prefix(cipher))
    yield prefix
    yield from map(cipher.cfb(session.key, prefix[_REPEATED:], encrypt=True), chunks)


def encrypt_with_mdc(session: SessionKey, chunks: Chunks) -> Iterator[bytes]:
    """The body of a version 1 packet 18."""
    cipher = ciphers.get(session.cipher_id)
    encrypt, finish = cipher.bulk_cfb(session.key, encrypt=True)
    version, code = b"\1", _ModificationCode()
    yield version + encrypt(code.passing(_random_prefix(cipher)))
    # The cipher is the slow part, so it gets a thread with nothing else to do.
    yield from in_background(encrypt, map(code.passing, chunks))
    yield encrypt(code.packet()) + finish()
