"""The SQLite file in which GnuPG 2.3 and later keep public keys (its kbx/backend-sqlite.c)."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from pgpgui.exchange.gnupg.home import DATABASE, Home
from pgpgui.exchange.gnupg.keybox import x509_refusal
from pgpgui.language import tr
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert.parse import Found, Refusal, scan_packets
from pgpgui.openpgp.errors import BadData, reason_of
from pgpgui.openpgp.streams import Source

_OPENPGP = 1  # The other type of row holds an X.509 certificate.
# The log holds the newest changes, and the journal undoes a change that was broken off.
_FILES = (DATABASE, f"{DATABASE}-wal", f"{DATABASE}-journal")


def copy_database(home: Home, folder: Path) -> None:
    """Into `folder`, laid out as in a home."""
    (folder / DATABASE).parent.mkdir(mode=0o700)
    for name in filter(home.has, _FILES):
        shutil.copyfile(home.path / name, folder / name)


def scan_database(home: Home, folder: Path) -> Iterator[Found]:
    """Reads a copy in the new `folder`, which the caller removes.

    Even read-only, SQLite would make files beside a database that has a write-ahead log.
    """
    try:
        folder.mkdir(mode=0o700)
        before = _versions(home)
        copy_database(home, folder)
        if _versions(home) != before:
            raise BadData(tr("GnuPG changed the file while it was being read; try again."))
        with closing(sqlite3.connect(database=folder / DATABASE)) as connection:
            yield from _keys_in(connection)
    except BadData as error:
        yield Refusal(error)
    except OSError as error:
        yield Refusal(
            BadData(tr("The file could not be read ({reason}).", reason=reason_of(error)))
        )
    except sqlite3.Error as error:
        yield Refusal(
            BadData(tr("The file is damaged ({reason}); keys may be missing.", reason=error))
        )


def _versions(home: Home) -> list[tuple[int, int]]:
    stats = ((home.path / name).stat() for name in filter(home.has, _FILES))
    return [(each.st_size, each.st_mtime_ns) for each in stats]


def _keys_in(connection: sqlite3.Connection) -> Iterator[Found]:
    kinds = connection.execute("SELECT type FROM sqlite_master WHERE name = 'pubkey'").fetchall()
    if kinds != [("table",)]:  # A view could compute for ever.
        raise BadData(tr("The file is not a key database of GnuPG."))
    certificates, budget = 0, Budget()
    for type_, blob in connection.execute("SELECT type, keyblob FROM pubkey"):
        if type_ != _OPENPGP:
            certificates += 1
        elif blob and isinstance(blob, bytes):
            yield from scan_packets(Source([blob]), budget)
        else:
            yield Refusal(BadData(tr("An entry of the database is damaged.")))
    if certificates:
        yield x509_refusal(certificates)
