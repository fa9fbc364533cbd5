"""Mending the signature block below signed text, where no word is dropped unnoticed.

It is mended like any other block. But it stands within the signed message, so the result counts
only if each of its letters is one of the armor lines, a header, the data or the checksum; or if
a known way of carrying it explains the others, which the verdict then tells.
"""

import re
from itertools import islice

from pgpgui.language import later, tr
from pgpgui.openpgp.armor import signedtext as strict
from pgpgui.openpgp.armor.block import Armor, Piece
from pgpgui.openpgp.armor.body import parse_headers
from pgpgui.openpgp.armor.damage import CutOff, Mend, Unmendable
from pgpgui.openpgp.armor.writer import Label
from pgpgui.openpgp.mending import carriers, markers, readings
from pgpgui.openpgp.mending.body import CHECKSUM_LINE, LOST, PIECE, Body
from pgpgui.openpgp.mending.budget import Budget
from pgpgui.openpgp.mending.characters import without_lookalikes, words_in
from pgpgui.openpgp.mending.markers import BEGIN
from pgpgui.openpgp.streams import Source

UNSIGNED = later(
    "There are words inside this signed message that its signature does not cover: they were put "
    "in, or it was damaged on its way. Get it again as a file."
)

_DAMAGED = later("The signature below this text is damaged; copy it again from its source.")
_BEGIN_WORDS, _END_WORDS = b"BEGINPGPSIGNATURE", b"ENDPGPSIGNATURE"
_LETTER = re.compile(rb"[A-Za-z0-9]")
_LAST_LETTERS = 8  # The checksum, and the last group of the data.
_KEYS = tuple(key + b":" for key in strict.HEADER_KEYS)


def read(source: Source, mends: set[Mend], budget: Budget) -> Armor:
    """`source` stands at the start of the signature's BEGIN line."""
    window = source.peek(PIECE)
    if sound := strict.parse_signature(window, 0):
        source.read(sound.end)
        return sound.armor
    begin = markers.first(BEGIN, window, budget)
    if not begin or begin.label != Label.SIGNATURE:
        raise Unmendable(tr(_DAMAGED))
    sound_headers = parse_headers(window, begin.end) if begin.is_sound else None
    head = source.read(sound_headers.end if sound_headers else begin.end)
    found: set[Mend] = set()
    body = Body(source, begin, found, budget)
    if not body.is_last or (not begin.is_sound and not body.holds_data()):
        raise Unmendable(tr(_DAMAGED))
    reading, is_confirmed, fits_checksum = body.choose()
    if not is_confirmed:
        raise Unmendable(tr(LOST)) if body.end else CutOff()
    block = head + source.read(body.size)
    source.read(markers.closing_dashes(source.peek(markers.DASHES_SIZE)))
    text = without_lookalikes(carriers.unwrap(block, found, budget, carriers.KEEPING_WORDS))
    last_words = words_in(reading.letters + reading.checksum)
    if body.end:
        last_words += _END_WORDS
    elif checksum_line := CHECKSUM_LINE.search(text):
        # With no END line the block ends here, and what follows is noted as left out.
        text, after = text[: checksum_line.end()], text[checksum_line.end() :]
        if b"END" in words_in(after):  # It has one after all, but with words in it.
            raise Unmendable(tr(UNSIGNED))
    try:
        headers = _account_for(text, last_words, budget)
    except Unmendable:
        if not _explains_words(body, found, text, last_words):
            raise
        headers = ()
        found.add(Mend.UNSIGNED_WORDS)
    if reading.checksum and not fits_checksum:  # Section 6.1 forbids refusing a malformed one.
        found.add(Mend.CHECKSUM)
    mends |= found or {Mend.CHARACTERS}
    data = readings.decode(reading.letters)
    budget.earn(data)
    return Armor(headers, iter([Piece(data, foreign=len(block) - len(reading.letters))]))


def _explains_words(body: Body, found: set[Mend], text: bytes, last_words: bytes) -> bool:
    """A chat's name on each line, the source code around a string, or a page break in the data."""
    if any(edge.has_words for edge in body.edges) or Mend.ESCAPES in found or Mend.URL in found:
        return True
    words, ending = words_in(text), last_words[-(_LAST_LETTERS + len(_END_WORDS)) :]
    return Mend.FOREIGN_LINES in found and words.startswith(_BEGIN_WORDS) and words.endswith(ending)


def _account_for(text: bytes, last_words: bytes, budget: Budget) -> tuple[bytes, ...]:
    """The header lines, which are all that may stand between the first words and the last."""
    budget.spend(len(text))
    start = _after_letters(text, len(_BEGIN_WORDS))
    stop = len(text) - _after_letters(text[::-1], len(last_words))
    if start > stop or words_in(text[:start] + text[stop:]) != _BEGIN_WORDS + last_words:
        raise Unmendable(tr(UNSIGNED))
    rest_of_begin, *lines = text[start:stop].split(b"\n")
    if not lines:  # The line breaks were lost.
        lines = [rest_of_begin]
    elif words_in(rest_of_begin):
        raise Unmendable(tr(UNSIGNED))
    headers = tuple(line.strip() for line in lines if words_in(line))
    for line in headers:
        if not words_in(line).startswith(_KEYS) or strict.CONTROL.search(line):
            raise Unmendable(tr(UNSIGNED))
    return tuple(line for line in headers if strict.is_known_header(line))


def _after_letters(text: bytes, count: int) -> int:
    """Where the first `count` letters and digits of `text` end."""
    last = next(islice(_LETTER.finditer(text), count - 1, None), None)
    return last.end() if last else len(text)
