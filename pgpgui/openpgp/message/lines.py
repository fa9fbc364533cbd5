"""Line endings and trailing blanks in streamed text."""

import re
from collections.abc import Iterator

from pgpgui.language import tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.errors import LimitExceeded
from pgpgui.openpgp.streams import Chunks

BLANKS = b" \t\r"
RETURNS = b"\r"


class LineFeeds:
    """Turns CR LF into LF, wherever the chunks break. A lone CR is not a line ending."""

    def __init__(self) -> None:
        self._held = b""

    def update(self, data: bytes) -> bytes:
        data = self._held + data
        self._held = b"\r" if data.endswith(b"\r") else b""
        return data[: len(data) - len(self._held)].replace(b"\r\n", b"\n")

    def finish(self) -> bytes:
        return self._held


class TrimmedLines:
    """Like `LineFeeds`, and drops the blanks at the end of each line."""

    def __init__(self, blanks: bytes = BLANKS) -> None:
        self._blanks, self._held = blanks, bytearray()
        # The look-behind starts a match only at the start of a run, which keeps the search linear.
        self._trailing = re.compile(rb"(?<![%b])[%b]+\n" % (blanks, blanks))

    def update(self, data: bytes) -> bytes:
        kept = data.rstrip(self._blanks)
        blanks = data[len(kept) :]
        if kept and self._held:  # Blanks are held until what follows shows whether they end a line.
            kept = bytes(self._held) + kept
            self._held.clear()
        self._held += blanks
        if len(self._held) > limits.LINE_LENGTH:
            raise LimitExceeded(tr("The text has an overlong run of blanks."))
        kept = kept.replace(b"\r\n", b"\n") if b"\r" in kept else kept
        # Searching for each pair is many times faster than the expression.
        is_needed = any(b"%c\n" % blank in kept for blank in self._blanks)
        return self._trailing.sub(b"\n", kept) if is_needed else kept

    def finish(self) -> bytes:
        return b""


def crlf(text: bytes) -> bytes:
    """The canonical form of what either class above returns."""
    return text.replace(b"\n", b"\r\n")


def canonical(chunks: Chunks, *, as_gnupg: bool = False) -> Iterator[bytes]:
    """GnuPG and RNP drop every CR at the end of a line, the last line included."""
    lines = TrimmedLines(RETURNS) if as_gnupg else LineFeeds()
    yield from (crlf(lines.update(chunk)) for chunk in chunks)
    yield lines.finish()


def whole_lines(chunks: Chunks) -> Iterator[bytes]:
    """The same text in pieces that end with a line, then what follows the last line feed."""
    held = b""
    for chunk in chunks:
        lines, feed, rest = chunk.rpartition(b"\n")
        if feed:
            yield held + lines + feed
            held = b""
        held += rest
        if len(held) > limits.LINE_LENGTH:
            raise LimitExceeded(
                tr("A line is longer than {size} MiB.", size=limits.LINE_LENGTH >> 20)
            )
    yield held
