"""The keyring's file: where it is, its format, and transactions on it."""

import json
import os
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from pgpgui.language import fill, later, tr
from pgpgui.openpgp.errors import PgpError, reason_of
from pgpgui.store import soundness
from pgpgui.system import files, locks

FILE_NAME = "keyring.sqlite"
FORMAT = 1
PAGE_SIZE = 4096
_APPLICATION_ID = int.from_bytes(b"PGPG")
_APPLICATION_ID_FIELD = slice(68, 72)  # In the file's header.
_PRIMARY_CODE = 0xFF  # The part of SQLite's extended result code that names the kind of error.
_WAIT_SECONDS = 60
_BUSY = later("Another program is keeping the keyring busy; try again when it is done.")
_OWNED = "fingerprint TEXT NOT NULL REFERENCES certs ON DELETE CASCADE"
_SCHEMA = (
    "CREATE TABLE certs (fingerprint TEXT PRIMARY KEY, has_secret INTEGER NOT NULL,"
    " checksum INTEGER NOT NULL, padding BLOB NOT NULL, packets BLOB NOT NULL)",
    f"CREATE TABLE marks ({_OWNED}, name TEXT, value TEXT, PRIMARY KEY (fingerprint, name))",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "CREATE INDEX with_secret ON certs (fingerprint) WHERE has_secret",
    # The rest is derived from `certs`, and is made again where it is missing or out of date.
    f"CREATE TABLE summaries ({_OWNED} PRIMARY KEY, edition INTEGER, good_from INTEGER,"
    " good_until INTEGER, names_revoker INTEGER, summary TEXT)",
    "CREATE INDEX naming_revoker ON summaries (fingerprint) WHERE names_revoker",
    f"CREATE TABLE key_ids ({_OWNED}, key_id BLOB, PRIMARY KEY (fingerprint, key_id))"
    " WITHOUT ROWID",
    "CREATE INDEX by_key_id ON key_ids (key_id)",
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT}",
)
_SETTINGS = (
    "secure_delete = ON",  # The rollback journal goes at each commit, so no old secret stays.
    "foreign_keys = ON",
    "temp_store = MEMORY",
    "synchronous = EXTRA",
    "fullfsync = ON",  # On macOS a plain fsync leaves the data in the drive's cache.
    "cache_spill = 10000",  # Pages. Readers go on during an import, until it has written so many.
    "trusted_schema = OFF",
    "cell_size_check = ON",  # SQLite then examines each page that it reads.
)


class StoreError(PgpError):
    """The keyring cannot be read or written."""


class DamagedKeyring(StoreError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            tr("The keyring {path} is damaged, and was left as it is.", path=str(path))
        )


class NewerKeyring(StoreError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            tr(
                "The keyring {path} was written by a newer pgpgui, and was left as it is; update "
                "pgpgui to open it.",
                path=str(path),
            )
        )


class BadRow(sqlite3.DatabaseError):
    """Damage that SQLite itself cannot see."""


def default_home() -> Path:
    if home := os.environ.get("PGPGUI_HOME"):
        return Path(home)
    import platformdirs

    return platformdirs.user_data_path("pgpgui", appauthor=False)


def is_keyring(head: bytes) -> bool:
    """By the first 72 octets of a file."""
    application_id = int.from_bytes(head[_APPLICATION_ID_FIELD])
    return head.startswith(b"SQLite format 3") and application_id == _APPLICATION_ID


def checksum(fingerprint: str, packets: bytes) -> int:
    return zlib.crc32(packets, zlib.crc32(fingerprint.encode()))


def checked_packets(fingerprint: object, stated: object, packets: object) -> bytes:
    """One flipped bit could undo a revocation, or go unnoticed into every backup."""
    if isinstance(packets, bytes) and checksum(str(fingerprint), packets) == stated:
        return packets
    raise BadRow


@contextmanager
def transaction(home: Path, *, write: bool, check: bool = False) -> Iterator[sqlite3.Connection]:
    """A connection of its own, so any thread may call this. Commits only on success.

    The file is checked for damage before a write, and with `check`: all of it, unless `soundness`
    knows that it was.
    """
    path = home / FILE_NAME
    try:
        with _connection(path, write=write) as connection:
            _prepare(connection, path)
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            checked = _check(connection, path, for_writing=write) if write or check else 0
            if write and has_tail(connection, home):  # Freeing a page makes SQLite cut the file.
                connection.execute("REPLACE INTO settings VALUES ('', ?)", (bytes(PAGE_SIZE),))
                connection.execute("DELETE FROM settings WHERE name = ''")
            yield connection
            connection.execute("COMMIT")
            if write:
                soundness.remember(path, soundness.state_of(path), checked)
    except sqlite3.Error as error:
        explained = _explained(error, path)
        if isinstance(explained, DamagedKeyring):
            soundness.forget(path)  # So that no write relies on an earlier check.
        raise explained from error


@contextmanager
def _connection(path: Path, *, write: bool) -> Iterator[sqlite3.Connection]:
    with ExitStack() as stack:
        try:
            _make_private_file(path)
            if write:
                stack.enter_context(locks.sole_writer(path, _WAIT_SECONDS))
            stack.enter_context(locks.connected(path))
        except TimeoutError:
            raise StoreError(tr(_BUSY)) from None
        except OSError as error:
            sentence = tr(
                "The keyring folder {folder} cannot be used: {reason}.",
                folder=str(path.parent),
                reason=reason_of(error),
            )
            raise StoreError(sentence) from error
        connection = sqlite3.connect(path, timeout=_WAIT_SECONDS, isolation_level=None)
        yield stack.enter_context(closing(connection))


def _make_private_file(path: Path) -> None:
    """Unless it is there. SQLite would make one that every user can read."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not path.exists():
        with suppress(FileExistsError):  # Another process was first.
            locks.close(files.create(os.path.realpath(path), 0o600))  # It may be a link.


def is_keyring_file(home: Path, path: Path) -> bool:
    """Under any name: a link, or another mount of its folder."""
    try:
        return path.samefile(home / FILE_NAME)
    except OSError:
        return False


def is_journal(home: Path, path: Path) -> bool:
    """Whether SQLite would take a file of this name for the keyring's rollback journal."""
    name = path.name.removesuffix("-journal")
    return name != path.name and is_keyring_file(home, path.parent / name)


def _pragma(connection: sqlite3.Connection, name: str) -> Any:
    try:
        row = connection.execute(f"PRAGMA {name}").fetchone()
    except UnicodeDecodeError:  # SQLite's complaint quotes the damage.
        raise BadRow from None
    return row[0] if row else None


def _prepare(connection: sqlite3.Connection, path: Path) -> None:
    if _pragma(connection, "application_id") == 0:
        _create(connection)
    version = _pragma(connection, "user_version")
    if _pragma(connection, "application_id") != _APPLICATION_ID or version < 1:
        raise DamagedKeyring(path)
    if version > FORMAT:
        raise NewerKeyring(path)
    for setting in _SETTINGS:
        _pragma(connection, setting)


def _create(connection: sqlite3.Connection) -> None:
    if _pragma(connection, "page_count") > 1:
        return  # Another process was quicker, or this is something else.
    _pragma(connection, f"page_size = {PAGE_SIZE}")
    # Free pages are not journalled, so a write that was killed could leave a secret in one.
    _pragma(connection, "auto_vacuum = FULL")
    connection.execute("BEGIN IMMEDIATE")
    if _pragma(connection, "application_id") == 0:
        for statement in _SCHEMA:
            connection.execute(statement)
    connection.execute("COMMIT")


def has_tail(connection: sqlite3.Connection, home: Path) -> bool:
    """Whether freed pages, with what was deleted, still end the file: a kill can leave them."""
    try:
        size = (home / FILE_NAME).stat().st_size
    except OSError:
        return False
    return bool(size > _pragma(connection, "page_count") * _pragma(connection, "page_size"))


def _check(connection: sqlite3.Connection, path: Path, *, for_writing: bool) -> float:
    """Returns when the whole file was last checked, which may be now."""
    state, checked = soundness.state_of(path), soundness.last_check(path, for_writing=for_writing)
    rows = "SELECT fingerprint, checksum, packets FROM certs"
    if checked is not None:
        for row in connection.execute(f"{rows} WHERE has_secret"):  # What cannot be replaced.
            checked_packets(*row)
        return checked
    if not _has_sound_pages(connection):
        raise BadRow
    for row in connection.execute(rows):
        checked_packets(*row)
    values = "SELECT DISTINCT value FROM marks UNION ALL SELECT value FROM settings"
    for (value,) in connection.execute(values):
        parsed(value)
    checked = time.time()
    soundness.remember(path, state, checked)
    return checked


def _has_sound_pages(connection: sqlite3.Connection) -> bool:
    return bool(_pragma(connection, "integrity_check(1)") == "ok")


def parsed(value: str) -> object:
    """A mark or a setting."""
    try:
        return json.loads(value)
    except (TypeError, ValueError):
        raise BadRow from None


def _explained(error: sqlite3.Error, path: Path) -> StoreError:
    code = getattr(error, "sqlite_errorcode", 0) & _PRIMARY_CODE
    # The plain error is for a missing table or column; no code at all, for text that is not UTF-8.
    damage = 0, sqlite3.SQLITE_ERROR, sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB
    if code in damage and not isinstance(error, sqlite3.ProgrammingError):
        return DamagedKeyring(path)
    if code == sqlite3.SQLITE_BUSY:
        return StoreError(tr(_BUSY))
    text = {
        sqlite3.SQLITE_FULL: tr("The keyring {path} cannot be used: the disk is full."),
        sqlite3.SQLITE_READONLY: tr(
            "The keyring {path} cannot be used: it or its folder is read-only."
        ),
        sqlite3.SQLITE_CANTOPEN: tr(
            "The keyring {path} cannot be used: it or its folder is closed to this user, or the "
            "disk is full."
        ),
    }.get(code, tr("The keyring {path} cannot be used: {reason}."))
    problem = fill(text, path=str(path), reason=str(error))
    return StoreError(" ".join((problem, tr("Nothing was changed."))))
