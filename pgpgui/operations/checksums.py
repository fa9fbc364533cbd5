"""Checking the files that a list such as SHA256SUMS names."""

import hashlib
import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from pgpgui.operations import files
from pgpgui.operations.context import Context

LIST_LIMIT = 4 << 20
_ALGORITHMS = {64: "sha256", 96: "sha384", 128: "sha512"}  # MD5 and SHA-1 would prove nothing.
_GNU = re.compile(rb"(?P<digest>[0-9a-fA-F]{64,128}) [ *]?(?P<name>.+)")
_BSD = re.compile(rb"SHA(?:256|384|512) ?\((?P<name>.+)\) ?= (?P<digest>[0-9a-fA-F]{64,128})")


@dataclass(frozen=True)
class Listed:
    name: str  # As the list has it.
    matches: bool | None  # None where no such file lies beside the list.


def entries(text: bytes) -> Iterator[tuple[str, str]]:
    """Names with their digests."""
    for line in text.splitlines():
        found = _GNU.fullmatch(line) or _BSD.fullmatch(line)
        if found and len(found["digest"]) in _ALGORITHMS:
            name = found["name"].decode(errors="surrogateescape")
            yield name.removeprefix("./"), found["digest"].decode().lower()


def check_listed(
    context: Context, text: bytes, folder: Path, only: Collection[str] = ()
) -> tuple[Listed, ...]:
    """A listed name is never used as a path: it only picks among the folder's own files.

    A file that was asked about and that `text` leaves out does not match.
    """
    asked = set(only)
    wanted = [(name, digest) for name, digest in entries(text) if not asked or name in asked]
    if not wanted and not asked:
        return ()
    with files.explained("read", folder), os.scandir(folder) as found:
        present = {each.name: Path(each.path) for each in found if each.is_file()}
    digests: dict[tuple[str, str], str] = {}
    results = []
    for name, digest in dict.fromkeys(wanted):
        key = name, _ALGORITHMS[len(digest)]
        if name in present and key not in digests:
            hasher = hashlib.new(key[1])
            for chunk in files.read(context, present[name]):
                hasher.update(chunk)
            digests[key] = hasher.hexdigest()
        results.append(Listed(name, digests[key] == digest if name in present else None))
    left_out = asked.intersection(present).difference(name for name, _ in wanted)
    return (*results, *(Listed(name, False) for name in sorted(left_out)))
