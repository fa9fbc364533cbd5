"""Reading inputs with progress, and writing outputs that appear whole or not at all."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO, NamedTuple

from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.streams import Chunks, Source, Write, file_chunks
from pgpgui.openpgp.text import visible
from pgpgui.operations.context import Context
from pgpgui.operations.leftovers import staging_name
from pgpgui.store import database, locks

_SPARE = 16 << 20  # What is left free on a disk.
_STRETCH = 4 << 20  # What is written between two looks at the free space.

Input = Path | bytes
"""A file, or what was pasted or typed."""


class FileProblem(PgpError):
    pass


class OutputExists(FileProblem):
    def __init__(self, path: Path) -> None:
        super().__init__(f"The file {shown(path)} already exists.")
        self.path = path


class Target(NamedTuple):
    path: Path
    overwrite: bool = False  # Only after the user has agreed.


def shown(path: Path) -> str:
    return f"“{visible(path.name or str(path))}”"


@contextmanager
def explained(verb: str, path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileProblem(f"Cannot {verb} {shown(path)}: {error.strerror or error}.") from error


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


def snapshot_if_keyring(context: Context, path: Path) -> Input:
    """The keyring's file as it stands between two changes; any other path as it is.

    For making a copy, which a change in the middle would damage. Not for use in a transaction.
    """
    if not database.is_keyring_file(context.keyring.home, path):
        return path
    try:
        with context.keyring.reading() as store:
            store.secret_fingerprints()  # The first query takes the lock that holds off commits.
            return contents(path)
    except (database.DamagedKeyring, database.NewerKeyring):
        return contents(path)  # We never write to these, and they are still worth copying.


def read(context: Context, source: Input) -> Iterator[bytes]:
    if isinstance(source, bytes):
        yield source
        return
    with opened(source) as file:
        done, total = 0, os.fstat(file.fileno()).st_size
        for chunk in file_chunks(file):
            done += len(chunk)
            context.progress(done, total)
            yield chunk


def head(context: Context, source: Input, size: int) -> bytes:
    """For telling what an input is. Empty for a pipe, which could not be read twice."""
    if isinstance(source, Path) and not os.path.isfile(source):
        return b""
    return Source(read(context, source)).peek(size)


def read_joined(context: Context, sources: Sequence[Input]) -> Iterator[bytes]:
    """For armor that was split over several inputs."""
    for index, source in enumerate(sources):
        yield b"\n" if index else b""
        yield from read(context, source)


def unused_name(path: Path) -> Path:
    """`path`, or the first of "name (2).ext" and so on that is free."""
    stem, dot, extensions = path.name[1:].partition(".")
    names = (f"{path.name[0]}{stem} ({number}){dot}{extensions}" for number in count(2))
    while os.path.lexists(path):
        path = path.with_name(next(names))
    return path


def check_target(target: Target, inputs: Iterable[Input] = ()) -> None:
    path = target.path
    with explained("write", path):
        if path.is_dir():
            raise FileProblem(f"{shown(path)} is a folder; give the result a file name.")
        if path.exists() and not path.is_file():
            raise FileProblem(f"{shown(path)} is not an ordinary file; choose another name.")
        held = [each for each in inputs if isinstance(each, Path) and each.exists()]
        if path.exists() and any(map(path.samefile, held)):
            raise FileProblem(f"{shown(path)} is the input; give the result another name.")
    if os.path.lexists(path) and not target.overwrite:
        raise OutputExists(path)


def _check_spares_keyring(home: Path, path: Path) -> None:
    for folder in (path.parent, Path(os.path.realpath(path)).parent):
        with suppress(OSError):
            if folder.samefile(home):
                raise FileProblem(
                    "That is the keyring's own folder; save the result somewhere else."
                )
    # The keyring's file may be a link to another folder.
    if database.is_keyring_file(home, path) or database.is_journal(home, path):
        raise FileProblem("That is the keyring's own file; save the result somewhere else.")


def check_space(folder: Path, needed: int) -> None:
    with explained("write to", folder):
        usage = shutil.disk_usage(folder)
    if usage.total and usage.free < needed + _SPARE:  # Some network drives report no size.
        raise FileProblem("There is not enough room on the disk; make some and try again.")


@contextmanager
def staged_folder(context: Context, path: Path) -> Iterator[Path]:
    """A private folder beside `path`, which takes that name only if the block succeeds."""
    with explained("write", path), staging_name(context, path.parent) as staging:
        staging.mkdir(mode=0o700)
        yield staging
        context.check()
        if os.path.lexists(path):
            raise OutputExists(path)
        staging.rename(path)


@contextmanager
def staged(
    context: Context,
    target: Target,
    *,
    private: bool,
    inputs: Sequence[Input] = (),
    read_back: Callable[[Path], object] | None = None,
) -> Iterator[Write]:
    """Writes beside the target under a hidden name, and renames only if the block succeeds.

    `read_back` can examine the finished file, and raise before it replaces an older one.
    """
    check_target(target, inputs)
    path, mode = target.path, 0o600 if private else 0o666
    _check_spares_keyring(context.keyring.home, path)
    with explained("write", path), staging_name(context, path.parent) as staging:
        with open(staging, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            allowed = _STRETCH

            def write(data: bytes) -> None:
                nonlocal allowed
                context.check()
                allowed -= len(data)
                if allowed < 0:  # A small message can decompress to any size.
                    check_space(path.parent, len(data) + _STRETCH)
                    allowed = _STRETCH
                file.write(data)

            yield write
            file.flush()
            os.fsync(file.fileno())
            if read_back and hasattr(os, "posix_fadvise"):  # Read the disk, not the cache.
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        if read_back:
            read_back(staging)
        context.check()
        _publish(staging, target)
    sync_folder(path.parent)


def _publish(staging: Path, target: Target) -> None:
    if not target.overwrite:
        try:
            os.link(staging, target.path)  # Unlike a rename, this fails if the name was taken.
        except OSError:  # Or the file system has no links.
            check_target(target)
        else:
            return
    staging.replace(target.path)


def sync_folder(folder: Path) -> None:
    """Makes a new name outlast a power cut, where the system allows."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def save(
    context: Context, target: Target, chunks: Chunks, *, private: bool, inputs: Sequence[Input] = ()
) -> Path:
    with staged(context, target, private=private, inputs=inputs) as write:
        for chunk in chunks:
            write(chunk)
    return target.path
