"""Data objects: a tag, a length and a value (ISO 7816-4, section 6.3)."""

from collections.abc import Iterator

from pgpgui.cards.errors import Garbled
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.wire import Cursor, octets

_TAG_GOES_ON = 0x1F
_LONG_LENGTH = 0x80
_FILLERS = (0x00, 0xFF)


def header(tag: int, size: int) -> bytes:
    if size < _LONG_LENGTH:
        return octets(tag) + bytes([size])
    return octets(tag) + bytes([_LONG_LENGTH + len(octets(size))]) + octets(size)


def encode(tag: int, value: bytes) -> bytes:
    return header(tag, len(value)) + value


def items(data: bytes) -> Iterator[tuple[int, bytes]]:
    cursor = Cursor(data)
    try:
        while cursor.left:
            tag = cursor.number()
            if tag in _FILLERS:
                continue
            if tag & _TAG_GOES_ON == _TAG_GOES_ON:  # No tag of this card is longer than two octets.
                tag = tag << 8 | cursor.number()
            size = cursor.number()
            if size > _LONG_LENGTH:
                size = cursor.number(size - _LONG_LENGTH)
            yield tag, cursor.take(size)
    except BadData:
        raise Garbled from None


def decode(data: bytes, *templates: int) -> dict[int, bytes]:
    """With the content of these templates beside the rest, as cards differ in what they wrap."""
    found = dict(items(data))
    for template in templates:
        found.update(items(found.pop(template, b"")))
    return found
