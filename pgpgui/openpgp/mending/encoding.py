"""Undoing how an editor or a mail program saved the whole text."""

import base64
import binascii
import codecs
import re
from collections.abc import Iterator

from pgpgui.openpgp.armor.body import GROUP
from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.streams import CHUNK, Chunks, Source

_HEAD = 1 << 16  # What an encoding is judged by.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNIT_SIZES = {"utf-16-le": 2, "utf-16-be": 2, "utf-32-le": 4, "utf-32-be": 4}
_MOST_MARKS = 8  # Each program that saves the text may add one.

_BETWEEN = b" \t\r\n\v\f>"
_RUN = re.compile(rb"[A-Za-z0-9+/\s>]*")
# Lines of base64 are long, and so the words of a header above them are no part of the run.
_RUN_BACKWARDS = re.compile(rb"[A-Za-z0-9+/]*(?:[\s>]+[A-Za-z0-9+/]{16,})*")
_BREAK = rb"(?:[\s>]|\\n){0,64}"
_BEGINS = (b"BEGIN PGP", b"EGIN PGP ", b"GIN PG")  # One of these starts a group of three octets.
_TEXT_PER_LETTER = 8  # Where blanks take up more, the base64 has ended.


def marked_encoding(head: bytes) -> str | None:
    return next((name for mark, name in _MARKS if head.startswith(mark)), None)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by `B\\0E\\0G\\0I\\0N\\0`."""
    if marked := marked_encoding(head):
        return marked
    for name, size in _UNIT_SIZES.items():
        at = head.find("BEGIN".encode(name))
        if at >= 0 and at % size == 0:
            return name
    return None


def _to_utf8(chunks: Chunks, encoding: str) -> Iterator[bytes]:
    return (text.encode() for text in codecs.iterdecode(chunks, encoding, errors="replace"))


def _has_only_returns(head: bytes) -> bool:
    return b"\r" in head and b"\n" not in head


def needs_decoding(head: bytes) -> bool:
    return bool(wide_encoding(head[:_HEAD])) or _has_only_returns(head[:_HEAD])


def as_text(source: Source, mends: set[Mend] | None = None) -> Source:
    """The same text in an encoding that extends ASCII, with a line feed in each line ending."""
    mends = set() if mends is None else mends
    if encoding := wide_encoding(source.peek(_HEAD)):
        source = Source(_to_utf8(source, encoding))
        mends.add(Mend.WIDE)
    for _ in range(_MOST_MARKS):
        if source.peek(len(codecs.BOM_UTF8)) == codecs.BOM_UTF8:
            source.read(len(codecs.BOM_UTF8))
            mends.add(Mend.BYTE_ORDER_MARK)
    if _has_only_returns(source.peek(_HEAD)):
        mends.add(Mend.LINE_ENDINGS)
        return Source(chunk.replace(b"\r", b"\n") for chunk in source)
    return source


def encoded_begin(head: bytes) -> int | None:
    """Where the base64 of a BEGIN line's words is."""
    for words in _BEGINS:
        letters = [each.encode() for each in base64.b64encode(words).decode()]
        if found := re.search(_BREAK.join(letters), head):
            return found.start()
    return None


def out_of_base64(source: Source, begin: int) -> Source:
    """`LS0tLS1CRUdJTiBQR1Ag` becomes `-----BEGIN PGP `, as in a mail's attachment."""
    run = _RUN_BACKWARDS.match(source.peek(begin)[::-1])
    before = run[0] if run else b""
    source.read(begin - len(before))
    return Source(_decode_run(source, skipped=len(before.translate(None, _BETWEEN)) % GROUP))


def _decode_run(source: Source, skipped: int) -> Iterator[bytes]:
    carry = b""
    while (run := _RUN.match(source.peek(CHUNK))) and run.end():
        letters = carry + source.read(run.end()).translate(None, _BETWEEN)[skipped:]
        whole, skipped = len(letters) - len(letters) % GROUP, 0
        carry = letters[whole:]
        yield binascii.a2b_base64(letters[:whole])
        if len(letters) * _TEXT_PER_LETTER < run.end():
            break
    if len(carry) > 1:
        yield binascii.a2b_base64(carry + b"==")
