"""The RFC's names for numbers."""

from collections.abc import Callable, Mapping

from pgpgui.openpgp.crypto import aead, algorithms, ciphers, curves, hashes
from pgpgui.openpgp.packets import compressed
from pgpgui.openpgp.text import moment

Show = Callable[[int], str]

DAY = 86400
_FIRST_PRIVATE_TAG = 60
_PACKETS = {
    1: "Public-key encrypted session key",
    2: "Signature",
    3: "Symmetric-key encrypted session key",
    4: "One-pass signature",
    5: "Secret key",
    6: "Public key",
    7: "Secret subkey",
    8: "Compressed data",
    9: "Symmetrically encrypted data",
    10: "Marker",
    11: "Literal data",
    12: "Trust",
    13: "User ID",
    14: "Public subkey",
    16: "Comment",
    17: "User attribute",
    18: "Encrypted, integrity-protected data",
    19: "Modification detection code",
    20: "OCB-encrypted data (LibrePGP)",
    21: "Padding",
}
SIGNATURE_TYPES = {
    0x00: "Binary document",
    0x01: "Text document",
    0x02: "Standalone",
    0x10: "Generic certification",
    0x11: "Persona certification",
    0x12: "Casual certification",
    0x13: "Positive certification",
    0x18: "Subkey binding",
    0x19: "Primary key binding",
    0x1F: "Direct key",
    0x20: "Key revocation",
    0x28: "Subkey revocation",
    0x30: "Certification revocation",
    0x40: "Timestamp",
    0x50: "Third-party confirmation",
}


def packet(tag: int) -> str:
    return _PACKETS.get(tag, f"{'Private' if tag >= _FIRST_PRIVATE_TAG else 'Unknown'} packet")


def signature_type(number: int) -> str:
    return f"{SIGNATURE_TYPES.get(number, 'Unknown')} (0x{number:02X})"


def one_of(names: Mapping[int, str]) -> Show:
    return lambda number: f"{names.get(number, 'unknown')} ({number})"


def bits(names: Mapping[int, str]) -> Callable[[bytes], str]:
    """Flags, of which the first octet holds the lowest."""

    def show(data: bytes) -> str:
        flags = int.from_bytes(data[:8], "little")
        found = (1 << at for at in range(flags.bit_length()) if flags & (1 << at))
        return ", ".join(names.get(bit, f"0x{bit:02X}") for bit in found) or "none"

    return show


def _with_number(name: Show) -> Show:
    def show(number: int) -> str:
        text = name(number)
        return f"{'unknown' if text.startswith('number') else text} ({number})"

    return show


algorithm = _with_number(algorithms.name)
cipher = _with_number(lambda number: ciphers.name(number) if number else "none")
hash_ = _with_number(hashes.name)
mode = one_of({number: each.name for number, each in aead.MODES.items()})
compression = one_of(compressed.NAMES)


def time(timestamp: int) -> str:
    return f"{moment(timestamp):%Y-%m-%d %H:%M:%S} UTC"


def duration(seconds: int) -> str:
    return f"after {seconds // DAY:,} days ({seconds:,} s)" if seconds else "never"


def curve(oid: bytes) -> str:
    known = curves.WEIERSTRASS.get(oid) or curves.EDWARDS.get(oid) or curves.MONTGOMERY.get(oid)
    return f"{known.name if known else 'unknown'} ({_dotted(oid)})"


def _dotted(oid: bytes) -> str:
    """Each arc has seven bits to an octet, and the first two share one number (section 9.2)."""
    arcs, arc = [], 0
    for octet in oid:
        arc = (arc << 7) | (octet & 0x7F)
        if octet < 0x80:
            arcs.append(arc)
            arc = 0
    if not arcs:
        return "empty"
    first, second = divmod(arcs[0], 40)
    return ".".join(map(str, (first, second, *arcs[1:])))
