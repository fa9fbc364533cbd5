"""Getting the data out of a damaged block: as a whole, or piece by piece where it is long."""

import re
from collections.abc import Iterator

from pgpgui.language import later, tr
from pgpgui.openpgp.armor import body as strict
from pgpgui.openpgp.armor.block import Armor, Piece
from pgpgui.openpgp.armor.body import GROUP
from pgpgui.openpgp.armor.damage import CutOff, Mend, Unmendable
from pgpgui.openpgp.armor.parts import is_part
from pgpgui.openpgp.mending import edges, layout, markers, readings
from pgpgui.openpgp.mending.budget import Budget
from pgpgui.openpgp.mending.carriers import unwrap, unwrapped
from pgpgui.openpgp.mending.characters import BASE64, without_lookalikes
from pgpgui.openpgp.mending.markers import BEGIN, END, Marker
from pgpgui.openpgp.packets import shape
from pgpgui.openpgp.streams import CHUNK, Source

PIECE = 1 << 20  # Armor up to this size is judged as a whole; more is mended as it streams.
LOST = later(
    "Characters of the armored text were lost or changed, which cannot be undone; "
    "copy it again from its source."
)
CHECKSUM_LINE = re.compile(rb"(?<![^\s=>])=[A-Za-z0-9+/]{4}(?![A-Za-z0-9+/=])")

_GLANCE = 1 << 14  # The first window, which holds most blocks. Each further one is eight times it.
_MARKER_SIZE = 256  # A marker that ends nearer to a window's end may go on beyond it.
_CUT_RANGE = 8192  # A piece ends within so many octets of its window's end,
_CUT_MARGIN = 1024  # but no nearer, since a marker may have begun there.
_TEXT_PER_OCTET = 16  # A garbled invisible character after each letter takes 12.
_MEAN_RUN = 6  # Letters in a row: lines of base64 have many more, and prose and junk fewer.
_HEADERS_SAMPLE = 4096
_NEEDED_HEADER = re.compile(rb"\bCharset: ?[\w.:-]+|\bMessageID: ?\S+")
_REST_OF_BEGIN = re.compile(rb"(?:\W*PART\W+[\d/]+)?[^A-Za-z0-9\n]*")
_ESCAPES = {Mend.QUOTED_PRINTABLE, Mend.HTML, Mend.ESCAPES, Mend.URL}
_TO_SPACES = bytes(octet if octet in BASE64 else ord(" ") for octet in range(256))
_NOT_ASCII = bytes(range(128, 256))


def read(source: Source, begin: Marker, mends: set[Mend], budget: Budget) -> Armor | None:
    """`source` stands at the word BEGIN. None, with just its line read, if prose only names it."""
    source.read(begin.end)
    if begin.is_sound and (headers := strict.parse_headers(source.peek(CHUNK), 0)):
        source.read(headers.end)
        return Armor(headers.lines, Body(source, begin, mends, budget).pieces(headers.end))
    body = Body(source, begin, mends, budget)
    if not begin.is_sound and not body.holds_data():
        return None
    sample = source.peek(min(body.size, _HEADERS_SAMPLE))
    return Armor(tuple(_NEEDED_HEADER.findall(unwrapped(sample))), body.pieces())


def without_markers(text: bytes, budget: Budget) -> Piece | None:
    """The packets in base64 that has lost its BEGIN line, or never had one."""
    if end := markers.first(END, text, budget):
        text = text[: end.start].rstrip(b"-")
    if text.translate(None, BASE64 + b" \t\r\n"):
        return None
    ending = next(readings.endings(text))
    data = readings.decode(ending.letters)
    # The line that is missing may have been a disarmed one.
    fits = shape.starts_well(data) and shape.is_packets(data) and not shape.is_revocation(data)
    return Piece(data, checksum=ending.checksum) if fits else None


def _is_web_form(raw: bytes) -> bool:
    """`a+b%2Bc%0A`: a form writes spaces as plus signs, and escapes the real ones."""
    has_escapes = re.search(rb"%2[Bb]|%0[Aa]", raw) is not None
    return has_escapes and not any(each in raw for each in (b"%20", b"/", b" "))


def _has_lost_plus_signs(text: bytes) -> bool:
    """Lines of one length, with spaces at random."""
    past_headers, enough = 20, 200
    lines = text.replace(b"\r", b"").split(b"\n", enough)[past_headers:enough]
    is_even = len({len(line) for line in lines}) == 1
    return is_even and len({line.count(b" ") for line in lines}) > 2


def _looks_like_base64(text: bytes) -> bool:
    sample = text[-CHUNK // 4 :].translate(_TO_SPACES, _NOT_ASCII).split()
    return sum(map(len, sample)) > _MEAN_RUN * len(sample)


def _cut(window: bytes) -> int:
    """Where a piece can end. No escape is open in the midst of a long run of base64."""
    last = len(window) - _CUT_MARGIN
    if run := layout.RUN.search(window, len(window) - _CUT_RANGE, last):
        return (run.start() + run.end()) // 2
    line_end = window.rfind(b"\n", len(window) // 2, last)
    return line_end if line_end > 0 else last


class Body:
    """Reads up to the END line. Without `begin`, the data is under way."""

    def __init__(
        self, source: Source, begin: Marker | None, mends: set[Mend], budget: Budget
    ) -> None:
        self._source, self._begin, self._mends, self._budget = source, begin, mends, budget
        self._found: set[Mend] = set()  # Joins `mends` once there is data to give.
        # Of the piece at hand:
        self.size = 0
        self.is_last = False
        self.end: Marker | None = None
        raw = self._look_ahead()
        self._is_form = begin is not None and _is_web_form(raw)
        text = self._without_escapes(raw)
        self.edges = edges.find(begin, text[: readings.HEADERS_SIZE]) if begin else []
        if self.edges:
            self._found.add(Mend.QUOTING)
        self._text = self._without_edges(text)
        if begin and not begin.is_sound and (rest := _REST_OF_BEGIN.match(self._text)):
            self._text = self._text[rest.end() :]

    def _look_ahead(self) -> bytes:
        """The text up to the next marker, or else a piece of it."""
        size = _GLANCE
        while True:
            window = self._source.peek(size)
            stop = next(markers.find((BEGIN, END), window, self._budget), None)
            self.is_last = len(window) < size or bool(stop and stop.end < size - _MARKER_SIZE)
            if self.is_last or size >= PIECE:
                break
            size *= 8
        self.end = stop if self.is_last and stop and stop.word == END else None
        if not self.is_last:
            raw = window[: _cut(window)]
        elif stop:
            raw = window[: stop.start]
        else:
            raw = window
        self.size = self.end.end if self.end else len(raw)
        return raw

    def _without_escapes(self, raw: bytes) -> bytes:
        text = unwrap(raw.replace(b"+", b" ") if self._is_form else raw, self._found, self._budget)
        self._budget.spend_on_lines(text)
        if not text.isascii() and (plain := without_lookalikes(text)) != text:
            self._found.add(Mend.CHARACTERS)
            return plain
        return text

    def _without_edges(self, text: bytes) -> bytes:
        for edge in self.edges:
            self._budget.spend(len(text))
            text = edges.remove(edge, text)
        return text

    def holds_data(self) -> bool:
        """Prose may name a BEGIN line too."""
        if self.end and layout.RUN.search(self._text):
            return True
        return readings.may_start_packets(self._text, self._budget)

    def choose(self) -> readings.Choice:
        """The best reading of a block that is all at hand; what that mends is noted."""
        text, checksum_line = self._text, None if self.end else CHECKSUM_LINE.search(self._text)
        if checksum_line:  # With no END line, the block ends here.
            text, after = text[: checksum_line.end()], text[checksum_line.end() :]
            if after.strip(b" \t\r\n>-"):
                self._found.add(Mend.AROUND)
        choice = readings.choose(text, self._budget, has_end_line=self.end is not None)
        if choice.reading.mend:
            self._found.add(choice.reading.mend)
        if not self.end:
            self._found.add(Mend.NO_MARKER)
        if choice.reading.has_checksum and not choice.fits_checksum:
            self._found.add(Mend.CHECKSUM)
        if choice.is_confirmed:
            self._note_layout()
        return choice

    def _note_layout(self) -> None:
        found = layout.damage_in(self._text)
        if Mend.PLUS_SIGNS in self._found:
            found.discard(Mend.LINE_BREAKS)  # Those spaces are explained.
        lines = [each for each in (self._begin, self.end) if each]
        if not self._found & _ESCAPES and not all(each.has_sound_words for each in lines):
            found.add(Mend.MARKERS)
        if not found and not self._found and self._begin and self._begin.is_sound:
            found.add(Mend.HEADERS)  # Nothing else is left for strict reading to have refused.
        self._mends |= self._found | found

    def pieces(self, already_read: int = 0, carry: bytes = b"") -> Iterator[Piece]:
        """`already_read` is the size of the headers, and `carry` the letters left over."""
        self._source.read(self.size)
        self.size += already_read
        if self._begin and self.is_last:
            yield from self._whole(self._begin.label)
        else:
            yield from self._streamed(carry)
        self._source.read(markers.closing_dashes(self._source.peek(markers.DASHES_SIZE)))

    def _piece(self, letters: bytes, checksum: bytes = b"") -> Piece:
        data = readings.decode(letters)
        self._budget.earn(data)
        if not self.is_last and not _looks_like_base64(self._text):
            return Piece(data, self.size)
        return Piece(data, max(0, self.size - _TEXT_PER_OCTET * len(data)), checksum)

    def _whole(self, label: str) -> Iterator[Piece]:
        choice = self.choose()
        reading = choice.reading
        piece = self._piece(reading.letters, reading.checksum)
        if choice.is_confirmed:
            yield piece
        elif is_part(label) and self.end and not reading.has_checksum:
            # A part of a message need not start or end with a packet.
            if not readings.is_whole(reading.letters):
                raise Unmendable(tr(LOST))
            self._note_layout()
            yield piece
        else:
            # The keys before the damage are still good.
            yield piece if "KEY" in label else Piece(b"", self.size)
            raise Unmendable(tr(LOST)) if self.end else CutOff()

    def _first_letter(self) -> int:
        letters = readings.letters_in(self._text)
        starts = readings.starts(self._text, letters, self._budget)
        for at in starts.of_packets:
            if readings.is_packets(letters[at:], self._budget, may_go_on=True):
                return at
        return starts.to_the_eye

    def _streamed(self, carry: bytes) -> Iterator[Piece]:
        if _has_lost_plus_signs(self._text):
            raise Unmendable(tr(LOST))
        skipped = self._first_letter() if self._begin else 0
        self._note_layout()
        while not self.is_last:
            letters = carry + readings.letters_in(self._text)[skipped:]
            whole = len(letters) - len(letters) % GROUP
            carry, skipped = letters[whole:], 0
            yield self._piece(letters[:whole])
            text = self._without_escapes(self._look_ahead())
            self._text = self._without_edges(text)
            self._mends |= self._found
            self._source.read(self.size)
        ending = next(readings.endings(self._text))
        yield self._piece(carry + ending.letters, ending.checksum)
        if not self.end:
            raise CutOff
        if not readings.is_whole(carry + ending.letters):
            raise Unmendable(tr(LOST))
