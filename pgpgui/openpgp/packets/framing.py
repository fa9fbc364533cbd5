"""Packet headers and lengths (section 4.2)."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum

from pgpgui.language import tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.errors import BadData, LimitExceeded, Truncated
from pgpgui.openpgp.streams import CHUNK, CHUNK_EXPONENT, Chunks, Source, regroup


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


SESSION_TAGS = (Tag.PUBLIC_KEY_SESSION_KEY, Tag.PASSWORD_SESSION_KEY)
ENCRYPTED_TAGS = frozenset({Tag.UNPROTECTED_DATA, Tag.PROTECTED_DATA, Tag.OCB_DATA})
DATA_TAGS = ENCRYPTED_TAGS | {Tag.COMPRESSED, Tag.LITERAL}
FIRST_NONCRITICAL_TAG = 40  # Section 4.3.
_FILLER_TAGS = frozenset({Tag.MARKER, Tag.TRUST, Tag.COMMENT, Tag.PADDING})
_STRAY = b"\0\t\n\r\x1a "  # What editors, shells and DOS leave after the last packet.

# The first octet of a header.
_ALWAYS_ONE = 0x80
_OPENPGP_FORMAT = 0x40  # Without it, the Legacy format.
_OPENPGP_TAG_MASK = 0x3F
_LEGACY_TAG_SHIFT, _LEGACY_TAG_MASK = 2, 0x0F
_LEGACY_LENGTH_TYPE_MASK = 0x03

# The first octet of an OpenPGP format length (section 4.2.1). Less than these is the length itself.
_TWO_OCTETS = 192
_PARTIAL = 224  # Plus the exponent of a power of two.
_FIVE_OCTETS = 255
_LONGEST_IN_TWO_OCTETS = 8383

# The length types of the Legacy format (section 4.2.2).
_LEGACY_LENGTH_SIZES = (1, 2, 4)
_INDETERMINATE = 3


@dataclass(slots=True)
class Header:
    tag: int
    length: int | None  # Of the first part if `partial`; None runs to the end of the input.
    partial: bool
    raw: bytes


@dataclass(frozen=True, slots=True)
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
    if length < _TWO_OCTETS:
        return bytes([length])
    if length <= _LONGEST_IN_TWO_OCTETS:
        high, low = divmod(length - _TWO_OCTETS, 256)
        return bytes([_TWO_OCTETS + high, low])
    return bytes([_FIVE_OCTETS]) + length.to_bytes(4)


def type_octet(tag: int) -> bytes:
    """The first octet of an OpenPGP format header, which AEAD also authenticates."""
    return bytes([_ALWAYS_ONE | _OPENPGP_FORMAT | tag])


def new_header(tag: int, length: int) -> bytes:
    return type_octet(tag) + encode_length(length)


def old_header(tag: int, length: int) -> bytes:
    """A Legacy format header that PGP 2 reads: it wants one length octet on user IDs alone."""
    if length >= 2**32:
        raise LimitExceeded(tr("PGP 2 cannot read messages of 4 GiB or more."))
    if length >= 2**16:
        size = 4
    elif tag == Tag.USER_ID and length < 2**8:
        size = 1
    else:
        size = 2
    first = _ALWAYS_ONE | (tag << _LEGACY_TAG_SHIFT) | _LEGACY_LENGTH_SIZES.index(size)
    return bytes([first]) + length.to_bytes(size)


def old_packet(tag: int, body: bytes) -> Packet:
    return Packet(tag, body, old_header(tag, len(body)))


def frame_stream(tag: int, chunks: Chunks) -> Iterator[bytes]:
    """A data packet of unknown length, in partial bodies (section 4.2.1.4)."""
    yield type_octet(tag)
    for piece in regroup(chunks, CHUNK):
        is_last = len(piece) < CHUNK
        length = encode_length(len(piece)) if is_last else bytes([_PARTIAL + CHUNK_EXPONENT])
        yield length + piece


def tag_of(first_octet: int) -> int:
    if first_octet & _OPENPGP_FORMAT:
        return first_octet & _OPENPGP_TAG_MASK
    return (first_octet >> _LEGACY_TAG_SHIFT) & _LEGACY_TAG_MASK


def _read_length(source: Source) -> tuple[int, bool, bytes]:
    """An OpenPGP format length, whether it is a partial one, and its octets."""
    raw = source.exactly(1)
    if raw[0] < _TWO_OCTETS:
        return raw[0], False, raw
    if raw[0] < _PARTIAL:
        raw += source.exactly(1)
        return (raw[0] - _TWO_OCTETS) * 256 + raw[1] + _TWO_OCTETS, False, raw
    if raw[0] < _FIVE_OCTETS:
        return 1 << (raw[0] - _PARTIAL), True, raw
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
    if not first[0] & _ALWAYS_ONE:
        if first in _STRAY and _has_only_strays_left(source):
            return None
        raise BadData(tr("The data is damaged, or is not OpenPGP data."))
    tag = tag_of(first[0])
    if first[0] & _OPENPGP_FORMAT:
        length, partial, raw = _read_length(source)
        # Section 4.2.1.4 also wants a first part of 512 octets, but real programs wrote less.
        if partial and tag not in DATA_TAGS:
            raise BadData(
                tr("The data is damaged: a packet is split in a way that is not allowed.")
            )
        return Header(tag, length, partial, first + raw)
    length_type = first[0] & _LEGACY_LENGTH_TYPE_MASK
    if length_type == _INDETERMINATE:
        return Header(tag, None, partial=False, raw=first)
    raw = source.exactly(_LEGACY_LENGTH_SIZES[length_type])
    return Header(tag, int.from_bytes(raw), partial=False, raw=first + raw)


def _whole_parts(source: Source) -> bytes:
    """The partial bodies that are wholly at hand, in one step.

    GnuPG writes one for every 8 KiB. This saves 6% of the CPU time of decrypting its messages.
    """
    window, at, parts = source.at_hand()[:CHUNK], 0, []
    size = len(window)
    while at < size and _PARTIAL <= window[at] < _FIVE_OCTETS:
        end = at + 1 + (1 << (window[at] - _PARTIAL))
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
    # Small partial bodies are gathered, so that the layers above work on large chunks. This saves
    # a third of the CPU time of decrypting GnuPG's messages.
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


def read_packet(source: Source, header: Header, limit: int = limits.PACKET_SIZE) -> Packet:
    """The whole of a packet that is not streamed."""
    if header.length is not None and not header.partial and header.length <= limit:
        return Packet(header.tag, source.exactly(header.length), header.raw)
    body = Source(body_chunks(source, header)).read(limit + 1)
    if len(body) > limit:
        raise LimitExceeded(tr("A packet is far larger than any real one of its kind."))
    return Packet(header.tag, body)


def read_packets(source: Source) -> Iterator[Packet]:
    while header := read_header(source):
        yield read_packet(source, header)
