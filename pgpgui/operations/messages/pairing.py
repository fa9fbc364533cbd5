"""Which inputs belong together: a download with its signature, or with a signed list.

Content decides, and names are hints. What the user gave beats what merely lies beside it.
"""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from pgpgui.formats import file_names
from pgpgui.formats.checksums import WEAK, Entry
from pgpgui.formats.file_names import Likeness
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations.context import Context
from pgpgui.operations.messages import checking_downloads
from pgpgui.operations.messages.classifying import Item, classify
from pgpgui.operations.messages.decrypting import open_message, verify_file
from pgpgui.operations.messages.neighbours import Folder, claimed_entries, is_for
from pgpgui.system.files import FileProblem, Input

_Lists = dict[Item, list[Entry]]
"""Signed lists, each with the entries that it claims to have."""


def recognise(context: Context, sources: Sequence[Input]) -> list[Item]:
    """What there is to do about these inputs, with each download beside what checks it."""
    return _Pairing(context, classify(context, sources)).items()


class _Pairing:
    def __init__(self, context: Context, found: list[Item]) -> None:
        self._context, self._found = context, found
        self._folder = cache(partial(Folder, context))
        self._signatures = [each.source for each in found if each.kind is Kind.SIGNATURES]
        self._files = _files_among(source for each in found for source in each.sources)
        self._plain = _files_among(each.source for each in found if each.kind is Kind.UNKNOWN)

    def items(self) -> list[Item]:
        items = [
            replace(each, signed=self._signed_by(each.source))
            if each.kind is Kind.SIGNATURES
            else each
            for each in self._found
        ]
        # Whatever a download holds, it is checked: its maker chose what it holds.
        signed = {each.signed for each in items}
        downloads = [each for each in self._files if each not in signed]
        plain_lists = [
            e for e in downloads if e in self._plain and claimed_entries(self._context, e)
        ]
        for path in plain_lists:
            items += self._signatures_beside(path)
        given = self._lists_among(items)
        asked: dict[Item, list[Path]] = {}
        for path in (each for each in downloads if each not in plain_lists):
            if given and path in self._plain:
                asked.setdefault(self._best(given, path) or next(iter(given)), []).append(path)
            elif beside := self._signatures_beside(path):
                items += beside
            elif listing := self._best(self._lists_beside(path), path):
                asked.setdefault(listing, []).append(path)
        checked = {each.signed for each in items}.union(*asked.values())
        kept = [e for e in items if e.kind is not Kind.UNKNOWN or e.source not in checked]
        return [replace(e, only=tuple(asked.get(e, ()))) for e in dict.fromkeys((*kept, *asked))]

    # Signatures

    def _signatures_beside(self, path: Path) -> list[Item]:
        found = self._folder(path.parent).signatures_for(path)
        return [Item((e,), Kind.SIGNATURES, signed=path) for e in found]

    def _signed_by(self, signature: Input) -> Path | None:
        others = [each for each in self._files if each != signature]
        related = [each for each in others if _likeness(signature, each)]
        related.sort(key=partial(_likeness, signature), reverse=True)
        spare = [e for e in self._plain if not any(_likeness(s, e) for s in self._signatures)]
        beside = {}
        if isinstance(signature, Path):
            beside = self._folder(signature.parent).files_for(signature)
        if not related and not spare:
            exact = [path for path, likeness in beside.items() if likeness is Likeness.EXACT]
            return self._fitting(signature, exact or list(beside), otherwise=list(beside))
        # A list's signature that comes with a download is still the list's.
        lists = [path for path in beside if claimed_entries(self._context, path)]
        otherwise = related or (spare if len(spare) == 1 else list(beside))
        return self._fitting(signature, [*lists, *related, *spare], otherwise)

    def _fitting(self, signature: Input, files: list[Path], otherwise: list[Path]) -> Path | None:
        if files != otherwise[:1]:  # With no choice to make, reading them would only take time.
            for file in dict.fromkeys(files):
                if is_for(self._context, signature, file):
                    return file
        return next(iter(otherwise), None)

    # Lists

    def _lists_among(self, items: list[Item]) -> _Lists:
        signed = (e for e in items if e.kind is Kind.CLEARTEXT or e.signed) if self._plain else ()
        claimed = {e: claimed_entries(self._context, e.signed or e.source) for e in signed}
        return {item: entries for item, entries in claimed.items() if entries}

    def _lists_beside(self, path: Path) -> _Lists:
        """An OpenPGP file is not read whole just to look for its digest; it has to be named."""
        found = self._folder(path.parent).signed_lists(path)
        return {
            item: entries
            for item, entries in found
            if path in self._plain or _names(item, entries, path)
        }

    def _best(self, lists: _Lists, path: Path) -> Item | None:
        """Of those that name the file or hold its digest."""
        naming = [item for item, entries in lists.items() if _names(item, entries, path)]
        if len(lists) == 1 and naming:
            return naming[0]
        deciding = {item: checking_downloads.deciding(each, path) for item, each in lists.items()}
        algorithms = {entry.algorithm for entries in deciding.values() for entry in entries}
        try:
            digests = checking_downloads.digests_of(self._context, path, algorithms)
        except FileProblem:  # The operation that follows reports it.
            return next(iter(naming), None)
        matching = [
            item
            for item, entries in deciding.items()
            if checking_downloads.compare(entries, path, digests).matches
        ]

        def merit(item: Item) -> tuple[bool, bool, bool]:
            """A sound list's objection outweighs a match in any other."""
            is_strong = deciding[item][0].algorithm not in WEAK
            return self._is_well_signed(item), is_strong, item in matching

        return max(dict.fromkeys(naming + matching), key=merit, default=None)

    def _is_well_signed(self, item: Item) -> bool:
        with suppress(PgpError):
            if item.signed:
                opened = verify_file(self._context, item.source, item.signed)
            else:
                opened = open_message(self._context, item.sources, index=item.index)
            return any(each.is_good for each in opened.report.verdicts)
        return False


def _files_among(sources: Iterable[Input]) -> list[Path]:
    return [e for e in dict.fromkeys(sources) if isinstance(e, Path) and os.path.isfile(e)]


def _likeness(signature: Input, file: Path) -> Likeness:
    return file_names.likeness(signature.name if isinstance(signature, Path) else "", file.name)


def _names(item: Item, entries: list[Entry], path: Path) -> bool:
    list_path = item.signed or item.source
    list_name = list_path.name if isinstance(list_path, Path) else ""
    published = file_names.as_published(path.name)
    return any(checking_downloads.published_name(e, list_name) == published for e in entries)
