"""The fields that depend on a public-key algorithm, and string-to-key specifiers."""

from collections.abc import Callable, Mapping, Sequence

from pgpgui.language import later, tr, tr_as
from pgpgui.openpgp.crypto import algorithms as pk
from pgpgui.openpgp.crypto import s2k
from pgpgui.openpgp.dissect import names
from pgpgui.openpgp.dissect.fields import Reader, as_hex, as_text

Part = Callable[[Reader], object]
Layouts = Mapping[int, Sequence[Part]]


def _mpis(*titles: str) -> list[Part]:
    def part(title: str) -> Part:
        return lambda reader: reader.mpi(tr(title))

    return [part(title) for title in titles]


def _fixed(title: str, size: int) -> Part:
    return lambda reader: reader.octets(tr(title), size)


def _curve(reader: Reader) -> None:
    reader.counted(tr("Curve"), names.curve)


def _kdf(reader: Reader) -> None:
    def show(data: bytes) -> str:
        is_known = len(data) == 3 and data[0] == 1
        return f"{names.hash_(data[1])}, {names.cipher(data[2])}" if is_known else as_hex(data)

    reader.counted(tr("Key derivation"), show)


def _wrapped(reader: Reader) -> None:
    reader.counted(tr("Wrapped session key"))


KEYS: Layouts = {
    **dict.fromkeys(pk.RSA_FAMILY, _mpis(later("Modulus n"), later("Exponent e"))),
    **dict.fromkeys(
        pk.ELGAMAL_FAMILY, _mpis(later("Prime p"), later("Generator g"), later("Public value y"))
    ),
    pk.DSA: _mpis(
        later("Prime p"), later("Order q"), later("Generator g"), later("Public value y")
    ),
    pk.ECDH: [_curve, *_mpis(later("Point")), _kdf],
    **{each: [_curve, *_mpis(later("Point"))] for each in (pk.ECDSA, pk.EDDSA_LEGACY)},
    pk.X25519: [_fixed(later("Point"), 32)],
    pk.X448: [_fixed(later("Point"), 56)],
    pk.ED25519: [_fixed(later("Point"), 32)],
    pk.ED448: [_fixed(later("Point"), 57)],
    pk.MLDSA65: [_fixed(later("Ed25519 point"), 32), _fixed(later("ML-DSA key"), 1952)],
    pk.MLDSA87: [_fixed(later("Ed448 point"), 57), _fixed(later("ML-DSA key"), 2592)],
    pk.MLKEM768: [_fixed(later("X25519 point"), 32), _fixed(later("ML-KEM key"), 1184)],
    pk.MLKEM1024: [_fixed(later("X448 point"), 56), _fixed(later("ML-KEM key"), 1568)],
}
SIGNATURES: Layouts = {
    **dict.fromkeys(pk.RSA_FAMILY, _mpis(later("Signature value"))),
    **{
        each: _mpis(later("Signature value r"), later("Signature value s"))
        for each in (pk.DSA, pk.ECDSA, pk.EDDSA_LEGACY, *pk.ELGAMAL_FAMILY)
    },
    pk.ED25519: [_fixed(later("Signature value"), 64)],
    pk.ED448: [_fixed(later("Signature value"), 114)],
    pk.MLDSA65: [_fixed(later("Ed25519 signature"), 64), _fixed(later("ML-DSA signature"), 3309)],
    pk.MLDSA87: [_fixed(later("Ed448 signature"), 114), _fixed(later("ML-DSA signature"), 4627)],
}
SESSION_KEYS: Layouts = {
    **dict.fromkeys(pk.RSA_FAMILY, _mpis(later("Encrypted session key"))),
    **dict.fromkeys(
        pk.ELGAMAL_FAMILY, _mpis(later("Ephemeral value"), later("Encrypted session key"))
    ),
    pk.ECDH: [*_mpis(later("Ephemeral point")), _wrapped],
    pk.X25519: [_fixed(later("Ephemeral point"), 32), _wrapped],
    pk.X448: [_fixed(later("Ephemeral point"), 56), _wrapped],
    pk.MLKEM768: [
        _fixed(later("Ephemeral point"), 32),
        _fixed(later("ML-KEM ciphertext"), 1088),
        _wrapped,
    ],
    pk.MLKEM1024: [
        _fixed(later("Ephemeral point"), 56),
        _fixed(later("ML-KEM ciphertext"), 1568),
        _wrapped,
    ],
}


def read_numbers(reader: Reader, layouts: Layouts, algorithm: int) -> None:
    if algorithm not in layouts:
        reader.unexplained(tr("Fields of this algorithm"))
    for part in layouts.get(algorithm, ()):
        part(reader)


_S2K_KINDS = {
    s2k.SIMPLE: later("simple"),
    s2k.SALTED: later("salted"),
    s2k.ITERATED: later("iterated and salted"),
    s2k.ARGON2: "Argon2",
    s2k.GNU: later("GnuPG extension"),
}


def read_s2k(reader: Reader) -> int | None:
    """Section 3.7.1. Returns its kind, or None for one whose length is unknown."""
    with reader.group(tr("String-to-key")) as group:
        kind = reader.number(tr_as("field of a string-to-key", "Kind"), 1, names.one_of(_S2K_KINDS))
        group.value = tr(_S2K_KINDS[kind]) if kind in _S2K_KINDS else names.unknown()
        if kind == s2k.ARGON2:
            reader.octets(tr("Salt"), 16)
            reader.number(tr_as("field of a string-to-key", "Passes"))
            reader.number(tr_as("field of a string-to-key", "Lanes"))
            reader.number(tr("Memory"), 1, lambda exponent: f"{1 << exponent:,} KiB")
        elif kind in _S2K_KINDS:
            reader.number(tr("Hash algorithm"), 1, names.hash_)
        if kind in (s2k.SALTED, s2k.ITERATED):
            reader.octets(tr("Salt"), 8)
        if kind == s2k.ITERATED:
            reader.number(
                tr_as("field of a string-to-key", "Count"),
                1,
                lambda coded: f"{s2k.HashedS2k(kind, 0, b'', coded).count:,}",
            )
        if kind == s2k.GNU:
            reader.octets(tr("Marker"), 3, as_text)
            reader.number(
                tr_as("field of a string-to-key", "Secret"),
                1,
                names.one_of({1: later("kept elsewhere"), 2: later("on a smart card")}),
            )
    return kind if kind in _S2K_KINDS else None
