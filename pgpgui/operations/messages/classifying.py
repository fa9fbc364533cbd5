"""Telling what inputs are by their content."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from pgpgui.formats.carriers import unwrapped
from pgpgui.formats.mailboxes import COMPOUND_FILE
from pgpgui.openpgp.armor.damage import Unmendable
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.message.reader import Kind, kind_of
from pgpgui.openpgp.message.sniffing import is_openpgp
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.system.files import FileProblem, Input

_PART = re.compile(rb"-----BEGIN PGP [A-Z ]+, PART \d")
_ARMOR_WITH_DATA = re.compile(
    rb"\A\W*BEGIN PGP|BEGIN PGP.{0,2000}?[A-Za-z0-9+/]{40}"
    rb"|(?m:^-----(?:BEGIN PGP SIGNED MESSAGE-----\s+Hash:|END PGP))",
    re.DOTALL,
)
_HEAD = 4 << 20
_BLOCKS = 100
_MESSAGES = (Kind.ENCRYPTED, Kind.MESSAGE, Kind.CLEARTEXT)


@dataclass(frozen=True)
class Item:
    """One thing to act on. An unknown kind is an ordinary file, folder or text."""

    sources: tuple[Input, ...]  # Several only where armor was split into parts.
    kind: Kind
    index: int | None = None  # Which block, where the input holds several.
    signed: Path | None = None  # What a detached signature belongs to, if it was found.
    only: tuple[Path, ...] = ()  # In a list of checksums, the files that were asked about.

    @property
    def source(self) -> Input:
        return self.sources[0]


def head_of(context: Context, source: Input, size: int = _HEAD) -> bytes:
    with suppress(FileProblem):  # The operation that follows reports it, for this file alone.
        return inputs.head(context, source, size)
    return b""


def kinds_in(head: bytes) -> list[Kind]:
    """A large input is known by its first block."""
    kinds: list[Kind] = []
    is_whole = len(head) < _HEAD
    try:
        text = b"".join(unwrapped([head]))
        if _is_container(text) and not is_openpgp(text, is_whole=is_whole):
            return []
        for block in islice(blocks([text]), _BLOCKS + 1 if is_whole else 1):
            is_bare = not block.label and not block.mends
            if not is_bare or is_openpgp(block.data.peek(_HEAD), is_whole=is_whole):
                kinds.append(kind_of(block))
    except LimitExceeded:
        pass
    except BadData as error:
        if kinds or _is_damaged(head.replace(b"\0", b""), error):
            kinds.append(Kind.MESSAGE)  # Opening it will say what is wrong.
    return kinds


def _is_container(head: bytes) -> bool:
    """A program, an archive or an image, whatever armor lies in it. Word's old files are text."""
    return bytes(16) in head.rstrip(b"\0") and not head.startswith(COMPOUND_FILE)


def _is_damaged(head: bytes, error: BadData) -> bool:
    """Rather than source code or a manual that names an armor line and has no data by it."""
    if b"BEGIN PGP" in head or b"END PGP" in head:
        return _ARMOR_WITH_DATA.search(head) is not None
    return isinstance(error, Unmendable)


def holds_keys(context: Context, source: Input) -> bool:
    return Kind.KEYS in kinds_in(head_of(context, source))


def _items(sources: tuple[Input, ...], head: bytes) -> list[Item]:
    kinds = kinds_in(head)
    if len(kinds) > _BLOCKS and set(kinds) != {Kind.KEYS}:
        return [Item(sources, Kind.MESSAGE)]  # Opening it is refused, for this input alone.
    items = [Item(sources, Kind.KEYS)] if Kind.KEYS in kinds else []
    for index, kind in enumerate(kinds):
        if kind in _MESSAGES:
            items.append(Item(sources, kind, index if len(kinds) > 1 else None))
    if Kind.SIGNATURES in kinds:
        items.append(Item(sources, Kind.SIGNATURES))
    return items


def classify(context: Context, sources: Sequence[Input]) -> list[Item]:
    """Each by itself, but for armor that is split over several. `pairing` does the rest."""
    items: list[Item] = []
    parts: dict[Input, bytes] = {}
    for done, source in enumerate(dict.fromkeys(sources)):
        context.progress(done, len(sources))
        head = head_of(context, source)
        if _PART.search(head):
            parts[source] = head
        else:
            items += _items((source,), head) or [Item((source,), Kind.UNKNOWN)]
    if parts:
        joined = _items(tuple(parts), b"\n".join(parts.values()))
        items += joined or [Item((each,), Kind.UNKNOWN) for each in parts]
    return items
