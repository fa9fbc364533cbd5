"""The lines, headers and base64 of sound armor (section 6.2)."""

import binascii
import re
from collections.abc import Iterator
from typing import NamedTuple

import pybase64

from pgpgui.language import tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.armor.block import Armor, Piece
from pgpgui.openpgp.armor.damage import CutOff
from pgpgui.openpgp.errors import LimitExceeded
from pgpgui.openpgp.streams import CHUNK, Source

DASHES = b"-----"
BEGIN_LINE = re.compile(rb"(?m)^-----BEGIN PGP (?P<label>[A-Z0-9 ,/]{1,40})-----[ \t\r]*\n")
GROUP = 4  # Letters of base64 that decode together.

_NO_HEADER = re.compile(rb"(?m)^(?![!-9;-~]+:.*\n)")
_BLANK_LINE = re.compile(rb"[ \t\r]*\n")
_TAIL = re.compile(
    rb"(?P<padding>={0,2})\r?\n?(?:=(?P<checksum>[A-Za-z0-9+/]{4})\r?\n)?"
    rb"(?<=\n)-----END PGP (?P<label>[A-Z0-9 ,/]{1,40})-----"
)
_TAIL_SIZE = 128  # More than `_TAIL` can match, so that a window never ends within it.
_SAMPLE = 4096  # Of the data, for comparing the lengths of its lines.
_TEXT_PER_OCTET = 2  # Sound armor needs 1.4. Any more is not data, but blanks or the like.


class Headers(NamedTuple):
    lines: tuple[bytes, ...]
    end: int  # Of the blank line that follows them.


class Decoded(NamedTuple):
    data: bytes
    end: int  # Of the text that was used.
    carry: bytes  # Letters that wait for the rest of their group.
    checksum: bytes = b""
    end_label: bytes | None = None  # None until the END line has come.

    @property
    def piece(self) -> Piece:
        foreign = max(0, self.end - _TEXT_PER_OCTET * len(self.data))
        if foreign and self.end_label is None:  # So long a stretch is not thin by its headers.
            foreign = self.end
        return Piece(self.data, foreign, self.checksum)


class UnsoundRest(Exception):
    """A long block began soundly, and the source now stands before something that is not."""

    def __init__(self, carry: bytes = b"") -> None:
        self.carry = carry


def has_begin_line(source: Source) -> bool:
    """Whether a sound one comes before so much other text that the input would be refused."""
    for size in (CHUNK, limits.FOREIGN_TEXT + CHUNK):
        window = source.peek(size)
        # Looking for the words is many times faster than the expression.
        if (at := window.find(b"-----BEGIN PGP ")) >= 0 and BEGIN_LINE.search(window, at):
            return True
    return False


def read(source: Source, start: int) -> Armor | None:
    """The block whose BEGIN line ends at `start`. None, with nothing read, if it is unsound."""
    window = source.peek(CHUNK)
    if not (headers := parse_headers(window, start)):
        return None
    if not (first := decode_start(window, headers.end, is_all=len(window) < CHUNK)):
        return None
    source.read(first.end)
    return Armor(headers.lines, _pieces(source, first))


def _pieces(source: Source, first: Decoded) -> Iterator[Piece]:
    yield first.piece
    last = first
    while last.end_label is None:
        window = source.peek(CHUNK)
        if not window:
            raise CutOff
        following = _decode(window, 0, last.carry, is_all=len(window) < CHUNK)
        if not following:
            raise UnsoundRest(last.carry)
        last = following
        source.read(last.end)
        yield last.piece


def parse_headers(text: bytes, start: int) -> Headers | None:
    """Lines of "Key: value" from `start`, which is that of a line, and then a blank line."""
    other = _NO_HEADER.search(text, start)
    blank = _BLANK_LINE.match(text, other.start()) if other else None
    if not blank:
        return None
    lines = text[start : blank.start()]
    if lines.count(b"\n") > limits.ARMOR_HEADERS:
        raise LimitExceeded(tr("The armor has too many header lines."))
    if b"-----END PGP" in lines:  # The whole block has been joined to a header's line.
        return None
    return Headers(tuple(line.strip() for line in lines.split(b"\n")[:-1]), blank.end())


def decode_start(text: bytes, start: int, *, is_all: bool) -> Decoded | None:
    """The data from `start` on, as far as `text` reaches. `is_all` if no more text can follow."""
    if not _has_even_lines(text[start : start + _SAMPLE]):
        return None
    return _decode(text, start, b"", is_all=is_all)


def _has_even_lines(sample: bytes) -> bool:
    """A stray word on a line of its own is base64 too."""
    data = sample.partition(b"-")[0].partition(b"=")[0]
    *full, last = data.rstrip().split(b"\n")
    return all(len(last) <= len(line) == len(full[0]) for line in full)


def _decode(text: bytes, start: int, carry: bytes, *, is_all: bool) -> Decoded | None:
    stop = len(text) if is_all else max(start, len(text) - _TAIL_SIZE)
    needs_tail = is_all
    for first_of_tail in (b"-", b"="):
        if (at := text.find(first_of_tail, start, stop)) >= 0:
            stop, needs_tail = at, True
    tail = _TAIL.match(text, stop) if needs_tail else None
    if needs_tail and not tail:
        return None
    letters = carry + text[start:stop].replace(b"\n", b"")
    if b"\r" in letters:
        letters = letters.replace(b"\r", b"")
    whole = len(letters) if tail else len(letters) - len(letters) % GROUP
    padding = b"=" * (-whole % GROUP)
    if tail and tail["padding"] not in (b"", padding):
        return None
    try:
        data = pybase64.b64decode(letters[:whole] + padding, validate=True)
    except binascii.Error:
        return None
    if tail:
        return Decoded(data, tail.end(), b"", tail["checksum"] or b"", tail["label"])
    return Decoded(data, stop, letters[whole:])
