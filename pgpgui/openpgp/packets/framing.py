"""Packet headers and lengths (section 4.2)."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum

from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import UNPACKING, Budget
from pgpgui.openpgp.errors import BadData, LimitExceeded, Truncated
from pgpgui.openpgp.streams import CHUNK, Chunks, Source, regroup


class Tag(IntEnum):
    PUBLIC_KEY_SESSION_KEY = 1
    SIGNATURE = 2
    PASSWORD_SESSION_KEY = 3
    ONE_PASS_SIGNATURE = 4
    SECRET_KEY = 5
    PUBLIC_KEY = 6
    SECRET_SUBKEY = 7
    COMPRESSED = 8
    UNPROTECTED_DATA = 9
    MARKER = 10
    LITERAL = 11
    TRUST = 12
    USER_ID = 13
    PUBLIC_SUBKEY = 14  # A comment in RFC 1991.
    COMMENT = 16  # From the drafts of RFC 2440.
    USER_ATTRIBUTE = 17
    PROTECTED_DATA = 18
    MODIFICATION_CODE = 19
    OCB_DATA = 20  # LibrePGP.
    PADDING = 21


ENCRYPTED_TAGS = frozenset({Tag.UNPROTECTED_DATA, Tag.PROTECTED_DATA, Tag.OCB_DATA})
DATA_TAGS = ENCRYPTED_TAGS | {Tag.COMPRESSED, Tag.LITERAL}
FIRST_NONCRITICAL_TAG = 40
_FILLER_TAGS = frozenset({Tag.MARKER, Tag.TRUST, Tag.COMMENT, Tag.PADDING})
_STRAY = b"\0\t\n\r\x1a "  # What editors, shells and DOS leave after the last packet.
_LENGTH_COST = 0.5  # Of reading one octet of a partial body length, as `budget` counts.


@dataclass(slots=True)
class Header:
    tag: int
    length: int | None  # Of the first part if `partial`; None runs to the end of the input.
    partial: bool
    raw: bytes


# Never changed, but not frozen: that would slow the reading of a large keyring by a tenth.
@dataclass(unsafe_hash=True, slots=True)
class Packet:
    """A whole packet. One that was read is written back with the header that it came with."""

    tag: int
    body: bytes = field(repr=False)
    header: bytes = field(default=b"", compare=False, repr=False)

    def __bytes__(self) -> bytes:
        return (self.header or new_header(self.tag, len(self.body))) + self.body


def is_ignorable(tag: int) -> bool:
    """Whether a packet means nothing, wherever it stands."""
    return tag in _FILLER_TAGS or tag >= FIRST_NONCRITICAL_TAG


def encode_length(length: int) -> bytes:
    if length < 192:
        return bytes([length])
    if length < 8384:
        return (length - 192 + (192 << 8)).to_bytes(2)
    return b"\xff" + length.to_bytes(4)


def new_header(tag: int, length: int) -> bytes:
    return bytes([0xC0 | tag]) + encode_length(length)


def old_header(tag: int, length: int) -> bytes:
    """The header that PGP 2 reads, which wants one length octet on user IDs alone."""
    if length >> 32:
        raise LimitExceeded("PGP 2 cannot read messages of 4 GiB or more.")
    form = 2 if length >> 16 else 0 if tag == Tag.USER_ID and length < 256 else 1
    return bytes([0x80 | tag << 2 | form]) + length.to_bytes(1 << form)


def old_packet(tag: int, body: bytes) -> Packet:
    return Packet(tag, body, old_header(tag, len(body)))


def frame_stream(tag: int, chunks: Chunks) -> Iterator[bytes]:
    """A data packet of unknown length, in partial bodies."""
    yield bytes([0xC0 | tag])
    for piece in regroup(chunks, CHUNK, lead=bytes([223 + CHUNK.bit_length()])):
        yield piece if len(piece) > CHUNK else encode_length(len(piece)) + piece


def tag_of(first_octet: int) -> int:
    return first_octet & 0x3F if first_octet & 0x40 else first_octet >> 2 & 0x0F


def _read_length(source: Source) -> tuple[int, bool, bytes]:
    raw = source.exactly(1)
    if raw[0] < 192:
        return raw[0], False, raw
    if raw[0] < 224:
        raw += source.exactly(1)
        return int.from_bytes(raw) - (192 << 8) + 192, False, raw
    if raw[0] < 255:
        return 1 << (raw[0] & 0x1F), True, raw
    raw += source.exactly(4)
    return int.from_bytes(raw[1:]), False, raw


def _has_only_strays_left(source: Source) -> bool:
    end = source.position + limits.JUNK
    while source.position < end:
        chunk = source.some()
        if not chunk or chunk.strip(_STRAY):
            return not chunk
    return False


def read_header(source: Source) -> Header | None:
    """The next header, or None at the end."""
    first = source.read(1)
    if not first:
        return None
    if not first[0] & 0x80:
        if first in _STRAY and _has_only_strays_left(source):
            return None
        raise BadData("The data is damaged, or is not OpenPGP data.")
    tag = tag_of(first[0])
    if first[0] & 0x40:
        length, partial, raw = _read_length(source)
        if partial and (tag not in DATA_TAGS or length < 512):
            raise BadData("The data is damaged: a packet is split in a way that is not allowed.")
        return Header(tag, length, partial, first + raw)
    if first[0] & 3 == 3:
        return Header(tag, None, False, first)
    raw = source.exactly(1 << (first[0] & 3))
    return Header(tag, int.from_bytes(raw), False, first + raw)


def _whole_parts(source: Source) -> bytes:
    """The partial bodies that are wholly at hand. GnuPG writes one for every 8 KiB."""
    window, at, parts = source.at_hand()[:CHUNK], 0, []
    size = len(window)
    while at < size and 224 <= window[at] < 255:
        end = at + 1 + (1 << window[at] - 224)
        if end > size:
            break
        parts.append(window[at + 1 : end])
        at = end
    source.read(at)
    return b"".join(parts)


def body_chunks(source: Source, header: Header) -> Iterator[bytes]:
    if header.length is None:
        yield from source
        return
    left, partial = header.length, header.partial
    # Small partial bodies are gathered, so that the layers above work on large chunks.
    gathered: list[bytes] = []
    size = 0
    while left or partial:
        if left:
            piece = source.some(min(left, CHUNK))
            if not piece:
                raise Truncated
            left -= len(piece)
        elif not (piece := _whole_parts(source)):
            left, partial, _ = _read_length(source)
            continue
        gathered.append(piece)
        size += len(piece)
        if size >= CHUNK // 2:
            yield b"".join(gathered)
            gathered, size = [], 0
    yield b"".join(gathered)


def paying_for_parts(source: Source, body: Chunks, budget: Budget) -> Iterator[bytes]:
    """For a body in compressed data, where millions of one-octet parts take no room at all."""
    start = source.position
    for chunk in body:
        length_octets = source.position - start - len(chunk)
        budget.spend(length_octets * _LENGTH_COST, UNPACKING)
        start = source.position
        yield chunk


def read_packet(source: Source, header: Header, limit: int = limits.PACKET_SIZE) -> Packet:
    """The whole of a packet that is not streamed."""
    if header.length is not None and not header.partial and header.length <= limit:
        return Packet(header.tag, source.exactly(header.length), header.raw)
    body = Source(body_chunks(source, header)).read(limit + 1)
    if len(body) > limit:
        raise LimitExceeded("A packet is far larger than any real one of its kind.")
    return Packet(header.tag, body)


def read_packets(source: Source) -> Iterator[Packet]:
    while header := read_header(source):
        yield read_packet(source, header)
