"""Telling binary data from text, and undoing how an editor saved the text."""

import codecs
import re
from collections.abc import Iterator

from pgpgui.openpgp.streams import Chunks, Source

_HEAD = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def is_binary(source: Source) -> bool:
    head = source.peek(_HEAD)
    if not head or head[0] < 0x80 or head.startswith(codecs.BOM_UTF8) or marked_encoding(head):
        return False
    # Prose can start with such an octet too, but packets have small numbers in their first fields.
    return b"BEGIN PGP" not in head or _CONTROL.search(head, 0, 64) is not None


def marked_encoding(head: bytes) -> str | None:
    return next((name for mark, name in _MARKS if head.startswith(mark)), None)


def _unmarked_encoding(head: bytes) -> str | None:
    for name in ("utf-16-le", "utf-16-be"):
        at = head.find("BEGIN PGP".encode(name))
        if at >= 0 and at % 2 == 0:
            return name
    return None


def _to_utf8(chunks: Chunks, encoding: str) -> Iterator[bytes]:
    return (text.encode() for text in codecs.iterdecode(chunks, encoding, errors="replace"))


def as_text(source: Source) -> Source:
    """The same text in an encoding that extends ASCII, with a line feed in each line ending."""
    head = source.peek(_HEAD)
    if head.startswith(codecs.BOM_UTF8):
        source.read(len(codecs.BOM_UTF8))
    elif encoding := marked_encoding(head) or _unmarked_encoding(head):
        source = Source(_to_utf8(source, encoding))
    head = source.peek(_HEAD)
    if b"\r" in head and b"\n" not in head:
        return Source(chunk.replace(b"\r", b"\n") for chunk in source)
    return source
