"""Data that is encrypted in AEAD chunks (section 5.13.2, and LibrePGP's packet 20)."""

import os
import weakref
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain, count

from cryptography.exceptions import InvalidTag

from pgpgui.language import later, tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.crypto import aead, ciphers, modes
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.crypto.hashes import hkdf
from pgpgui.openpgp.errors import DecryptionFailed, LimitExceeded
from pgpgui.openpgp.packets.framing import Tag, type_octet
from pgpgui.openpgp.streams import CHUNK, CHUNK_EXPONENT, Chunks, Source, Spool, regroup
from pgpgui.openpgp.wire import xor

_SMALLEST_CHUNK_EXPONENT = 6  # What a chunk size octet of zero stands for.
_SALT_SIZE = 32
_COUNTER_SIZE = 8  # Of a chunk's index, and of the total of plaintext octets.
_HELD_CHUNK = 4 << 20  # The most that RFC 9580 allows. Larger OCB chunks wait in a spool.
_TOO_LARGE = later("The encrypted data comes in larger chunks than we allow.")

_Parameters = Callable[[int], tuple[bytes, bytes]]
"""A chunk's index to its nonce and associated data."""


class AeadData:
    """Version 2 of packet 18, and LibrePGP's packet 20, which differ in their key schedule."""

    def __init__(self, tag: int, version: int, body: Source) -> None:
        self._body = body
        cipher_id, mode_id, size_octet = body.exactly(3)
        self._info = type_octet(tag) + bytes([version, cipher_id, mode_id, size_octet])
        self._cipher, self._mode = ciphers.get(cipher_id), aead.get(mode_id)
        self._chunk_size: int = 2 ** (size_octet + _SMALLEST_CHUNK_EXPONENT)
        self._is_librepgp = tag == Tag.OCB_DATA
        # LibrePGP has the first nonce in this place.
        self._salt = body.exactly(self._mode.nonce_size if self._is_librepgp else _SALT_SIZE)
        self.protection: str | None = self._mode.name
        self.key_versions: tuple[int, ...] = (3,) if self._is_librepgp else (6,)
        self.password_versions: tuple[int, ...] = (4, 5) if self._is_librepgp else (6,)

    def complete(self, session: SessionKey) -> SessionKey | None:
        fits = len(session.key) == self._cipher.key_size
        return SessionKey(self._cipher.id, session.key) if fits else None

    def _schedule(self, session: SessionKey) -> tuple[bytes, _Parameters]:
        """The message key, and the parameters of each chunk."""
        if not self._is_librepgp:
            return _seipd2_schedule(session, self._mode, self._info, self._salt)

        def parameters(index: int) -> tuple[bytes, bytes]:
            nonce = xor(self._salt, index.to_bytes(len(self._salt)))
            return nonce, self._info + index.to_bytes(_COUNTER_SIZE)

        return session.key, parameters

    def _look_ahead(self) -> bytes:
        """The next chunk with its tag, and a tag's length more: the final tag has no marker."""
        ahead = self._body.peek(min(self._chunk_size, limits.AEAD_CHUNK_SIZE) + 2 * aead.TAG_SIZE)
        if self._chunk_size > limits.AEAD_CHUNK_SIZE and len(ahead) > limits.AEAD_CHUNK_SIZE:
            raise LimitExceeded(tr(_TOO_LARGE))
        return ahead

    def _is_next_large(self) -> bool:
        size = _HELD_CHUNK + 2 * aead.TAG_SIZE
        may_be_large = self._mode.id == aead.OCB and self._chunk_size > _HELD_CHUNK
        return may_be_large and len(self._body.peek(size)) == size

    def _pieces_of_next(self) -> Iterator[bytes]:
        """The next chunk with its tag, short of the final tag."""
        done, whole = 0, self._chunk_size + aead.TAG_SIZE
        while size := min(whole - done, len(self._body.peek(CHUNK)) - aead.TAG_SIZE):
            done += size
            if done > limits.AEAD_CHUNK_SIZE + aead.TAG_SIZE:
                raise LimitExceeded(tr(_TOO_LARGE))
            yield self._body.read(size)

    @cached_property
    def _large_first(self) -> Spool | None:
        """The first chunk, if it is too large to peek at. The body still starts with it."""
        if not self._is_next_large():
            return None
        spool = Spool()
        weakref.finalize(self, spool.close)
        spool.extend(self._pieces_of_next())
        self._body = Source(chain(spool, self._body))
        return spool

    def passes_quick_check(self, session: SessionKey) -> bool:
        key, parameters = self._schedule(session)
        nonce, associated = parameters(0)
        try:
            if spool := self._large_first:
                ocb = modes.Ocb(self._cipher, key)
                ocb.decrypt_unverified(nonce, Source(spool), associated, lambda _: None)
            else:
                box = self._mode.new(self._cipher, key)
                box.decrypt(nonce, self._look_ahead()[: -aead.TAG_SIZE], associated)
        except InvalidTag:
            return False
        return True

    def rules_out(self, session: SessionKey) -> bool:
        return not self.passes_quick_check(session)  # Here that is the first chunk's tag.

    def decrypt(self, session: SessionKey) -> Iterator[bytes]:
        key, parameters = self._schedule(session)
        box, total = self._mode.new(self._cipher, key), 0
        try:
            for index in count():
                nonce, associated = parameters(index)
                if self._is_next_large():
                    with Spool() as spool:
                        ocb, chunk = modes.Ocb(self._cipher, key), Source(self._pieces_of_next())
                        ocb.decrypt_unverified(nonce, chunk, associated, spool.write)
                        total += spool.size
                        yield from spool
                    continue
                size = len(self._look_ahead()) - aead.TAG_SIZE
                if size <= 0:
                    final_tag = self._body.read(aead.TAG_SIZE)
                    box.decrypt(nonce, final_tag, associated + total.to_bytes(_COUNTER_SIZE))
                    return
                plain = box.decrypt(nonce, self._body.read(size), associated)
                total += len(plain)
                yield plain
        except InvalidTag:
            raise DecryptionFailed from None


def _seipd2_schedule(
    session: SessionKey, mode: aead.Mode, info: bytes, salt: bytes
) -> tuple[bytes, _Parameters]:
    key_size, iv_size = len(session.key), mode.nonce_size - _COUNTER_SIZE
    derived = hkdf(session.key, key_size + iv_size, info, salt)
    message_key, iv = derived[:key_size], derived[key_size:]
    return message_key, lambda index: (iv + index.to_bytes(_COUNTER_SIZE), info)


def encrypt_with_aead(session: SessionKey, mode_id: int, chunks: Chunks) -> Iterator[bytes]:
    """The body of a version 2 packet 18."""
    version, size_octet = 2, CHUNK_EXPONENT - _SMALLEST_CHUNK_EXPONENT
    fields = bytes([version, session.cipher_id, mode_id, size_octet])
    info = type_octet(Tag.PROTECTED_DATA) + fields
    salt, mode = os.urandom(_SALT_SIZE), aead.get(mode_id)
    key, parameters = _seipd2_schedule(session, mode, info, salt)
    box = mode.new(ciphers.get(session.cipher_id), key)
    yield fields + salt
    index = total = 0
    for chunk in filter(None, regroup(chunks, CHUNK)):
        nonce, associated = parameters(index)
        yield box.encrypt(nonce, chunk, associated)
        index += 1
        total += len(chunk)
    nonce, associated = parameters(index)
    yield box.encrypt(nonce, b"", associated + total.to_bytes(_COUNTER_SIZE))  # The final tag.
