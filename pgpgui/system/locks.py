"""Keeping SQLite's locks on the keyring in place.

They are POSIX record locks, which a process loses as soon as it closes any descriptor of the
file, under whatever name it was opened. Two writers then overwrite each other's keys.
"""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_RETRY_SECONDS = 0.01

_mutex = threading.RLock()  # The garbage collector may close an input while this is held.
_connected: list[os.stat_result] = []  # The file of each open connection.
_left_open: list[BinaryIO] = []


def close(file: BinaryIO) -> None:
    """Now, or if SQLite is connected to the same file, as soon as it no longer is."""
    with _mutex:
        found = os.fstat(file.fileno())
        if any(os.path.samestat(found, each) for each in _connected):
            _left_open.append(file)
        else:
            file.close()


@contextmanager
def connected(path: Path) -> Iterator[None]:
    """Goes around the whole life of a connection to `path`."""
    found = path.stat()
    with _mutex:
        _connected.append(found)
    try:
        yield
    finally:
        with _mutex:
            _connected.remove(found)
            waiting = _left_open.copy()
            _left_open.clear()
            for file in waiting:
                close(file)


@contextmanager
def sole_writer(path: Path, seconds: float) -> Iterator[None]:
    """Keeps writers apart even if code that is not ours opens and closes the file.

    A file dialog does so to choose an icon. A `flock` on the folder outlasts that.
    Raises `TimeoutError` if another writer holds on for longer than `seconds`.
    """
    with ExitStack() as stack:
        if sys.platform != "win32":  # There, a lock belongs to its handle.
            with suppress(PermissionError):  # A folder may be usable without being readable.
                folder = os.open(path.resolve().parent, os.O_RDONLY)
                stack.callback(os.close, folder)
                _wait_for_lock(folder, time.monotonic() + seconds)
        yield


def _wait_for_lock(descriptor: int, deadline: float) -> None:
    import fcntl

    while time.monotonic() < deadline:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(_RETRY_SECONDS)
            continue
        except OSError:
            pass  # This file system has no such lock, which leaves SQLite's own.
        return
    raise TimeoutError
