"""The RFC's names for numbers."""

from collections.abc import Callable, Mapping

from pgpgui.language import later, listed, tr, tr_as, tr_count
from pgpgui.openpgp.crypto import aead, algorithms, ciphers, curves, hashes
from pgpgui.openpgp.packets import compressed
from pgpgui.openpgp.text import moment

Show = Callable[[int], str]

DAY = 86400
_FIRST_PRIVATE_TAG = 60
_PACKETS = {
    # Translators: the kinds of packet, from RFC 9580 section 5.
    1: later("Public-key encrypted session key"),
    2: later("Signature"),
    3: later("Symmetric-key encrypted session key"),
    4: later("One-pass signature"),
    5: later("Secret key"),
    6: later("Public key"),
    7: later("Secret subkey"),
    8: later("Compressed data"),
    9: later("Symmetrically encrypted data"),
    10: later("Marker"),
    11: later("Literal data"),
    12: later("Trust"),
    13: later("User ID"),
    14: later("Public subkey"),
    16: later("Comment"),
    17: later("User attribute"),
    18: later("Encrypted, integrity-protected data"),
    19: later("Modification detection code"),
    20: later("OCB-encrypted data (LibrePGP)"),
    21: later("Padding"),
}
SIGNATURE_TYPES = {
    # Translators: the types of signature, from RFC 9580 section 5.2.1.
    0x00: later("Binary document"),
    0x01: later("Text document"),
    0x02: later("Standalone"),
    0x10: later("Generic certification"),
    0x11: later("Persona certification"),
    0x12: later("Casual certification"),
    0x13: later("Positive certification"),
    0x18: later("Subkey binding"),
    0x19: later("Primary key binding"),
    0x1F: later("Direct key"),
    0x20: later("Key revocation"),
    0x28: later("Subkey revocation"),
    0x30: later("Certification revocation"),
    0x40: later("Timestamp"),
    0x50: later("Third-party confirmation"),
}


def packet(tag: int) -> str:
    if tag in _PACKETS:
        return tr(_PACKETS[tag])
    return tr("Private packet") if tag >= _FIRST_PRIVATE_TAG else tr("Unknown packet")


def signature_type(number: int) -> str:
    name = tr(SIGNATURE_TYPES.get(number, "")) or tr_as("type of signature", "Unknown")
    return f"{name} (0x{number:02X})"


def unknown() -> str:
    return tr_as("a number in a packet", "unknown")


def none() -> str:
    return tr_as("what a field of a packet holds", "none")


def one_of(names: Mapping[int, str]) -> Show:
    return lambda number: f"{tr(names[number]) if number in names else unknown()} ({number})"


def bits(names: Mapping[int, str]) -> Callable[[bytes], str]:
    """Flags, of which the first octet holds the lowest."""

    def show(data: bytes) -> str:
        flags = int.from_bytes(data[:8], "little")
        found = (1 << at for at in range(flags.bit_length()) if flags & (1 << at))
        return listed(tr(names[bit]) if bit in names else f"0x{bit:02X}" for bit in found) or none()

    return show


def _with_number(name: Show) -> Show:
    def show(number: int) -> str:
        text = name(number)
        return f"{unknown() if text == f'#{number}' else text} ({number})"

    return show


algorithm = _with_number(algorithms.name)
cipher = _with_number(lambda number: ciphers.name(number) if number else none())
hash_ = _with_number(hashes.name)
mode = one_of({number: each.name for number, each in aead.MODES.items()})
compression = one_of(compressed.NAMES)


def time(timestamp: int) -> str:
    return f"{moment(timestamp):%Y-%m-%d %H:%M:%S} UTC"


def duration(seconds: int) -> str:
    if not seconds:
        return tr_as("when it expires", "never")
    days = seconds // DAY
    return tr_count(
        "after {days} day ({seconds} s)",
        "after {days} days ({seconds} s)",
        days,
        days=f"{days:,}",
        seconds=f"{seconds:,}",
    )


def curve(oid: bytes) -> str:
    known = curves.WEIERSTRASS.get(oid) or curves.EDWARDS.get(oid) or curves.MONTGOMERY.get(oid)
    return f"{known.name if known else unknown()} ({_dotted(oid)})"


def _dotted(oid: bytes) -> str:
    """Each arc has seven bits to an octet, and the first two share one number (section 9.2)."""
    arcs, arc = [], 0
    for octet in oid:
        arc = (arc << 7) | (octet & 0x7F)
        if octet < 0x80:
            arcs.append(arc)
            arc = 0
    if not arcs:
        return tr("empty")
    first, second = divmod(arcs[0], 40)
    return ".".join(map(str, (first, second, *arcs[1:])))
