"""The keyring's file: where it is, its format, and transactions on it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pgpgui.openpgp.errors import PgpError

FILE_NAME = "keyring.sqlite"
FORMAT = 1
_APPLICATION_ID = int.from_bytes(b"PGPG")
_WAIT_SECONDS = 60
_OWNED = "fingerprint TEXT NOT NULL REFERENCES certs ON DELETE CASCADE"
_SCHEMA = (
    "CREATE TABLE certs (fingerprint TEXT PRIMARY KEY, packets BLOB NOT NULL)",
    f"CREATE TABLE marks ({_OWNED}, name TEXT, value TEXT, PRIMARY KEY (fingerprint, name))",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    # The rest is derived from `certs`, and is made again where it is missing or out of date.
    f"CREATE TABLE summaries ({_OWNED} PRIMARY KEY, edition INTEGER, good_from INTEGER,"
    " good_until INTEGER, has_secret INTEGER, names_revoker INTEGER, summary TEXT)",
    f"CREATE TABLE key_ids ({_OWNED}, key_id BLOB, PRIMARY KEY (fingerprint, key_id))",
    "CREATE INDEX by_key_id ON key_ids (key_id)",
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT}",
)


class StoreError(PgpError):
    """The keyring cannot be read or written."""


def default_home() -> Path:
    if home := os.environ.get("PGPGUI_HOME"):
        return Path(home)
    import platformdirs

    return platformdirs.user_data_path("pgpgui", appauthor=False)


@contextmanager
def transaction(home: Path, *, write: bool) -> Iterator[sqlite3.Connection]:
    """A connection of its own, so any thread may call this. Commits only on success."""
    path = home / FILE_NAME
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.exists():  # Closing a second descriptor would drop SQLite's locks.
            path.touch(mode=0o600)
    except OSError as error:
        raise StoreError(f"The keyring folder {home} cannot be used: {error.strerror}.") from error
    try:
        with closing(sqlite3.connect(path, _WAIT_SECONDS, isolation_level=None)) as connection:
            # With the default rollback journal, which goes at each commit, this leaves no old
            # copy of a secret in the folder.
            connection.execute("PRAGMA secure_delete = ON")
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA temp_store = MEMORY")
            _prepare(connection, path)
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield connection
            connection.execute("COMMIT")
    except sqlite3.Error as error:
        raise StoreError(_explain(error, path)) from error


def _prepare(connection: sqlite3.Connection, path: Path) -> None:
    def pragma(name: str) -> int:
        return int(connection.execute(f"PRAGMA {name}").fetchone()[0])

    if pragma("schema_version") == 0:
        connection.execute("BEGIN IMMEDIATE")
        if pragma("schema_version") == 0:  # Unless another process was quicker.
            for statement in _SCHEMA:
                connection.execute(statement)
        connection.execute("COMMIT")
    if pragma("application_id") != _APPLICATION_ID:
        raise StoreError(f"The file {path} is not a pgpgui keyring, and was left as it is.")
    if pragma("user_version") > FORMAT:
        raise StoreError(
            f"The keyring {path} was written by a newer pgpgui, and was left as it is; "
            "update pgpgui to open it."
        )


def _explain(error: sqlite3.Error, path: Path) -> str:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return f"The keyring {path} is damaged, and was left as it is."
    if code == sqlite3.SQLITE_BUSY:
        return "Another program is keeping the keyring busy; try again when it has finished."
    return f"The keyring {path} cannot be used ({error}); nothing was changed."
