"""Telling what an input is by its content."""

import re
from dataclasses import dataclass
from pathlib import Path

from pgpgui.openpgp.armor.reader import blocks
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.message.reader import Kind, kind_of
from pgpgui.openpgp.streams import Source
from pgpgui.operations import files
from pgpgui.operations.context import Context

_ENDING = re.compile(r"(?<=.)\.(gpg|pgp|asc|sig|sign|as\d|a\d\d)$", re.IGNORECASE)
_HEAD = 1 << 20


@dataclass(frozen=True)
class Recognised:
    source: files.Input
    kind: Kind
    signed_file: Path | None = None  # What a detached signature seems to belong to.


def recognise(context: Context, source: files.Input) -> Recognised:
    content = Source(files.read(context, source))
    head = content.peek(_HEAD)
    # A large file that shows no sign of armor near its start is not searched to its end.
    has_armor = b"BEGIN PGP" in head.replace(b"\0", b"")
    try:
        kind = next(map(kind_of, blocks(content if has_armor else [head])), Kind.UNKNOWN)
    except LimitExceeded:
        kind = Kind.UNKNOWN
    except BadData:  # Opening it will say what is wrong.
        kind = Kind.MESSAGE if has_armor else Kind.UNKNOWN
    if kind is Kind.SIGNATURES and isinstance(source, Path):
        beside = without_ending(source)
        return Recognised(source, kind, beside if beside and beside.is_file() else None)
    return Recognised(source, kind)


def without_ending(path: Path) -> Path | None:
    name = _ENDING.sub("", path.name)
    return path.with_name(name) if name not in (path.name, ".", "..") else None
