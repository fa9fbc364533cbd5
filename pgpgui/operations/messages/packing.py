"""Folders and files as one streamed tar, in the form that gpgtar reads."""

import os
import stat
import tarfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pgpgui.formats.tar import LARGEST_OCTAL, member_header
from pgpgui.language import later, tr
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.store.database import is_journal
from pgpgui.system import files

_HOLDS_KEYRING = later(
    "The folder holds your keyring, so the archive has your secret keys in it. As a backup of "
    "them it is of use only if a password, or a key kept elsewhere, opens it."
)


def _top_name(source: Path) -> str:
    return (source.resolve().name or "folder") if os.path.isdir(source) else source.name


class Packed:
    """Folders are listed at once, so an output that is being written into one stays out."""

    def __init__(self, context: Context, *sources: Path) -> None:
        self._context = context
        self._members: list[tuple[Path, tarfile.TarInfo]] = []
        self._snapshots: dict[Path, bytes] = {}
        self.notes: list[str] = []
        waiting = [(each.resolve(), _top_name(each)) for each in reversed(sources)]
        if len({name for _, name in waiting}) < len(waiting):
            raise files.FileProblem(
                tr("Two of these have the same name; rename one of them first.")
            )
        while waiting:
            context.check()
            path, name = waiting.pop()
            if is_journal(context.keyring.home, path):
                continue  # Once unpacked, SQLite would replay it into the snapshot.
            with files.explained("read", path):
                member = self._describe(path, name)
                if member and member.isdir():
                    inside = sorted(path.iterdir(), reverse=True)
                    waiting += [(each, f"{name}/{each.name}") for each in inside]

    def _describe(self, path: Path, name: str) -> tarfile.TarInfo | None:
        found, member = path.lstat(), tarfile.TarInfo(name)
        member.mode = found.st_mode & 0o777
        member.mtime = min(max(0, int(found.st_mtime)), LARGEST_OCTAL)
        if files.is_link(found):
            member.type, member.linkname = tarfile.SYMTYPE, os.readlink(path)
            self.notes.append(
                tr("{file} is a link; what it points to is not included.", file=files.shown(path))
            )
        elif stat.S_ISDIR(found.st_mode):
            member.type = tarfile.DIRTYPE
        elif stat.S_ISREG(found.st_mode):
            member.size = found.st_size
            source = inputs.snapshot_if_keyring(self._context, path)
            if isinstance(source, bytes):
                self._snapshots[path], member.size = source, len(source)
                self.notes.insert(0, tr(_HOLDS_KEYRING))
        else:
            self.notes.append(
                tr("{file} is not an ordinary file, and was left out.", file=files.shown(path))
            )
            return None
        self._members.append((path, member))
        return member

    def __iter__(self) -> Iterator[bytes]:
        done, total = 0, sum(member.size for _, member in self._members)
        quiet = replace(self._context, on_progress=lambda _done, _total: None)
        for path, member in self._members:
            yield member_header(member)
            end = done + member.size
            source = self._snapshots.get(path, path)
            for chunk in inputs.read(quiet, source) if member.isreg() else ():
                done += len(chunk)
                if done > end:
                    break
                self._context.progress(done, total)
                yield chunk
            if done != end:
                raise files.FileProblem(
                    tr("{file} changed while it was being read.", file=files.shown(path))
                )
            yield bytes(-member.size % tarfile.BLOCKSIZE)
        yield bytes(2 * tarfile.BLOCKSIZE)
