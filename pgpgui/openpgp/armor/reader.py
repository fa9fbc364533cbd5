"""Finding the blocks in armored or binary input, however the armor was damaged."""

import re
from collections.abc import Iterator
from contextlib import ExitStack

from pgpgui.openpgp.armor import body, causes, encoding, markers, shape, signedtext
from pgpgui.openpgp.armor.block import Block, Parts
from pgpgui.openpgp.armor.damage import Mend, Tell, Unmendable
from pgpgui.openpgp.armor.markers import Marker
from pgpgui.openpgp.armor.writer import Label
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.streams import CHUNK, Chunks, Source, Spool

__all__ = ["Block", "blocks"]

_OVERLAP = 1024  # More than any marker's length.
_MENTIONS = 50  # After so many BEGIN lines with nothing behind them, only sound ones count.
_SOUND_MESSAGE = re.compile(rb"\n-----BEGIN PGP (?:SIGNED )?MESSAGE-----")
_DISARMED = (
    "This is a revocation certificate that GnuPG has disarmed with a colon before its BEGIN line. "
    "To revoke the key, open the file in the pgpgui window as GnuPG wrote it, "
    "or remove that colon."
)


def blocks(chunks: Chunks, tell: Tell | None = None) -> Iterator[Block]:
    """Every block in turn; those that were split into parts come last.

    `tell` hears what was mended in a block once that has been read. Input without any block gives
    none, or an error where its cause is known.
    """
    told: set[str] = set()
    for block in _blocks(Source(chunks)):
        yield block
        if tell and (new := [each for each in block.mended if each not in told]):
            told.update(new)
            tell(" ".join(new))


def _blocks(source: Source) -> Iterator[Block]:
    if encoding.is_binary(source):
        if cause := causes.ruined(source.peek(encoding.HEAD)):
            raise cause
        yield Block("", (), source)
        return
    mends: set[Mend] = set()
    source = encoding.as_text(source, mends)
    head = source.peek(CHUNK)
    if not markers.first("BEGIN", head):
        from pgpgui.openpgp.armor.mending import without_markers

        if len(head) < CHUNK and (data := without_markers(head)):
            yield Block("", (), Source([data]), mends={*mends, Mend.NO_MARKER})
            return
        if inner := encoding.out_of_base64(source):
            source = encoding.as_text(inner, mends)
            mends.add(Mend.BASE64)
    scanner, has_found = _Scanner(source, mends), False
    with ExitStack() as spools:
        parts = Parts(spools)
        for block in scanner:
            has_found = True
            if not parts.keep(block):
                yield block
        yield from parts.joined()
    if not has_found and (problem := scanner.problem or causes.nothing_found(head[:8192])):
        raise problem


class _Scanner:
    def __init__(self, source: Source, mends: set[Mend]) -> None:
        self._source, self._common = source, mends
        self._before = b""
        self._mentions = 0
        self._has_sound_message = False
        self.problem: BadData | None = None  # With a block that was passed over.

    def _skip(self, size: int) -> None:
        self._before = (self._before + self._source.read(size)[-markers.BEFORE :])[
            -markers.BEFORE :
        ]

    def _next_begin(self) -> Marker | None:
        """Leaves the source at its word BEGIN."""
        size = 4 * _OVERLAP
        while True:
            window = self._source.peek(size)
            safe = len(window) if len(window) < size else size - _OVERLAP
            misses = _MENTIONS - self._mentions
            for begin in markers.find("BEGIN", window, before=self._before, misses=misses):
                if begin.start < safe and (begin.is_sound or misses > 0):
                    self._skip(begin.start)
                    return begin
            if len(window) < size:
                return None
            self._skip(safe)
            size = CHUNK

    def __iter__(self) -> Iterator[Block]:
        while begin := self._next_begin():
            position = self._source.position
            with ExitStack() as stack:
                block = None if self._is_passed_over(begin) else self._read(begin, stack)
                if block and self._is_armed(begin, block):
                    self._has_sound_message |= begin.is_sound and "MESSAGE" in begin.label
                    yield block
                    self._mentions = 0
                else:
                    self._mentions += 1
            if self._source.position == position:
                self._skip(1)
            else:
                self._before = b""

    def _is_passed_over(self, begin: Marker) -> bool:
        if begin.is_sound:
            return False
        if begin.is_disarmed:
            self.problem = Unmendable(_DISARMED) if "KEY" in begin.label else self.problem
            return True
        # A reply often quotes the message that it answers.
        if b">" in begin.lead and "KEY" not in begin.label:
            return self._has_sound_message or bool(_SOUND_MESSAGE.search(self._source.peek(CHUNK)))
        return False

    def _is_armed(self, begin: Marker, block: Block) -> bool:
        try:
            if "KEY" not in begin.label or not shape.is_revocation(block.data.peek(16)):
                return True
        except BadData:  # The block's reader meets the same error.
            return True
        if Mend.BASE64 in block.mends:  # Where that starts is not sure enough to rule a colon out.
            self.problem = Unmendable("This revocation certificate is in base64; decode it first.")
        elif begin.may_be_disarmed(is_damaged=bool(block.mends - {Mend.AROUND})):
            self.problem = Unmendable(_DISARMED)
        else:
            return True
        return False

    def _read(self, begin: Marker, stack: ExitStack) -> Block | None:
        source, mends = self._source, set(self._common)
        if self._follows_text(begin):
            mends.add(Mend.AROUND)
        if begin.label == Label.CLEARTEXT:
            text = stack.enter_context(Spool())
            if not (signed := signedtext.read(source, begin, text, mends)):
                return None
            data = Source(self._to_the_end(signed.signatures, mends))
            return Block(begin.label, signed.headers, data, text, signed.signature_headers, mends)
        source.read(begin.end - begin.start)
        if not (found := body.read(source, begin, mends)):
            return None
        return Block(begin.label, found[0], Source(self._to_the_end(found[1], mends)), mends=mends)

    def _follows_text(self, begin: Marker) -> bool:
        ends = list(markers.find("END", begin.before))
        return body.has_text(begin.before[ends[-1].end if ends else 0 :])

    def _to_the_end(self, data: Iterator[bytes], mends: set[Mend]) -> Iterator[bytes]:
        yield from data
        if body.is_followed_by_text(self._source):
            mends.add(Mend.AROUND)
