"""Checking the files that a list of checksums names."""

import hashlib
import os
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from pgpgui.formats.checksums import _ALGORITHMS, entries
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.system import files


@dataclass(frozen=True)
class Listed:
    name: str  # As the list has it.
    matches: bool | None  # None where no such file lies beside the list.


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
            for chunk in inputs.read(context, present[name]):
                hasher.update(chunk)
            digests[key] = hasher.hexdigest()
        results.append(Listed(name, digests[key] == digest if name in present else None))
    left_out = asked.intersection(present).difference(name for name, _ in wanted)
    return (*results, *(Listed(name, False) for name in sorted(left_out)))
