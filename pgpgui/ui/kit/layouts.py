"""Layouts whose height depends on their width."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtWidgets import QApplication, QFormLayout, QLayout, QLayoutItem, QStyle

_GAP = 6


class FormLayout(QFormLayout):
    def setGeometry(self, area: QRect) -> None:
        # Qt may still hold row heights for another width, and rows of wrapped text then overlap.
        self.heightForWidth(area.width() + 1)
        super().setGeometry(area)


class FlowLayout(QLayout):
    """Wraps its items like words."""

    def __init__(self) -> None:
        super().__init__()
        self._items: list[QLayoutItem] = []
        self.setContentsMargins(0, 0, 0, 0)

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def expandingDirections(self) -> Qt.Orientation:
        return Qt.Orientation(0)

    def hasHeightForWidth(self) -> bool:
        return True

    def _places(self, width: int) -> list[tuple[QLayoutItem, QRect]]:
        places, x, y, bottom = [], 0, 0, 0
        for item in self._items:
            if item.isEmpty():
                continue
            size = item.sizeHint()
            if x and x + size.width() > width:
                x, y = 0, bottom + _GAP
            places.append((item, QRect(x, y, min(size.width(), width), size.height())))
            x, bottom = x + size.width() + _GAP, max(bottom, y + size.height())
        return places

    def heightForWidth(self, width: int) -> int:
        return max((place.bottom() + 1 for _, place in self._places(width)), default=0)

    def setGeometry(self, area: QRect) -> None:
        super().setGeometry(area)
        for item, place in self._places(area.width()):
            place.translate(area.topLeft())
            item.setGeometry(QStyle.visualRect(QApplication.layoutDirection(), area, place))

    def sizeHint(self) -> QSize:
        size = QSize(0, 0)
        for item in self._items:
            size = size.expandedTo(item.sizeHint())
        return size
