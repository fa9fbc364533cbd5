"""Writing outputs that appear whole or not at all."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from pgpgui.language import tr
from pgpgui.openpgp.streams import Chunks, Write
from pgpgui.operations.context import Context
from pgpgui.store import database
from pgpgui.system import leftovers
from pgpgui.system.files import (
    FileProblem,
    Input,
    OutputExists,
    Target,
    check_space,
    check_target,
    create,
    explained,
    publish,
    sync,
    sync_folder,
)

_STRETCH = 4 << 20  # What is written between two looks at the free space.


def _check_spares_keyring(home: Path, path: Path) -> None:
    for folder in (path.parent, Path(os.path.realpath(path)).parent):
        with suppress(OSError):
            if folder.samefile(home):
                raise FileProblem(
                    tr("That is the keyring's own folder; save the result somewhere else.")
                )
    # The keyring's file may be a link to another folder.
    if database.is_keyring_file(home, path) or database.is_journal(home, path):
        raise FileProblem(tr("That is the keyring's own file; save the result somewhere else."))


@contextmanager
def staged_folder(context: Context, path: Path) -> Iterator[Path]:
    """A private folder beside `path`, which takes that name only if the block succeeds."""
    home = context.keyring.home
    with explained("write", path), leftovers.staging_name(home, path.parent) as staging:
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
    home = context.keyring.home
    _check_spares_keyring(home, path)
    with explained("write", path), leftovers.staging_name(home, path.parent) as staging:
        with create(staging, mode) as file:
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
            sync(file.fileno())
            if read_back and hasattr(os, "posix_fadvise"):  # Read the disk, not the cache.
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        if read_back:
            read_back(staging)
        context.check()
        publish(staging, target)
    sync_folder(path.parent)


def save(
    context: Context, target: Target, chunks: Chunks, *, private: bool, inputs: Sequence[Input] = ()
) -> Path:
    with staged(context, target, private=private, inputs=inputs) as write:
        for chunk in chunks:
            write(chunk)
    return target.path


def remove_leftovers(context: Context) -> None:
    """The staged outputs of processes that were killed."""
    leftovers.remove_all(context.keyring.home)
