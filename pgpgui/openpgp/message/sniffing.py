"""Whether binary data that came with no label is OpenPGP at all.

Half of all octets are some packet's tag, so the first fields have to fit as well.
"""

import re
from contextlib import suppress

from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.message.sequence import next_header
from pgpgui.openpgp.packets import compressed, framing, shape
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.packets.literal import Literal
from pgpgui.openpgp.streams import Source

_ALGORITHM = rb"[\x01-\x03\x08\x10-\x24\x64-\x6e]"  # Of public keys, with the private ones.
_HASH = _CIPHER = rb"[\x01-\x0e]"
_TYPE = rb"[\x00-\x02\x10-\x13\x16\x18\x19\x1f\x20\x28\x30\x40\x50]"  # Of signatures.
_KEY = rb"[\x02\x03].{6}[\x01-\x03]", rb"[\x04-\x06].{4}" + _ALGORITHM
# How the body starts, for each version that differs.
_FIELDS: dict[int, tuple[bytes, ...]] = {
    Tag.PUBLIC_KEY_SESSION_KEY: (
        rb"[\x02\x03].{8}" + _ALGORITHM,
        rb"\x06(?:\x00|\x15\x04|\x21[\x05\x06])",
    ),
    Tag.SIGNATURE: (rb"[\x02\x03]\x05" + _TYPE, rb"[\x04-\x06]" + _TYPE + _ALGORITHM + _HASH),
    Tag.PASSWORD_SESSION_KEY: (
        rb"[\x04\x05]" + _CIPHER + rb"[\x00-\x04]",
        rb"\x06." + _CIPHER + rb"[\x01-\x03]",
    ),
    Tag.ONE_PASS_SIGNATURE: (rb"[\x03\x06]" + _TYPE + _HASH + _ALGORITHM,),
    Tag.SECRET_KEY: _KEY,
    Tag.PUBLIC_KEY: _KEY,
    Tag.LITERAL: (rb"[btul1m]",),
    Tag.UNPROTECTED_DATA: (b"",),
    Tag.PROTECTED_DATA: (rb"[\x01\x02]",),
}
_FIELDS_SIZE = 16
_LONGEST = 1 << 16  # Of a first packet that is not data; the largest keys have under 10 KiB.
_SHORTEST_CIPHERTEXT = 18  # Its random prefix, and the fields of a literal packet.


def is_openpgp(head: bytes, *, is_whole: bool) -> bool:
    """A file that is cut off or damaged past its first fields still counts."""
    with suppress(PgpError):
        return _starts_packets(head, is_whole=is_whole, may_be_compressed=True)
    return False


def _starts_packets(head: bytes, *, is_whole: bool, may_be_compressed: bool) -> bool:
    source = Source([head])
    if not (header := next_header(source)):
        return False
    if header.tag == Tag.COMPRESSED:
        if not may_be_compressed:
            return True
        inner = Source(compressed.decompress(Source(framing.body_chunks(source, header))))
        return _starts_packets(inner.some(), is_whole=False, may_be_compressed=False)
    start = source.peek(_FIELDS_SIZE)
    if not any(re.match(each, start, re.DOTALL) for each in _FIELDS.get(header.tag, ())):
        return False
    if header.tag not in framing.DATA_TAGS:
        return 0 < (header.length or 0) < _LONGEST
    # A data packet has hardly any fields, so its length must be that of the file.
    if header.tag == Tag.LITERAL:
        body = Source(framing.body_chunks(source, header))
        is_framed = shape.is_packets(head, may_go_on=not is_whole) and _has_name(body)
    else:
        is_framed = (header.length or 0) >= _SHORTEST_CIPHERTEXT and shape.is_packets(head)
    return is_framed and shape.SMALL_NUMBER.search(head, 0, _LONGEST) is not None


def _has_name(literal: Source) -> bool:
    return not shape.SMALL_NUMBER.search(Literal.read(literal).name)
