"""All that a list of the keyring needs, in memory, and not decoded until somebody looks."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from pgpgui.store.summary import EDITION, Summary

HOLDS = "edition = :edition AND good_from <= :time AND (good_until IS NULL OR good_until > :time)"
"""The condition for a row of `summaries` to hold at a time."""

# A row goes with its summary, even if a version that knows nothing of these tables replaces that.
_OWNED = "fingerprint TEXT NOT NULL REFERENCES summaries ON DELETE CASCADE"
_TABLES = (
    f"TABLE IF NOT EXISTS search_texts ({_OWNED} PRIMARY KEY, is_public INTEGER, text TEXT)"
    " WITHOUT ROWID",
    "INDEX IF NOT EXISTS in_order ON search_texts (is_public, text)",
    f"TABLE IF NOT EXISTS addresses ({_OWNED}, address TEXT, PRIMARY KEY (fingerprint, address))"
    " WITHOUT ROWID",
    "INDEX IF NOT EXISTS by_address ON addresses (address)",
)
_SHARED = (
    "SELECT address, group_concat(fingerprint) FROM addresses GROUP BY address HAVING count(*) > 1"
)
_PAGE = (
    "SELECT max(number), group_concat(fingerprint), group_concat(summary, char(10))"  # noqa: S608
    " FROM (SELECT rowid AS number, fingerprint, summary FROM summaries"
    f" WHERE rowid > :after AND {HOLDS} ORDER BY rowid LIMIT 10000)"
)


def make_tables(connection: sqlite3.Connection) -> None:
    for statement in _TABLES:
        connection.execute(f"CREATE {statement}")


def enter(connection: sqlite3.Connection, summary: Summary) -> None:
    name = summary.fingerprint
    row = name, not summary.has_secret, summary.search_text
    connection.execute("REPLACE INTO search_texts VALUES (?, ?, ?)", row)
    connection.execute("DELETE FROM addresses WHERE fingerprint = ?", (name,))
    rows = [(name, address) for address in summary.addresses]
    connection.executemany("INSERT INTO addresses VALUES (?, ?)", rows)


def _summaries(connection: sqlite3.Connection, time: int) -> dict[str, str]:
    """By the page, since for each row Python would wait its turn behind the window's thread."""
    found: dict[str, str] = {}
    values = {"edition": EDITION, "time": time, "after": 0}
    while True:
        values["after"], names, texts = connection.execute(_PAGE, values).fetchone()
        if names is None:
            return found
        names, texts = names.split(","), (texts or "").split("\n")
        if len(names) == len(texts):  # Else a row is garbled, and the page is derived again.
            found.update(zip(names, texts, strict=True))


def fingerprint_in(search_text: str) -> str:
    return search_text.rpartition("\n")[2].upper()


def matching(search_texts: Sequence[str], query: str) -> Sequence[str]:
    """Every word must occur; a fingerprint may come in any spacing."""
    for word in (each.removeprefix("0x") for each in query.casefold().split()):
        search_texts = [text for text in search_texts if word in text]
    return search_texts


@dataclass(frozen=True, eq=False)
class Catalogue:
    """It is a copy, so reading it never waits for the keyring."""

    search_texts: Sequence[str] = ()  # Own keys first, then by name.
    summaries: Mapping[str, str] = field(default_factory=dict)  # As JSON, by fingerprint.
    shared: Mapping[str, list[str]] = field(default_factory=dict)  # Addresses that several hold.
    unreadable: set[str] = field(default_factory=set)  # As found by `summary`.

    def __eq__(self, other: object) -> bool:
        """The rest follows from the summaries. Comparing those in one step would stall a window."""
        return (
            isinstance(other, Catalogue)
            and len(self.summaries) == len(other.summaries)
            and all(other.summaries.get(name) == text for name, text in self.summaries.items())
        )

    @classmethod
    def read(cls, connection: sqlite3.Connection, time: int) -> Self:
        """Without the summaries that do not hold at `time`."""
        execute, summaries = connection.execute, _summaries(connection, time)
        if not execute("SELECT 1 FROM sqlite_master WHERE name = 'by_address'").fetchone():
            return cls([], summaries)
        shared = {address: str(names).split(",") for address, names in execute(_SHARED)}
        texts = execute("SELECT text FROM search_texts ORDER BY is_public, text")
        return cls([text for (text,) in texts], summaries, shared)

    @classmethod
    def of(cls, summaries: Iterable[Summary]) -> Self:
        """The same, without the tables."""
        keys = sorted(summaries, key=lambda key: (not key.has_secret, key.search_text))
        holders: dict[str, list[str]] = {}
        for key in keys:
            for address in key.addresses:
                holders.setdefault(address, []).append(key.fingerprint)
        return cls(
            [key.search_text for key in keys],
            {key.fingerprint: key.to_json() for key in keys},
            {address: sorted(names) for address, names in holders.items() if len(names) > 1},
        )

    def fingerprints(self) -> Iterator[str]:
        return map(fingerprint_in, self.search_texts)

    def is_readable(self, fingerprint: str) -> bool:
        return Summary.from_json(self.summaries.get(fingerprint, ""), fingerprint) is not None

    def summary(self, fingerprint: str) -> Summary:
        """One that is garbled stands for an unusable key, until a later listing makes it again."""
        if found := Summary.from_json(self.summaries.get(fingerprint, ""), fingerprint):
            return found
        self.unreadable.add(fingerprint)
        return Summary.blank(fingerprint)
