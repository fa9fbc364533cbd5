"""Telling what inputs are by their content, and pairing signatures with their files."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice
from pathlib import Path

from pgpgui.formats import checksums
from pgpgui.openpgp.armor.damage import Unmendable
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.message.reader import Kind, kind_of
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.system.files import FileProblem, Input

_ENDING = re.compile(r"(?<=.)\.(gpg|pgp|asc|sig|sign|as\d|a\d\d)$", re.IGNORECASE)
_SIGNATURE_ENDINGS = (".sig", ".asc", ".sign", ".gpg", ".pgp")
_LIST_NAME = re.compile(r"sha-?(256|384|512)|checksum", re.IGNORECASE)
_PART = re.compile(rb"-----BEGIN PGP [A-Z ]+, PART \d")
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
    only: tuple[str, ...] = ()  # In a list of checksums, the files that were asked about.

    @property
    def source(self) -> Input:
        return self.sources[0]


def without_ending(path: Path) -> Path | None:
    name = _ENDING.sub("", path.name)
    return path.with_name(name) if name not in (path.name, ".", "..") else None


def file_beside(source: Input) -> Path | None:
    """The file that, by its name, `source` would be the signature of."""
    beside = without_ending(source) if isinstance(source, Path) else None
    return beside if beside and os.path.isfile(beside) else None


def _head(context: Context, source: Input) -> bytes:
    with suppress(FileProblem):  # The operation that follows reports it, for this file alone.
        return inputs.head(context, source, _HEAD)
    return b""


def _kinds(head: bytes) -> list[Kind]:
    """A large input is known by its first block."""
    kinds: list[Kind] = []
    is_whole = len(head) < _HEAD
    try:
        for block in islice(blocks([head]), _BLOCKS + 1 if is_whole else 1):
            kinds.append(kind_of(block))
    except LimitExceeded:
        pass
    except BadData as error:
        if isinstance(error, Unmendable) or b"BEGIN PGP" in head.replace(b"\0", b""):
            kinds.append(Kind.MESSAGE)  # Opening it will say what is wrong.
    return kinds


def holds_keys(context: Context, source: Input) -> bool:
    return Kind.KEYS in _kinds(_head(context, source))


def _items(sources: tuple[Input, ...], head: bytes) -> list[Item]:
    kinds = _kinds(head)
    if len(kinds) > _BLOCKS and set(kinds) != {Kind.KEYS}:
        return [Item(sources, Kind.MESSAGE)]  # Opening it is refused, for this input alone.
    items = [Item(sources, Kind.KEYS)] if Kind.KEYS in kinds else []
    for index, kind in enumerate(kinds):
        if kind in _MESSAGES:
            items.append(Item(sources, kind, index if len(kinds) > 1 else None))
    if Kind.SIGNATURES in kinds:
        items.append(Item(sources, Kind.SIGNATURES, signed=file_beside(sources[0])))
    return items


def _signatures_beside(context: Context, path: Path) -> Iterator[Item]:
    for ending in _SIGNATURE_ENDINGS:
        candidate = path.with_name(path.name + ending)
        if Kind.SIGNATURES in _kinds(_head(context, candidate)):
            yield Item((candidate,), Kind.SIGNATURES, signed=path)


def _signed_lists(context: Context, folder: Path) -> dict[Item, set[str]]:
    """With the names that each claims to list; nothing is verified yet."""
    found = {}
    with suppress(OSError):
        for path in sorted(each for each in folder.iterdir() if _LIST_NAME.search(each.name)):
            head = _head(context, path)
            if names := {name for name, _ in checksums.entries(head)}:
                signed = list(_signatures_beside(context, path))
                if _kinds(head) == [Kind.CLEARTEXT]:
                    signed.append(Item((path,), Kind.CLEARTEXT))
                if signed:
                    found[signed[0]] = names - {path.name}
    return found


def recognise(context: Context, sources: Sequence[Input]) -> list[Item]:
    items: list[Item] = []
    parts: dict[Input, bytes] = {}
    asked: dict[Item, set[str]] = {}
    claimed: dict[Item, set[str]] = {}
    lists_in = cache(partial(_signed_lists, context))
    for done, source in enumerate(dict.fromkeys(sources)):
        context.progress(done, len(sources))
        head, found, listing = _head(context, source), [], None
        if _PART.search(head):
            parts[source] = head
        else:
            found = _items((source,), head)
        # Whatever a download holds, it is checked: its maker chose what it holds.
        if isinstance(source, Path) and os.path.isfile(source):
            if beside := list(_signatures_beside(context, source)):
                found += beside
            else:
                lists = lists_in(source.parent)
                if listing := next((each for each in lists if source.name in lists[each]), None):
                    asked.setdefault(listing, set()).add(source.name)
                    claimed[listing] = lists[listing]
        items += found if found or listing or source in parts else [Item((source,), Kind.UNKNOWN)]
    for listing, names in asked.items():
        # Where the list was opened along with them, all that it names is checked.
        only = claimed[listing] if listing in items else names
        items = [each for each in items if each != listing]
        items.append(replace(listing, only=tuple(sorted(only))))
    if parts:
        joined = _items(tuple(parts), b"\n".join(parts.values()))
        items += joined or [Item((each,), Kind.UNKNOWN) for each in parts]
    return list(dict.fromkeys(items))
