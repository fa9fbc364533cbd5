"""The signatures and signed lists that lie in a download's folder.

Every name is looked at, but only a few small files are read, so that a full folder stays quick.
"""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from pgpgui.formats import checksums, file_names
from pgpgui.formats.checksums import Entry
from pgpgui.formats.file_names import Likeness
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations.context import Context
from pgpgui.operations.messages.checking_downloads import fits, verify_download
from pgpgui.operations.messages.classifying import Item, head_of, kinds_in
from pgpgui.system.files import Input

EXAMINED = 64  # Files that may be a list, or its signature.
_RELATED = 8  # Signatures that are named like one file, or files named like one signature.
_GLANCE = 1 << 16  # A list has its first entry, and a signature its end, within so many octets.
_LIST_NAME = re.compile(r"sha|sum|hash|digest|md5|manifest", re.IGNORECASE)


def is_for(context: Context, signature: Input, file: Path) -> bool:
    with suppress(PgpError):
        return fits(verify_download(context, signature, file, file.name).opened.report)
    return False


def claimed_entries(context: Context, source: Input) -> list[Entry]:
    """Nothing is verified yet."""
    name = source.name if isinstance(source, Path) else ""
    if not checksums.entries(head_of(context, source, _GLANCE), name):
        return []
    return checksums.entries(head_of(context, source, checksums.LIST_LIMIT), name)


class Folder:
    def __init__(self, context: Context, path: Path) -> None:
        self._context, self._path = context, path
        self._entries: dict[Path, list[Entry]] = {}
        self._kinds: dict[Path, list[Kind]] = {}

    @cached_property
    def _files(self) -> dict[str, os.DirEntry[str]]:
        with suppress(OSError), os.scandir(self._path) as found:
            return {each.name: each for each in found if _is_file(each)}
        return {}

    @cached_property
    def _named_as_signatures(self) -> list[str]:
        return [name for name in self._files if file_names.signed_name(name)]

    def _holds(self, path: Path, kind: Kind) -> bool:
        if path not in self._kinds:
            size = _GLANCE if kind is Kind.SIGNATURES else checksums.LIST_LIMIT
            self._kinds[path] = kinds_in(head_of(self._context, path, size))
        return kind in self._kinds[path]

    def files_for(self, signature: Path) -> dict[Path, Likeness]:
        """By name alone, the likeliest first."""
        return self._likeliest({n: file_names.likeness(signature.name, n) for n in self._files})

    def _likeliest(self, names: dict[str, Likeness]) -> dict[Path, Likeness]:
        related = sorted((n for n in names if names[n]), key=lambda n: (-names[n], n))
        return {self._path / name: names[name] for name in related[:_RELATED]}

    def signatures_for(self, file: Path) -> list[Path]:
        """Those that are named after it; if the names leave a doubt, those that fit it."""
        names = {name: file_names.likeness(name, file.name) for name in self._named_as_signatures}
        found = {
            path: likeness
            for path, likeness in self._likeliest(names).items()
            if self._holds(path, Kind.SIGNATURES)
        }
        if set(found.values()) <= {Likeness.EXACT} or [*found.values()] == [Likeness.RENAMED]:
            return list(found)
        if fitting := [path for path in found if is_for(self._context, path, file)]:
            return fitting
        # None fits. That is the download's fault, unless the signature may be another file's.
        return [
            path
            for path, likeness in found.items()
            if likeness >= Likeness.RENAMED or list(self.files_for(path)) == [file]
        ][:1]

    def signed_lists(self, download: Path) -> Iterator[tuple[Item, list[Entry]]]:
        """Each with the entries that it claims to have."""
        examined = self._near(download)
        for path in examined:
            if path not in self._entries:
                self._entries[path] = claimed_entries(self._context, path)
            if not self._entries[path]:
                continue
            if self._holds(path, Kind.CLEARTEXT):
                yield Item((path,), Kind.CLEARTEXT), self._entries[path]
            elif signature := self._signature_of_list(path, examined):
                yield Item((signature,), Kind.SIGNATURES, signed=path), self._entries[path]

    def _signature_of_list(self, path: Path, examined: list[Path]) -> Path | None:
        others = (each for each in examined if each != path and self._holds(each, Kind.SIGNATURES))
        fitting = (each for each in others if is_for(self._context, each, path))
        return next(iter(self.signatures_for(path)), None) or next(fitting, None)

    def _near(self, download: Path) -> list[Path]:
        """Small files: those with a list's name first, then those fetched at about its time."""
        then = self._times.get(download.name, 0)
        published = file_names.as_published(download.name)

        def distance(name: str) -> tuple[bool, bool, float]:
            is_hinted = _LIST_NAME.search(name) is not None
            is_its_own = is_hinted and file_names.listed_name(name) == published
            return not is_its_own, not is_hinted, abs(self._times[name] - then)

        small = [name for name in self._small if name != download.name]
        hinted = sorted(small, key=distance)[: EXAMINED // 2]
        recent = sorted(small, key=lambda name: abs(self._times[name] - then))[: EXAMINED // 2]
        return [self._path / name for name in dict.fromkeys(hinted + recent)]

    @cached_property
    def _stats(self) -> dict[str, os.stat_result]:
        found = {}
        for name, entry in self._files.items():
            with suppress(OSError):
                found[name] = entry.stat()
        return found

    @cached_property
    def _times(self) -> dict[str, float]:
        """When each arrived here. wget and curl give a file the server's time of modification."""
        return {name: each.st_ctime for name, each in self._stats.items()}

    @cached_property
    def _small(self) -> list[str]:
        """One that is named as a list counts at any size, so that it is refused aloud."""
        return [
            name
            for name, each in self._stats.items()
            if each.st_size < checksums.LIST_LIMIT or _LIST_NAME.search(name)
        ]


def _is_file(entry: os.DirEntry[str]) -> bool:
    with suppress(OSError):
        return entry.is_file()
    return False
