"""Reading what the user gave, with progress and cancel."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from pgpgui.formats.carriers import unwrapped
from pgpgui.openpgp.streams import Source, file_chunks
from pgpgui.operations.context import Context
from pgpgui.store import database
from pgpgui.system import files
from pgpgui.system.files import Input


def snapshot_if_keyring(context: Context, path: Path) -> Input:
    """The keyring's file as it stands between two changes; any other path as it is.

    For making a copy, which a change in the middle would damage. Not for use in a transaction.
    """
    if not database.is_keyring_file(context.keyring.home, path):
        return path
    try:
        with context.keyring.reading() as store:
            store.secret_fingerprints()  # The first query takes the lock that holds off commits.
            return files.contents(path)
    except (database.DamagedKeyring, database.NewerKeyring):
        return files.contents(path)  # We never write to these, and they are still worth copying.


def read(context: Context, source: Input) -> Iterator[bytes]:
    if isinstance(source, bytes):
        yield source
        return
    with files.opened(source) as file:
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


def read_openpgp(context: Context, sources: Sequence[Input]) -> Iterator[bytes]:
    """Out of whatever carries it. Armor may be split over several inputs."""
    for index, source in enumerate(sources):
        yield b"\n" if index else b""
        yield from unwrapped(read(context, source))
