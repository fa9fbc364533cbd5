"""Telling binary data from text, and undoing how an editor or a mail program saved the text."""

import base64
import binascii
import codecs
import re
from collections.abc import Iterator

from pgpgui.openpgp.armor import markers, shape
from pgpgui.openpgp.armor.carriers import unwrap
from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.streams import CHUNK, Chunks, Source

HEAD = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_BETWEEN = b" \t\r\n\v\f>"
_RUN = re.compile(rb"[A-Za-z0-9+/\s>]*")
_RUN_BACKWARDS = re.compile(rb"[A-Za-z0-9+/]*(?:[\s>]+[A-Za-z0-9+/]{16,})*")


def is_binary(source: Source) -> bool:
    head = source.peek(HEAD)
    if not head or head[0] < 0x80 or head.startswith(codecs.BOM_UTF8) or marked_encoding(head):
        return False
    # Prose can start with such an octet too, but packets have small numbers in their first fields.
    if _CONTROL.search(head, 0, 64):
        return shape.starts_well(head) or not _unmarked_encoding(head)
    return not markers.first("BEGIN", head)


def marked_encoding(head: bytes) -> str | None:
    return next((name for mark, name in _MARKS if head.startswith(mark)), None)


def _unmarked_encoding(head: bytes) -> str | None:
    for name, width in (("utf-16-le", 2), ("utf-16-be", 2), ("utf-32-le", 4), ("utf-32-be", 4)):
        at = head.find("BEGIN".encode(name))
        if at >= 0 and at % width == 0:
            return name
    return None


def _to_utf8(chunks: Chunks, encoding: str) -> Iterator[bytes]:
    return (text.encode() for text in codecs.iterdecode(chunks, encoding, errors="replace"))


def as_text(source: Source, mends: set[Mend] | None = None) -> Source:
    """The same text in an encoding that extends ASCII, with a line feed in each line ending."""
    head, mends = source.peek(HEAD), set() if mends is None else mends
    if encoding := marked_encoding(head) or (b"\0" in head and _unmarked_encoding(head)):
        source = Source(_to_utf8(source, encoding))
        mends.add(Mend.WIDE)
    while source.peek(3) == codecs.BOM_UTF8:
        source.read(3)
        mends.add(Mend.BYTE_ORDER_MARK)
    head = source.peek(HEAD)
    if b"\r" in head and b"\n" not in head:
        mends.add(Mend.LINE_ENDINGS)
        return Source(chunk.replace(b"\r", b"\n") for chunk in source)
    return source


def _base64_start(head: bytes) -> tuple[int, int] | None:
    """Where the base64 around a BEGIN line starts, and its letters before a whole group."""
    for words in (b"BEGIN PGP", b"EGIN PGP ", b"GIN PG"):  # One of these starts a group of three.
        letters = base64.b64encode(words).decode()
        if found := re.search(rb"(?:[\s>]|\\n)*".join(each.encode() for each in letters), head):
            run = _RUN_BACKWARDS.match(head[: found.start()][::-1])
            before = run[0] if run else b""
            return found.start() - len(before), len(before.translate(None, _BETWEEN)) % 4
    return None


def out_of_base64(source: Source) -> Source | None:
    """Armor that was encoded once more, as an attachment or a deployment secret is."""
    head = source.peek(CHUNK)
    if _base64_start(head) and len(head) < CHUNK:
        head = unwrap(head, set())
        source = Source([head])
    if not (start := _base64_start(head)):
        return None
    source.read(start[0])
    return Source(_decode_run(source, start[1]))


def _decode_run(source: Source, skipped: int) -> Iterator[bytes]:
    carry = b""
    while (run := _RUN.match(source.peek(CHUNK))) and run.end():
        letters = carry + source.read(run.end()).translate(None, _BETWEEN)[skipped:]
        whole, skipped = len(letters) & ~3, 0
        carry = letters[whole:]
        yield binascii.a2b_base64(letters[:whole])
    if len(carry) > 1:
        yield binascii.a2b_base64(carry + b"==")
