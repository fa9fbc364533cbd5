"""EAX, OCB and GCM over any 128-bit cipher, where `cryptography` has none. Not constant-time."""

import hmac
from collections.abc import Iterator
from functools import cached_property, reduce

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.cmac import CMAC

from pgpgui.openpgp.crypto.ciphers import Cipher, Transform
from pgpgui.openpgp.streams import Source, Write
from pgpgui.openpgp.wire import xor

_BLOCK = 16
_MASK = (1 << 128) - 1
_PIECE = 1 << 16  # A power of two.
_DOUBLING_POLYNOMIAL = 0x87  # x^7 + x^2 + x + 1
_GCM_POLYNOMIAL = 0xE1 << 120  # The same, in GCM's reversed bit order.
_EAX_NONCE, _EAX_HEADER, _EAX_CIPHERTEXT = 0, 1, 2  # What OMAC is applied to.


def _double(block: int) -> int:
    """Multiplication by x in GF(2^128) (RFC 7253's `double`)."""
    shifted = (block << 1) & _MASK
    return shifted ^ _DOUBLING_POLYNOMIAL if block >> 127 else shifted


def _lowest_bit(number: int) -> int:
    return number & -number


def _blocks(data: bytes) -> Iterator[int]:
    """The blocks as numbers, the last padded with zeros."""
    for at in range(0, len(data), _BLOCK):
        yield int.from_bytes(data[at : at + _BLOCK].ljust(_BLOCK, b"\0"))


def _sum(data: bytes) -> int:
    return reduce(int.__xor__, _blocks(data), 0)


def _counter_mode(encrypt: Transform, first: int, data: bytes) -> bytes:
    counters = range(first, first + (len(data) + _BLOCK - 1) // _BLOCK)
    return xor(data, encrypt(b"".join((n & _MASK).to_bytes(_BLOCK) for n in counters)))


def _check(expected: bytes, tag: bytes) -> None:
    if not hmac.compare_digest(expected, tag):
        raise InvalidTag


class _Mode:
    def __init__(self, cipher: Cipher, key: bytes) -> None:
        self._cipher, self._key = cipher, key
        self._encrypt, self._decrypt = cipher.ecb(key)
        self._zero = self._encrypt_number(0)

    def _encrypt_number(self, block: int) -> int:
        return int.from_bytes(self._encrypt(block.to_bytes(_BLOCK)))


class Eax(_Mode):
    """Bellare, Rogaway and Wagner, "The EAX Mode of Operation"."""

    def _omac(self, tweak: int, data: bytes) -> int:
        data = tweak.to_bytes(_BLOCK) + data
        if self._cipher.primitive:
            mac = CMAC(self._cipher.primitive(self._key))
            mac.update(data)
            return int.from_bytes(mac.finalize())
        mask = _double(self._zero)
        if len(data) % _BLOCK:
            data, mask = data + b"\x80", _double(mask)
        *blocks, last = _blocks(data)
        state = 0
        for block in [*blocks, last ^ mask]:
            state = self._encrypt_number(state ^ block)
        return state

    def _tag(self, start: int, ciphertext: bytes, associated: bytes) -> bytes:
        tag = start ^ self._omac(_EAX_HEADER, associated) ^ self._omac(_EAX_CIPHERTEXT, ciphertext)
        return tag.to_bytes(_BLOCK)

    def encrypt(self, nonce: bytes, data: bytes, associated: bytes) -> bytes:
        start = self._omac(_EAX_NONCE, nonce)
        ciphertext = _counter_mode(self._encrypt, start, data)
        return ciphertext + self._tag(start, ciphertext, associated)

    def decrypt(self, nonce: bytes, data: bytes, associated: bytes) -> bytes:
        start, ciphertext = self._omac(_EAX_NONCE, nonce), data[:-_BLOCK]
        _check(self._tag(start, ciphertext, associated), data[-_BLOCK:])
        return _counter_mode(self._encrypt, start, ciphertext)


class Ocb(_Mode):
    """RFC 7253, with 128-bit tags."""

    @cached_property
    def _steps(self) -> dict[int, int]:
        """The RFC's L_i, by 2^i: the lowest set bit of a block's number."""
        steps = {1: _double(_double(self._zero))}
        for bit in range(63):
            steps[2 << bit] = _double(steps[1 << bit])
        return steps

    def _offsets(self, offset: int, size: int) -> tuple[bytes, int]:
        """The offsets of the whole blocks in `size` octets, and the offset of what follows."""
        offsets, steps = bytearray(), self._steps
        for index in range(1, size // _BLOCK + 1):
            offset ^= steps[_lowest_bit(index)]
            offsets += offset.to_bytes(_BLOCK)
        if size % _BLOCK:
            offset ^= self._zero
        return bytes(offsets), offset

    def _hash(self, associated: bytes) -> int:
        offsets, last = self._offsets(0, len(associated))
        if len(associated) % _BLOCK:
            offsets += last.to_bytes(_BLOCK)
            associated = (associated + b"\x80").ljust(len(offsets), b"\0")
        return _sum(self._encrypt(xor(associated, offsets)))

    def _first_offset(self, nonce: bytes) -> int:
        """Offset_0, from the RFC's Nonce, bottom, Ktop and Stretch."""
        padded = int.from_bytes(b"\x01" + nonce)
        bottom = padded % 64
        top = self._encrypt((padded - bottom).to_bytes(_BLOCK))
        stretch = int.from_bytes(top + xor(top[:8], top[1:9]))
        return (stretch >> (64 - bottom)) & _MASK

    def _transform(self, offset: int, data: bytes, blocks: Transform) -> tuple[bytes, int]:
        offsets, last = self._offsets(offset, len(data))
        whole, rest = data[: len(offsets)], data[len(offsets) :]
        output = xor(blocks(xor(whole, offsets)), offsets)
        return output + xor(rest, self._encrypt(last.to_bytes(_BLOCK))), last

    def _tag(self, plaintext: bytes, offset: int, associated: bytes) -> bytes:
        if len(plaintext) % _BLOCK:
            plaintext += b"\x80"
        total = _sum(plaintext)
        tag = self._encrypt_number(total ^ offset ^ _double(self._zero)) ^ self._hash(associated)
        return tag.to_bytes(_BLOCK)

    def encrypt(self, nonce: bytes, data: bytes, associated: bytes) -> bytes:
        ciphertext, offset = self._transform(self._first_offset(nonce), data, self._encrypt)
        return ciphertext + self._tag(data, offset, associated)

    def decrypt(self, nonce: bytes, data: bytes, associated: bytes) -> bytes:
        return self._finish(self._first_offset(nonce), b"", data, associated)

    def _finish(self, offset: int, earlier: bytes, data: bytes, associated: bytes) -> bytes:
        """`earlier` is whole blocks, with the same sum as the plaintext so far."""
        plaintext, offset = self._transform(offset, data[:-_BLOCK], self._decrypt)
        _check(self._tag(earlier + plaintext, offset, associated), data[-_BLOCK:])
        return plaintext

    def decrypt_unverified(self, nonce: bytes, data: Source, associated: bytes, to: Write) -> None:
        """`decrypt` in constant memory. Unsafe: `to` gets plaintext before the tag is checked.

        The steps between offsets are the same in every piece, except for the last step.
        """
        count, steps = _PIECE // _BLOCK, self._steps
        pattern = int.from_bytes(self._offsets(0, _PIECE)[0]) ^ steps[count]
        offset, done, total = self._first_offset(nonce), 0, 0
        while len(data.peek(_PIECE + _BLOCK)) == _PIECE + _BLOCK:
            done += count
            offsets = int.from_bytes(offset.to_bytes(_BLOCK) * count) ^ pattern
            offsets ^= steps[_lowest_bit(done)]
            masked = (int.from_bytes(data.read(_PIECE)) ^ offsets).to_bytes(_PIECE)
            plain = int.from_bytes(self._decrypt(masked)) ^ offsets
            to(plain.to_bytes(_PIECE))
            offset, total = offsets & _MASK, total ^ plain
        to(self._finish(offset, total.to_bytes(_PIECE), b"".join(data), associated))


class Gcm(_Mode):
    """NIST SP 800-38D, with 96-bit nonces."""

    def _first_counter(self, nonce: bytes) -> int:
        return int.from_bytes(nonce + (1).to_bytes(4))

    def _tag(self, first: int, ciphertext: bytes, associated: bytes) -> bytes:
        multiples = [self._zero]  # The hash subkey times each power of x.
        for _ in range(127):
            shifted, carry = divmod(multiples[-1], 2)
            multiples.append(shifted ^ _GCM_POLYNOMIAL if carry else shifted)
        associated_bits, ciphertext_bits = 8 * len(associated), 8 * len(ciphertext)
        sizes = (associated_bits << 64) | ciphertext_bits
        state = 0
        for block in (*_blocks(associated), *_blocks(ciphertext), sizes):
            pairs = zip(f"{state ^ block:0128b}", multiples, strict=True)
            state = reduce(int.__xor__, (multiple for bit, multiple in pairs if bit == "1"), 0)
        return (state ^ self._encrypt_number(first)).to_bytes(_BLOCK)

    def encrypt(self, nonce: bytes, data: bytes, associated: bytes) -> bytes:
        first = self._first_counter(nonce)
        ciphertext = _counter_mode(self._encrypt, first + 1, data)
        return ciphertext + self._tag(first, ciphertext, associated)

    def decrypt(self, nonce: bytes, data: bytes, associated: bytes) -> bytes:
        first, ciphertext = self._first_counter(nonce), data[:-_BLOCK]
        _check(self._tag(first, ciphertext, associated), data[-_BLOCK:])
        return _counter_mode(self._encrypt, first + 1, ciphertext)
