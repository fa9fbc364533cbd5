"""The composite algorithms of RFC 9980: ML-DSA with EdDSA, and ML-KEM with X25519 or X448."""

import hashlib
import os
from collections.abc import Callable
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric import mldsa, mlkem

from pgpgui.openpgp.crypto import curves, eddsa, xdh
from pgpgui.openpgp.crypto.hashes import Hash
from pgpgui.openpgp.crypto.material import Material, Payload, Secret, require
from pgpgui.openpgp.wire import Cursor

_DOMAIN = b"OpenPGPCompositeKDFv1"


class SignatureSuite(NamedTuple):
    name: str
    curve: curves.Edwards
    key_size: int
    signature_size: int
    public: Callable[[bytes], mldsa.MLDSA65PublicKey | mldsa.MLDSA87PublicKey]
    private: Callable[[bytes], mldsa.MLDSA65PrivateKey | mldsa.MLDSA87PrivateKey]
    seed_size: int = 32


class KemSuite(NamedTuple):
    name: str
    algorithm: int
    curve: curves.Montgomery
    key_size: int
    ciphertext_size: int
    public: Callable[[bytes], mlkem.MLKEM768PublicKey | mlkem.MLKEM1024PublicKey]
    private: Callable[[bytes], mlkem.MLKEM768PrivateKey | mlkem.MLKEM1024PrivateKey]
    seed_size: int = 64


MLDSA65 = SignatureSuite(
    "ML-DSA-65",
    curve=curves.ED25519,
    key_size=1952,
    signature_size=3309,
    public=mldsa.MLDSA65PublicKey.from_public_bytes,
    private=mldsa.MLDSA65PrivateKey.from_seed_bytes,
)
MLDSA87 = SignatureSuite(
    "ML-DSA-87",
    curve=curves.ED448,
    key_size=2592,
    signature_size=4627,
    public=mldsa.MLDSA87PublicKey.from_public_bytes,
    private=mldsa.MLDSA87PrivateKey.from_seed_bytes,
)
MLKEM768 = KemSuite(
    "ML-KEM-768",
    algorithm=35,
    curve=curves.X25519,
    key_size=1184,
    ciphertext_size=1088,
    public=mlkem.MLKEM768PublicKey.from_public_bytes,
    private=mlkem.MLKEM768PrivateKey.from_seed_bytes,
)
MLKEM1024 = KemSuite(
    "ML-KEM-1024",
    algorithm=36,
    curve=curves.X448,
    key_size=1568,
    ciphertext_size=1568,
    public=mlkem.MLKEM1024PublicKey.from_public_bytes,
    private=mlkem.MLKEM1024PrivateKey.from_seed_bytes,
)


class CompositeSignature(Material):
    can_sign = True
    post_quantum = True
    smallest_digest = 32

    def __init__(self, fields: Cursor, suite: SignatureSuite) -> None:
        self._suite = suite
        self._classic = eddsa.read_native(fields, suite.curve)
        self._lattice = fields.take(suite.key_size)
        self.name = f"{suite.name} + {suite.curve.name}"

    def verify(self, algorithm: Hash, digest: bytes, fields: Cursor) -> None:
        self._classic.verify(algorithm, digest, fields)
        self._suite.public(self._lattice).verify(fields.take(self._suite.signature_size), digest)

    def load_secret(self, fields: Cursor) -> Secret:
        classic = self._classic.load_signer(fields)
        key = self._suite.private(fields.take(self._suite.seed_size))
        require(key.public_key().public_bytes_raw() == self._lattice)
        return Secret(sign=lambda algorithm, digest: classic(algorithm, digest) + key.sign(digest))


class CompositeKem(Material):
    can_encrypt = True
    needs_aes = True
    post_quantum = True

    def __init__(self, fields: Cursor, suite: KemSuite) -> None:
        self._suite = suite
        self._point, self._lattice = fields.take(suite.curve.size), fields.take(suite.key_size)
        self.name = f"{suite.name} + {suite.curve.name}"

    def _combine(self, lattice_share: bytes, classic_share: bytes, ephemeral: bytes) -> bytes:
        """The key combiner (RFC 9980 section 4.2.1)."""
        context = bytes([self._suite.algorithm, *_DOMAIN, len(_DOMAIN)])
        shares = lattice_share + classic_share
        return hashlib.sha3_256(shares + ephemeral + self._point + context).digest()

    def encrypt(self, payload: Payload, fingerprint: bytes) -> bytes:
        curve = self._suite.curve
        secret = os.urandom(curve.size)
        ephemeral = curve.point(secret)
        share, ciphertext = self._suite.public(self._lattice).encapsulate()
        wrapping_key = self._combine(share, curve.exchange(secret, self._point), ephemeral)
        return ephemeral + ciphertext + xdh.wrap(wrapping_key, payload)

    def load_secret(self, fields: Cursor) -> Secret:
        suite, curve = self._suite, self._suite.curve
        secret, key = fields.take(curve.size), suite.private(fields.take(suite.seed_size))
        require(curve.point(secret) == self._point)
        require(key.public_key().public_bytes_raw() == self._lattice)

        def decrypt(fields: Cursor, cipher_size: int, _: bytes) -> Payload:
            ephemeral = fields.take(curve.size)
            share = key.decapsulate(fields.take(suite.ciphertext_size))
            wrapping_key = self._combine(share, curve.exchange(secret, ephemeral), ephemeral)
            return xdh.unwrap(wrapping_key, fields, cipher_size)

        return Secret(decrypt=decrypt)


def generate(suite: SignatureSuite | KemSuite) -> tuple[bytes, bytes]:
    point, secret = xdh.generate_native(suite.curve)
    seed = os.urandom(suite.seed_size)
    return point + suite.private(seed).public_key().public_bytes_raw(), secret + seed
