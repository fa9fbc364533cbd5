"""Staging files and folders that a kill left behind, which may hold plaintext.

Each has a record in `home`, the keyring's folder, locked for as long as its process lives.
"""

import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

_RECORDS = "staging"
_PATIENCE_SECONDS = 30 * 86400  # For a drive that is not plugged in.


def _name(token: str) -> str:
    return f".pgpgui-{token}.part"


def _lock(record: IO[bytes]) -> None:
    """Raises `OSError` where it is held. The system lets go when the holder dies."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(record.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(record, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _remove(path: Path) -> bool:
    with suppress(OSError):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()
    return not os.path.lexists(path)


@contextmanager
def staging_name(home: Path, folder: Path) -> Iterator[Path]:
    """A hidden name in `folder`. What is still there afterwards is removed, now or next start."""
    token = secrets.token_hex(8)
    path, record = folder.absolute() / _name(token), home / _RECORDS / token
    with ExitStack() as stack:
        with suppress(OSError):  # A keyring on a read-only disk must not stop all output.
            home.mkdir(mode=0o700, parents=True, exist_ok=True)
            record.parent.mkdir(mode=0o700, exist_ok=True)
            file = stack.enter_context(record.open("xb", buffering=0))
            _lock(file)
            file.write(os.fsencode(path))
        try:
            yield path
        finally:
            if _remove(path):
                stack.close()
                _remove(record)


def remove_all(home: Path) -> None:
    with suppress(OSError):
        for record in list((home / _RECORDS).iterdir()):
            with suppress(OSError):
                if _is_settled(record):
                    record.unlink()


def _is_settled(record: Path) -> bool:
    found = record.stat()
    is_old = time.time() - found.st_mtime > _PATIENCE_SECONDS
    if not found.st_size:  # Its process may be about to lock it.
        return is_old
    with record.open("r+b") as file:
        _lock(file)
        path = Path(os.fsdecode(file.read()))
    if path.name != _name(record.name):  # A damaged record must never cost the user a file.
        return True
    return (path.parent.is_dir() and _remove(path)) or is_old
