"""Tab order that follows the layout. Qt's own follows the order in which widgets were added."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QLayout,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QToolButton,
    QWidget,
)


def _in_layout(layout: QLayout) -> Iterator[QWidget]:
    """Not by `itemAt`: PySide would keep each item's address after Qt has freed it, and crash."""
    owner = layout.parentWidget()
    children = [*(owner.children() if owner else ()), *layout.children()]
    parts = [each for each in children if isinstance(each, QWidget | QLayout)]
    placed = [each for each in parts if layout.indexOf(each) >= 0]
    for part in sorted(placed, key=layout.indexOf):
        yield from _stops(part) if isinstance(part, QWidget) else _in_layout(part)


def _stops(widget: QWidget) -> Iterator[QWidget]:
    if isinstance(widget, QTabWidget | QDialogButtonBox):
        # Each stands in for one of its parts, so Tab would jump there and skip others.
        widget.setFocusProxy(None)  # type: ignore[arg-type]  # Qt takes None.
        widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    if isinstance(widget, QScrollArea) and (content := widget.widget()):
        yield widget
        yield from _stops(content)
    elif isinstance(widget, QTabWidget | QSplitter):
        if isinstance(widget, QTabWidget):
            yield widget.tabBar()
        for page in filter(None, map(widget.widget, range(widget.count()))):
            yield from _stops(page)
    elif widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value:
        yield widget
    elif layout := widget.layout():
        yield from _in_layout(layout)
    else:
        direct = Qt.FindChildOption.FindDirectChildrenOnly
        for child in widget.findChildren(QWidget, options=direct):
            if not child.isWindow():
                yield from _stops(child)


def order_tabs(window: QWidget) -> None:
    for first, second in pairwise(_stops(window)):
        QWidget.setTabOrder(first, second)


def enter_presses_button(window: QWidget, event: QKeyEvent) -> bool:
    """Qt would press the main button, even with the focus on "Show without saving"."""
    focused, is_enter = window.focusWidget(), event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
    if not (is_enter and isinstance(focused, QPushButton | QToolButton)):
        return False
    if not event.isAutoRepeat():
        focused.click()
    return True


def focus_first_field(window: QWidget, layout: QLayout) -> None:
    """Else Qt starts on the main button, which a typed space would press."""
    usable = (each for each in _in_layout(layout) if each.isEnabled() and each.isVisibleTo(window))
    first = next(usable, None)
    if first and not window.focusWidget() and not isinstance(first, QPushButton):
        first.setFocus()
