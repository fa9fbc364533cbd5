"""The keys that a card can hold, and their numbers as the card writes them."""

from dataclasses import dataclass
from typing import Self

from pgpgui.cards import tlv
from pgpgui.cards.errors import CardError, Garbled
from pgpgui.language import tr
from pgpgui.openpgp.crypto import curves, ecdh
from pgpgui.openpgp.crypto.algorithms import ECDH, ECDSA, EDDSA_LEGACY, RSA
from pgpgui.openpgp.crypto.rsa import Rsa
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import UnlockedKey
from pgpgui.openpgp.wire import Cursor, counted, mpi, octets

RSA_SIZES = (2048, 3072, 4096)
_USUAL_RSA_FORM = bytes([0, 32, 0])  # The bits of the exponent, and the plainest import format.
_WITH_MODULUS, _WITH_CRT = 1, 2  # Bits of an RSA import format (section 4.4.3.9).
_WITH_PUBLIC = b"\xff"  # The import format of a curve that needs the point as well.
_PUBLIC_KEY, _MODULUS, _EXPONENT, _POINT = 0x7F49, 0x81, 0x82, 0x86  # Section 7.2.14.

_CURVES: dict[tuple[int, bytes], curves.Weierstrass | curves.Edwards | curves.Montgomery] = {
    (EDDSA_LEGACY, curves.ED25519_OID): curves.ED25519,
    (ECDH, curves.CURVE25519_OID): curves.X25519,
    **{(use, oid): curve for oid, curve in curves.WEIERSTRASS.items() for use in (ECDSA, ECDH)},
}


@dataclass(frozen=True)
class Kind:
    algorithm: int
    oid: bytes = b""
    bits: int = 0  # Of an RSA modulus.

    @classmethod
    def of(cls, key: PublicKey) -> Self:
        """Raises, with the reason, for a key that no card can hold."""
        if key.material.post_quantum:
            raise CardError(tr("No OpenPGP card can hold a post-quantum key."))
        if key.version != 4:
            raise CardError(
                tr(
                    "OpenPGP cards hold only keys of version 4; this one is of version {version}.",
                    version=key.version,
                )
            )
        if isinstance(key.material, Rsa):
            return cls(RSA, bits=key.material.modulus_bits)
        if key.algorithm in (ECDH, ECDSA, EDDSA_LEGACY) and key.material.supported:
            oid = Cursor(key.fields).counted()
            if (key.algorithm, oid) in _CURVES:
                return cls(key.algorithm, oid)
        raise CardError(
            tr("OpenPGP cards cannot hold {algorithm} keys.", algorithm=key.material.name)
        )

    @classmethod
    def read(cls, attributes: bytes) -> Self | None:
        """From a slot's algorithm attributes (section 4.4.3.9); None if we do not know it."""
        if attributes[:1] == bytes([RSA]):
            return cls(RSA, bits=int.from_bytes(attributes[1:3]))
        # An import format may follow, which some YubiKeys fill at random.
        forms = attributes, attributes[:-1]
        return next((cls(use, oid) for use, oid in _CURVES if bytes([use, *oid]) in forms), None)

    @property
    def name(self) -> str:
        return f"RSA {self.bits}" if self.bits else _CURVES[self.algorithm, self.oid].name

    @property
    def size(self) -> int:
        """Of the modulus or of one coordinate, in octets."""
        return (self.bits + 7) // 8 or _CURVES[self.algorithm, self.oid].size

    def attributes(self, present: bytes) -> bytes:
        """To set in place of the `present` ones, whose RSA import format the card takes."""
        if not self.bits:
            return bytes([self.algorithm]) + self.oid
        form = present[3:] if present[:1] == bytes([RSA]) else _USUAL_RSA_FORM
        return bytes([RSA]) + self.bits.to_bytes(2) + form

    def public_key(self, reply: bytes, created: int) -> PublicKey:
        """From the card's answer to generating one."""
        numbers = tlv.decode(reply, _PUBLIC_KEY)
        if not all(map(numbers.get, (_MODULUS, _EXPONENT) if self.bits else (_POINT,))):
            raise Garbled
        if self.bits:
            fields = mpi(numbers[_MODULUS]) + mpi(numbers[_EXPONENT])
        elif self.oid in curves.WEIERSTRASS:
            fields = counted(self.oid) + mpi(numbers[_POINT])
        else:
            point = curves.native_point(numbers[_POINT], self.size)
            fields = counted(self.oid) + mpi(curves.NATIVE_PREFIX + point)
        if self.algorithm == ECDH:
            fields += counted(ecdh.standard_kdf(self.size))
        return PublicKey.build(4, created, self.algorithm, fields)


FOR_NEW_KEYS = {
    "Curve25519": (Kind(EDDSA_LEGACY, curves.ED25519_OID), Kind(ECDH, curves.CURVE25519_OID)),
    **{f"RSA {bits}": (Kind(RSA, bits=bits),) * 2 for bits in RSA_SIZES},
    **{
        curve.name: (Kind(ECDSA, oid), Kind(ECDH, oid))
        for oid, curve in curves.WEIERSTRASS.items()
        if curve.name != "secp256k1"  # RFC 9580 does not list it.
    },
}
"""One that signs and one that decrypts."""


def require_importable(key: PublicKey) -> Kind:
    kind, material = Kind.of(key), key.material
    if isinstance(material, Rsa) and (kind.bits not in RSA_SIZES or material.e != 65537):
        text = tr("Cards take RSA keys of 2048, 3072 or 4096 bits, with the exponent 65537.")
        raise CardError(text)
    return kind


def secret_numbers(key: UnlockedKey, attributes: bytes) -> dict[int, bytes]:
    """By their tags, in the format that the slot's attributes ask for (section 4.4.3.12)."""
    kind, material, fields = Kind.of(key.public), key.public.material, Cursor(key.fields)
    if isinstance(material, Rsa):
        return _rsa_numbers(material, fields, attributes)
    scalar = fields.mpi().to_bytes(kind.size)
    public = Cursor(key.public.fields)
    _, point = public.counted(), public.mpi_octets()
    if kind.oid == curves.CURVE25519_OID:
        # Cards take it big-endian, as OpenPGP stores it. Some programs stored it the other way.
        is_right = curves.X25519.point(scalar[::-1]) == curves.native_point(point, kind.size)
        scalar = scalar if is_right else scalar[::-1]
    return {0x92: scalar, 0x99: point} if attributes.endswith(_WITH_PUBLIC) else {0x92: scalar}


def _rsa_numbers(public: Rsa, fields: Cursor, attributes: bytes) -> dict[int, bytes]:
    d, smaller, larger = fields.mpi(), fields.mpi(), fields.mpi()
    p, q = larger, smaller  # The order of PKCS #1, which is not OpenPGP's.
    exponent_bits, form = int.from_bytes(attributes[3:5]), int.from_bytes(attributes[5:6])
    half = public.modulus_bits // 16
    numbers = {0x91: (public.e, (exponent_bits + 7) // 8), 0x92: (p, half), 0x93: (q, half)}
    if form & _WITH_CRT:
        numbers |= {
            0x94: (pow(q, -1, p), half),
            0x95: (d % (p - 1), half),
            0x96: (d % (q - 1), half),
        }
    if form & _WITH_MODULUS:
        numbers[0x97] = public.n, 2 * half
    return {tag: octets(value).rjust(size, b"\0") for tag, (value, size) in numbers.items()}
