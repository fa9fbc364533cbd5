"""The rows of the key table.

The model sorts and filters its own list: a proxy would call into Python once per row and
comparison, which is too slow for ten thousand keys.
"""

import math
from collections.abc import Callable, Iterable
from enum import IntEnum
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.text import grouped
from pgpgui.operations.keys.listing import Entry
from pgpgui.store.fields import DISABLED
from pgpgui.ui.kit import words
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import fixed_font, tooltip
from pgpgui.ui.kit.words import Badge, tr

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


class Column(IntEnum):
    NAME = 0
    EMAIL = 1
    STATUS = 2
    IDENTITY = 3
    EXPIRES = 4
    FINGERPRINT = 5


_SORT_KEYS: dict[int, Callable[[Entry], Any]] = {
    Column.NAME: attrgetter("order"),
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


class KeyModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.rows: list[Entry] = []
        self._all: list[Entry] = []
        self._cells: dict[str, tuple[Badge, ...]] = {}
        self._wanted: Callable[[Entry], bool] = lambda _: True
        self._sort_column, self._is_descending = int(Column.NAME), False
        self._bold, self._fixed = QFont(), fixed_font()
        self._bold.setBold(True)

    def set_entries(self, entries: Iterable[Entry]) -> None:
        self._all, self._cells = list(entries), {}
        self._sort()

    def set_filter(self, wanted: Callable[[Entry], bool]) -> None:
        self._wanted = wanted
        self._refill()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort_column = column
        self._is_descending = order == Qt.SortOrder.DescendingOrder
        self._sort()

    def _sort(self) -> None:
        key = _SORT_KEYS.get(self._sort_column, _SORT_KEYS[Column.NAME])
        self._all.sort(key=key, reverse=self._is_descending)
        self._refill()

    def _refill(self) -> None:
        self.beginResetModel()
        self.rows = list(filter(self._wanted, self._all))
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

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
        entry, column = self.rows[index.row()], index.column()
        if entry.fingerprint not in self._cells:
            self._cells[entry.fingerprint] = _cells(entry)
        cell = self._cells[entry.fingerprint][column]
        if role == _TEXT:
            return cell.text
        if role == _ICON:
            return icon(cell.icon) if cell.icon else None
        if role == _FONT:
            if column == Column.FINGERPRINT:
                return self._fixed
            return self._bold if entry.has_secret and column == Column.NAME else None
        is_own = entry.has_secret and column == Column.NAME
        spoken = tr("{} (with its secret key)").format(cell.text) if is_own else cell.text
        if is_own and entry.summary.is_on_card:
            spoken = tr("{name} (on a smart card)").format(name=cell.text)
        return tooltip(spoken) if role == _Role.ToolTipRole else spoken


# As plain numbers, since painting asks for seven roles of every cell.
_TEXT, _ICON, _FONT = map(int, (_Role.DisplayRole, _Role.DecorationRole, _Role.FontRole))
_ANSWERED = {_TEXT, _ICON, _FONT, int(_Role.ToolTipRole), int(_Role.AccessibleTextRole)}
