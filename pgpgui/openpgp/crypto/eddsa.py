"""EdDSA in its native form (section 5.5.5.9) and its older form in MPIs (section 5.5.5.5)."""

import os

from pgpgui.openpgp.crypto import curves
from pgpgui.openpgp.crypto.hashes import Hash
from pgpgui.openpgp.crypto.material import Material, Named, Secret, Sign, require
from pgpgui.openpgp.wire import Cursor, counted, mpi


class Eddsa(Material):
    can_sign = True
    check_cost = 150

    def __init__(self, curve: curves.Edwards, point: bytes, *, in_mpis: bool = False) -> None:
        self.curve, self.point, self._in_mpis = curve, point, in_mpis
        self.name = curve.name
        self.smallest_digest = curve.smallest_digest

    def _read(self, fields: Cursor) -> bytes:
        if self._in_mpis:  # An MPI drops leading zeros.
            return fields.mpi_octets().rjust(self.curve.size, b"\0")
        return fields.take(self.curve.size)

    def verify(self, algorithm: Hash, digest: bytes, fields: Cursor) -> None:
        self.curve.public(self.point).verify(self._read(fields) + self._read(fields), digest)

    def load_signer(self, fields: Cursor) -> Sign:
        secret = self._read(fields)
        require(self.curve.point(secret) == self.point)
        key, size = self.curve.private(secret), self.curve.size

        def sign(_: Hash, digest: bytes) -> bytes:
            signature = key.sign(digest)
            return mpi(signature[:size]) + mpi(signature[size:]) if self._in_mpis else signature

        return sign

    def load_secret(self, fields: Cursor) -> Secret:
        return Secret(sign=self.load_signer(fields))


def read_native(fields: Cursor, curve: curves.Edwards) -> Eddsa:
    return Eddsa(curve, fields.take(curve.size))


def read_legacy(fields: Cursor) -> Material:
    oid, point = fields.counted(), fields.mpi_octets()
    if oid not in curves.EDWARDS:
        return Named(f"EdDSA (OID {oid.hex()})")
    curve = curves.EDWARDS[oid]
    return Eddsa(curve, curves.native_point(point, curve.size), in_mpis=True)


def generate_legacy() -> tuple[bytes, bytes]:
    secret = os.urandom(curves.ED25519.size)
    point = mpi(curves.NATIVE_PREFIX + curves.ED25519.point(secret))
    return counted(curves.ED25519_OID) + point, mpi(secret)
