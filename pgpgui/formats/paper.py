"""A secret key as numbered lines with checksums, for people to type and scanners to read."""

import base64
import hashlib
import math
import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pgpgui.language import fill, listed, tr
from pgpgui.openpgp.errors import BadData, LimitExceeded, Unsupported

VERSION = 1
ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's: no I, L, O or U.
_RFC4648 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"
_TO_PAPER, _FROM_PAPER = str.maketrans(_RFC4648, ALPHABET), str.maketrans(ALPHABET, _RFC4648)
_LOOK_ALIKES = str.maketrans("OIL|", "0111", " \t-")
_OCTETS, _DIGITS, _GROUP = 25, 40, 4  # Of one line.
_HEADER, _DIGEST = 4, 8
_MAX_LINES = 9999
_LINE = re.compile(r"(?:QR-CODE:)?[\s>]*([0-9OIL|]{1,4})(?:\s*[:;.]|\s)(.*)")


class BadLines(BadData):
    """`rows` are the places in the given text, from 0, of the lines with a typo."""

    def __init__(self, sentence: str, rows: Iterable[int] = ()) -> None:
        super().__init__(sentence)
        self.rows = tuple(rows)


class Line(NamedTuple):
    row: int
    number: int
    data: bytes | None  # None where it has a typo.


def _check(number: int, digits: str) -> str:
    crc = zlib.crc32(f"{number}:{digits}".encode())
    return "".join(ALPHABET[(crc >> shift) & 31] for shift in (15, 10, 5, 0))


def _digest(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()[:_DIGEST]


def _line_count(size: int) -> int:
    return math.ceil((_HEADER + size + _DIGEST) / _OCTETS)


def encode(packets: bytes) -> list[str]:
    count = _line_count(len(packets))
    if count > _MAX_LINES:
        raise LimitExceeded(tr("This key is too large for paper; back it up to a file."))
    data = bytes([VERSION]) + len(packets).to_bytes(3) + packets
    data = (data + _digest(data)).ljust(count * _OCTETS, b"\0")
    text, lines = base64.b32encode(data).decode().translate(_TO_PAPER), []
    for number in range(1, count + 1):
        digits = text[(number - 1) * _DIGITS : number * _DIGITS]
        digits += _check(number, digits)
        groups = (digits[at : at + _GROUP] for at in range(0, len(digits), _GROUP))
        lines.append(f"{number:03}: {' '.join(groups)}")
    return lines


def for_scanner(lines: Sequence[str]) -> str:
    """The same lines in the characters that a QR code packs most tightly."""
    return "".join(line.replace(" ", "") + "/" for line in lines)


def _lines(text: str) -> Iterator[Line]:
    for row, typed in enumerate(unicodedata.normalize("NFKC", text).upper().split("\n")):
        for part in re.split(r"[/\r\f\u2028]", typed):
            found = _LINE.match(part.strip().lstrip("\ufeff"))
            digits = found[2].translate(_LOOK_ALIKES) if found else ""
            if found and len(digits) > _DIGITS // 2:  # Shorter ones are page numbers and such.
                number, body = int(found[1].translate(_LOOK_ALIKES)), digits[:_DIGITS]
                is_good = set(body) <= set(ALPHABET) and digits[_DIGITS:] == _check(number, body)
                data = base64.b32decode(body.translate(_FROM_PAPER)) if is_good else None
                yield Line(row, number, data)


def _numbers(numbers: Sequence[int]) -> str:
    """Like "3, 7 to 12"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    # Translators: a run of line numbers, as in "Lines 3, 7 to 12 are missing."
    span = tr("{first} to {last}")
    shown = listed(
        fill(span, first=run[0], last=run[1]) if run[1:] else str(run[0]) for run in runs[:10]
    )
    return tr("{numbers} and more", numbers=shown) if len(runs) > 10 else shown


def complaint(lines: Sequence[Line], lacking: Sequence[int]) -> BadLines:
    wanted = set(lacking)
    wrong = [line for line in lines if line.number in wanted]
    typos = sorted({line.number for line in wrong})
    missing = sorted(wanted.difference(typos))
    sentences = [
        fill(one, number=numbers[0]) if len(numbers) == 1 else fill(many, numbers=_numbers(numbers))
        for numbers, one, many in (
            (typos, tr("Line {number} has a typo."), tr("Lines {numbers} have typos.")),
            (missing, tr("Line {number} is missing."), tr("Lines {numbers} are missing.")),
        )
        if numbers
    ]
    return BadLines(" ".join(sentences), (line.row for line in wrong))


def decode(text: str) -> bytes:
    """The packets. Lines may come in any order and more than once, amid other text."""
    lines = list(_lines(text))
    good: dict[int, bytes] = {}
    for _, number, data in lines:
        if data and good.setdefault(number, data) != data:
            raise BadLines(
                tr(
                    "There are two lines numbered {number}; enter one backup at a time.",
                    number=number,
                )
            )
    if not lines:
        raise BadLines(tr("No line of a paper backup was found. Each starts with its number."))
    if 1 not in good:  # Which says how many there are.
        last = max(good, default=1)
        raise complaint(lines, [each for each in range(1, last + 1) if each not in good])
    if good[1][0] != VERSION:
        raise Unsupported(tr("This paper backup was made by a newer pgpgui; update to restore it."))
    size = int.from_bytes(good[1][1:_HEADER])
    numbers = range(1, min(_line_count(size), _MAX_LINES) + 1)
    if lacking := [number for number in numbers if number not in good]:
        raise complaint(lines, lacking)
    data, end = b"".join(good[number] for number in numbers), _HEADER + size
    if data[end : end + _DIGEST] != _digest(data[:end]):
        raise BadLines(tr("The lines do not fit together; they may come from different printouts."))
    return data[_HEADER:end]


def has_lines(text: str) -> bool:
    """At least two, since one in a million checksums fits by chance."""
    return len({line.number for line in _lines(text) if line.data}) >= 2
