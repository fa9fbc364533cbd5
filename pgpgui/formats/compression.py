"""Reading gzip, bzip2 and xz files, since some projects sign an archive before compressing it.

The standard library's file readers pass over whatever follows the compressed data. That would be
a part of the download which no signature covers, so here it is an error.
"""

import bz2
import lzma
import zlib
from collections.abc import Iterator

from pgpgui.language import later, tr
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.streams import CHUNK, Chunks, Source

HEAD = 6
_GZIP, _BZIP2, _XZ = b"\x1f\x8b", b"BZh", b"\xfd7zXZ\0"
_XZ_MEMORY = 256 << 20  # `xz -9` needs 65 MiB.
_FREE_SIZE, _RATIO = 256 << 20, 200  # Source code shrinks to about a tenth.
_DAMAGED = later("The compressed file is damaged.")


def is_compressed(head: bytes) -> bool:
    return head.startswith((_GZIP, _BZIP2, _XZ))


def decompress(chunks: Chunks) -> Iterator[bytes]:
    """Parallel compressors write several streams in a row."""
    source, size, rest = Source(chunks), 0, b""
    while rest := (rest + source.read(max(0, HEAD - len(rest)))):
        if not is_compressed(rest):
            raise BadData(tr(_DAMAGED))
        stream = _Stream(rest)
        for data in stream.read(source):
            size += len(data)
            if size > _FREE_SIZE + _RATIO * source.position:
                raise LimitExceeded(
                    tr(
                        "The signature may be for this file uncompressed, but it grows too large "
                        "to check that here. Decompress it first."
                    )
                )
            yield data
        rest = stream.rest


class _Stream:
    def __init__(self, start: bytes) -> None:
        self._start, self.rest = start, b""

    def read(self, source: Source) -> Iterator[bytes]:
        try:
            yield from self._inflate(source) if self._start[:2] == _GZIP else self._unpack(source)
        except (zlib.error, lzma.LZMAError, OSError):
            raise BadData(tr(_DAMAGED)) from None

    def _inflate(self, source: Source) -> Iterator[bytes]:
        unpacker, data = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS), self._start
        while not unpacker.eof:
            output = unpacker.decompress(data, CHUNK)
            if not (data or output or unpacker.eof):
                raise BadData(tr(_DAMAGED))
            yield output
            data = b"" if unpacker.eof else unpacker.unconsumed_tail or source.some()
        self.rest = unpacker.unused_data

    def _unpack(self, source: Source) -> Iterator[bytes]:
        is_xz = self._start.startswith(_XZ)
        unpacker = lzma.LZMADecompressor(memlimit=_XZ_MEMORY) if is_xz else bz2.BZ2Decompressor()
        yield unpacker.decompress(self._start, CHUNK)
        while not unpacker.eof:
            data = source.some() if unpacker.needs_input else b""
            if unpacker.needs_input and not data:
                raise BadData(tr(_DAMAGED))
            yield unpacker.decompress(data, CHUNK)
        self.rest = unpacker.unused_data
