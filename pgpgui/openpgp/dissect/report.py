"""The tree as text."""

from collections.abc import Iterable, Iterator

from pgpgui.language import tr
from pgpgui.openpgp.dissect.entries import Entry


def _line(depth: int, name: str, value: str) -> str:
    indent = "  " * depth
    return f"{indent}{name}: {value}\n" if value else f"{indent}{name}\n"


def lines(entries: Iterable[Entry]) -> Iterator[str]:
    for entry in entries:
        title = entry.title
        if entry.header:
            title = tr("{packet} at {offset}", packet=title, offset=entry.offset)
        yield _line(entry.depth, title, entry.summary)
        for top in entry.fields:
            for depth, field in top.walk(entry.depth + 1):
                yield _line(depth, field.name, field.value)
