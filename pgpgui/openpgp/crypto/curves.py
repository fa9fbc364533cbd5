"""Elliptic curves (section 9.2, with secp256k1 and the OIDs that LibrePGP adds)."""

from collections.abc import Callable
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519, x448, x25519

from pgpgui.openpgp.crypto.material import require

_SEC1_PREFIX = b"\x04"  # Section 11.2.1.
NATIVE_PREFIX = b"\x40"  # Section 11.2.2.


class Weierstrass(NamedTuple):
    name: str
    size: int
    primitive: ec.EllipticCurve

    def public(self, point: bytes) -> ec.EllipticCurvePublicKey:
        return ec.EllipticCurvePublicKey.from_encoded_point(self.primitive, point)

    def private(self, scalar: int, point: bytes) -> ec.EllipticCurvePrivateKey:
        key = ec.derive_private_key(scalar, self.primitive)
        require(key.public_key() == self.public(point))
        return key

    def generate(self) -> tuple[ec.EllipticCurvePrivateKey, bytes]:
        key = ec.generate_private_key(self.primitive)
        point = key.public_key().public_numbers()
        return key, _SEC1_PREFIX + point.x.to_bytes(self.size) + point.y.to_bytes(self.size)


class Edwards(NamedTuple):
    name: str
    size: int
    smallest_digest: int
    public: Callable[[bytes], ed25519.Ed25519PublicKey | ed448.Ed448PublicKey]
    private: Callable[[bytes], ed25519.Ed25519PrivateKey | ed448.Ed448PrivateKey]

    def point(self, secret: bytes) -> bytes:
        return self.private(secret).public_key().public_bytes_raw()


class Montgomery(NamedTuple):
    name: str
    size: int

    def point(self, secret: bytes) -> bytes:
        kind = x25519.X25519PrivateKey if self is X25519 else x448.X448PrivateKey
        return kind.from_private_bytes(secret).public_key().public_bytes_raw()

    def exchange(self, secret: bytes, point: bytes) -> bytes:
        if self is X25519:
            peer = x25519.X25519PublicKey.from_public_bytes(point)
            return x25519.X25519PrivateKey.from_private_bytes(secret).exchange(peer)
        large_peer = x448.X448PublicKey.from_public_bytes(point)
        return x448.X448PrivateKey.from_private_bytes(secret).exchange(large_peer)


ED25519 = Edwards(
    "Ed25519",
    size=32,
    smallest_digest=32,
    public=ed25519.Ed25519PublicKey.from_public_bytes,
    private=ed25519.Ed25519PrivateKey.from_private_bytes,
)
ED448 = Edwards(
    "Ed448",
    size=57,
    smallest_digest=64,
    public=ed448.Ed448PublicKey.from_public_bytes,
    private=ed448.Ed448PrivateKey.from_private_bytes,
)
X25519 = Montgomery("X25519", 32)
X448 = Montgomery("X448", 56)

ED25519_OID = bytes.fromhex("2b06010401da470f01")
CURVE25519_OID = bytes.fromhex("2b060104019755010501")

WEIERSTRASS = {
    bytes.fromhex(oid): Weierstrass(name, (primitive.key_size + 7) // 8, primitive)
    for oid, name, primitive in (
        ("2a8648ce3d030107", "NIST P-256", ec.SECP256R1()),
        ("2b81040022", "NIST P-384", ec.SECP384R1()),
        ("2b81040023", "NIST P-521", ec.SECP521R1()),
        ("2b2403030208010107", "brainpoolP256r1", ec.BrainpoolP256R1()),
        ("2b240303020801010b", "brainpoolP384r1", ec.BrainpoolP384R1()),
        ("2b240303020801010d", "brainpoolP512r1", ec.BrainpoolP512R1()),
        ("2b8104000a", "secp256k1", ec.SECP256K1()),
    )
}
EDWARDS = {
    ED25519_OID: ED25519,
    bytes.fromhex("2b6570"): ED25519,  # 1.3.101.112
    bytes.fromhex("2b6571"): ED448,  # 1.3.101.113
}
MONTGOMERY = {
    CURVE25519_OID: X25519,
    bytes.fromhex("2b656e"): X25519,  # 1.3.101.110
    bytes.fromhex("2b656f"): X448,  # 1.3.101.111
}


def native_point(octets: bytes, size: int) -> bytes:
    """A point from an MPI. GnuPG writes the 448-bit curves without the 0x40 prefix."""
    if len(octets) == size + 1 and octets.startswith(NATIVE_PREFIX):
        return octets[1:]
    return octets.rjust(size, b"\0")
