"""The fields that depend on a public-key algorithm, and string-to-key specifiers."""

from collections.abc import Callable, Mapping, Sequence

from pgpgui.openpgp.crypto import algorithms as pk
from pgpgui.openpgp.crypto import s2k
from pgpgui.openpgp.dissect import names
from pgpgui.openpgp.dissect.fields import Reader, as_hex, as_text

Part = Callable[[Reader], object]
Layouts = Mapping[int, Sequence[Part]]


def _mpis(*titles: str) -> list[Part]:
    def part(title: str) -> Part:
        return lambda reader: reader.mpi(title)

    return [part(title) for title in titles]


def _fixed(title: str, size: int) -> Part:
    return lambda reader: reader.octets(title, size)


def _curve(reader: Reader) -> None:
    reader.counted("Curve", names.curve)


def _kdf(reader: Reader) -> None:
    def show(data: bytes) -> str:
        is_known = len(data) == 3 and data[0] == 1
        return f"{names.hash_(data[1])}, {names.cipher(data[2])}" if is_known else as_hex(data)

    reader.counted("Key derivation", show)


def _wrapped(reader: Reader) -> None:
    reader.counted("Wrapped session key")


KEYS: Layouts = {
    **dict.fromkeys(pk.RSA_FAMILY, _mpis("Modulus n", "Exponent e")),
    **dict.fromkeys(pk.ELGAMAL_FAMILY, _mpis("Prime p", "Generator g", "Public value y")),
    pk.DSA: _mpis("Prime p", "Order q", "Generator g", "Public value y"),
    pk.ECDH: [_curve, *_mpis("Point"), _kdf],
    **{each: [_curve, *_mpis("Point")] for each in (pk.ECDSA, pk.EDDSA_LEGACY)},
    pk.X25519: [_fixed("Point", 32)],
    pk.X448: [_fixed("Point", 56)],
    pk.ED25519: [_fixed("Point", 32)],
    pk.ED448: [_fixed("Point", 57)],
    pk.MLDSA65: [_fixed("Ed25519 point", 32), _fixed("ML-DSA key", 1952)],
    pk.MLDSA87: [_fixed("Ed448 point", 57), _fixed("ML-DSA key", 2592)],
    pk.MLKEM768: [_fixed("X25519 point", 32), _fixed("ML-KEM key", 1184)],
    pk.MLKEM1024: [_fixed("X448 point", 56), _fixed("ML-KEM key", 1568)],
}
SIGNATURES: Layouts = {
    **dict.fromkeys(pk.RSA_FAMILY, _mpis("Signature value")),
    **{
        each: _mpis("Signature value r", "Signature value s")
        for each in (pk.DSA, pk.ECDSA, pk.EDDSA_LEGACY, *pk.ELGAMAL_FAMILY)
    },
    pk.ED25519: [_fixed("Signature value", 64)],
    pk.ED448: [_fixed("Signature value", 114)],
    pk.MLDSA65: [_fixed("Ed25519 signature", 64), _fixed("ML-DSA signature", 3309)],
    pk.MLDSA87: [_fixed("Ed448 signature", 114), _fixed("ML-DSA signature", 4627)],
}
SESSION_KEYS: Layouts = {
    **dict.fromkeys(pk.RSA_FAMILY, _mpis("Encrypted session key")),
    **dict.fromkeys(pk.ELGAMAL_FAMILY, _mpis("Ephemeral value", "Encrypted session key")),
    pk.ECDH: [*_mpis("Ephemeral point"), _wrapped],
    pk.X25519: [_fixed("Ephemeral point", 32), _wrapped],
    pk.X448: [_fixed("Ephemeral point", 56), _wrapped],
    pk.MLKEM768: [_fixed("Ephemeral point", 32), _fixed("ML-KEM ciphertext", 1088), _wrapped],
    pk.MLKEM1024: [_fixed("Ephemeral point", 56), _fixed("ML-KEM ciphertext", 1568), _wrapped],
}


def read_numbers(reader: Reader, layouts: Layouts, algorithm: int) -> None:
    if algorithm not in layouts:
        reader.unexplained("Fields of this algorithm")
    for part in layouts.get(algorithm, ()):
        part(reader)


_S2K_KINDS = {
    s2k.SIMPLE: "simple",
    s2k.SALTED: "salted",
    s2k.ITERATED: "iterated and salted",
    s2k.ARGON2: "Argon2",
    s2k.GNU: "GnuPG extension",
}


def read_s2k(reader: Reader) -> int | None:
    """Section 3.7.1. Returns its kind, or None for one whose length is unknown."""
    with reader.group("String-to-key") as group:
        kind = reader.number("Kind", 1, names.one_of(_S2K_KINDS))
        group.value = _S2K_KINDS.get(kind, "unknown")
        if kind == s2k.ARGON2:
            reader.octets("Salt", 16)
            reader.number("Passes")
            reader.number("Lanes")
            reader.number("Memory", 1, lambda exponent: f"{1 << exponent:,} KiB")
        elif kind in _S2K_KINDS:
            reader.number("Hash algorithm", 1, names.hash_)
        if kind in (s2k.SALTED, s2k.ITERATED):
            reader.octets("Salt", 8)
        if kind == s2k.ITERATED:
            reader.number("Count", 1, lambda coded: f"{s2k.HashedS2k(kind, 0, b'', coded).count:,}")
        if kind == s2k.GNU:
            reader.octets("Marker", 3, as_text)
            reader.number("Secret", 1, names.one_of({1: "kept elsewhere", 2: "on a smart card"}))
    return kind if kind in _S2K_KINDS else None
