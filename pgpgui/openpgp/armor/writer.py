"""Writing armor."""

import hashlib
from collections.abc import Iterator
from enum import StrEnum

import pybase64

from pgpgui.openpgp.armor.checksum import Checksum
from pgpgui.openpgp.streams import Chunks, regroup

_LINE = 64  # As GnuPG writes; section 6 allows 76.
_OCTETS_AT_ONCE = 48 * 4096  # Whole lines.
_OCTETS_PER_LINE = 48
_PART_FRAME = 140  # More than a part's first and last lines, header and checksum take.


class Label(StrEnum):
    MESSAGE = "MESSAGE"
    PUBLIC_KEY = "PUBLIC KEY BLOCK"
    SECRET_KEY = "PRIVATE KEY BLOCK"  # noqa: S105 - not a password
    SIGNATURE = "SIGNATURE"
    CLEARTEXT = "SIGNED MESSAGE"


def begin_line(label: str) -> bytes:
    return f"-----BEGIN PGP {label}-----\n".encode()


def armor(label: str, chunks: Chunks, *, checksum: bool, headers: bytes = b"") -> Iterator[bytes]:
    """GnuPG 2.2 misreads some armor without the checksum; RFC 9580 forbids it on its formats."""
    crc = Checksum()
    yield begin_line(label) + headers + b"\n"
    for piece in filter(None, regroup(chunks, _OCTETS_AT_ONCE)):
        if checksum:
            crc.update(piece)
        yield pybase64.b64encode(piece, wrapcol=_LINE) + b"\n"
    if checksum:
        yield b"=" + crc.letters + b"\n"
    yield f"-----END PGP {label}-----\n".encode()


def armored(label: Label, data: bytes, *, checksum: bool) -> bytes:
    return b"".join(armor(label, [data], checksum=checksum))


def room_in_part(size: int) -> int:
    """The octets of data that a part of `size` octets of text holds."""
    return (size - _PART_FRAME) // (_LINE + 1) * _OCTETS_PER_LINE


def armor_in_parts(message: bytes, size: int, *, checksum: bool) -> list[bytes]:
    """As "PART X/Y" (RFC 4880 section 6.2), or as plain armor where one part would hold it all."""
    room = room_in_part(size)
    pieces = [message[at : at + room] for at in range(0, len(message), room)]
    if len(pieces) == 1:
        return [armored(Label.MESSAGE, message, checksum=checksum)]
    # The ID must follow from the message, so that it can leak nothing.
    headers = f"MessageID: {hashlib.sha256(message).hexdigest()[:32]}\n".encode()
    parts = []
    for number, piece in enumerate(pieces, 1):
        label = f"{Label.MESSAGE}, PART {number}/{len(pieces)}"
        parts.append(b"".join(armor(label, [piece], checksum=checksum, headers=headers)))
    return parts
