"""All that is asked of mending while one input is read, under one budget."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, suppress

from pgpgui.language import later, tr
from pgpgui.openpgp.armor.block import Armor, Block, Piece
from pgpgui.openpgp.armor.body import DASHES, has_begin_line
from pgpgui.openpgp.armor.damage import Mend, Unmendable
from pgpgui.openpgp.armor.writer import Label
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.mending import body, carriers, causes, encoding, markers, signature, signedtext
from pgpgui.openpgp.mending.budget import MARKER, Budget, BudgetSpent
from pgpgui.openpgp.mending.characters import words_in
from pgpgui.openpgp.mending.markers import BEGIN, Marker
from pgpgui.openpgp.packets import shape
from pgpgui.openpgp.streams import CHUNK, Source, Spool

_MARKER_SIZE = 1024  # More than any BEGIN line's length.
_COLON_RANGE = 200  # How far damage may have moved a disarming colon.
_SOUND_MESSAGE = re.compile(rb"\n-----BEGIN PGP (?:SIGNED )?MESSAGE-----")
_COLON_ABOVE = re.compile(rb"(?:\A|\n)[ \t]*:\s*\Z")
_LONE_COLON = re.compile(rb"(?<![\w\"']):")  # Not one that ends a word, as in "wrote:".
_DISARMED = later(
    "This is a revocation certificate that GnuPG has disarmed with a colon before its BEGIN line. "
    "To revoke the key, open the file in the pgpgui window as GnuPG wrote it, "
    "or remove that colon."
)


def names_armor(head: bytes) -> bool:
    try:
        return markers.first(BEGIN, head, Budget()) is not None
    except BudgetSpent:
        return True  # Reading on will say so.


class Mender:
    def __init__(self) -> None:
        self._budget = Budget()
        self._has_mended = False
        self._passed_over: BadData | None = None  # Why something that may be a block was.

    def decoded(self, source: Source, mends: set[Mend]) -> Source:
        """The text in UTF-8 and out of base64, unless sound armor shows that it is in neither."""
        head = source.peek(CHUNK)
        if not encoding.needs_decoding(head) and names_armor(head):
            return source
        if has_begin_line(source):
            return source
        source = encoding.as_text(source, mends)
        head = source.peek(CHUNK)
        if names_armor(head) or encoding.encoded_begin(head) is None:
            return source
        if len(head) < CHUNK:
            source = Source([carriers.unwrap(head, set(), self._budget)])
        if (begin := encoding.encoded_begin(source.peek(CHUNK))) is None:
            return source
        mends.add(Mend.BASE64)
        return encoding.as_text(encoding.out_of_base64(source, begin), mends)

    def without_markers(self, source: Source) -> Armor | None:
        """For short input that is base64 and nothing else."""
        head = source.peek(CHUNK)
        if len(head) == CHUNK or names_armor(head):
            return None
        if not (piece := body.without_markers(head, self._budget)):
            return None
        source.drain()
        return Armor((), iter([piece]))

    def find_begin(self, text: bytes, stop: int, before: bytes) -> int | None:
        """Where the word BEGIN of a damaged line is, if that is before `stop`."""
        if isinstance(self._passed_over, BudgetSpent):
            return None
        try:
            begin = markers.first(BEGIN, text, self._budget, before)
        except BudgetSpent as error:
            self._give_up(error)
            return None
        return begin.start if begin and begin.start < stop else None

    def _give_up(self, error: BudgetSpent) -> None:
        """Junk must not cost the sound armor after it. But real blocks are never left out."""
        if self._has_mended:
            raise error
        self._passed_over = error

    def read(
        self, source: Source, before: bytes, mends: set[Mend], spools: ExitStack, *, is_reply: bool
    ) -> tuple[str, Armor] | None:
        """The label and the block at the word BEGIN. `is_reply` if a sound message came before."""
        try:
            begin = markers.first(BEGIN, source.peek(_MARKER_SIZE), self._budget, before)
            if not begin or begin.start > 0 or self._is_passed_over(source, begin, is_reply):
                return None
            if begin.label == Label.CLEARTEXT:
                spool = spools.enter_context(Spool())
                armor = signedtext.read(source, begin, spool, mends, self._budget)
            else:
                armor = body.read(source, begin, mends, self._budget)
        except BudgetSpent as error:
            if before.rpartition(b"\n")[2] == DASHES:
                raise
            self._give_up(error)
            return None
        self._has_mended |= armor is not None
        return (begin.label, armor) if armor else None

    def _is_passed_over(self, source: Source, begin: Marker, is_reply: bool) -> bool:
        if begin.is_sound:
            return False
        lead = begin.lead
        if lead == b":":  # So GnuPG starts the line in the revocation certificate that it keeps.
            if "KEY" in begin.label:
                self._passed_over = Unmendable(tr(_DISARMED))
            return True
        if b">" in lead and "KEY" not in begin.label:  # A reply quotes the message that it answers.
            self._budget.spend(MARKER)
            return is_reply or _SOUND_MESSAGE.search(source.peek(CHUNK)) is not None
        return False

    def read_rest(self, source: Source, carry: bytes, mends: set[Mend]) -> Iterator[Piece]:
        """The rest of a long block whose start was sound."""
        return body.Body(source, None, mends, self._budget).pieces(carry=carry)

    def read_signature(self, source: Source, mends: set[Mend]) -> Iterator[Piece]:
        """The signature block below long signed text."""
        return signature.read(source, mends, self._budget).pieces

    def without_html(self, before: bytes, escaped: Spool) -> bytes | None:
        return signedtext.without_html(before, escaped, Budget())

    def is_armed(self, block: Block, before: bytes, *, is_sound: bool) -> bool:
        """False for a revocation certificate whose disarming colon has slipped."""
        try:
            if "KEY" not in block.label or not shape.is_revocation(block.data.peek(shape.START)):
                return True
        except BadData:  # The block's reader meets the same error.
            return True
        if Mend.BASE64 in block.mends:  # Where that starts is not sure enough to rule a colon out.
            cause = tr("This revocation certificate is in base64; decode it first.")
        elif _has_colon(before, is_damaged=not is_sound or bool(block.mends - {Mend.AROUND})):
            cause = tr(_DISARMED)
        else:
            return True
        self._passed_over = Unmendable(cause)
        return False

    def is_text(self, between: bytes, mends: set[Mend]) -> bool:
        """More than the blanks, quote marks, escapes and dashes that belong to the blocks."""
        undone = carriers.ALL if Mend.HTML in mends else carriers.KEEPING_WORDS
        return bool(words_in(carriers.unwrapped(between, undone)))

    def starts_with_text(self, after: bytes, mends: set[Mend]) -> bool:
        with suppress(BudgetSpent):  # Reading on will say so.
            if following := markers.first(BEGIN, after, self._budget):
                return self.is_text(after[: following.start], mends)
        return len(after) >= _MARKER_SIZE or self.is_text(after, mends)

    def why_nothing(self, head: bytes) -> BadData | None:
        """Why input that starts with `head` gave no block, if that is known."""
        return self._passed_over or causes.nothing_found(head)


def _has_colon(before: bytes, *, is_damaged: bool) -> bool:
    if not is_damaged:
        return _COLON_ABOVE.search(before) is not None
    plain = carriers.unwrapped(before).replace("\uff1a".encode(), b":")[-_COLON_RANGE:]
    return markers.lead_of(plain).endswith(b":") or _LONE_COLON.search(plain) is not None
