"""Finding the blocks in binary or armored input: strictly first, and by mending where that fails.

`mending` is imported only when it is needed, since its patterns are slow to compile.
"""

import codecs
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from pgpgui.language import tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.armor import body, signedtext
from pgpgui.openpgp.armor.block import Armor, Block, Piece
from pgpgui.openpgp.armor.checksum import SecretWatch
from pgpgui.openpgp.armor.damage import Mend, Tell
from pgpgui.openpgp.armor.parts import Parts, is_part
from pgpgui.openpgp.armor.writer import Label
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.packets import shape
from pgpgui.openpgp.streams import CHUNK, Chunks, Source, Spool

if TYPE_CHECKING:
    from pgpgui.openpgp.mending.mender import Mender

__all__ = ["Block", "blocks"]

_HEAD = 1 << 16  # Enough to tell binary data from text.
_BYTE_ORDER_MARKS = codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE
_FIRST_FIELDS = 64  # Packets have small numbers within so many octets, and prose has not.
_GLANCE = 4096  # The first window in which a BEGIN line is looked for; later ones are larger.
_MARGIN = 1024  # More than any BEGIN line's length: so much is kept of the text on either side.
_JUNK_BLOCK = 1024  # What a block of no packets counts as, besides its size: each takes time.


def blocks(chunks: Chunks, tell: Tell | None = None) -> Iterator[Block]:
    """Every block in turn; those that were split into parts come last.

    `tell` hears what was mended in a block once that has been read. Input without any block gives
    none, or an error where its cause is known.
    """
    source = Source(chunks)
    if _is_binary(source):
        from pgpgui.openpgp.mending.causes import ruined

        if cause := ruined(source.peek(_HEAD)):
            raise cause
        yield Block("", (), source)
    else:
        yield from _Scanner(source, tell)


def _is_binary(source: Source) -> bool:
    head = source.peek(_HEAD)
    if head[:1].isascii() or head.startswith(_BYTE_ORDER_MARKS):  # No packet starts so.
        return False
    has_numbers = shape.SMALL_NUMBER.search(head, 0, _FIRST_FIELDS) is not None
    may_go_on = len(head) == _HEAD
    if has_numbers and (shape.starts_well(head) or shape.is_packets(head, may_go_on=may_go_on)):
        return True  # Any armor within it is the content of a packet.
    if body.has_begin_line(source):
        return False
    from pgpgui.openpgp.mending.encoding import wide_encoding
    from pgpgui.openpgp.mending.mender import names_armor

    return not wide_encoding(head) if has_numbers else not names_armor(head)


class _Scanner:
    """One pass over text, with one account of what it costs."""

    def __init__(self, source: Source, tell: Tell | None) -> None:
        self._source, self._tell = source, tell
        self._told: set[str] = set()
        self._decodings: set[Mend] = set()  # Those of the whole input.
        self._foreign = 0
        self._before = b""  # The end of the text since the last block.
        self._has_sound_message = False

    @cached_property
    def _mender(self) -> "Mender":
        from pgpgui.openpgp.mending.mender import Mender

        return Mender()

    def __iter__(self) -> Iterator[Block]:
        if self._source.peek(len(codecs.BOM_UTF8)) == codecs.BOM_UTF8:
            self._source.read(len(codecs.BOM_UTF8))
            self._decodings.add(Mend.BYTE_ORDER_MARK)
        if not body.BEGIN_LINE.search(self._source.peek(_HEAD)):
            self._source = self._mender.decoded(self._source, self._decodings)
            if armor := self._mender.without_markers(self._source):
                mends = {*self._decodings, Mend.NO_MARKER}
                block = Block("", (), Source(self._data("", armor, mends)), mends=mends)
                yield block
                self._report(block)
                return
        head, parts, has_found = self._source.peek(_HEAD), Parts(), False
        for block in self._blocks():
            has_found = True
            if not parts.keep(block):
                yield block
                self._skip_unread(block.data)
                self._report(block)
        for block in parts.joined():
            self._report(block)
            yield block
        if not has_found and (cause := self._mender.why_nothing(head)):
            raise cause

    def _blocks(self) -> Iterator[Block]:
        size = _GLANCE
        while window := self._source.peek(size):
            sound = self._sound_begin(window)
            if sound is not None:
                stop = sound
            else:  # A BEGIN line may straddle the window's end.
                stop = len(window) if len(window) < size else size - _MARGIN
            damaged = None
            if window[:stop].strip():
                damaged = self._mender.find_begin(window[:sound], stop, self._before)
            self._pass_over(stop if damaged is None else damaged)
            if sound is None and damaged is None:
                size = min(2 * size, CHUNK)
                continue
            size = _GLANCE
            with ExitStack() as spools:
                if block := self._read(spools, is_sound=damaged is None):
                    yield block

    def _sound_begin(self, window: bytes) -> int | None:
        """Where the first sound BEGIN line starts. One may follow an END line at once."""
        previous = self._before[-1:]
        line = body.BEGIN_LINE.search(previous + window, len(previous))
        return line.start() - len(previous) if line else None

    def _read(self, spools: ExitStack, *, is_sound: bool) -> Block | None:
        """The block at hand, if its BEGIN line does start one. Something is read either way."""
        before, mends = self._before, set(self._decodings)
        found = self._read_strictly(spools) if is_sound else None
        if not found:
            if is_sound:  # The mender starts at the word BEGIN.
                self._pass_over(len(body.DASHES))
            found = self._read_mending(spools, mends)
        if not found:
            return None
        label, armor = found
        self._before = b""
        self._has_sound_message |= is_sound and "MESSAGE" in label
        if armor.cleartext:
            self._count_foreign(sum(map(len, armor.cleartext.headers)))
            if not all(map(signedtext.is_known_header, armor.headers)):
                mends.add(Mend.UNKNOWN_HEADER)
        is_bare = is_sound and not before.strip()
        # Of long text only the end has been kept, and words may stand before that.
        if len(before) >= _MARGIN or (not is_bare and self._mender.is_text(before, mends)):
            mends.add(Mend.AROUND)
        data = Source(self._data(label, armor, mends))
        block = Block(label, armor.headers, data, armor.cleartext, mends)
        if (is_bare and not mends) or self._mender.is_armed(block, before, is_sound=is_sound):
            return block
        self._skip_unread(data)
        return None

    def _read_mending(self, spools: ExitStack, mends: set[Mend]) -> tuple[str, Armor] | None:
        source, start = self._source, self._source.position
        is_reply = self._has_sound_message
        if found := self._mender.read(source, self._before, mends, spools, is_reply=is_reply):
            return found
        if source.position == start:
            self._pass_over(len(b"BEGIN"))
        else:
            self._count_foreign(source.position - start)
            self._before += b"BEGIN"  # It stands for the line that was read, which was prose.
        return None

    def _read_strictly(self, spools: ExitStack) -> tuple[str, Armor] | None:
        if not (line := body.BEGIN_LINE.match(self._source.peek(CHUNK))):
            return None
        label = line["label"].decode()
        if label == Label.CLEARTEXT:
            spool = spools.enter_context(Spool())
            armor = signedtext.read(self._source, line.end(), spool)
            if armor and armor.cleartext and b"<" in self._before:
                html = self._mender.without_html(self._before, spool)
                armor = armor._replace(cleartext=armor.cleartext._replace(without_html=html))
        else:
            armor = body.read(self._source, line.end())
        return (label, armor) if armor else None

    def _pieces(self, armor: Armor, mends: set[Mend]) -> Iterator[Piece]:
        try:
            yield from armor.pieces
        except body.UnsoundRest as rest:
            if armor.cleartext:
                yield from self._mender.read_signature(self._source, mends)
            else:
                yield from self._mender.read_rest(self._source, rest.carry, mends)

    def _data(self, label: str, armor: Armor, mends: set[Mend]) -> Iterator[bytes]:
        pieces = self._pieces(armor, mends)
        first = next(pieces)
        is_packets = shape.starts_well(first.data) or shape.is_packets(first.data, may_go_on=True)
        is_junk = not is_packets and not is_part(label)
        if is_junk:
            self._count_foreign(_JUNK_BLOCK)
        watch = SecretWatch(label, first)
        for piece in chain([first], pieces):
            self._count_foreign(piece.foreign)
            if is_junk:
                self._count_foreign(len(piece.data))
            if note := watch.note_on(piece):
                mends.discard(Mend.CHECKSUM)  # The mender's word for the same.
                mends.add(note)
                self._say((note,))  # At once: whoever reads a damaged key may well give up on it.
            yield piece.data
        if self._is_followed_by_text(mends):
            mends.add(Mend.AROUND)

    def _is_followed_by_text(self, mends: set[Mend]) -> bool:
        after = self._source.peek(_MARGIN)
        following = body.BEGIN_LINE.search(after)
        between = after[: following.start()] if following else after
        if not between.strip():
            return len(between) == _MARGIN  # Words may follow so many blanks.
        return self._mender.starts_with_text(after, mends)

    def _skip_unread(self, data: Source) -> None:
        """Packets that were not asked for are OpenPGP data all the same. Other octets are not."""
        try:
            with suppress(BadData):
                for _ in shape.headers(data):
                    pass
            for chunk in data:  # An error of the armor itself is raised here again.
                self._count_foreign(len(chunk))
        except LimitExceeded:
            raise
        except BadData:
            pass  # Whoever needed this block has met the error already.

    def _pass_over(self, size: int) -> None:
        self._count_foreign(size)
        self._before = (self._before + self._source.read(size)[-_MARGIN:])[-_MARGIN:]

    def _count_foreign(self, size: int) -> None:
        self._foreign += size
        if self._foreign > limits.FOREIGN_TEXT:
            raise LimitExceeded(
                tr(
                    "More than {size} MiB of this is not OpenPGP data. If it holds a key or a "
                    "message, copy that into a file of its own.",
                    size=limits.FOREIGN_TEXT >> 20,
                )
            )

    def _report(self, block: Block) -> None:
        self._say(block.mended)

    def _say(self, sentences: tuple[str, ...]) -> None:
        if self._tell and (new := [each for each in sentences if each not in self._told]):
            self._told.update(new)
            self._tell(" ".join(new))
