"""Bounding the work that compressed data can cause (section 13.14).

Content under one layer of compression is free: it meets the limits of whoever takes it, and can be
cancelled there. Everything else that compression holds is paid for.
"""

from collections.abc import Iterator

from pgpgui.language import tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import UNPACKING, Budget
from pgpgui.openpgp.errors import LimitExceeded
from pgpgui.openpgp.packets import compressed
from pgpgui.openpgp.packets.framing import ENCRYPTED_TAGS, Header, Tag
from pgpgui.openpgp.streams import Chunks, Source

# For each octet, as `budget` counts.
_DECOMPRESSING = 0.01  # BZip2, the slowest algorithm.
_COMPRESSED_INPUT = 0.1  # Empty Deflate blocks, which take time and give nothing.
_DECRYPTING = 1.5  # Twofish, the slowest cipher.
_PARTIAL_LENGTH = 0.5

_FRAMING_SHARE = 1 / 64  # What partial lengths and AEAD tags may add to the content.


class Expansion:
    """The layers of compression in one message."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._overhead_left: float = limits.UNPACKED_OVERHEAD
        self.layers = 0  # Those that have been entered.

    def enter(self, body: Source) -> Iterator[bytes]:
        """The packets in the body of a Compressed Data packet."""
        if compressed.is_stored(body):
            return compressed.decompress(body)
        self.layers += 1
        return self._bounded(compressed.decompress(body))

    def count_as_content(self, octets: int) -> None:
        """Every layer has counted these as overhead on their way here."""
        self._overhead_left += octets * (1 + _FRAMING_SHARE) * self.layers

    def _bounded(self, chunks: Chunks) -> Iterator[bytes]:
        for chunk in chunks:
            if self.layers > 1:
                self._budget.spend(len(chunk) * _DECOMPRESSING, UNPACKING)
            self._overhead_left -= len(chunk)
            if self._overhead_left < 0:
                raise LimitExceeded(tr("The compressed data is mostly padding, and far too large."))
            yield chunk


def paid_for(source: Source, header: Header, body: Chunks, budget: Budget) -> Iterator[bytes]:
    """The `body` of a packet that is being read from `source`, which is decompressed data."""
    chunks = Source(_paying_for_lengths(source, body, budget))
    # Real data of these two kinds compresses little, so the input has earned what it costs.
    cost_per_octet = 0.0
    if header.tag in ENCRYPTED_TAGS:
        cost_per_octet = _DECRYPTING
    elif header.tag == Tag.COMPRESSED and not compressed.is_stored(chunks):
        cost_per_octet = _COMPRESSED_INPUT
    for chunk in chunks:
        budget.spend(len(chunk) * cost_per_octet, UNPACKING)
        yield chunk


def _paying_for_lengths(source: Source, body: Chunks, budget: Budget) -> Iterator[bytes]:
    """Millions of one-octet partial bodies compress to nothing, and each takes time."""
    start = source.position
    for chunk in body:
        length_octets = source.position - start - len(chunk)
        budget.spend(length_octets * _PARTIAL_LENGTH, UNPACKING)
        start = source.position
        yield chunk
