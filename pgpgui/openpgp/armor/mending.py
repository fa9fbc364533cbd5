"""Getting the data out of damaged armor.

Once the escapes are undone, all but base64 can be dropped. What is left to decide is where the
data starts, and which letters and spaces are not its own. The checksum decides that where it
fits one reading, else the lengths of the packets.
"""

import binascii
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from pgpgui.openpgp.armor import markers, shape
from pgpgui.openpgp.armor.carriers import unwrap
from pgpgui.openpgp.armor.damage import CutOff, Mend, Unmendable
from pgpgui.openpgp.armor.markers import Marker
from pgpgui.openpgp.streams import Source

_PIECE = 1 << 20  # Armor up to this size is judged as a whole; more is mended as it streams.
_HEADERS = 8192  # As far as header lines are looked for.
_ALPHABET = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/="
_OTHERS = bytes(set(range(256)) - set(_ALPHABET))
_UP_TO_LAST_LETTER = re.compile(rb".*[A-Za-z0-9+/=]")
_RUN = re.compile(rb"[A-Za-z0-9+/]{32}")
_DATA_LINE = re.compile(
    rb"(?m)^[^\w\n+/]*(?=[A-Za-z0-9+/])(?![0-9A-F]+\W*$)[A-Za-z0-9+/=]{40,}(?![+/=])[^\w\n]*$"
)
_TAIL = re.compile(rb"=+([A-Za-z0-9+/]{0,8})=*\Z")
_CHECKSUM_LINE = re.compile(rb"(?<![^\s=>])=[A-Za-z0-9+/]{4}(?![A-Za-z0-9+/=])")
_QUOTES = re.compile(rb"\n[ \t>|#]+")
_FIRST_LINE = re.compile(rb"(?:\W*PART\W+[\d/]+)?[^A-Za-z0-9\n]*")
# What word processors and PDF files make of base64's own characters.
_LOOKALIKES = {
    **{chr(0xFEE0 + octet).encode(): bytes([octet]) for octet in _ALPHABET},
    **{chr(0xFB00 + at).encode(): each for at, each in enumerate(b"ff fi fl ffi ffl".split())},
    "×".encode(): b"x",
}
_LOOKALIKE = re.compile(rb"\xef[\xac\xbc\xbd].|\xc3\x97")
_LOST = (
    "Characters of the armored text were lost or changed, which cannot be undone; "
    "copy it again from its source."
)

_WRAPPINGS = {Mend.QUOTED_PRINTABLE, Mend.HTML, Mend.ESCAPES, Mend.URL}

_Tidy = Callable[[bytes], bytes]


def _plus_signs(text: bytes) -> bytes:
    """URL decoding turns them into spaces. Each line is then as long as it was."""
    lines = text.replace(b"\r", b"").split(b"\n")
    width = Counter(len(line) for line in lines if line.strip()).most_common(1)
    if not width or len(lines) < 3:
        return text
    return b"\n".join(line[: width[0][0]].replace(b" ", b"+") for line in lines[:-1]) + lines[-1]


def _data_lines(text: bytes) -> bytes:
    """Without page footers, or a chat's names and times between two halves."""
    lines = [line for each in text.split(b"\n") if (line := each.strip(_OTHERS))]
    words = [line for line in lines if not line.translate(None, _ALPHABET)]
    widths = Counter(len(line) for line in words if len(line) >= 40).most_common(1)
    full = [at for at, line in enumerate(words) if widths and len(line) == widths[0][0]]
    return b"\n".join([words[at] for at in full] + words[full[-1] + 1 :]) if full else text


_TIDYINGS: tuple[tuple[Mend | None, _Tidy], ...] = (
    (None, lambda text: text),
    (Mend.PLUS_SIGNS, _plus_signs),
    (Mend.FOREIGN_LINES, _data_lines),
)


def _letters(text: bytes) -> bytes:
    return text.translate(None, _OTHERS + b"=")


def _decode(letters: bytes) -> bytes:
    whole = letters[:-1] if len(letters) % 4 == 1 else letters
    return binascii.a2b_base64(whole + b"=" * (-len(whole) % 4))


def _endings(text: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The letters of the data and of the checksum. The last "=" may also be a broken line's."""
    kept = text.translate(None, _OTHERS)
    if tail := _TAIL.search(kept, max(0, len(kept) - 16)):
        yield _letters(kept[: tail.start()]), tail[1] if len(tail[1]) == 4 else b""
    if not tail or tail[1]:
        yield _letters(kept), b""


def _starts(text: bytes, letters: bytes) -> tuple[list[int], int]:
    """Where in `letters` packets may start, and where the data starts to the eye."""
    head = text[:_HEADERS]
    line = _DATA_LINE.search(head)
    seen = len(_letters(head[: line.start()])) if line else 0
    if line and shape.starts_well(_decode(letters[seen : seen + 16])):
        last = seen  # Going further could pass over a damaged key and find the next one.
    else:
        last = max(seen, len(_letters(head[: head.rfind(b":") + 1])) + 300)
    places = dict.fromkeys((seen, *range(last)))
    return [at for at in places if shape.starts_well(_decode(letters[at : at + 16]))][:8], seen


@dataclass(frozen=True)
class _Reading:
    letters: bytes
    checksum: bytes
    mend: Mend | None
    start: int
    starts_well: bool

    @property
    def fits_checksum(self) -> bool:
        import anycrc  # Slow to import, and sound armor never needs it.

        crc: int = anycrc.Model("CRC24-OPENPGP").calc(_decode(self.letters))
        return crc.to_bytes(3) == _decode(self.checksum)


def _doubt(reading: _Reading) -> tuple[bool, bool, bool, int]:
    """Without a checksum, readings that drop less and can be checked better come first."""
    is_open = shape.runs_to_the_end(_decode(reading.letters[:16]))
    return not reading.starts_well, is_open, reading.mend is Mend.FOREIGN_LINES, reading.start


def _readings(text: bytes, *, is_last: bool) -> Iterator[_Reading]:
    for mend, tidy in _TIDYINGS:
        tidied = tidy(text)
        for letters, checksum in _endings(tidied) if is_last else [(_letters(tidied), b"")]:
            starts, seen = _starts(tidied, letters)
            for at in dict.fromkeys((*starts, seen, 0)):
                yield _Reading(letters[at:], checksum, mend, at, at in starts)


def _prefixes(lead: bytes) -> Iterator[bytes]:
    """Patterns for `lead`, then for its ends: a wrapping may have added to the first line."""
    starts = (found.end() for found in re.finditer(rb"\A|[\"'=(]", lead))
    for prefix in filter(None, (lead[at:] for at in islice(starts, 6))):
        letters = _UP_TO_LAST_LETTER.match(prefix)
        end = letters.end() if letters else len(prefix.rstrip())
        core = re.escape(prefix[:end].lstrip() if letters else prefix[:end])
        core = re.sub(rb"(?:\\[ \t])*\d+", rb"[ \\t]*\\d+", core)  # Line numbers and times vary.
        yield rb"\n" + rb"[ \t]*" * bool(letters) + core + b"(?:%s)?" % re.escape(prefix[end:])


def _has_plus_signs_lost(text: bytes) -> bool:
    lines = text.replace(b"\r", b"").split(b"\n")[20:200]
    is_even = len({len(line) for line in lines}) == 1
    return is_even and len({line.count(b" ") for line in lines}) > 2


class Mender:
    """Reads up to the END line. Without `begin` the data is under way, with `carry` left over."""

    def __init__(
        self, source: Source, begin: Marker | None, mends: set[Mend], carry: bytes = b""
    ) -> None:
        self._source, self._begin, self._mends, self._carry = source, begin, mends, carry
        self._found: set[Mend] = set()
        self._edges: list[re.Pattern[bytes]] = []
        # A web form writes spaces as plus signs, and escapes the real ones.
        self._is_form = False
        self._size, self._is_last = 0, False
        self._end: Marker | None = None
        self._text = self._look_ahead(is_first=begin is not None)

    def _look_ahead(self, *, is_first: bool = False) -> bytes:
        size = 1 << 14
        while True:
            window = self._source.peek(size)
            self._end = markers.first("END", window)
            following = markers.first("BEGIN", window[: self._end.start] if self._end else window)
            if following:
                self._end = None
            stop = following or self._end
            self._is_last = len(window) < size or (stop is not None and stop.end < size - 256)
            if self._is_last or size >= _PIECE:
                break
            size *= 8
        if self._is_last:
            raw = window[: stop.start] if stop else window
            self._size = self._end.end if self._end else len(raw)
        else:  # No escape is open in the midst of a long run of base64.
            self._end, run = None, _RUN.search(window, size - 8192, size - 1024)
            self._size = run.end() - 16 if run else window.rfind(b"\n", size // 2, -1024)
            raw = window[: self._size if self._size > 0 else -1024]
            self._size = len(raw)
        if is_first:
            self._is_form = re.search(rb"%2[Bb]|%0[Aa]", raw) is not None and (
                b"%20" not in raw and b"/" not in raw and b" " not in raw
            )
        return self._clean(raw.replace(b"+", b" ") if self._is_form else raw, is_first=is_first)

    def _clean(self, raw: bytes, *, is_first: bool) -> bytes:
        text = unwrap(raw, self._found)
        if not text.isascii():
            text, count = _LOOKALIKE.subn(lambda found: _LOOKALIKES.get(found[0], found[0]), text)
            self._found.update([Mend.CHARACTERS] * bool(count))
        if is_first and self._begin:
            self._find_edges(self._begin, text)
        for edge in self._edges:
            text = edge.sub(b"\n", text)
        if is_first and self._begin and not self._begin.is_sound:
            line = _FIRST_LINE.match(text)
            text = text[line.end() if line else 0 :]
        return text

    def _find_edges(self, begin: Marker, text: bytes) -> None:
        """What stands beside the BEGIN line, such as a name or a line number, may be on each."""
        sample, first = text[:_HEADERS], text.partition(b"\n")[0]
        lines = sum(1 for line in sample.split(b"\n")[1:] if line.strip())
        trail = b"" if begin.is_sound else first[markers.dashes_in(first) :].rstrip()
        suffixes = [re.escape(trail) + rb"[ \t\r]*\n"] * (
            len(trail) < 200 and bool(_letters(trail))
        )
        for patterns in (_prefixes(begin.lead[-200:]), suffixes):
            fitting = (e for e in map(re.compile, patterns) if len(e.findall(sample)) > lines / 2)
            if lines > 1 and (edge := next(fitting, None)):
                self._edges.append(edge)
                self._found.add(Mend.QUOTING)

    @property
    def holds_data(self) -> bool:
        """Prose may name a BEGIN line too."""
        if self._end and _RUN.search(self._text):
            return True
        return any(each.starts_well for each in _readings(self._text[:_HEADERS], is_last=False))

    def _note_layout(self, text: bytes) -> None:
        """Only for the user's sake: dropping all but base64 has mended these already."""
        found, is_wrapped = self._found, bool(self._found & _WRAPPINGS)
        if not is_wrapped and any(e and not e.has_sound_words for e in (self._begin, self._end)):
            found.add(Mend.MARKERS)
        text = b"\n" + text[-8 * _HEADERS :]
        text, quotes = _QUOTES.subn(b"\n", text.rstrip(b"- ").removesuffix(b"-\n"))
        if quotes > 2:
            found.add(Mend.QUOTING)
        run = _RUN.search(text)
        data = text[run.start() if run else 0 : len(text) - markers.dashes_in(text[::-1])].strip()
        lines = [line.strip() for line in data.split(b"\n")]
        is_uneven = len({len(line) for line in lines[1:-2]}) > 1 or b"" in lines
        if data.translate(None, _ALPHABET + b" \t\r\n"):
            found.add(Mend.CHARACTERS)
        elif is_uneven or len(lines[0]) > 128 or any(b" " in line for line in lines):
            found.update([Mend.LINE_BREAKS] * (Mend.PLUS_SIGNS not in found))
        elif re.search(rb"[ \t]\r?\n", data):
            found.add(Mend.BLANKS)
        elif not found and self._begin and self._begin.is_sound:
            found.add(Mend.HEADERS)

    def _choose(self) -> tuple[_Reading, bool]:
        """The best reading of armor that is all at hand, and whether anything speaks for it."""
        text = self._text
        if not self._end and (lines := list(_CHECKSUM_LINE.finditer(text))):
            text = text[: lines[0].end()]
        readings = []
        for reading in _readings(text, is_last=True):
            if reading.checksum and reading.fits_checksum:
                return reading, True
            readings.append(reading)
        if self._end:  # Without it, a cut between two packets would pass.
            for reading in sorted(readings, key=_doubt):
                if len(reading.letters) % 4 != 1 and shape.is_packets(_decode(reading.letters)):
                    self._found.update([Mend.CHECKSUM] * bool(reading.checksum))
                    return reading, True
        return readings[0], False

    def _whole(self) -> Iterator[bytes]:
        reading, is_sure = self._choose()
        self._found.update(filter(None, [reading.mend, None if self._end else Mend.NO_MARKER]))
        label = self._begin.label if self._begin else ""
        # A part of a message need not start or end with a packet.
        is_part = "PART" in label and not reading.checksum and len(reading.letters) % 4 != 1
        if not is_sure and not (is_part and self._end):
            if "KEY" in label:
                yield _decode(reading.letters)  # The keys before the damage are still good.
            raise Unmendable(_LOST) if self._end else CutOff()
        self._note_layout(self._text)
        self._mends |= self._found
        yield _decode(reading.letters)

    def _streamed(self) -> Iterator[bytes]:
        text, skipped = self._text, 0
        if _has_plus_signs_lost(text):
            raise Unmendable(_LOST)
        if self._begin:
            letters = _letters(text)
            starts, seen = _starts(text, letters)
            fitting = (
                at for at in starts if shape.is_packets(_decode(letters[at:]), may_go_on=True)
            )
            skipped = next(fitting, seen)
        self._note_layout(text)
        carry = self._carry
        while True:
            letters = (
                carry + (next(_endings(text))[0] if self._is_last else _letters(text))[skipped:]
            )
            whole, skipped = len(letters) if self._is_last else len(letters) & ~3, 0
            carry = letters[whole:]
            self._mends |= self._found
            yield _decode(letters[:whole])
            if self._is_last:
                break
            text = self._look_ahead()
            self._source.read(self._size)
        if not self._end:
            raise CutOff
        if len(letters) % 4 == 1:
            raise Unmendable(_LOST)

    def __iter__(self) -> Iterator[bytes]:
        self._source.read(self._size)
        yield from self._whole() if self._begin and self._is_last else self._streamed()
        self._source.read(markers.dashes_in(self._source.peek(64)))


def without_markers(text: bytes) -> bytes | None:
    """The packets in base64 that has lost its BEGIN line, or never had one."""
    if end := markers.first("END", text):
        text = text[: end.start].rstrip(b"-")
    if text.translate(None, _ALPHABET + b" \t\r\n"):
        return None
    data = _decode(next(_endings(text))[0])
    # The line that is missing may have been a disarmed one.
    fits = shape.starts_well(data) and shape.is_packets(data) and not shape.is_revocation(data)
    return data if fits else None
