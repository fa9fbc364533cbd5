"""Writing armor."""

from collections.abc import Iterator
from enum import StrEnum

import pybase64

from pgpgui.openpgp.streams import Chunks, regroup

_LINE = 64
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
    import anycrc  # Slow to import, and reading never needs it.

    crc24 = anycrc.Model("CRC24-OPENPGP")
    crc = crc24.calc(b"")
    yield begin_line(label) + b"\n"
    for piece in filter(None, regroup(chunks, _OCTETS_AT_ONCE)):
        if checksum:
            crc = crc24.calc(piece, crc)
        yield pybase64.b64encode(piece, wrapcol=_LINE) + b"\n"
    if checksum:
        yield b"=" + pybase64.b64encode(crc.to_bytes(3)) + b"\n"
    yield f"-----END PGP {label}-----\n".encode()


def armored(label: Label, data: bytes, *, checksum: bool) -> bytes:
    return b"".join(armor(label, [data], checksum=checksum))
