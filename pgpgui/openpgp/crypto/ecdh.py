"""ECDH with the key derivation of RFC 6637 (sections 5.1.5, 5.5.5.6 and 11.5)."""

import os
from collections.abc import Callable

from cryptography.hazmat.primitives.asymmetric.ec import ECDH
from cryptography.hazmat.primitives.keywrap import InvalidUnwrap, aes_key_unwrap, aes_key_wrap

from pgpgui.openpgp.crypto import ciphers, curves, hashes
from pgpgui.openpgp.crypto.material import Material, Named, Payload, Secret, require
from pgpgui.openpgp.wire import Cursor, counted, mpi

_ALGORITHM = bytes([18])
_KDF_COUNTER = (1).to_bytes(4)  # Section 11.4.
_ANONYMOUS_SENDER = b"Anonymous Sender    "
_KDF_VERSION = 1  # The reserved octet before the KDF's hash and cipher (section 5.5.5.6).
_WRAP_BLOCK = 8


class Ecdh(Material):
    can_encrypt = True

    def __init__(self, oid: bytes, point: bytes, kdf: bytes, key_version: int) -> None:
        self._oid, self._point, self._kdf, self._version = oid, point, kdf, key_version
        self._curve = curves.WEIERSTRASS.get(oid) or curves.MONTGOMERY[oid]
        self.name = "Curve25519" if self._curve is curves.X25519 else f"ECDH {self._curve.name}"

    def _wrapping_key(self, shared: bytes, fingerprint: bytes) -> bytes:
        _, hash_id, cipher_id = self._kdf
        algorithm, cipher = hashes.get(hash_id), ciphers.get(cipher_id)
        require(cipher.id in ciphers.AES and algorithm.size >= 32)
        parameters = counted(self._oid) + _ALGORITHM + counted(self._kdf)
        parameters += _ANONYMOUS_SENDER + fingerprint
        return algorithm.digest(_KDF_COUNTER + shared + parameters)[: cipher.key_size]

    def encrypt(self, payload: Payload, fingerprint: bytes) -> bytes:
        curve = self._curve
        if self._version == 6:
            require(self._kdf == standard_kdf(curve.size))
        if isinstance(curve, curves.Weierstrass):
            key, point = curve.generate()
            shared, ephemeral = key.exchange(ECDH(), curve.public(self._point)), mpi(point)
        else:
            secret = os.urandom(curve.size)
            shared = curve.exchange(secret, curves.native_point(self._point, curve.size))
            point = curve.point(secret)
            if curve is curves.X25519:
                ephemeral = mpi(curves.NATIVE_PREFIX + point)
            else:  # GnuPG writes X448 points at full length and without a prefix.
                ephemeral = (8 * curve.size).to_bytes(2) + point
        message = payload.with_checksum()
        padding = _WRAP_BLOCK - len(message) % _WRAP_BLOCK
        wrapping_key = self._wrapping_key(shared, self._fingerprint_forms(fingerprint)[0])
        return ephemeral + counted(aes_key_wrap(wrapping_key, message + bytes([padding] * padding)))

    def _fingerprint_forms(self, fingerprint: bytes) -> list[bytes]:
        # LibrePGP cuts a v5 fingerprint to 20 octets here; some programs use all of it.
        return [fingerprint[:20], fingerprint] if self._version == 5 else [fingerprint]

    def _load_exchange(self, fields: Cursor) -> Callable[[bytes], bytes]:
        curve = self._curve
        if isinstance(curve, curves.Weierstrass):
            key = curve.private(fields.mpi(), self._point)
            return lambda point: key.exchange(ECDH(), curve.public(point))
        # Curve25519 secrets are stored reversed, and GnuPG's X448 secrets are not.
        stored = fields.mpi_octets().rjust(curve.size, b"\0")
        ours = curves.native_point(self._point, curve.size)
        fitting = [secret for secret in (stored[::-1], stored) if curve.point(secret) == ours]
        require(fitting)
        return lambda point: curve.exchange(fitting[0], curves.native_point(point, curve.size))

    def load_secret(self, fields: Cursor) -> Secret:
        exchange = self._load_exchange(fields)

        def decrypt(fields: Cursor, cipher_size: int, fingerprint: bytes) -> Payload:
            shared, wrapped = exchange(fields.mpi_octets()), fields.counted()
            return self.unwrap(shared, wrapped, cipher_size, fingerprint)

        return Secret(decrypt=decrypt)

    def unwrap(
        self, shared: bytes, wrapped: bytes, cipher_size: int, fingerprint: bytes
    ) -> Payload:
        for form in self._fingerprint_forms(fingerprint):
            try:
                padded = aes_key_unwrap(self._wrapping_key(shared, form), wrapped)
            except InvalidUnwrap:
                continue
            padding = padded[-1]
            require(padding and padded.endswith(bytes([padding] * padding)))
            return Payload.from_checksummed(padded[:-padding], cipher_size)
        raise InvalidUnwrap


def standard_kdf(curve_size: int) -> bytes:
    """Section 11.5.1."""
    if curve_size <= 32:
        return bytes([_KDF_VERSION, hashes.SHA256, ciphers.AES128])
    if curve_size <= 48:
        return bytes([_KDF_VERSION, hashes.SHA384, ciphers.AES192])
    return bytes([_KDF_VERSION, hashes.SHA512, ciphers.AES256])


def read(fields: Cursor, key_version: int) -> Material:
    oid, point, kdf = fields.counted(), fields.mpi_octets(), fields.counted()
    if oid not in curves.WEIERSTRASS and (oid not in curves.MONTGOMERY or key_version == 6):
        return Named(f"ECDH (OID {oid.hex()})")
    if len(kdf) != 3 or kdf[0] != _KDF_VERSION:
        return Named("ECDH (KDF ?)")
    return Ecdh(oid, point, kdf, key_version)


def generate_weierstrass(oid: bytes) -> tuple[bytes, bytes]:
    curve = curves.WEIERSTRASS[oid]
    key, point = curve.generate()
    public = counted(oid) + mpi(point) + counted(standard_kdf(curve.size))
    return public, mpi(key.private_numbers().private_value)


def generate_curve25519() -> tuple[bytes, bytes]:
    """The scalar is a multiple of 8, at least 2^254 and under 2^255 (section 5.5.5.6.1.1)."""
    curve = curves.X25519
    secret = bytearray(os.urandom(curve.size))  # Little-endian.
    secret[0] &= 0b11111000
    secret[-1] &= 0b01111111
    secret[-1] |= 0b01000000
    point = mpi(curves.NATIVE_PREFIX + curve.point(bytes(secret)))
    public = counted(curves.CURVE25519_OID) + point + counted(standard_kdf(curve.size))
    return public, mpi(int.from_bytes(secret, "little"))
