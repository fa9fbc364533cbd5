"""Finding BEGIN and END lines, whatever has happened to their dashes and spaces."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from pgpgui.openpgp.armor.body import DASHES
from pgpgui.openpgp.mending import budget as cost
from pgpgui.openpgp.mending.budget import Budget
from pgpgui.openpgp.mending.carriers import unwrapped
from pgpgui.openpgp.mending.characters import INVISIBLE, words_in

BEGIN, END = "BEGIN", "END"

_BEFORE = 1024  # Of the text before a marker: enough for its line, however that is escaped.
_LABELS = (
    *("SIGNED MESSAGE", "MESSAGE", "SIGNATURE", "ARMORED FILE"),
    *("PUBLIC KEY BLOCK", "PRIVATE KEY BLOCK", "SECRET KEY BLOCK"),
)
_BY_LETTERS = {label.replace(" ", "").encode(): label for label in _LABELS}
# Between two letters: a line break with its quote marks, or something invisible. Each text matches
# in one way only, or a word's backtracking would grow exponentially with its length.
_BREAK = rb"[= ]?(?:\r?\n|(?:\\r)?\\n)[> ]{0,20}(?![> ])"
_IN_WORD = rb"(?:%s|<wbr/?>|%s){0,3}" % (_BREAK, INVISIBLE)
_GAP = rb".{0,80}?"  # Between two words: a space, however it is escaped or garbled.
_PART_SIZE = 80  # Likewise for ", PART 1/2".
_REACH = 256  # How far a label was looked for in vain: three words with their gaps.
_SOUND_WORDS = re.compile(rb"(?:BEGIN|END) PGP (?P<label>[A-Z0-9 ,/]{1,40})-----")
_LINE_END = re.compile(rb"[ \t\r]*\n")
_PART = re.compile(rb"\W*PART\W+(?P<numbers>\d+(?:/\d+)?)")
DASHES_SIZE = 256  # Five dashes that were garbled three times are shorter.
_DASHES = re.compile(rb"(?:[-?_~\x80-\xff]|\\(?![nrtux\\])|(?<=[-\x80-\xff]) (?=[-\x80-\xff]))*")


def _spelt(words: str) -> bytes:
    """A pattern for words that a line break or an invisible character may have split."""
    return _GAP.join(_IN_WORD.join(each.encode() for each in word) for word in words.split())


@cache
def _start(words: tuple[str, ...]) -> re.Pattern[bytes]:
    return re.compile(b"|".join(_spelt(f"{word} PGP") for word in words), re.DOTALL)


@cache
def _label() -> re.Pattern[bytes]:
    """Slow to compile, and prose seldom needs it."""
    return re.compile(_GAP + b"(?:%s)" % b"|".join(map(_spelt, _LABELS)), re.DOTALL)


@dataclass(frozen=True)
class Marker:
    word: str  # BEGIN or END.
    label: str
    start: int  # Of that word.
    end: int  # Of the label, or of the whole line where that is sound.
    before: bytes
    has_sound_words: bool = False  # And five dashes on either side.
    is_sound: bool = False  # It is also alone on its line.

    @property
    def lead(self) -> bytes:
        return lead_of(unwrapped(self.before))


def lead_of(before: bytes) -> bytes:
    """What stands on a marker's line before the dashes: `Hi\\n> -----` gives `> `."""
    line = before.rpartition(b"\n")[2]
    return line[: len(line) - dashes_at_end(line)]


def dashes_at_start(text: bytes) -> int:
    """Their length in octets, typographic and garbled ones too."""
    found = _DASHES.match(text[:DASHES_SIZE])
    return found.end() if found else 0


def dashes_at_end(text: bytes) -> int:
    return dashes_at_start(text[-DASHES_SIZE:][::-1])


def closing_dashes(text: bytes) -> int:
    """The length of those after an END line's label. Words that are not ASCII are no dashes."""
    dashes = text[: dashes_at_start(text)]
    return len(dashes) - len(dashes.lstrip(b"-")) if words_in(dashes) else len(dashes)


def find(
    words: tuple[str, ...], text: bytes, budget: Budget, start: int = 0, before: bytes = b""
) -> Iterator[Marker]:
    """The markers that start with one of `words`. `before` is what came before `text`."""
    while found := _start(words).search(text, start):
        budget.spend(found.start() - start + cost.MARKER)
        start = found.start() + 1
        marker = _read(text, found, before)
        if not marker:
            budget.spend(cost.MARKER_OCTET * _REACH)
            continue
        if not marker.has_sound_words:
            budget.spend(cost.MARKER_OCTET * (marker.end - marker.start))
        yield marker
    budget.spend(len(text) - start)


def first(word: str, text: bytes, budget: Budget, before: bytes = b"") -> Marker | None:
    return next(find((word,), text, budget, before=before), None)


def _read(text: bytes, found: re.Match[bytes], earlier: bytes) -> Marker | None:
    at = found.start()
    word = BEGIN if found[0].startswith(b"B") else END
    before = (earlier + text[max(0, at - _BEFORE) : at])[-_BEFORE:]
    if sound := _SOUND_WORDS.match(text, at):
        label, ending = sound["label"].decode(), _LINE_END.match(text, sound.end())
        if ending and before.rpartition(b"\n")[2] == DASHES:
            return Marker(
                word, label, at, ending.end(), before, has_sound_words=True, is_sound=True
            )
        has_dashes = before.endswith(DASHES)
        return Marker(word, label, at, sound.end("label"), before, has_sound_words=has_dashes)
    if not (rest := _label().match(text, found.end())):
        return None
    words = unwrapped(re.sub(rb"=\r?\n", b"", text[at : rest.end()]))
    letters = re.sub(rb"[^A-Za-z0-9]", b"", words).removeprefix(word.encode() + b"PGP")
    if letters not in _BY_LETTERS:
        return None
    label = _BY_LETTERS[letters]
    if part := _PART.match(unwrapped(text[rest.end() : rest.end() + _PART_SIZE])):
        label += f", PART {part['numbers'].decode()}"
    return Marker(word, label, at, rest.end(), before)
