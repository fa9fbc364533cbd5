"""Twofish, after the paper by Schneier and others (1998). Slow, and not constant-time."""

import struct
from collections.abc import Sequence
from functools import reduce
from operator import xor

_WORD = 0xFFFFFFFF
_MDS_POLYNOMIAL, _RS_POLYNOMIAL = 0x169, 0x14D  # Of the two matrices' fields.
_MDS = [bytes.fromhex(row) for row in ("01ef5b5b", "5befef01", "ef5b01ef", "ef01ef5b")]
_RS = [
    bytes.fromhex(row)
    for row in ("01a455875a58db9e", "a45682f31ec668e5", "02a1fcc147ae3d19", "a455875a58db9e03")
]


def _permutation(*tables: str) -> bytes:
    """The paper's q0 or q1, from its four tables of nibbles."""

    def permute(value: int) -> int:
        a, b = divmod(value, 16)
        for for_a, for_b in (tables[:2], tables[2:]):
            rotated_b = (b >> 1) | (b << 3)
            a, b = a ^ b, (a ^ rotated_b ^ (8 * a)) % 16
            a, b = int(for_a[a], 16), int(for_b[b], 16)
        return 16 * b + a

    return bytes(map(permute, range(256)))


def _times(a: int, b: int, polynomial: int) -> int:
    """Multiplication in GF(2^8)."""
    product = 0
    while b:
        if b & 1:
            product ^= a
        a = (a << 1) ^ (polynomial if a & 0x80 else 0)
        b >>= 1
    return product


def _rotate(word: int, left: int) -> int:
    return ((word << left) | (word >> (32 - left))) & _WORD


_Q = (
    _permutation("817d6f320b59eca4", "ecb81235f4a6709d", "ba5e6d90c8f32471", "d7f4126e9b3085ca"),
    _permutation("28bdf76e31940ac5", "1e2b4c376da5f908", "4c75169a0ed82b3f", "b951c3de647f208a"),
)
# Per octet of a word: the permutation before key word 0, 1, 2 and 3 is mixed in, and the last.
_BEFORE = ((0, 0, 1, 1), (0, 1, 1, 0), (1, 0, 0, 0), (1, 1, 0, 1))
_LAST = (1, 0, 1, 0)


def _times_column(y: int, column: int) -> int:
    return int.from_bytes([_times(y, row[column], _MDS_POLYNOMIAL) for row in _MDS], "little")


_COLUMNS = [[_times_column(y, column) for y in range(256)] for column in range(4)]


def _h_column(column: int, y: int, words: Sequence[bytes]) -> int:
    for stage in reversed(range(len(words))):
        y = _Q[_BEFORE[column][stage]][y] ^ words[stage][column]
    return _COLUMNS[column][_Q[_LAST[column]][y]]


def _h(y: int, words: Sequence[bytes]) -> int:
    return reduce(xor, (_h_column(column, y, words) for column in range(4)))


def _reed_solomon(part: bytes) -> bytes:
    def times_row(row: bytes) -> int:
        return reduce(xor, (_times(a, b, _RS_POLYNOMIAL) for a, b in zip(row, part, strict=True)))

    return bytes(map(times_row, _RS))


class Twofish:
    def __init__(self, key: bytes) -> None:
        words = [key[at : at + 4] for at in range(0, len(key), 4)]
        self._keys: list[int] = []
        for index in range(0, 40, 2):
            a, b = _h(index, words[::2]), _rotate(_h(index + 1, words[1::2]), 8)
            self._keys += [(a + b) & _WORD, _rotate((a + 2 * b) & _WORD, 9)]
        box_key = [_reed_solomon(key[at : at + 8]) for at in reversed(range(0, len(key), 8))]
        self._boxes = [[_h_column(column, y, box_key) for y in range(256)] for column in range(4)]

    def _f(self, a: int, b: int, index: int) -> tuple[int, int]:
        s0, s1, s2, s3 = self._boxes
        x = s0[a & 255] ^ s1[(a >> 8) & 255] ^ s2[(a >> 16) & 255] ^ s3[a >> 24]
        y = s0[b >> 24] ^ s1[b & 255] ^ s2[(b >> 8) & 255] ^ s3[(b >> 16) & 255]
        return (x + y + self._keys[index]) & _WORD, (x + 2 * y + self._keys[index + 1]) & _WORD

    def encrypt(self, blocks: bytes) -> bytes:
        output = bytearray()
        for block in struct.iter_unpack("<4I", blocks):
            a, b, c, d = map(xor, block, self._keys)
            for index in range(8, 40, 2):
                x, y = self._f(a, b, index)
                a, b, c, d = _rotate(c ^ x, 31), _rotate(d, 1) ^ y, a, b
            output += struct.pack("<4I", *map(xor, (c, d, a, b), self._keys[4:8]))
        return bytes(output)

    def decrypt(self, blocks: bytes) -> bytes:
        output = bytearray()
        for block in struct.iter_unpack("<4I", blocks):
            a, b, c, d = map(xor, block, self._keys[4:8])
            for index in range(38, 6, -2):
                x, y = self._f(a, b, index)
                a, b, c, d = _rotate(c, 1) ^ x, _rotate(d ^ y, 31), a, b
            output += struct.pack("<4I", *map(xor, (c, d, a, b), self._keys))
        return bytes(output)
