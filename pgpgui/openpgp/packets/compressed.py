"""The body of a compressed data packet (sections 5.6 and 9.4)."""

import bz2
import zlib
from collections.abc import Iterator

from pgpgui.openpgp.errors import BadData, Truncated, Unsupported
from pgpgui.openpgp.streams import CHUNK, Chunks, Source

NONE, ZIP, ZLIB, BZIP2 = 0, 1, 2, 3
NAMES = {NONE: "uncompressed", ZIP: "ZIP", ZLIB: "ZLIB", BZIP2: "BZip2"}
_DAMAGED = "The compressed data is damaged."
# In bits. For zlib a negative one means bare Deflate, which is what ZIP is.
_FULL_WINDOW = 15
_PGP2_WINDOW = 13  # The most that PGP 2 can read.
_ISAL_LEVEL = 2


def compress(algorithm: int, chunks: Chunks) -> Iterator[bytes]:
    from isal import isal_zlib  # As small as zlib's level 3, and five times as fast.

    window = -_PGP2_WINDOW if algorithm == ZIP else _FULL_WINDOW
    is_bzip2 = algorithm == BZIP2
    packer = bz2.BZ2Compressor() if is_bzip2 else isal_zlib.compressobj(_ISAL_LEVEL, wbits=window)
    yield bytes([algorithm])
    yield from map(packer.compress, chunks)
    yield packer.flush()


def is_stored(body: Source) -> bool:
    """Whether the packet only wraps its data, which then cannot grow."""
    return body.peek(1) == bytes([NONE])


def decompress(body: Source) -> Iterator[bytes]:
    """Never makes more than one chunk at a time, however well the data compresses."""
    algorithm = body.exactly(1)[0]
    if algorithm not in NAMES:
        raise Unsupported(f"The compression algorithm number {algorithm} is not supported.")
    if algorithm == NONE:
        yield from body
    elif algorithm == BZIP2:
        yield from _bunzip(body)
    else:
        yield from _inflate(body, -_FULL_WINDOW if algorithm == ZIP else _FULL_WINDOW)
    body.drain()  # Some programs pad here to hide the length.


def _inflate(body: Source, window: int) -> Iterator[bytes]:
    unpacker = zlib.decompressobj(window)
    while not unpacker.eof:
        data = unpacker.unconsumed_tail or body.some()
        try:
            output = unpacker.decompress(data, CHUNK)
        except zlib.error:
            raise BadData(_DAMAGED) from None
        if not (data or output or unpacker.eof):
            raise Truncated
        yield output


def _bunzip(body: Source) -> Iterator[bytes]:
    unpacker = bz2.BZ2Decompressor()
    while not unpacker.eof:
        data = body.some() if unpacker.needs_input else b""
        if unpacker.needs_input and not data:
            raise Truncated
        try:
            output = unpacker.decompress(data, CHUNK)
        except OSError:
            raise BadData(_DAMAGED) from None
        yield output
