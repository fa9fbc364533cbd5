"""X25519 and X448 (sections 5.1.6, 5.1.7, 5.5.5.7 and 5.5.5.8)."""

import os

from cryptography.hazmat.primitives.keywrap import aes_key_unwrap, aes_key_wrap

from pgpgui.openpgp.crypto import ciphers, curves
from pgpgui.openpgp.crypto.hashes import hkdf
from pgpgui.openpgp.crypto.material import Material, Payload, Secret, require
from pgpgui.openpgp.wire import Cursor, counted


def wrap(wrapping_key: bytes, payload: Payload) -> bytes:
    return counted(payload.cipher + aes_key_wrap(wrapping_key, payload.key))


def unwrap(wrapping_key: bytes, fields: Cursor, cipher_size: int) -> Payload:
    data = fields.counted()
    cipher = data[:cipher_size]
    # The cipher octet travels in the clear, so anyone could swap in a weaker one.
    require(all(cipher_id in ciphers.AES for cipher_id in cipher))
    return Payload(cipher, aes_key_unwrap(wrapping_key, data[cipher_size:]))


class Xdh(Material):
    can_encrypt = True
    needs_aes = True

    def __init__(self, fields: Cursor, curve: curves.Montgomery) -> None:
        self._curve, self._point = curve, fields.take(curve.size)
        self.name = curve.name

    def _wrapping_key(self, ephemeral: bytes, shared: bytes) -> bytes:
        """AES-128 from SHA-256 for X25519; AES-256 from SHA-512 for X448."""
        key_size, hash_size = (16, 32) if self._curve is curves.X25519 else (32, 64)
        info = f"OpenPGP {self.name}".encode()
        return hkdf(ephemeral + self._point + shared, key_size, info, hash_size=hash_size)

    def encrypt(self, payload: Payload, fingerprint: bytes) -> bytes:
        secret = os.urandom(self._curve.size)
        ephemeral, shared = self._curve.point(secret), self._curve.exchange(secret, self._point)
        return ephemeral + wrap(self._wrapping_key(ephemeral, shared), payload)

    def load_secret(self, fields: Cursor) -> Secret:
        secret = fields.take(self._curve.size)
        require(self._curve.point(secret) == self._point)

        def decrypt(fields: Cursor, cipher_size: int, _: bytes) -> Payload:
            ephemeral = fields.take(self._curve.size)
            shared = self._curve.exchange(secret, ephemeral)
            return unwrap(self._wrapping_key(ephemeral, shared), fields, cipher_size)

        return Secret(decrypt=decrypt)


def generate_native(curve: curves.Montgomery | curves.Edwards) -> tuple[bytes, bytes]:
    secret = os.urandom(curve.size)
    return curve.point(secret), secret
