"""Reading inputs with progress, and writing outputs that appear whole or not at all."""

import os
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO, Literal, NamedTuple

from pgpgui.language import fill, tr
from pgpgui.openpgp.errors import PgpError, reason_of
from pgpgui.openpgp.text import visible
from pgpgui.system import locks

_NOT_ON_WINDOWS = frozenset('\\:*?"<>|').union(map(chr, range(32)))
_WINDOWS_DEVICES = {"CON", "CONIN$", "CONOUT$", "PRN", "AUX", "NUL"}.union(
    port + digit for port in ("COM", "LPT") for digit in "0123456789¹²³"
)

_JUNCTION = 0xA0000003  # IO_REPARSE_TAG_MOUNT_POINT

_SPARE = 16 << 20  # What is left free on a disk.

Input = Path | bytes
"""A file, or what was pasted or typed."""


class FileProblem(PgpError):
    pass


class OutputExists(FileProblem):
    def __init__(self, path: Path) -> None:
        super().__init__(tr("The file {file} already exists.", file=shown(path)))
        self.path = path


class Target(NamedTuple):
    path: Path
    overwrite: bool = False  # Only after the user has agreed.


def shown(path: Path) -> str:
    return tr("“{text}”", text=visible(path.name or str(path)))


@contextmanager
def explained(
    verb: Literal["read", "write", "write to", "remove", "rename"], path: Path
) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        text = {
            "read": tr("Cannot read {file}: {reason}."),
            "write": tr("Cannot write {file}: {reason}."),
            "write to": tr("Cannot write to {file}: {reason}."),
            "remove": tr("Cannot remove {file}: {reason}."),
            "rename": tr("Cannot rename {file}: {reason}."),
        }[verb]
        reason = reason_of(error)
        raise FileProblem(fill(text, file=shown(path), reason=reason)) from error


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The one place where inputs are opened, since any of them may be the keyring's own file."""
    with explained("read", path):
        file = path.open("rb")
        try:
            yield file
        finally:
            locks.close(file)


def contents(path: Path) -> bytes:
    with opened(path) as file:
        return file.read()


def create(path: Path | str, mode: int) -> BinaryIO:
    """A file that did not exist. If `mode` gives others nothing, that holds on Windows too."""
    if sys.platform == "win32" and not mode & (stat.S_IRWXG | stat.S_IRWXO):
        from pgpgui.system.windows.access import create_private

        return open(create_private(Path(path)), "wb")
    return open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode))


def is_link(found: os.stat_result) -> bool:
    """By the result of `lstat`, to which a junction of Windows looks like a folder."""
    return stat.S_ISLNK(found.st_mode) or getattr(found, "st_reparse_tag", 0) == _JUNCTION


def unused_name(path: Path) -> Path:
    """`path`, or the first of "name (2).ext" and so on that is free."""
    stem, dot, extensions = path.name[1:].partition(".")
    names = (f"{path.name[0]}{stem} ({number}){dot}{extensions}" for number in count(2))
    while os.path.lexists(path):
        path = path.with_name(next(names))
    return path


def folder_as_target(path: Path) -> FileProblem:
    return FileProblem(tr("{file} is a folder; give the result a file name.", file=shown(path)))


def check_target(target: Target, inputs: Iterable[Input] = ()) -> None:
    path = target.path
    with explained("write", path):
        if path.is_dir():
            raise folder_as_target(path)
        if path.exists() and not path.is_file():
            raise FileProblem(
                tr("{file} is not an ordinary file; choose another name.", file=shown(path))
            )
        held = [each for each in inputs if isinstance(each, Path) and each.exists()]
        if path.exists() and any(map(path.samefile, held)):
            raise FileProblem(
                tr("{file} is the input; give the result another name.", file=shown(path))
            )
    if os.path.lexists(path) and not target.overwrite:
        raise OutputExists(path)


def check_space(folder: Path, needed: int) -> None:
    with explained("write to", folder):
        usage = shutil.disk_usage(folder)
    if usage.total and usage.free < needed + _SPARE:  # Some network drives report no size.
        raise FileProblem(tr("There is not enough room on the disk; make some and try again."))


def publish(staging: Path, target: Target) -> None:
    if not target.overwrite:
        try:
            os.link(staging, target.path)  # Unlike a rename, this fails if the name was taken.
        except OSError:  # Or the file system has no links.
            check_target(target)
        else:
            return
    staging.replace(target.path)


def sync(descriptor: int) -> None:
    """On macOS a plain fsync leaves the data in the drive's cache."""
    if sys.platform == "darwin":
        import fcntl

        with suppress(OSError):  # Network file systems refuse it.
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def sync_folder(folder: Path) -> None:
    """Makes a new name outlast a power cut, where the system allows."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync(descriptor)
        finally:
            os.close(descriptor)


def is_reserved_on_windows(name: str) -> bool:
    """Python has `os.path.isreserved` for this only from 3.13."""
    is_device = name.partition(".")[0].rstrip(" ").upper() in _WINDOWS_DEVICES
    return is_device or name.endswith((".", " ")) or not _NOT_ON_WINDOWS.isdisjoint(name)
