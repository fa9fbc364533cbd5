"""The rows of the key table.

The model sorts and filters its own list of search texts: a proxy would call into Python once per
row and comparison. In the order by name and with no filter, only the rows in sight are decoded.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from enum import IntEnum
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from pgpgui.language import tr
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.text import grouped
from pgpgui.operations.keys.listing import Entry, Listing
from pgpgui.store.catalogue import fingerprint_in, matching
from pgpgui.store.fields import DISABLED
from pgpgui.ui.kit import words
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.speaking import collator
from pgpgui.ui.kit.widgets import fixed_font, tooltip
from pgpgui.ui.kit.words import Badge

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_MOST_COLLATED = 3000  # Sorting more by the rules of a language would stall the window.


class Column(IntEnum):
    NAME = 0
    EMAIL = 1
    STATUS = 2
    IDENTITY = 3
    EXPIRES = 4
    FINGERPRINT = 5


Filter = Callable[[Entry], bool] | None  # None lets all keys pass.

_SORT_KEYS: dict[int, Callable[[Entry], Any]] = {
    Column.EMAIL: lambda entry: entry.email.casefold(),
    # Within each status, the disabled keys come last.
    Column.STATUS: lambda entry: (entry.status, entry.mark(DISABLED)),
    Column.IDENTITY: lambda entry: -entry.validity().rank,  # The best confirmed first.
    Column.EXPIRES: lambda entry: entry.summary.expires or math.inf,  # Never is last.
    Column.FINGERPRINT: lambda entry: entry.fingerprint,
}


def state_of(entry: Entry) -> Badge:
    if entry.status == Status.VALID and entry.mark(DISABLED):
        return Badge("disabled", tr("Disabled"))
    return words.status_badge(entry.status)


def _cells(entry: Entry) -> tuple[Badge, ...]:
    kind = "card" if entry.summary.is_on_card else "own-key" if entry.has_secret else "key"
    return (
        Badge(kind, entry.name or entry.email or tr("(no name)")),
        Badge("", entry.email),
        state_of(entry),
        words.validity_badge(entry.validity()),
        Badge("", words.expiry(entry.summary.expires)),
        Badge("", grouped(entry.fingerprint)),
    )


def _by_name(listing: Listing) -> Sequence[str]:
    """Search texts, own keys first. A huge keyring stays in the order of its characters."""
    texts, own = listing.catalogue.search_texts, len(listing.own)
    if len(texts) > _MOST_COLLATED:
        return texts
    order: Callable[[str], Any] = collator().sortKey
    return [*sorted(texts[:own], key=order), *sorted(texts[own:], key=order)]


class KeyModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._rows: Sequence[str] = ()  # The search text of each.
        self._listing = Listing({}, {})
        self._cells: dict[int, tuple[Entry, tuple[Badge, ...]]] = {}  # By row.
        self._query = ""
        self._wanted: Filter = None
        self._arranged: Sequence[str] = ()  # The same, before the search.
        self._narrowed: dict[str, Sequence[str]] = {}  # And after all but its last word.
        self._sort_column, self._is_descending = int(Column.NAME), False
        self._bold, self._fixed = QFont(), fixed_font()
        self._bold.setBold(True)

    def entry(self, row: int) -> Entry:
        return self._listing.entries[fingerprint_in(self._rows[row])]

    def rows_of(self, fingerprints: Iterable[str]) -> list[int]:
        """In order, and without those that are not shown."""
        entries = self._listing.entries
        wanted = {entries[name].search_text for name in fingerprints if name in entries}
        if len(wanted) == 1:  # Five times as quick, and it follows each keystroke.
            with suppress(ValueError):
                return [self._rows.index(wanted.pop())]
            return []
        return [at for at, text in enumerate(self._rows if wanted else ()) if text in wanted]

    def set_listing(self, listing: Listing) -> None:
        self._listing = listing
        self._arrange()

    def set_filter(self, wanted: Filter) -> None:
        self._wanted = wanted
        self._arrange()

    def set_query(self, query: str) -> None:
        self._query = query
        self._refill()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort_column = column
        self._is_descending = order == Qt.SortOrder.DescendingOrder
        self._arrange()

    def _arrange(self) -> None:
        key = _SORT_KEYS.get(self._sort_column)
        self._arranged = _by_name(self._listing)
        if self._wanted or key:
            entries = (self._listing.entries[fingerprint_in(text)] for text in self._arranged)
            chosen = list(filter(self._wanted, entries))
            if key:
                chosen.sort(key=key, reverse=self._is_descending)
            self._arranged = [entry.search_text for entry in chosen]
        if self._is_descending and not key:
            self._arranged = self._arranged[::-1]
        self._narrowed = {}
        self._refill()

    def _refill(self) -> None:
        typed, _, typing = self._query.rpartition(" ")
        if typed not in self._narrowed:
            self._narrowed = {typed: matching(self._arranged, typed)}
        self.beginResetModel()
        self._rows, self._cells = matching(self._narrowed[typed], typing), {}
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(Column)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if role != _Role.DisplayRole or orientation != Qt.Orientation.Horizontal:
            return None
        titles = tr("Name"), tr("E-mail"), tr("Status"), tr("Identity"), tr("Expires")
        return (*titles, tr("Fingerprint"))[section]

    def data(self, index: _Index, role: int = 0) -> object:
        if role not in _ANSWERED:
            return None
        row, column = index.row(), index.column()
        if row not in self._cells:
            self._cells[row] = self.entry(row), _cells(self.entry(row))
        entry, cells = self._cells[row]
        cell = cells[column]
        if role == _TEXT:
            return cell.text
        if role == _ICON:
            return icon(cell.icon) if cell.icon else None
        if role == _FONT:
            if column == Column.FINGERPRINT:
                return self._fixed
            return self._bold if entry.has_secret and column == Column.NAME else None
        is_own = entry.has_secret and column == Column.NAME
        spoken = tr("{name} (with its secret key)", name=cell.text) if is_own else cell.text
        if is_own and entry.summary.is_on_card:
            spoken = tr("{name} (on a smart card)", name=cell.text)
        return tooltip(spoken) if role == _Role.ToolTipRole else spoken


# As plain numbers, since painting asks for seven roles of every cell.
_TEXT, _ICON, _FONT = map(int, (_Role.DisplayRole, _Role.DecorationRole, _Role.FontRole))
_ANSWERED = {_TEXT, _ICON, _FONT, int(_Role.ToolTipRole), int(_Role.AccessibleTextRole)}
