"""The octets of one packet, with one field marked."""

import math

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from pgpgui.language import tr
from pgpgui.openpgp.dissect.entries import Entry
from pgpgui.openpgp.dissect.fields import Field, Role
from pgpgui.ui.features.trust.inspector.colours import tint
from pgpgui.ui.kit.widgets import Tone, fixed_font

TONES = {Role.HASHED: Tone.GOOD, Role.UNHASHED: Tone.WARNING, Role.DAMAGE: Tone.BAD}
_OFFSET_COLUMNS = 10
_MARGIN = 6


class HexView(QAbstractScrollArea):
    clicked = Signal(int)  # With an octet's place in the packet.

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Octets of the packet"))
        self.setFont(fixed_font())
        self.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        metrics = QFontMetricsF(self.font())
        self._letter, self._line = metrics.horizontalAdvance("0"), metrics.height() + 3
        self._data, self._size, self._offset = b"", 0, 0
        self._regions: list[Field] = []
        self.marked = range(0)
        self.setMinimumWidth(self.width_for(8))

    def width_for(self, per_row: int) -> int:
        text = (_OFFSET_COLUMNS + 4 * per_row + 1) * self._letter
        return round(text) + 2 * _MARGIN + self.verticalScrollBar().sizeHint().width() + 4

    @property
    def _per_row(self) -> int:
        return 16 if self.width() >= self.width_for(16) else 8

    def show_field(self, entry: Entry, field: Field | None) -> None:
        fields = [each for top in entry.fields for _, each in top.walk()]
        self._data, self._offset = entry.data, entry.offset
        self._size = max([len(entry.data), *(each.end for each in fields)])
        self._regions = [each for each in entry.fields if each.role in TONES]
        self.marked = range(field.start, field.end) if field else range(0)
        self.setAccessibleDescription(" ".join(map(self.digits, self.marked[:64])))
        self._fit()
        bar, first = self.verticalScrollBar(), self.marked.start // self._per_row
        if not bar.value() <= first < bar.value() + bar.pageStep():
            bar.setValue(first - 2)
        self.viewport().update()

    def digits(self, at: int) -> str:
        return f"{self._data[at]:02X}" if at < len(self._data) else "••"

    def _fit(self) -> None:
        shown = max(1, int((self.viewport().height() - _MARGIN) // self._line))
        self.verticalScrollBar().setPageStep(shown)
        rows = math.ceil(self._size / self._per_row)
        self.verticalScrollBar().setRange(0, max(0, rows - shown))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _cells(self, at: int) -> tuple[QRectF, QRectF]:
        """For its digits, and for its letter."""
        row, column = divmod(at, self._per_row)
        top = _MARGIN + (row - self.verticalScrollBar().value()) * self._line
        left, letter = _MARGIN + (_OFFSET_COLUMNS - 0.5) * self._letter, self._letter
        return (
            QRectF(left + 3 * column * letter, top, 3 * letter, self._line),
            QRectF(left + (3 * self._per_row + 1 + column) * letter, top, letter, self._line),
        )

    def _in_sight(self) -> range:
        bar = self.verticalScrollBar()
        end = (bar.value() + bar.pageStep() + 1) * self._per_row
        return range(bar.value() * self._per_row, min(self._size, end))

    def _colours(self, at: int) -> tuple[QColor | None, QColor]:
        palette = self.palette()
        if at in self.marked:
            return palette.accent().color(), palette.base().color()
        role = next((each.role for each in self._regions if each.start <= at < each.end), None)
        ink = palette.text() if at < len(self._data) else palette.placeholderText()
        return tint(TONES[role], 0.2) if role else None, ink.color()

    def paintEvent(self, event: QPaintEvent) -> None:
        centred = Qt.AlignmentFlag.AlignCenter
        with QPainter(self.viewport()) as painter:
            for at in self._in_sight():
                digits, letter = self._cells(at)
                if at % self._per_row == 0:
                    painter.setPen(self.palette().placeholderText().color())
                    place = QRectF(0, digits.top(), digits.left(), self._line)
                    painter.drawText(place, centred, f"{self._offset + at:08X}")
                ground, ink = self._colours(at)
                if ground:
                    painter.fillRect(digits, ground)
                    painter.fillRect(letter, ground)
                painter.setPen(ink)
                painter.drawText(digits, centred, self.digits(at))
                is_letter = at < len(self._data) and 0x20 <= self._data[at] < 0x7F
                painter.drawText(letter, centred, chr(self._data[at]) if is_letter else "·")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for at in self._in_sight():
            if any(cell.contains(event.position()) for cell in self._cells(at)):
                self.clicked.emit(at)
                return
