"""The ways to read the base64 of a damaged block, and the choice between them.

Once the escapes are undone, all but base64 can be dropped. What is left to decide is where the
data starts, and which letters and spaces are not its own. The checksum decides that where it
fits one reading, else the lengths of the packets.
"""

import binascii
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from pgpgui.openpgp.armor.body import GROUP
from pgpgui.openpgp.armor.checksum import Checksum
from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.mending import budget as cost
from pgpgui.openpgp.mending.budget import Budget
from pgpgui.openpgp.mending.characters import BASE64, NOT_BASE64
from pgpgui.openpgp.packets import shape

HEADERS_SIZE = 8192  # As far as header lines are looked for.

_LAST_HEADER = 300  # Letters that the value of a header may have.
_STARTS = 8  # Places where packets seem to start; more than one or two are seldom chance.
_FULL_LINE = 40  # No program writes shorter lines of base64.
_TAIL_SIZE = 16  # Padding, and a checksum of up to twice its length.
_TAIL = re.compile(rb"=+(?P<checksum>[A-Za-z0-9+/]{0,8})=*\Z")
_CHEAP = 16  # Decoding and summing are so many times quicker than searching.
# A full line of base64 between punctuation, but no fingerprint.
_DATA_LINE = re.compile(
    rb"(?m)^[^\w\n+/]*(?=[A-Za-z0-9+/])(?![0-9A-F]+\W*$)[A-Za-z0-9+/=]{%d,}(?![+/=])[^\w\n]*$"
    % _FULL_LINE
)
_NOT_LETTERS = NOT_BASE64 + b"="
_FIRST_OF_PACKET = BASE64[32:64]  # The letters whose top bit is set, as every header's is.


def letters_in(text: bytes) -> bytes:
    return text.translate(None, _NOT_LETTERS)


def is_whole(letters: bytes) -> bool:
    """One letter beyond a group holds no octet."""
    return len(letters) % GROUP != 1


def decode(letters: bytes) -> bytes:
    usable = letters if is_whole(letters) else letters[:-1]
    return binascii.a2b_base64(usable + b"=" * (-len(usable) % GROUP))


def _restore_plus_signs(text: bytes) -> bytes:
    """`ab cd` becomes `ab+cd`. URL decoding made the spaces, and left each line as long."""
    *lines, last = text.replace(b"\r", b"").split(b"\n")
    widths = Counter(len(line) for line in (*lines, last) if line.strip())
    if not widths or len(lines) < 2:
        return text
    ((width, _),) = widths.most_common(1)
    return b"\n".join(line[:width].replace(b" ", b"+") + line[width:] for line in lines) + last


def _drop_foreign_lines(text: bytes) -> bytes:
    """`Page 1 of 2`, or a chat's name and time between two halves, is left out."""
    lines = (line.strip(NOT_BASE64) for line in text.split(b"\n"))
    words = [line for line in lines if line and not line.translate(None, BASE64)]
    widths = Counter(len(line) for line in words if len(line) >= _FULL_LINE)
    if not widths:
        return text
    ((width, _),) = widths.most_common(1)
    full = [at for at, line in enumerate(words) if len(line) == width]
    return b"\n".join([words[at] for at in full] + words[full[-1] + 1 :])


def _tidied(text: bytes, budget: Budget) -> Iterator[tuple[Mend | None, bytes]]:
    yield None, text
    budget.spend_on_lines(text)
    if (restored := _restore_plus_signs(text)) != text:
        yield Mend.PLUS_SIGNS, restored
    if (dropped := _drop_foreign_lines(text)) != text:
        yield Mend.FOREIGN_LINES, dropped


class Ending(NamedTuple):
    letters: bytes  # All that come before the checksum.
    checksum: bytes = b""


def endings(text: bytes) -> Iterator[Ending]:
    """The likelier first. The last "=" may also be a broken line's."""
    kept = text.translate(None, NOT_BASE64)
    if tail := _TAIL.search(kept, max(0, len(kept) - _TAIL_SIZE)):
        yield Ending(letters_in(kept[: tail.start()]), tail["checksum"])
    if not tail:
        yield Ending(letters_in(kept))
    elif len(tail["checksum"]) == GROUP:
        # If they are a checksum after all, these letters only make up for lost ones: it must fail.
        yield Ending(letters_in(kept), tail["checksum"])
    elif tail["checksum"]:
        yield Ending(letters_in(kept))


class Starts(NamedTuple):
    of_packets: list[int]  # Where in the letters packets may start.
    to_the_eye: int  # Where the first full line does.


def starts(text: bytes, letters: bytes, budget: Budget) -> Starts:
    def starts_well(at: int) -> bool:
        if letters[at : at + 1] not in _FIRST_OF_PACKET:
            return False
        budget.spend(cost.START)
        return shape.starts_well(decode(letters[at : at + shape.START]))

    head = text[:HEADERS_SIZE]
    budget.spend(len(head))
    line = _DATA_LINE.search(head)
    seen = len(letters_in(head[: line.start()])) if line else 0
    if line and starts_well(seen):
        last = seen  # Going further could pass over a damaged key and find the next one.
    else:
        last = max(seen, len(letters_in(head[: head.rfind(b":") + 1])) + _LAST_HEADER)
    places = dict.fromkeys((seen, *range(min(last, len(letters)))))
    return Starts(list(islice(filter(starts_well, places), _STARTS)), seen)


class _Rank(NamedTuple):
    """The reasons against a reading that no checksum confirms, the weightiest first."""

    starts_badly: bool
    would_fit_any_length: bool
    drops_lines: bool
    letters_skipped: int


@dataclass(frozen=True)
class Reading:
    ending: Ending = field(repr=False)
    start: int
    starts_well: bool
    mend: Mend | None

    @property
    def letters(self) -> bytes:
        return self.ending.letters[self.start :]

    @property
    def checksum(self) -> bytes:
        return self.ending.checksum

    @property
    def has_checksum(self) -> bool:
        return len(self.checksum) == GROUP

    def rank(self) -> _Rank:
        return _Rank(
            starts_badly=not self.starts_well,
            would_fit_any_length=shape.runs_to_the_end(decode(self.letters[: shape.START])),
            drops_lines=self.mend is Mend.FOREIGN_LINES,
            letters_skipped=self.start,
        )


def _readings(text: bytes, budget: Budget) -> Iterator[Reading]:
    for mend, tidied in _tidied(text, budget):
        for ending in endings(tidied):
            found = starts(tidied, ending.letters, budget)
            for at in dict.fromkeys((*found.of_packets, found.to_the_eye, 0)):
                budget.spend(len(ending.letters) // _CHEAP)
                yield Reading(ending, at, at in found.of_packets, mend)


def may_start_packets(text: bytes, budget: Budget) -> bool:
    tidyings = _tidied(text[:HEADERS_SIZE], budget)
    return any(starts(each, letters_in(each), budget).of_packets for _, each in tidyings)


def is_packets(letters: bytes, budget: Budget, *, may_go_on: bool = False) -> bool:
    budget.spend(len(letters))
    return shape.is_packets(decode(letters), may_go_on=may_go_on)


class Choice(NamedTuple):
    reading: Reading
    is_confirmed: bool  # By its checksum, or by the lengths of its packets.
    fits_checksum: bool = False


def choose(text: bytes, budget: Budget, *, has_end_line: bool) -> Choice:
    """The best reading of a block that is all at hand."""
    tried = []
    for reading in _readings(text, budget):
        if reading.has_checksum and Checksum(decode(reading.letters)).letters == reading.checksum:
            return Choice(reading, is_confirmed=True, fits_checksum=True)
        tried.append(reading)
    if has_end_line:  # Without it, a cut between two packets would pass.
        for reading in sorted(tried, key=Reading.rank):
            if is_whole(reading.letters) and is_packets(reading.letters, budget):
                return Choice(reading, is_confirmed=True)
    return Choice(tried[0], is_confirmed=False)
