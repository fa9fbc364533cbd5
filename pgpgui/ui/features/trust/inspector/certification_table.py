"""All certifications on a user ID, as a model."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt

from pgpgui.language import tr
from pgpgui.trust.explanation import Finding
from pgpgui.ui.features.trust.inspector.packet_tree import Index
from pgpgui.ui.features.trust.inspector.trust_wording import Story, kind, result
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import tooltip
from pgpgui.ui.kit.words import local_day

_Data = Qt.ItemDataRole
_TOP = QModelIndex()


class FindingsModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._story: Story | None = None
        self.rows: list[Finding] = []

    def fill(self, story: Story, query: str = "") -> None:
        """Only the rows that have every word of `query`."""
        self.beginResetModel()
        self._story, words = story, query.casefold().split()
        self.rows = list(story.explanation.findings)
        if words:
            searched = ((each, " ".join(self._texts(each)).casefold()) for each in self.rows)
            self.rows = [each for each, text in searched if all(word in text for word in words)]
        self.endResetModel()

    def _texts(self, finding: Finding) -> tuple[str, ...]:
        certification, maker = (
            finding.certification,
            self._story.maker(finding) if self._story else "",
        )
        return maker, result(finding).text, local_day(certification.created), kind(certification)

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 4

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        titles = tr("Certified by"), tr("Result"), tr("Date"), tr("Kind")
        is_title = role == _Data.DisplayRole and orientation == Qt.Orientation.Horizontal
        return titles[section] if is_title else None

    def data(self, index: Index, role: int = 0) -> Any:
        finding = self.rows[index.row()]
        if role == _Data.DisplayRole:
            return self._texts(finding)[index.column()]
        if role == _Data.ToolTipRole:
            return tooltip(self._texts(finding)[index.column()])
        if role == _Data.DecorationRole and index.column() == 1:
            return icon(result(finding).icon)
        return None
