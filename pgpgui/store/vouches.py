"""Who has certified whom, which of that was verified, and the validity last calculated.

All of it is derived from `certs`, and is made again where it is missing.
"""

import json
import sqlite3
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, TypeVar

from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.store.database import BadRow, StoreError
from pgpgui.store.keyring import Keyring, Transaction, UnknownKey
from pgpgui.trust import claims
from pgpgui.trust.certification import Certification
from pgpgui.trust.keys import Key
from pgpgui.trust.levels import Validity
from pgpgui.trust.web import Name

T = TypeVar("T")

Validities = Mapping[str, Mapping[str, Validity]]
"""By fingerprint, then by user ID. Whatever is absent is unknown."""

EDITION = 3
"""Raise it whenever what is kept here, or the rules behind it, change."""

_GARBLED = ValueError, TypeError, AttributeError
_TABLES = {
    "trust_scans": "(fingerprint TEXT PRIMARY KEY {certs}, edition INTEGER)",
    "trust_names": "(name INTEGER PRIMARY KEY, fingerprint TEXT {trust_scans}, user_id TEXT)",
    "trust_vouches": "(key_id BLOB, name INTEGER {trust_names}, places TEXT, checked_for TEXT,"
    " checked TEXT, PRIMARY KEY (key_id, name)) WITHOUT ROWID",
    "trust_result": "(stamp TEXT, good_from INTEGER, good_until INTEGER, validities TEXT)",
}
_UPKEEP = (
    "INDEX IF NOT EXISTS trust_names_by_key ON trust_names (fingerprint)",
    "INDEX IF NOT EXISTS trust_vouches_by_name ON trust_vouches (name)",
    # Triggers, so that no writer can forget, not even another version of this program.
    "TRIGGER IF NOT EXISTS trust_key_changed AFTER UPDATE OF packets ON certs"
    " BEGIN DELETE FROM trust_scans WHERE fingerprint = old.fingerprint; END",
    "TRIGGER IF NOT EXISTS trust_key_added AFTER INSERT ON certs"
    " BEGIN DELETE FROM trust_result; END",
    "TRIGGER IF NOT EXISTS trust_scan_dropped AFTER DELETE ON trust_scans"
    " BEGIN DELETE FROM trust_result; END",
)


def _exists(connection: sqlite3.Connection) -> bool:
    query = "SELECT 1 FROM sqlite_master WHERE name = 'trust_result'"
    return connection.execute(query).fetchone() is not None


def forget(connection: sqlite3.Connection) -> None:
    if _exists(connection):
        connection.execute("DELETE FROM trust_scans")


def last_result(store: Transaction, stamp: str, time: int) -> Validities | None:
    """None if a key has changed since, or anything else that `stamp` is a digest of."""
    if not _exists(store.connection):
        return None
    row = store.connection.execute(
        "SELECT validities FROM trust_result WHERE stamp = :stamp AND good_from <= :time"
        " AND (good_until IS NULL OR good_until > :time)",
        {"stamp": f"{EDITION} {stamp}", "time": time},
    ).fetchone()
    if row is None:
        return None
    try:
        return {
            key: {user_id: Validity(level) for user_id, level in levels.items()}
            for key, levels in json.loads(row[0]).items()
        }
    except _GARBLED:
        return None


def with_tables(keyring: Keyring, work: Callable[[Transaction], T]) -> T:
    """Where the keyring cannot be written, `work` gets tables that last only as long as it."""
    references = {name: f"REFERENCES {name} ON DELETE CASCADE" for name in ("certs", *_TABLES)}
    try:
        with keyring.writing() as store:
            for name, columns in _TABLES.items():
                table = f"{name} {columns.format_map(references)}"
                store.connection.execute(f"CREATE TABLE IF NOT EXISTS {table}")
            for statement in _UPKEEP:
                store.connection.execute(f"CREATE {statement}")
            return work(store)
    except UnknownKey:
        raise
    except StoreError:
        with keyring.reading() as store:
            for name, columns in _TABLES.items():
                table = f"{name} {columns.format_map(dict.fromkeys(references, ''))}"
                store.connection.execute(f"CREATE TEMP TABLE {table}")
            return work(store)


def _certification(fields: list[Any]) -> Certification:
    """From JSON, which has no tuples."""
    found = Certification(*fields)
    if found.expressions is None:
        return found
    return found._replace(expressions=tuple(found.expressions))


class StoredRecords:
    """`trust.web.Records`, inside `with_tables`. `check` is called often, and may raise."""

    def __init__(
        self, store: Transaction, key: Callable[[str], Key], check: Callable[[], object]
    ) -> None:
        self._store, self._execute, self._check = store, store.connection.execute, check
        self._key = lru_cache(maxsize=None)(key)
        self._packets = lru_cache(maxsize=4)(self._read_packets)
        self._primary = lru_cache(maxsize=None)(self._read_primary)
        # By issuer and name: the name's row number, and its checked statements as JSON.
        self._rows: dict[str, dict[Name, tuple[int, str | None]]] = {}
        self._execute("DELETE FROM trust_scans WHERE edition != ?", (EDITION,))
        missing = "SELECT fingerprint FROM certs EXCEPT SELECT fingerprint FROM trust_scans"
        for (fingerprint,) in self._execute(missing).fetchall():
            self._scan(fingerprint)

    def _read_packets(self, fingerprint: str) -> bytes:
        self._check()
        packets = self._store.packets(fingerprint)
        if packets is None:
            raise UnknownKey(fingerprint)
        return packets

    def _read_primary(self, fingerprint: str) -> PublicKey:
        return claims.primary_key(self._read_packets(fingerprint))

    def _scan(self, fingerprint: str) -> None:
        self._execute("INSERT INTO trust_scans VALUES (?, ?)", (fingerprint, EDITION))
        for user_id, by_issuer in claims.claims_in(self._read_packets(fingerprint)).items():
            row = fingerprint, user_id
            name = self._execute("INSERT INTO trust_names VALUES (NULL, ?, ?)", row).lastrowid
            self._store.connection.executemany(
                "INSERT INTO trust_vouches VALUES (?, ?, ?, NULL, NULL)",
                [(key_id, name, json.dumps(places)) for key_id, places in by_issuer.items()],
            )

    def key(self, fingerprint: str) -> Key:
        return self._key(fingerprint)

    def keys_with(self, key_id: bytes) -> list[PublicKey]:
        """The primary keys that have this ID."""
        self._check()
        rows = self._execute("SELECT fingerprint FROM key_ids WHERE key_id = ?", (key_id,))
        keys = [self._primary(fingerprint) for (fingerprint,) in rows.fetchall()]
        return [key for key in keys if key.key_id == key_id]

    def claims(self, issuer: str) -> Mapping[Name, bool]:
        if issuer not in self._rows:
            # Key IDs collide, so a check holds only for the fingerprint that it was made for.
            rows = self._execute(
                "SELECT fingerprint, user_id, name, CASE checked_for WHEN ? THEN checked END "
                "FROM trust_vouches JOIN trust_names USING (name) WHERE key_id = ?",
                (issuer, self._primary(issuer).key_id),
            )
            self._rows[issuer] = {
                Name(fingerprint, user_id): (number, checked)
                for fingerprint, user_id, number, checked in rows
            }
        return {name: checked is not None for name, (_, checked) in self._rows[issuer].items()}

    def statements(self, issuer: str, name: Name) -> Sequence[Certification]:
        number, checked = self._rows[issuer][name]
        if checked is not None:
            with suppress(*_GARBLED):
                return [_certification(fields) for fields in json.loads(checked)]
        key, subject = self._primary(issuer), name.fingerprint
        row = key.key_id, number
        query = "SELECT places FROM trust_vouches WHERE key_id = ? AND name = ?"
        packets, subject_key = self._packets(subject), self._primary(subject)
        try:
            places = json.loads(self._execute(query, row).fetchone()[0])
            statements = claims.check(packets, subject_key, places, key)
        except (*_GARBLED, BadData, StopIteration):
            raise BadRow from None  # `with_tables` then does without what is kept.
        checked = json.dumps(statements)
        self._rows[issuer][name] = number, checked
        self._execute(
            "UPDATE trust_vouches SET checked_for = ?, checked = ? WHERE key_id = ? AND name = ?",
            (issuer, checked, *row),
        )
        return statements

    def keep_result(self, stamp: str, time: int, until: int | None, found: Validities) -> None:
        self._execute("DELETE FROM trust_result")
        row = f"{EDITION} {stamp}", time, until, json.dumps(found)
        self._execute("INSERT INTO trust_result VALUES (?, ?, ?, ?)", row)
