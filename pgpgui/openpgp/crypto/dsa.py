"""DSA (sections 5.2.3.2 and 5.5.5.2)."""

import secrets
import warnings

from cryptography.hazmat.primitives.asymmetric import dsa
from cryptography.hazmat.primitives.asymmetric.utils import (
    decode_dss_signature,
    encode_dss_signature,
)

from pgpgui.openpgp.crypto.hashes import Hash, prehashed
from pgpgui.openpgp.crypto.material import Material, Secret, modulus_bits, power_cost, require
from pgpgui.openpgp.wire import Cursor, mpi

_MIN_ORDER_BITS, _MAX_ORDER_BITS = 160, 512

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "DSA is deprecated")
    _Parameters, _Public = dsa.DSAParameterNumbers, dsa.DSAPublicNumbers
    _Private = dsa.DSAPrivateNumbers


class Dsa(Material):
    """Sizes that `cryptography` refuses use our own arithmetic, which is not constant-time."""

    can_sign = True
    retired = True

    def __init__(self, fields: Cursor) -> None:
        self.p, self.q, self.g, self.y = (fields.mpi() for _ in range(4))
        self.modulus_bits = modulus_bits(self.p)
        self.name = f"DSA {self.modulus_bits}"
        self.smallest_digest = min(self.q.bit_length(), _MAX_ORDER_BITS) // 8
        usual_order = self.q.bit_length() in (160, 224, 256)
        self._usual_size = usual_order and self.modulus_bits in (1024, 2048, 3072, 4096)
        order_bits = min(self.q.bit_length(), _MAX_ORDER_BITS)  # A longer one is refused at once.
        power = power_cost(self.modulus_bits, order_bits, in_python=not self._usual_size)
        self.check_cost = 2 * power

    def loading_cost(self, secret_size: int) -> float:
        order_bits = min(self.q.bit_length(), _MAX_ORDER_BITS)
        return 2 * power_cost(self.modulus_bits, order_bits, in_python=True)

    def _check(self) -> None:
        require(_MIN_ORDER_BITS <= self.q.bit_length() <= _MAX_ORDER_BITS)
        require(1 < self.g < self.p and 1 < self.y < self.p)

    def _numbers(self) -> "dsa.DSAPublicNumbers":
        return _Public(self.y, _Parameters(self.p, self.q, self.g))

    def _leftmost(self, digest: bytes) -> int:
        """As many bits of the digest as q has (section 5.2.3.2)."""
        return int.from_bytes(digest) >> max(0, 8 * len(digest) - self.q.bit_length())

    def verify(self, algorithm: Hash, digest: bytes, fields: Cursor) -> None:
        self._check()
        r, s = fields.mpi(), fields.mpi()
        require(0 < r < self.q and 0 < s < self.q)
        if self._usual_size:
            key = self._numbers().public_key()
            key.verify(encode_dss_signature(r, s), digest, prehashed(digest))
            return
        w = pow(s, -1, self.q)
        u1 = (self._leftmost(digest) * w) % self.q
        u2 = (r * w) % self.q
        v = (pow(self.g, u1, self.p) * pow(self.y, u2, self.p)) % self.p
        require(v % self.q == r)

    def load_secret(self, fields: Cursor) -> Secret:
        self._check()
        x = fields.mpi()
        require(0 < x < self.q and pow(self.g, x, self.p) == self.y)
        require(pow(self.g, self.q, self.p) == 1)

        def sign(_: Hash, digest: bytes) -> bytes:
            if self._usual_size:
                key = _Private(x, self._numbers()).private_key()
                r, s = decode_dss_signature(key.sign(digest, prehashed(digest)))
                return mpi(r) + mpi(s)
            r = s = 0
            while r == 0 or s == 0:
                k = 1 + secrets.randbelow(self.q - 1)
                r = pow(self.g, k, self.p) % self.q
                s = (pow(k, -1, self.q) * (self._leftmost(digest) + x * r)) % self.q
            return mpi(r) + mpi(s)

        return Secret(sign=sign)
