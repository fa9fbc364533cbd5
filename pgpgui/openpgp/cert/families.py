"""The algorithms that new keys and subkeys are made with, in pairs that sign and encrypt."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from pgpgui.openpgp.crypto import algorithms, curves, ecdh, ecdsa, rsa
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import UnlockedKey


@dataclass(frozen=True)
class Recipe:
    algorithm: int
    # Makes the public and secret fields, where the algorithm leaves the size or curve open.
    fields: Callable[[], tuple[bytes, bytes]] | None = None

    def make(self, version: int, created: int) -> UnlockedKey:
        if self.fields is None:
            return UnlockedKey.generate(version, self.algorithm, created)
        public, secret = self.fields()
        return UnlockedKey(PublicKey.build(version, created, self.algorithm, public), secret)


@dataclass(frozen=True)
class Family:
    signing: Recipe
    encryption: Recipe


def _rsa(bits: int) -> Family:
    recipe = Recipe(algorithms.RSA, partial(rsa.generate, bits))
    return Family(recipe, recipe)


def _weierstrass(oid: bytes) -> Family:
    return Family(
        Recipe(algorithms.ECDSA, partial(ecdsa.generate, oid)),
        Recipe(algorithms.ECDH, partial(ecdh.generate_weierstrass, oid)),
    )


CURVE25519, CURVE448, USUAL_RSA = "Curve25519", "Ed448, X448", "RSA 3072"
POST_QUANTUM = "ML-DSA-65, ML-KEM-768"

CLASSIC = {
    **{f"RSA {bits}": _rsa(bits) for bits in (2048, 3072, 4096)},
    **{
        curve.name: _weierstrass(oid)
        for oid, curve in curves.WEIERSTRASS.items()
        if curve.name != "secp256k1"  # RFC 9580 does not list it.
    },
}
"""Each is named as the `Material` of its keys is, less "ECDSA" or "ECDH"."""

_CURVE448 = Family(Recipe(algorithms.ED448), Recipe(algorithms.X448))

FAMILIES = {
    4: {
        CURVE25519: Family(Recipe(algorithms.EDDSA_LEGACY), Recipe(algorithms.ECDH)),
        **CLASSIC,
        CURVE448: _CURVE448,
    },
    6: {
        CURVE25519: Family(Recipe(algorithms.ED25519), Recipe(algorithms.X25519)),
        **CLASSIC,
        CURVE448: _CURVE448,
        POST_QUANTUM: Family(Recipe(algorithms.MLDSA65), Recipe(algorithms.MLKEM768)),
        "ML-DSA-87, ML-KEM-1024": Family(Recipe(algorithms.MLDSA87), Recipe(algorithms.MLKEM1024)),
    },
}
"""By key version and name."""


def family_of(key: PublicKey, version: int) -> str | None:
    """The name of the family that succeeds `key` in a certificate of this version."""
    name = key.material.name.removeprefix("ECDSA ").removeprefix("ECDH ")
    if name in CLASSIC:
        return name
    if key.algorithm in algorithms.BEFORE_CURVES:  # DSA, Elgamal, and RSA of another size.
        return USUAL_RSA
    for name, family in FAMILIES[version].items():
        pair = family.signing.algorithm, family.encryption.algorithm
        if name not in CLASSIC and key.algorithm in pair:
            return name
    return None
