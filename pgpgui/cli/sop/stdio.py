"""Standard input and output."""

import codecs
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from pgpgui.cli.sop.exits import Exit, Failure
from pgpgui.language import tr
from pgpgui.openpgp.streams import Chunks, Spool, Write, file_chunks

HELD_BACK = 32 << 20  # The most output that waits in memory.


def data() -> Iterator[bytes]:
    if sys.stdin is None:
        raise Failure(Exit.MISSING_INPUT, tr("Standard input is closed."))
    return file_chunks(sys.stdin.buffer)


@contextmanager
def text_or_data(*, text: bool) -> Iterator[Chunks]:
    """Text is checked to its end first, so that a failure writes nothing."""
    if not text:
        yield data()
        return
    decoder = codecs.getincrementaldecoder("utf-8")()
    with Spool() as spool:
        try:
            for chunk in data():
                decoder.decode(chunk)
                spool.write(chunk)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            raise Failure(Exit.EXPECTED_TEXT, tr("The input is not UTF-8 text.")) from None
        yield spool


def emit(chunks: Chunks) -> None:
    output = sys.stdout.buffer
    for chunk in chunks:
        done = 0
        while done < len(chunk):  # Under PYTHONUNBUFFERED a write may take only a part.
            done += output.write(chunk[done:]) or 0


@contextmanager
def held_back() -> Iterator[Write]:
    """Output waits for the block to succeed, until there is too much of it to hold."""
    held: list[bytes] = []
    size = 0

    def write(chunk: bytes) -> None:
        nonlocal size
        held.append(chunk)
        size += len(chunk)
        if size > HELD_BACK:
            emit(held)
            held.clear()

    yield write
    emit(held)


@contextmanager
def all_or_nothing() -> Iterator[Write]:
    """Output waits for the block to succeed, however much there is."""
    with Spool(HELD_BACK) as spool:
        yield spool.write
        emit(spool)
