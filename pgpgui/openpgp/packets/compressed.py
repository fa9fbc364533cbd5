"""The body of a compressed data packet (sections 5.6 and 9.4)."""

import bz2
import zlib
from collections.abc import Iterator
from typing import Protocol

from pgpgui.language import later, tr
from pgpgui.openpgp.errors import BadData, Truncated, Unsupported
from pgpgui.openpgp.streams import CHUNK, Chunks, Source

NONE, ZIP, ZLIB, BZIP2 = 0, 1, 2, 3
NAMES = {NONE: later("uncompressed"), ZIP: "ZIP", ZLIB: "ZLIB", BZIP2: "BZip2"}
_DAMAGED = later("The compressed data is damaged.")
# In bits. For zlib a negative one means bare Deflate, which is what ZIP is.
_FULL_WINDOW = 15
_PGP2_WINDOW = 13  # The most that PGP 2 can read.
_ISAL_LEVEL, _ZLIB_LEVEL = 2, 3  # Their output is about as small.


class _Packer(Protocol):
    def compress(self, data: bytes, /) -> bytes: ...
    def flush(self) -> bytes: ...


def _deflater(window: int) -> _Packer:
    try:
        from isal import isal_zlib  # Five times as fast, but not built for every system.
    except ImportError:
        return zlib.compressobj(_ZLIB_LEVEL, wbits=window)
    return isal_zlib.compressobj(_ISAL_LEVEL, wbits=window)


def compress(algorithm: int, chunks: Chunks) -> Iterator[bytes]:
    window = -_PGP2_WINDOW if algorithm == ZIP else _FULL_WINDOW
    packer = bz2.BZ2Compressor() if algorithm == BZIP2 else _deflater(window)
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
        raise Unsupported(
            tr(
                "The compression algorithm number {number} is not supported.",
                number=algorithm,
            )
        )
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
            raise BadData(tr(_DAMAGED)) from None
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
            raise BadData(tr(_DAMAGED)) from None
        yield output
