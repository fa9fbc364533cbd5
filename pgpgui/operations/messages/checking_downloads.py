"""Checking a download against a detached signature, or against a list of checksums."""

import hashlib
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from pgpgui.formats import checksums, compression, file_names
from pgpgui.formats.checksums import Entry
from pgpgui.language import later, tr
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.message.reader import Report
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.operations.messages.decrypting import Opened, verify_file
from pgpgui.system import files
from pgpgui.system.files import Input

_UNCOMPRESSED = later("The signature is for what this file holds once it is decompressed.")
_DECOMPRESS_FIRST = later(
    "If the signature is for the uncompressed archive, decompress this file first."
)
_OTHER_COMPRESSIONS = (".zst", ".lz", ".lz4", ".lzma", ".br")


@dataclass(frozen=True)
class Listed:
    name: str  # Of the file; as the list has it where there is none.
    matches: bool | None  # None where no such file lies beside the list.
    listed_as: str = ""  # Where it matches under another name.
    weak_hash: str = ""  # Where the match shows only that nothing went wrong by accident.


def fits(report: Report) -> bool:
    """Whether a signature is for this content. Without its key, two octets of the digest hint."""
    for evidence, verdict in zip(report.evidence, report.verdicts, strict=True):
        starts = [digest[:2] for digest in evidence.digests.values()]
        is_likely = verdict.content_matches is None and evidence.signature.digest_start in starts
        if verdict.content_matches or is_likely:
            return True
    return False


class Checked(NamedTuple):
    opened: Opened
    notes: tuple[str, ...] = ()


def verify_download(context: Context, signature: Input, download: Input, name: str) -> Checked:
    """As it is, or else decompressed."""
    opened = verify_file(context, signature, download)
    if fits(opened.report):
        return Checked(opened)
    if name.lower().endswith(_OTHER_COMPRESSIONS):
        return Checked(opened, (tr(_DECOMPRESS_FIRST),))
    if not compression.is_compressed(inputs.head(context, download, compression.HEAD)):
        return Checked(opened)
    try:
        inner = verify_file(context, signature, download, undo=compression.decompress)
    except LimitExceeded:
        raise
    except BadData:  # Damaged, which the verdict on the file as it is says well enough.
        return Checked(opened)
    return Checked(inner, (tr(_UNCOMPRESSED),)) if fits(inner.report) else Checked(opened)


def digests_of(context: Context, path: Path, algorithms: Iterable[str]) -> dict[str, str]:
    hashers = {name: hashlib.new(name) for name in algorithms}
    for chunk in inputs.read(context, path) if hashers else ():
        for hasher in hashers.values():
            hasher.update(chunk)
    return {name: hasher.hexdigest() for name, hasher in hashers.items()}


def published_name(entry: Entry, list_name: str) -> str | None:
    """Of the file that the entry is for, to compare with `file_names.as_published`."""
    name = file_names.as_published(entry.file_name)
    return name or file_names.listed_name(list_name)


def deciding(entries: Sequence[Entry], path: Path) -> Sequence[Entry]:
    """A file that has a listed name must be that file, or an old release could pass for a new one.

    Any other may be any of them. A weak digest never stands in for a strong one.
    """
    named = [each for each in entries if each.file_name == path.name] or entries
    return [each for each in named if each.algorithm not in checksums.WEAK] or named


def compare(entries: Sequence[Entry], path: Path, digests: dict[str, str]) -> Listed:
    """`entries` are the `deciding` ones. A name with several digests must have them all."""
    wrong = {each.name for each in entries if each.name and each.digest != digests[each.algorithm]}
    for entry in entries:
        if entry.name not in wrong and entry.digest == digests[entry.algorithm]:
            listed_as = "" if entry.name == path.name else entry.name
            return Listed(path.name, True, listed_as, checksums.WEAK.get(entry.algorithm, ""))
    return Listed(path.name, False)


def check_listed(
    context: Context, text: bytes, list_path: Path | None, only: Sequence[Path] = ()
) -> tuple[Listed, ...]:
    """The files that were asked about, or else all that the list names in its own folder.

    A listed name is never used as a path: it only picks among the folder's own files.
    """
    list_name = list_path.name if list_path else ""
    entries = checksums.entries(text, list_name)
    wanted = {published_name(each, list_name) for each in entries}
    paths = only or (_files_named(list_path.parent, wanted) if list_path and entries else [])
    results = []
    for path in paths:
        chosen = deciding(entries, path)
        digests = digests_of(context, path, {each.algorithm for each in chosen})
        results.append(compare(chosen, path, digests))
    if only:
        return tuple(results)
    present = {file_names.as_published(path.name) for path in paths}
    absent = (each.name for each in entries if published_name(each, list_name) not in present)
    return (*results, *(Listed(name, None) for name in dict.fromkeys(absent)))


def _files_named(folder: Path, names: set[str | None]) -> list[Path]:
    with files.explained("read", folder), os.scandir(folder) as found:
        fitting = (each for each in found if file_names.as_published(each.name) in names)
        return sorted(Path(each.path) for each in fitting if each.is_file())
