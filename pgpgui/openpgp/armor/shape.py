"""Whether octets are shaped like packets. It decides between the ways to read damaged armor."""

from contextlib import suppress

from pgpgui.openpgp import limits
from pgpgui.openpgp.errors import BadData, Truncated
from pgpgui.openpgp.packets import framing
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.streams import Source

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
_SESSION_KEYS = Tag.PUBLIC_KEY_SESSION_KEY, Tag.PASSWORD_SESSION_KEY
_BEFORE_CIPHERTEXT = 0, Tag.MARKER, *_SESSION_KEYS
_KEY_REVOCATION = 0x20


def _first_packet(data: bytes) -> tuple[framing.Header | None, bytes]:
    source = Source([data[:16]])
    with suppress(BadData):
        return framing.read_header(source), source.read(3)
    return None, b""


def starts_well(data: bytes) -> bool:
    """As a key, a signature or a message starts."""
    header, body = _first_packet(data)
    if not header or not body or body[0] not in _FIRST_OCTETS.get(header.tag, b""):
        return False
    return header.tag in framing.DATA_TAGS or 0 < (header.length or 0) <= limits.PACKET_SIZE


def runs_to_the_end(data: bytes) -> bool:
    header, _ = _first_packet(data)
    return header is not None and header.length is None


def is_revocation(data: bytes) -> bool:
    header, body = _first_packet(data)
    return header is not None and header.tag == Tag.SIGNATURE and _KEY_REVOCATION in body[1:]


def is_packets(data: bytes, *, may_go_on: bool = False) -> bool:
    """Whether the packets' lengths add up to exactly this data, or to more if it `may_go_on`."""
    source, previous = Source([data]), 0
    try:
        while header := framing.read_header(source):
            if not 0 < header.tag <= Tag.PADDING and header.tag < framing.FIRST_NONCRITICAL_TAG:
                return False
            is_pgp2 = header.tag == Tag.UNPROTECTED_DATA and previous in _BEFORE_CIPHERTEXT
            previous = header.tag
            # One that runs to the end would fit any data.
            is_open = header.length is None
            if is_open and not starts_well(header.raw + source.peek(1)) and not is_pgp2:
                return False
            Source(framing.body_chunks(source, header)).drain()
    except Truncated:
        return may_go_on
    except BadData:
        return False
    return bool(data)


def starts_encrypted(data: bytes) -> bool:
    header, _ = _first_packet(data)
    return header is not None and header.tag in _SESSION_KEYS
