"""ECDSA (sections 5.2.3.2 and 5.5.5.4)."""

from cryptography.hazmat.primitives.asymmetric.ec import ECDSA
from cryptography.hazmat.primitives.asymmetric.utils import (
    decode_dss_signature,
    encode_dss_signature,
)

from pgpgui.openpgp.crypto import curves
from pgpgui.openpgp.crypto.hashes import Hash, prehashed
from pgpgui.openpgp.crypto.material import Material, Named, Secret
from pgpgui.openpgp.wire import Cursor, counted, mpi


class Ecdsa(Material):
    can_sign = True

    def __init__(self, curve: curves.Weierstrass, point: bytes) -> None:
        self.curve, self.point = curve, point
        self.name = f"ECDSA {curve.name}"
        self.smallest_digest = min(curve.size, 64)
        self.check_cost = 0.4 * curve.size**2

    def verify(self, algorithm: Hash, digest: bytes, fields: Cursor) -> None:
        signature = encode_dss_signature(fields.mpi(), fields.mpi())
        self.curve.public(self.point).verify(signature, digest, ECDSA(prehashed(digest)))

    def load_secret(self, fields: Cursor) -> Secret:
        key = self.curve.private(fields.mpi(), self.point)

        def sign(_: Hash, digest: bytes) -> bytes:
            r, s = decode_dss_signature(key.sign(digest, ECDSA(prehashed(digest))))
            return mpi(r) + mpi(s)

        return Secret(sign=sign)


def read(fields: Cursor) -> Material:
    oid, point = fields.counted(), fields.mpi_octets()
    if oid not in curves.WEIERSTRASS:
        return Named(f"ECDSA (OID {oid.hex()})")
    return Ecdsa(curves.WEIERSTRASS[oid], point)


def generate(oid: bytes) -> tuple[bytes, bytes]:
    key, point = curves.WEIERSTRASS[oid].generate()
    return counted(oid) + mpi(point), mpi(key.private_numbers().private_value)
