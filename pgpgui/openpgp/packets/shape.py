"""Whether octets are shaped like packets, judged by their framing alone (section 4.2)."""

import re
from collections.abc import Iterator
from contextlib import suppress

from pgpgui.openpgp import limits
from pgpgui.openpgp.errors import BadData, Truncated
from pgpgui.openpgp.packets import framing
from pgpgui.openpgp.packets.framing import SESSION_TAGS, Header, Tag
from pgpgui.openpgp.streams import Source

START = 16  # Octets that hold any header and the first fields after it.
SMALL_NUMBER = re.compile(rb"[\x00-\x08\x0e-\x1a\x1c-\x1f]")  # Packets have them; prose has none.

_VERSIONS = b"\2\3\4\5\6"
_FIRST_OCTETS: dict[int, bytes] = {
    Tag.PUBLIC_KEY_SESSION_KEY: _VERSIONS,
    Tag.SIGNATURE: _VERSIONS,
    Tag.PASSWORD_SESSION_KEY: _VERSIONS,
    Tag.ONE_PASS_SIGNATURE: _VERSIONS,
    Tag.SECRET_KEY: _VERSIONS,
    Tag.PUBLIC_KEY: _VERSIONS,
    Tag.COMPRESSED: b"\0\1\2\3",
    Tag.MARKER: b"P",
    Tag.LITERAL: b"btul1m",
    Tag.PROTECTED_DATA: b"\1\2",
}
_BEFORE_CIPHERTEXT = None, Tag.MARKER, *SESSION_TAGS
_MESSAGE_STARTS = {*SESSION_TAGS, Tag.ONE_PASS_SIGNATURE, *framing.DATA_TAGS}
_KEY_REVOCATION = 0x20
# Real keys and signatures are larger than this on average. It bounds the work of counting them.
_SMALLEST_MEAN_PACKET = 32
_SMALL_PACKETS = 64  # So many may be of any size.


def _first_packet(data: bytes) -> tuple[Header | None, bytes]:
    """With the start of its body: a version, and a signature's type in either of its places."""
    source = Source([data[:START]])
    with suppress(BadData):
        return framing.read_header(source), source.read(3)
    return None, b""


def starts_well(data: bytes) -> bool:
    """As a key, a signature or a message starts."""
    header, body = _first_packet(data)
    if not header or not body or body[0] not in _FIRST_OCTETS.get(header.tag, b""):
        return False
    return header.tag in framing.DATA_TAGS or 0 < (header.length or 0) <= limits.PACKET_SIZE


def starts_encrypted(data: bytes) -> bool:
    header, _ = _first_packet(data)
    return header is not None and header.tag in SESSION_TAGS


def starts_message(data: bytes) -> bool:
    header, _ = _first_packet(data)
    return header is not None and header.tag in _MESSAGE_STARTS


def runs_to_the_end(data: bytes) -> bool:
    header, _ = _first_packet(data)
    return header is not None and header.length is None


def is_revocation(data: bytes) -> bool:
    header, body = _first_packet(data)
    return header is not None and header.tag == Tag.SIGNATURE and _KEY_REVOCATION in body[1:]


def headers(source: Source) -> Iterator[Header]:
    """Each packet's header. Its body is skipped when the next is asked for."""
    while header := framing.read_header(source):
        yield header
        for _ in framing.body_chunks(source, header):
            pass


def is_packets(data: bytes, *, may_go_on: bool = False) -> bool:
    """Whether the packets' lengths add up to exactly this data, or to more if it `may_go_on`."""
    source = Source([data])
    previous: int | None = None
    try:
        for count, header in enumerate(headers(source)):
            is_known = 0 < header.tag <= Tag.PADDING or header.tag >= framing.FIRST_NONCRITICAL_TAG
            if not is_known or count > _SMALL_PACKETS + source.position // _SMALLEST_MEAN_PACKET:
                return False
            if header.length is None:  # One that runs to the end would fit any data.
                is_pgp2 = header.tag == Tag.UNPROTECTED_DATA and previous in _BEFORE_CIPHERTEXT
                return is_pgp2 or starts_well(header.raw + source.peek(1))
            previous = header.tag
    except Truncated:
        return may_go_on
    except BadData:
        return False
    return bool(data)


def may_hold_secret(data: bytes) -> bool:
    """False only for whole packets of which none is a secret key."""
    if not is_packets(data):
        return True
    return any(each.tag in (Tag.SECRET_KEY, Tag.SECRET_SUBKEY) for each in headers(Source([data])))
