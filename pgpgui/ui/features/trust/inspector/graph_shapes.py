"""The boxes, labels and arrows of the graph. Sizes follow the font."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainterPath, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene, QGraphicsView

from pgpgui.ui.features.trust.inspector.colours import tint
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import Tone
from pgpgui.ui.kit.words import Badge

_NO_PEN = QPen(Qt.PenStyle.NoPen)
_ICON = 14


def curve(start: QPointF, end: QPointF) -> QPainterPath:
    path, pull = QPainterPath(start), QPointF(max(30.0, (end.x() - start.x()) * 0.5), 0)
    path.cubicTo(start + pull, end - pull, end)
    return path


def arch(start: QPointF, end: QPointF, unit: float) -> QPainterPath:
    """Leftwards, over the boxes at its ends."""
    path, out = QPainterPath(start), QPointF(2 * unit, 0)
    top = min(start.y(), end.y()) - 4 * unit
    right, left = QPointF(start.x(), top), QPointF(end.x(), top)
    path.cubicTo(start + out, right + out, right)
    path.lineTo(left)
    path.cubicTo(left - out, end - out, end)
    return path


class Canvas(QGraphicsScene):
    def __init__(self, view: QGraphicsView) -> None:
        super().__init__(view)
        self._view, self.unit = view, view.fontMetrics().height()
        self.box_size = QSizeF(8.4 * self.unit, 4.1 * self.unit)
        self.label_size = QSizeF(4.3 * self.unit, 2.0 * self.unit)

    def colour(self, tone: Tone | None) -> QColor:
        return tint(tone) if tone else self._view.palette().placeholderText().color()

    def _font(self, scale: float, *, bold: bool = False) -> QFont:
        font = QFont(self._view.font())
        font.setBold(bold)
        font.setPointSizeF(font.pointSizeF() * scale)
        return font

    def _line(self, text: str, font: QFont, ink: QColor, at: QPointF, room: float) -> QGraphicsItem:
        """Centred on `at`."""
        fitted = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, round(room))
        item = self.addSimpleText(fitted, font)
        item.setBrush(ink)
        item.setZValue(3)
        item.setPos(at - item.boundingRect().center())
        return item

    def _plate(self, box: QRectF, tone: Tone | None, outline: float) -> QGraphicsItem:
        shape, palette = QPainterPath(), self._view.palette()
        shape.addRoundedRect(box, 7, 7)
        self.addPath(shape, _NO_PEN, palette.base()).setZValue(1)
        ground = tint(tone, 0.13) if tone else palette.window().color()
        item = self.addPath(shape, QPen(self.colour(tone), outline), ground)
        item.setZValue(2)
        return item

    def box(self, box: QRectF, name: str, state: Badge, tone: Tone | None) -> QGraphicsItem:
        font, room, unit = self._font(1, bold=True), box.width() - 10, self.unit
        parts, measure = name.split(), QFontMetrics(font).horizontalAdvance
        fitting = (n for n in range(len(parts), 1, -1) if measure(" ".join(parts[:n])) < room - 1)
        cut = next(fitting, 1)
        lines = list(filter(None, (" ".join(parts[:cut]), " ".join(parts[cut:]))))
        for at, text in enumerate(lines):
            place = box.center() + QPointF(0, (at - len(lines) / 2 - 0.1) * unit)
            self._line(text, font, self._view.palette().text().color(), place, room)
        place = box.center() + QPointF(_ICON / 2 + 2, (len(lines) / 2 + 0.2) * unit)
        words = self._line(state.text, self._font(0.88), self.colour(None), place, room - _ICON)
        picture = self.addPixmap(icon(state.icon).pixmap(_ICON, _ICON))
        picture.setTransformationMode(Qt.TransformationMode.SmoothTransformation)
        picture.setPos(words.x() - _ICON - 4, place.y() - _ICON / 2)
        picture.setZValue(3)
        return self._plate(box, tone, 1.4 if tone else 0.8)

    def label(
        self, box: QRectF, lines: Sequence[str], tone: Tone | None, *, is_marked: bool
    ) -> QGraphicsItem:
        for at, text in enumerate(lines):
            place = box.center() + QPointF(0, (at - 0.5) * 0.85 * self.unit)
            ink = self._view.palette().text().color()
            self._line(text, self._font(0.8), ink, place, box.width() - 2)
        return self._plate(box, tone, 2.2 if is_marked else 0.8)

    def link(self, text: str, at: QPointF) -> QGraphicsItem:
        ink = self._view.palette().link().color()
        return self._line(text, self._font(0.88), ink, at, 1.25 * self.box_size.width())

    def arrow(self, path: QPainterPath, pen: QPen) -> None:
        """Its head goes on beyond the end of `path`."""
        self.addPath(path, pen)
        end = path.currentPosition()
        head = QPolygonF([end + QPointF(x, y) for x, y in ((7, 0), (-1, -3.5), (-1, 3.5))])
        self.addPolygon(head, _NO_PEN, pen.color())
