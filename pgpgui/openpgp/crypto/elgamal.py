"""Elgamal encryption (sections 5.1.4 and 5.5.5.3). Our own arithmetic: not constant-time."""

import secrets

from pgpgui.language import tr
from pgpgui.openpgp.crypto.hashes import Hash
from pgpgui.openpgp.crypto.material import (
    Material,
    Payload,
    Secret,
    modulus_bits,
    power_cost,
    require,
)
from pgpgui.openpgp.errors import Unsupported
from pgpgui.openpgp.wire import Cursor, mpi

_USUAL_SECRET_BITS = 512
# EME-PKCS1-v1_5 (section 12.1.1): this prefix, nonzero padding, a zero, and the message.
_PREFIX, _SEPARATOR = b"\x00\x02", b"\x00"
_MIN_PADDING = 8


class Elgamal(Material):
    can_encrypt = True
    retired = True

    def __init__(self, fields: Cursor) -> None:
        self.p, self.g, self.y = (fields.mpi() for _ in range(3))
        self.modulus_bits = modulus_bits(self.p)
        self.name = f"Elgamal {self.modulus_bits}"
        self._size = (self.modulus_bits + 7) // 8
        self.decryption_cost = 2 * self.loading_cost(_USUAL_SECRET_BITS // 8)

    def loading_cost(self, secret_size: int) -> float:
        return power_cost(self.modulus_bits, 8 * secret_size, in_python=True)

    def verify(self, algorithm: Hash, digest: bytes, fields: Cursor) -> None:
        raise Unsupported(tr("Elgamal signatures are never trusted, because they can be forged."))

    def encrypt(self, payload: Payload, fingerprint: bytes) -> bytes:
        message = payload.with_checksum()
        padding_size = self._size - len(_PREFIX) - len(_SEPARATOR) - len(message)
        require(padding_size >= _MIN_PADDING)
        require(1 < self.g < self.p - 1 and 1 < self.y < self.p - 1)
        padding = bytes(1 + secrets.randbelow(255) for _ in range(padding_size))
        m = int.from_bytes(_PREFIX + padding + _SEPARATOR + message)
        # A short exponent would leak the message in groups that other programs generate.
        k = 1 + secrets.randbelow(self.p - 2)
        return mpi(pow(self.g, k, self.p)) + mpi((m * pow(self.y, k, self.p)) % self.p)

    def load_secret(self, fields: Cursor) -> Secret:
        x = fields.mpi()
        require(0 < x < self.p and pow(self.g, x, self.p) == self.y)

        def decrypt(fields: Cursor, cipher_size: int, _: bytes) -> Payload:
            a, b = fields.mpi(), fields.mpi()
            require(0 < a < self.p and 0 < b < self.p)
            # Blinding keeps the sender from choosing the number that meets the secret exponent.
            blind = 2 + secrets.randbelow(self.p - 3)
            m = (b * pow(blind, x, self.p) * pow(a * blind, -x, self.p)) % self.p
            block = m.to_bytes(self._size)
            padding, _, message = block[len(_PREFIX) :].partition(_SEPARATOR)
            require(block.startswith(_PREFIX) and len(padding) >= _MIN_PADDING)
            return Payload.from_checksummed(message, cipher_size)

        return Secret(decrypt=decrypt)
