"""Writing armor."""

from collections.abc import Iterator
from enum import StrEnum

import pybase64

from pgpgui.openpgp.armor.checksum import Checksum
from pgpgui.openpgp.streams import Chunks, regroup

_LINE = 64  # As GnuPG writes; section 6 allows 76.
_OCTETS_AT_ONCE = 48 * 4096  # Whole lines.


class Label(StrEnum):
    MESSAGE = "MESSAGE"
    PUBLIC_KEY = "PUBLIC KEY BLOCK"
    SECRET_KEY = "PRIVATE KEY BLOCK"  # noqa: S105 - not a password
    SIGNATURE = "SIGNATURE"
    CLEARTEXT = "SIGNED MESSAGE"


def begin_line(label: Label) -> bytes:
    return f"-----BEGIN PGP {label}-----\n".encode()


def armor(label: Label, chunks: Chunks, *, checksum: bool) -> Iterator[bytes]:
    """GnuPG 2.2 misreads some armor without the checksum; RFC 9580 forbids it on its formats."""
    crc = Checksum()
    yield begin_line(label) + b"\n"
    for piece in filter(None, regroup(chunks, _OCTETS_AT_ONCE)):
        if checksum:
            crc.update(piece)
        yield pybase64.b64encode(piece, wrapcol=_LINE) + b"\n"
    if checksum:
        yield b"=" + crc.letters + b"\n"
    yield f"-----END PGP {label}-----\n".encode()


def armored(label: Label, data: bytes, *, checksum: bool) -> bytes:
    return b"".join(armor(label, [data], checksum=checksum))
