"""String-to-key specifiers (section 3.7)."""

import os
from dataclasses import dataclass
from typing import Self

from cryptography.hazmat.primitives.kdf.argon2 import Argon2id

from pgpgui.language import later, tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.errors import BadData, LimitExceeded, Unsupported
from pgpgui.openpgp.wire import Cursor

SIMPLE, SALTED, ITERATED, ARGON2, GNU = 0, 1, 3, 4, 101
_SALT_SIZE, _ARGON2_SALT_SIZE = 8, 16
_EXPBIAS = 6  # Section 3.7.1.3.
_RUN_SIZE = 1 << 16  # About so much is hashed in one call.
_TOO_COSTLY = later("The Argon2 settings ask for more memory or time than we allow.")
# Microseconds for each octet of the count; a hash that is shorter than the key runs twice.
_QUICK, _SLOW = 0.0015, 0.008
_HASH_COSTS = {hashes.SHA1: _QUICK, hashes.SHA256: _QUICK, hashes.SHA512: 2 * _QUICK}


def random_binary(size: int) -> bytes:
    """For a salt or IV. The first bit is set, so that GnuPG never takes it for text.

    gpg-agent 2.2 garbles some that look like text when it stores an imported secret key, and then
    calls the right passphrase bad.
    """
    first, *rest = os.urandom(size)
    return bytes([first | 0x80, *rest])


@dataclass(frozen=True)
class HashedS2k:
    kind: int
    hash_id: int
    salt: bytes = b""
    coded_count: int = 0

    @classmethod
    def new(cls) -> Self:
        return cls(ITERATED, hashes.SHA256, random_binary(_SALT_SIZE), coded_count=255)

    @property
    def count(self) -> int:
        if self.kind != ITERATED:
            return 0
        exponent, mantissa = divmod(self.coded_count, 16)
        return (16 + mantissa) << (exponent + _EXPBIAS)

    @property
    def cost(self) -> float:
        """Of one derivation, as `budget` counts."""
        return self.count * _HASH_COSTS.get(self.hash_id, _SLOW)

    @property
    def is_old(self) -> bool:
        return self.kind != ITERATED or self.hash_id == hashes.MD5

    def __str__(self) -> str:
        forms = {
            # Translators: how a passphrase is made into a key with a hash, such as "salted MD5".
            SIMPLE: later("simple {hash}"),
            SALTED: later("salted {hash}"),
            ITERATED: later("iterated {hash}"),
        }
        return tr(forms[self.kind], hash=hashes.name(self.hash_id))

    def __bytes__(self) -> bytes:
        count = [self.coded_count] if self.kind == ITERATED else []
        return bytes([self.kind, self.hash_id, *self.salt, *count])

    def derive(self, passphrase: bytes, size: int) -> bytes:
        algorithm, key = hashes.get(self.hash_id), b""
        while len(key) < size:
            zeros = bytes(len(key) // algorithm.size)  # One for each hash before (section 3.7.1.1).
            key += repeated_digest(algorithm, self.salt + passphrase, self.count, zeros)
        return key[:size]


def repeated_digest(algorithm: hashes.Hash, unit: bytes, count: int, start: bytes = b"") -> bytes:
    """Over `start`, then `count` octets of `unit` repeated, but all of it at least once."""
    total = max(count, len(unit))
    run = unit * (1 + _RUN_SIZE // len(unit)) if unit else b"\0"
    hasher = algorithm.new()
    hasher.update(start)
    for _ in range(total // len(run)):
        hasher.update(run)
    hasher.update(run[: total % len(run)])
    return hasher.digest()


@dataclass(frozen=True)
class Argon2S2k:
    salt: bytes
    passes: int
    lanes: int
    memory_exponent: int
    is_old = False

    @classmethod
    def new(cls) -> Self:
        # RFC 9106's second recommendation (64 MiB); its first needs 2 GiB wherever the key goes.
        return cls(os.urandom(_ARGON2_SALT_SIZE), passes=3, lanes=4, memory_exponent=16)

    @property
    def cost(self) -> float:
        """A microsecond for each KiB of each pass. One that `derive` refuses costs nothing."""
        memory = 1 << self.memory_exponent
        fits = memory <= limits.ARGON2_MEMORY_KIB and memory * self.passes <= limits.ARGON2_WORK_KIB
        return memory * self.passes if fits else 0

    def __str__(self) -> str:
        return "Argon2"

    def __bytes__(self) -> bytes:
        return bytes([ARGON2, *self.salt, self.passes, self.lanes, self.memory_exponent])

    def derive(self, passphrase: bytes, size: int) -> bytes:
        memory = 1 << self.memory_exponent
        if not self.passes or not self.lanes or memory < 8 * self.lanes:
            raise BadData(tr("The data is damaged: its Argon2 settings are impossible."))
        if not self.cost:
            raise LimitExceeded(tr(_TOO_COSTLY))
        try:
            return Argon2id(
                salt=self.salt,
                length=size,
                iterations=self.passes,
                lanes=self.lanes,
                memory_cost=memory,
            ).derive(passphrase)
        except MemoryError:
            raise LimitExceeded(
                tr("Argon2 needs {size} MiB of free memory.", size=memory // 1024)
            ) from None


S2k = HashedS2k | Argon2S2k

PGP2 = HashedS2k(SIMPLE, hashes.MD5)


def read(cursor: Cursor) -> S2k:
    kind = cursor.number()
    if kind == SIMPLE:
        return HashedS2k(kind, cursor.number())
    if kind == SALTED:
        return HashedS2k(kind, cursor.number(), cursor.take(_SALT_SIZE))
    if kind == ITERATED:
        return HashedS2k(kind, cursor.number(), cursor.take(_SALT_SIZE), cursor.number())
    if kind == ARGON2:
        salt = cursor.take(_ARGON2_SALT_SIZE)
        passes, lanes, memory_exponent = cursor.take(3)
        return Argon2S2k(salt, passes, lanes, memory_exponent)
    raise Unsupported(
        tr("The passphrase method (S2K) number {number} is not supported.", number=kind)
    )
