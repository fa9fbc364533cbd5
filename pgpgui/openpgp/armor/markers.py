"""Finding BEGIN and END lines, whatever has happened to their dashes and spaces."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from pgpgui.openpgp.armor.carriers import unwrap

BEFORE = 1024
"""How much of the text before a marker is looked at."""

INVISIBLE = rb"\xc2\xad|\xe2\x80[\x8b-\x8f\xaa-\xae]|\xe2\x81[\xa0-\xa9]|\xef\xbb\xbf"
_LABELS = (
    *("SIGNED MESSAGE", "MESSAGE", "SIGNATURE", "ARMORED FILE"),
    *("PUBLIC KEY BLOCK", "PRIVATE KEY BLOCK", "SECRET KEY BLOCK"),
)
_BY_LETTERS = {label.replace(" ", "").encode(): label for label in _LABELS}
_IN_WORD = rb"(?:[= ]?(?:\r?\n|(?:\\r)?\\n)[> ]{0,20}|<wbr/?>|" + INVISIBLE + rb"){0,3}"
_MISSES = 64
_GAP = rb".{0,80}?"
_SOUND = re.compile(rb"(?:BEGIN|END) PGP ([A-Z0-9 ,/]{1,40})-----")
_LINE_END = re.compile(rb"[ \t\r]*\n")
_PART = re.compile(rb"\W*PART\W+(\d+(?:/\d+)?)")
_DASHES = re.compile(rb"(?:[-?_~\x80-\xff]|\\(?![nrtux\\])|(?<=[-\x80-\xff]) (?=[-\x80-\xff]))*")


def spelt(words: str) -> bytes:
    """A pattern for words that a line break or an invisible character may have split."""
    letters = ([re.escape(each).encode() for each in word] for word in words.split())
    return _GAP.join(_IN_WORD.join(word) for word in letters)


@cache
def _start(word: str) -> re.Pattern[bytes]:
    return re.compile(spelt(f"{word} PGP"), re.DOTALL)


@cache
def _sound_start(word: str) -> re.Pattern[bytes]:
    return re.compile(word.encode() + rb" PGP(?= [A-Z0-9 ,/]{1,40}-----[ \t\r]*\n)")


@cache
def _label() -> re.Pattern[bytes]:
    """Slow to compile, and sound armor never needs it."""
    return re.compile(_GAP + b"(?:%s)" % b"|".join(map(spelt, _LABELS)), re.DOTALL)


@dataclass(frozen=True)
class Marker:
    label: str
    start: int  # Of the word BEGIN or END.
    end: int  # Of the label, or of the whole line where that is sound.
    before: bytes
    has_sound_words: bool  # And five dashes on either side.
    is_sound: bool  # It is also alone on its line.

    @property
    def lead(self) -> bytes:
        """What stands on its line before the dashes."""
        return lead_of(unwrap(self.before, set()))

    @property
    def is_disarmed(self) -> bool:
        """GnuPG starts the line with a colon in the revocation certificate that it keeps."""
        return not self.is_sound and self.lead == b":"

    def may_be_disarmed(self, *, is_damaged: bool) -> bool:
        """Damage may have moved that colon; one that ends a word, as in "wrote:", is another."""
        if self.is_sound and not is_damaged:
            return re.search(rb"(?:\A|\n)[ \t]*:\s*-----\Z", self.before) is not None
        before = unwrap(self.before, set()).replace("\uff1a".encode(), b":")[-200:]
        return lead_of(before).endswith(b":") or bool(re.search(rb"(?<![\w\"']):", before))


def lead_of(before: bytes) -> bytes:
    line = before.rpartition(b"\n")[2]
    return line[: len(line) - dashes_in(line[::-1])]


def dashes_in(text: bytes) -> int:
    """The length of the dashes at its start, typographic and garbled ones too."""
    found = _DASHES.match(text)
    return found.end() if found else 0


def find(
    word: str, text: bytes, start: int = 0, before: bytes = b"", *, misses: int = _MISSES
) -> Iterator[Marker]:
    """`word` is BEGIN or END; `before` is what came before `text`.

    After so many `misses`, only sound lines are looked for, which is much quicker.
    """
    while found := (_start(word) if misses > 0 else _sound_start(word)).search(text, start):
        start = found.start() + 1
        if marker := _read(word, text, found, before):
            yield marker
        else:
            misses -= 1


def first(word: str, text: bytes, start: int = 0, before: bytes = b"") -> Marker | None:
    return next(find(word, text, start, before), None)


def _read(word: str, text: bytes, found: re.Match[bytes], earlier: bytes) -> Marker | None:
    at = found.start()
    before = (earlier + text[max(0, at - BEFORE) : at])[-BEFORE:]
    if sound := _SOUND.match(text, at):
        label, ending = sound[1].decode(), _LINE_END.match(text, sound.end())
        if ending and before.rpartition(b"\n")[2] == b"-----":
            return Marker(label, at, ending.end(), before, True, True)
        return Marker(label, at, sound.end(1), before, before.endswith(b"-----"), False)
    if not (rest := _label().match(text, found.end())):
        return None
    words = unwrap(re.sub(rb"=\r?\n", b"", text[at : rest.end()]), set())
    letters = re.sub(rb"[^A-Za-z0-9]", b"", words).removeprefix(word.encode() + b"PGP")
    if letters not in _BY_LETTERS:
        return None
    label = _BY_LETTERS[letters]
    if part := _PART.match(unwrap(text[rest.end() : rest.end() + 80], set())):
        label += f", PART {part[1].decode()}"
    return Marker(label, at, rest.end(), before, False, False)
