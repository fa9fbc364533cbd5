"""The key table, which keeps its selection through sorting, searching and new listings."""

from PySide6.QtCore import (
    QByteArray,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    Qt,
)
from PySide6.QtGui import QContextMenuEvent, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QStyleOptionViewItem,
    QTableView,
)

from pgpgui.language import tr
from pgpgui.openpgp.cert.states import Status
from pgpgui.operations.messages.encrypting import Addressee
from pgpgui.trust.levels import Validity
from pgpgui.ui.kit.drops import DropFilter
from pgpgui.ui.kit.words import status_badge, validity_badge
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.direction import OrderedCells, keep_cells_in_order
from pgpgui.ui.views.keylist.model import Column, KeyModel

_ICON_ROOM = 34  # Pixels.
_WIDTHS = (27, 28, 13, 22, 12, 12)  # In characters; the last column takes what is left.
_Flag = QItemSelectionModel.SelectionFlag


class _ShowEnd(OrderedCells):
    """A fingerprint is known by its end everywhere else."""

    def initStyleOption(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().initStyleOption(option, index)
        option.textElideMode = Qt.TextElideMode.ElideLeft


class KeyTable(QTableView):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self.keys = shell, KeyModel(self)
        self._is_restoring = False
        self.setAccessibleName(tr("Keys"))
        self.setModel(self.keys)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setItemDelegateForColumn(Column.FINGERPRINT, _ShowEnd(self))
        keep_cells_in_order(self)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        self._set_up_header()
        self.keys.modelReset.connect(lambda: self.select([e.fingerprint for e in shell.selection]))
        self.selectionModel().selectionChanged.connect(self._publish)
        self._under_drag: list[Addressee] = []
        drops = DropFilter(self.viewport(), lambda e: shell.handlers.take_for(e, self._under_drag))
        drops.hovered.connect(self._aim)

    def _aim(self, at: QPoint) -> None:
        """The row is selected, so that the user sees whom a dropped file would be for."""
        row = self.indexAt(at).row()
        entry = self.keys.entry(row) if row >= 0 else None
        names = (
            [entry.fingerprint] if entry and entry.is_usable and entry.standing.can_encrypt else []
        )
        self._under_drag = list(map(Addressee, names))
        if names != [each.fingerprint for each in self._shell.selection]:
            self.select(names)

    def _set_up_header(self) -> None:
        header, state = self.horizontalHeader(), self._shell.state
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        header.setSectionsMovable(True)
        header.setStretchLastSection(True)
        for column, width in zip(Column, _WIDTHS, strict=True):
            header.resizeSection(column, width * self.fontMetrics().averageCharWidth() + 12)
        for column, badges in (
            (Column.STATUS, map(status_badge, Status)),
            (Column.IDENTITY, map(validity_badge, Validity)),
        ):  # Their words are longer in some languages.
            widest = max(self.fontMetrics().horizontalAdvance(each.text) for each in badges)
            header.resizeSection(column, max(header.sectionSize(column), widest + _ICON_ROOM))
        header.setSortIndicator(Column.NAME, Qt.SortOrder.AscendingOrder)
        if isinstance(saved := state.value("columns"), QByteArray):
            header.restoreState(saved)
        self.setSortingEnabled(True)
        self._shell.closing.connect(lambda: state.setValue("columns", header.saveState()))

    def select(self, fingerprints: list[str]) -> None:
        rows, selection = self.keys.rows_of(fingerprints), QItemSelection()
        chosen = set(rows)
        starts = (row for row in rows if row - 1 not in chosen)
        ends = (row for row in rows if row + 1 not in chosen)
        for start, end in zip(starts, ends, strict=True):
            selection.select(self.keys.index(start, 0), self.keys.index(end, len(Column) - 1))
        self._is_restoring = True
        self.selectionModel().select(selection, _Flag.ClearAndSelect)
        if rows:
            self.selectionModel().setCurrentIndex(self.keys.index(rows[0], 0), _Flag.NoUpdate)
        self._is_restoring = False
        self._publish()

    def _publish(self) -> None:
        if not self._is_restoring:
            spans = self.selectionModel().selection()
            ranges = (spans.at(index) for index in range(spans.count()))
            rows = {row for each in ranges for row in range(each.top(), each.bottom() + 1)}
            self._shell.set_selection([self.keys.entry(row) for row in sorted(rows)])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._shell.selection:
            self._shell.actions.menus["key"].popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        # Painting from Python takes the interpreter's lock once. Otherwise each of a thousand
        # calls to the model would wait for a busy worker to let go of it.
        super().paintEvent(event)
