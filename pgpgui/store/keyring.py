"""The user's keys, with the marks and settings that go with them."""

import hashlib
import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, cast

from pgpgui.language import tr
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import read_cert
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.key import PublicKey, key_id_of
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.policy import DEFAULT
from pgpgui.store import catalogue, database
from pgpgui.store.catalogue import HOLDS, Catalogue
from pgpgui.store.database import StoreError, parsed
from pgpgui.store.fields import BACKED_UP, LATE_ADDRESSES, PROVED_SECRETS, Field
from pgpgui.store.summary import EDITION, Summary

T = TypeVar("T")

Proofread = Callable[[Catalogue], Iterable[str]]
"""Chooses the keys whose summaries are decoded now, to mend garbled ones."""


class UnknownKey(StoreError):
    def __init__(self, fingerprint: str) -> None:
        super().__init__(
            tr("The key {fingerprint} is not in the keyring.", fingerprint=fingerprint)
        )


def _secret_parts(cert: Cert) -> set[bytes]:
    """Identifies each secret key in `cert`, in a way that a new passphrase does not change."""
    material = cert.secret_material
    return {each.public.body if isinstance(each, SecretKey) else each.body for each in material}


def _digest(secret: SecretKey) -> str:
    return hashlib.sha256(secret.public.body + secret.tail).hexdigest()


class Transaction:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def _column(self, query: str, *values: object) -> list[Any]:
        return [row[0] for row in self.connection.execute(query, values)]

    # Certificates

    def fingerprints(self) -> list[str]:
        return self._column("SELECT fingerprint FROM certs ORDER BY rowid")

    def arrivals(self) -> dict[str, int]:
        """A number for each key, which is higher for those that came later."""
        return dict(self.connection.execute("SELECT fingerprint, rowid FROM certs"))

    def arrival(self, fingerprint: str) -> int | None:
        found = self._column("SELECT rowid FROM certs WHERE fingerprint = ?", fingerprint)
        return int(found[0]) if found else None

    def set_arrival(self, fingerprint: str, number: int) -> None:
        """Unless another key has that number by now."""
        query = "UPDATE OR IGNORE certs SET rowid = ? WHERE fingerprint = ?"
        self.connection.execute(query, (number, fingerprint))

    def secret_fingerprints(self) -> list[str]:
        return self._column("SELECT fingerprint FROM certs WHERE has_secret")

    def own_primary_keys(self) -> list[PublicKey]:
        return [self.get(each).key for each in self.secret_fingerprints()]

    def packets(self, fingerprint: str) -> bytes | None:
        query = "SELECT fingerprint, checksum, packets FROM certs WHERE fingerprint = ?"
        row = self.connection.execute(query, (fingerprint,)).fetchone()
        return database.checked_packets(*row) if row else None

    def get(self, fingerprint: str) -> Cert:
        packets = self.packets(fingerprint)
        if packets is None:
            raise UnknownKey(fingerprint)
        return read_cert(packets)

    def lookup(self, key_id: bytes) -> list[Cert]:
        """As `cert.model.Lookup`: with no ID, the candidates are the keys that have a secret."""
        if not key_id:
            return [self.get(each) for each in self.secret_fingerprints()]
        found = self._column("SELECT fingerprint FROM key_ids WHERE key_id = ?", key_id)
        return [self.get(each) for each in found]

    def put(self, cert: Cert, time: int) -> CertView:
        """Replaces the held copy: merge with it first, in this same transaction.

        Returns the view that it was listed by, which is under the default policy.
        """
        name, packets = cert.fingerprint, bytes(cert)
        is_backed_up = cert.has_secret and self.mark(name, BACKED_UP)
        if is_backed_up and not _secret_parts(cert) <= _secret_parts(self.get(name)):
            self.set_mark(name, BACKED_UP, None)
        # SQLite leaves copies behind when it moves rows between pages. It never moves what
        # overflows a page, and wipes that when it goes, so secrets are pushed out there.
        padding = bytes(database.PAGE_SIZE if cert.has_secret else 0)
        self.connection.execute(
            "INSERT INTO certs VALUES (?, ?, ?, ?, ?) ON CONFLICT (fingerprint) DO UPDATE"
            " SET has_secret = excluded.has_secret, checksum = excluded.checksum,"
            " padding = excluded.padding, packets = excluded.packets",
            (name, cert.has_secret, database.checksum(name, packets), padding, packets),
        )
        # This may be the key that another one's revocation was waiting for.
        self.connection.execute("UPDATE summaries SET good_until = 0 WHERE names_revoker")
        before = self._kept(
            "SELECT fingerprint, summary FROM summaries WHERE fingerprint = ?", name
        )
        view = CertView(cert, DEFAULT, time, self.lookup)
        summary = self.derive(view)
        if before and (gained := summary.addresses - before[0].addresses):
            self._note_late(name, gained)
        return view

    def _kept(self, query: str, *values: object) -> list[Summary]:
        rows = self.connection.execute(query, values)
        return list(filter(None, (Summary.from_json(text, name) for name, text in rows)))

    def _note_late(self, fingerprint: str, gained: set[str]) -> None:
        """Else a key could come early under one address, and later pass as the first of another."""
        address, *more = gained
        needle = address if address.isascii() and not more else "@"  # Only narrows the search.
        query = "SELECT fingerprint, summary FROM summaries WHERE instr(lower(summary), ?)"
        others = (each for each in self._kept(query, needle) if each.fingerprint != fingerprint)
        if late := gained & {each for other in others for each in other.addresses}:
            held = self.mark(fingerprint, LATE_ADDRESSES)
            self.set_mark(fingerprint, LATE_ADDRESSES, sorted({*held, *late}))

    def delete(self, fingerprint: str) -> None:
        self.connection.execute("DELETE FROM certs WHERE fingerprint = ?", (fingerprint,))
        self.connection.execute("UPDATE summaries SET good_until = 0 WHERE names_revoker")

    def proved(self, cert: Cert) -> list[SecretKey]:
        """Its locked secrets that are known to match their public keys."""
        digests = self.mark(cert.fingerprint, PROVED_SECRETS)
        return [each for each in cert.unverified_secrets if _digest(each) in digests]

    def prove(self, fingerprint: str, secrets: Iterable[SecretKey], time: int) -> None:
        """These were made or unlocked here, so any other copies of them go."""
        cert = self.get(fingerprint)
        # A proved stub would keep the real secret from being restored.
        locked = (each for each in secrets if each.is_protected and not each.is_stub)
        held = [each for each in locked if each in cert.unverified_secrets]
        settled = cert.with_secrets(held)
        if len(settled.unverified_secrets) < len(cert.unverified_secrets):
            self.put(settled, time)
        digests = {_digest(each) for each in (*self.proved(settled), *held)}
        if sorted(digests) != self.mark(fingerprint, PROVED_SECRETS):
            self.set_mark(fingerprint, PROVED_SECRETS, sorted(digests))

    # What is derived from them

    def derive(self, view: CertView) -> Summary:
        """`view` is under the default policy."""
        cert, name, time = view.cert, view.fingerprint, view.time
        (checksum,) = self._column("SELECT checksum FROM certs WHERE fingerprint = ?", name)
        summary = Summary.of(view, checksum)
        revokers = view.with_legacy_if_different().revokers
        revoker_ids = {key_id_of(each.fingerprint) for each in revokers}
        has_signature_by_revoker = bool(revoker_ids) and any(
            not revoker_ids.isdisjoint(signature.issuer_ids)
            for signature in cert.unverified_signatures
        )
        good_until = view.next_change()
        self.connection.execute(
            "REPLACE INTO summaries VALUES (?, ?, ?, ?, ?, ?)",
            (name, EDITION, time, good_until, has_signature_by_revoker, summary.to_json()),
        )
        catalogue.enter(self.connection, summary)
        self.connection.execute("DELETE FROM key_ids WHERE fingerprint = ?", (name,))
        key_ids = {(name, key.key_id) for key in cert.unverified_keys}
        self.connection.executemany("INSERT INTO key_ids VALUES (?, ?)", key_ids)
        return summary

    def summary(self, fingerprint: str, time: int) -> tuple[Summary, int | None]:
        """With the time until which it holds. Nothing is written, even if it is out of date."""
        row = self.connection.execute(
            f"SELECT summary, good_until FROM summaries WHERE fingerprint = :name AND {HOLDS}",  # noqa: S608
            {"name": fingerprint, "edition": EDITION, "time": time},
        ).fetchone()
        if row and (kept := Summary.from_json(row[0], fingerprint)):
            return kept, row[1]
        view = CertView(self.get(fingerprint), DEFAULT, time, self.lookup)
        return Summary.of(view), view.next_change()

    def lacking(self, held: Catalogue, proofread: Proofread) -> set[str]:
        """The keys for which `derive` is due."""
        (count,) = self._column("SELECT count(*) FROM certs")
        lacking = {name for name in proofread(held) if not held.is_readable(name)}
        if not len(held.search_texts) == len(held.summaries) == count:
            every, listed = self._column("SELECT fingerprint FROM certs"), set(held.fingerprints())
            lacking.update(listed.difference(every))  # Deleted with another tool: `get` refuses.
            lacking.update(set(every) - (listed & held.summaries.keys()))
        return lacking

    # Marks and settings

    def mark(self, fingerprint: str, field: Field[T]) -> T:
        query = "SELECT value FROM marks WHERE fingerprint = ? AND name = ?"
        found = self._column(query, fingerprint, field.name)
        return cast("T", parsed(found[0])) if found else field.default

    def all_marks(self) -> dict[str, dict[str, Any]]:
        """By fingerprint, then by name."""
        found: dict[str, dict[str, Any]] = {}
        for fingerprint, name, value in self.connection.execute("SELECT * FROM marks"):
            found.setdefault(fingerprint, {})[name] = parsed(value)
        return found

    def set_mark(self, fingerprint: str, field: Field[T], value: T) -> None:
        self.set_raw_mark(fingerprint, field.name, value)

    def set_raw_mark(self, fingerprint: str, name: str, value: object) -> None:
        if not self._column("SELECT 1 FROM certs WHERE fingerprint = ?", fingerprint):
            raise UnknownKey(fingerprint)
        row = fingerprint, name, json.dumps(value)
        self.connection.execute("REPLACE INTO marks VALUES (?, ?, ?)", row)

    def setting(self, field: Field[T]) -> T:
        found = self._column("SELECT value FROM settings WHERE name = ?", field.name)
        return cast("T", parsed(found[0])) if found else field.default

    def all_settings(self) -> dict[str, Any]:
        rows = self.connection.execute("SELECT name, value FROM settings")
        return {name: parsed(value) for name, value in rows}

    def set_setting(self, field: Field[T], value: T) -> None:
        self.set_raw_setting(field.name, value)

    def set_raw_setting(self, name: str, value: object) -> None:
        self.connection.execute("REPLACE INTO settings VALUES (?, ?)", (name, json.dumps(value)))


@dataclass(frozen=True)
class Keyring:
    """A transaction blocks other writers, so never ask the user anything inside one."""

    home: Path

    @contextmanager
    def reading(self, *, check: bool = False) -> Iterator[Transaction]:
        """Without `check`, whatever is intact in a damaged keyring can still be read."""
        with database.transaction(self.home, write=False, check=check) as connection:
            yield Transaction(connection)

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        with database.transaction(self.home, write=True) as connection:
            catalogue.make_tables(connection)
            yield Transaction(connection)

    def get(self, fingerprint: str) -> Cert:
        with self.reading() as store:
            return store.get(fingerprint)

    def lookup(self, key_id: bytes) -> list[Cert]:
        with self.reading() as store:
            return store.lookup(key_id)

    def catalogue(self, time: int, proofread: Proofread = Catalogue.fingerprints) -> Catalogue:
        with self.reading(check=True) as store:
            held = Catalogue.read(store.connection, time)
            lacking = store.lacking(held, proofread)
            if not lacking and not database.has_tail(store.connection, self.home):
                return held
        with suppress(StoreError), self.writing() as store:
            # Asked anew, since another program may have written meanwhile.
            for name in sorted(store.lacking(Catalogue.read(store.connection, time), proofread)):
                store.derive(CertView(store.get(name), DEFAULT, time, store.lookup))
            return Catalogue.read(store.connection, time)
        with self.reading() as store:  # A keyring that cannot be written can still be listed.
            return Catalogue.of(store.summary(name, time)[0] for name in store.fingerprints())

    def summaries(self, time: int) -> list[Summary]:
        held = self.catalogue(time)
        return list(map(held.summary, held.fingerprints()))
