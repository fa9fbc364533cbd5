"""Public-key algorithms (section 9.1, and RFC 9980)."""

from collections.abc import Callable, Container
from functools import partial
from typing import NamedTuple

from pgpgui.openpgp.crypto import curves, dsa, ecdh, ecdsa, eddsa, elgamal, postquantum, rsa, xdh
from pgpgui.openpgp.crypto.material import Material, Named
from pgpgui.openpgp.wire import Cursor

RSA, RSA_ENCRYPT, RSA_SIGN, ELGAMAL, DSA, ECDH, ECDSA = 1, 2, 3, 16, 17, 18, 19
ELGAMAL_SIGN, EDDSA_LEGACY, X25519, X448, ED25519, ED448 = 20, 22, 25, 26, 27, 28
MLDSA65, MLDSA87, MLKEM768, MLKEM1024 = 30, 31, 35, 36

RSA_FAMILY = frozenset({RSA, RSA_ENCRYPT, RSA_SIGN})
ELGAMAL_FAMILY = frozenset({ELGAMAL, ELGAMAL_SIGN})
BEFORE_CURVES = RSA_FAMILY | ELGAMAL_FAMILY | {DSA}


class Algorithm(NamedTuple):
    name: str
    key_versions: Container[int] = ()
    read: Callable[[Cursor, int], Material] | None = None  # (fields, key version)
    generate: Callable[[], tuple[bytes, bytes]] | None = None  # Public and secret fields.


_ANY, _MODERN = (2, 3, 4, 5, 6), (4, 5, 6)
ALGORITHMS = {
    RSA: Algorithm("RSA", _ANY, lambda fields, _: rsa.Rsa(fields), partial(rsa.generate, 3072)),
    RSA_ENCRYPT: Algorithm("RSA", _ANY, lambda fields, _: rsa.Rsa(fields, signs=False)),
    RSA_SIGN: Algorithm("RSA", _ANY, lambda fields, _: rsa.Rsa(fields, encrypts=False)),
    8: Algorithm("Kyber (GnuPG)"),
    ELGAMAL: Algorithm("Elgamal", _MODERN, lambda fields, _: elgamal.Elgamal(fields)),
    DSA: Algorithm("DSA", _MODERN, lambda fields, _: dsa.Dsa(fields)),
    ECDH: Algorithm("ECDH", _MODERN, ecdh.read, ecdh.generate_curve25519),
    ECDSA: Algorithm("ECDSA", _MODERN, lambda fields, _: ecdsa.read(fields)),
    ELGAMAL_SIGN: Algorithm("Elgamal", _MODERN, lambda fields, _: elgamal.Elgamal(fields)),
    21: Algorithm("X9.42 Diffie-Hellman"),
    EDDSA_LEGACY: Algorithm(
        "EdDSA", (4, 5), lambda fields, _: eddsa.read_legacy(fields), eddsa.generate_legacy
    ),
    X25519: Algorithm(
        "X25519",
        _MODERN,
        lambda fields, _: xdh.Xdh(fields, curves.X25519),
        partial(xdh.generate_native, curves.X25519),
    ),
    X448: Algorithm(
        "X448",
        _MODERN,
        lambda fields, _: xdh.Xdh(fields, curves.X448),
        partial(xdh.generate_native, curves.X448),
    ),
    ED25519: Algorithm(
        "Ed25519",
        _MODERN,
        lambda fields, _: eddsa.read_native(fields, curves.ED25519),
        partial(xdh.generate_native, curves.ED25519),
    ),
    ED448: Algorithm(
        "Ed448",
        _MODERN,
        lambda fields, _: eddsa.read_native(fields, curves.ED448),
        partial(xdh.generate_native, curves.ED448),
    ),
    29: Algorithm("Kyber (GnuPG, #29)"),
    MLDSA65: Algorithm(
        "ML-DSA-65 + Ed25519",
        (6,),
        lambda fields, _: postquantum.CompositeSignature(fields, postquantum.MLDSA65),
        partial(postquantum.generate, postquantum.MLDSA65),
    ),
    MLDSA87: Algorithm(
        "ML-DSA-87 + Ed448",
        (6,),
        lambda fields, _: postquantum.CompositeSignature(fields, postquantum.MLDSA87),
        partial(postquantum.generate, postquantum.MLDSA87),
    ),
    32: Algorithm("SLH-DSA-SHAKE-128s"),
    33: Algorithm("SLH-DSA-SHAKE-128f"),
    34: Algorithm("SLH-DSA-SHAKE-256s"),
    MLKEM768: Algorithm(
        "ML-KEM-768 + X25519",
        (4, 6),
        lambda fields, _: postquantum.CompositeKem(fields, postquantum.MLKEM768),
        partial(postquantum.generate, postquantum.MLKEM768),
    ),
    MLKEM1024: Algorithm(
        "ML-KEM-1024 + X448",
        (6,),
        lambda fields, _: postquantum.CompositeKem(fields, postquantum.MLKEM1024),
        partial(postquantum.generate, postquantum.MLKEM1024),
    ),
}


def name(algorithm: int) -> str:
    return ALGORITHMS[algorithm].name if algorithm in ALGORITHMS else f"#{algorithm}"


def is_supported(algorithm: int) -> bool:
    return algorithm in ALGORITHMS and ALGORITHMS[algorithm].read is not None


def same_family(one: int, other: int) -> bool:
    return one == other or {one, other} <= RSA_FAMILY or {one, other} <= ELGAMAL_FAMILY


def read(algorithm: int, key_version: int, fields: Cursor) -> Material | None:
    """The material at the cursor, or None where we do not know how long it is."""
    entry = ALGORITHMS.get(algorithm)
    if entry is None or entry.read is None:
        return None
    material = entry.read(fields, key_version)
    if key_version not in entry.key_versions:
        return Named(f"{entry.name} (v{key_version})")
    return material
