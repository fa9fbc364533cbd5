"""What every window must get right, checked at each step of each test that opens one."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QComboBox,
    QFileDialog,
    QLabel,
    QMessageBox,
    QTabBar,
    QWidget,
)


def _name(widget):
    if isinstance(widget, QComboBox):  # Qt gives the current entry as its name on X11.
        return widget.accessibleName()
    interface = QAccessible.queryAccessibleInterface(widget)
    return interface.text(QAccessible.Text.Name) if interface else widget.accessibleName()


def overlaps_in(window):
    """Labels that a neighbour covers, in a window too small for its content."""
    found = []
    for label in window.findChildren(QLabel):
        if label.isVisible() and label.text() and label.window() is window:
            for other in label.parent().children():
                is_neighbour = isinstance(other, QWidget) and other is not label
                if is_neighbour and other.isVisible() and not other.isWindow():
                    shared = label.geometry() & other.geometry()
                    found += [label.text()] * (min(shared.width(), shared.height()) > 2)
    return found


def faults_in(window):
    """Controls without an accessible name, and labels that would obey markup."""
    if isinstance(window, QFileDialog | QMessageBox):  # Qt's own.
        return []
    faults = []
    for widget in window.findChildren(QWidget):
        if not widget.isVisible() or widget.window() is not window:
            continue
        is_inner = isinstance(widget.parent(), QAbstractSpinBox | QComboBox | QTabBar)
        is_control = widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value
        if is_control and not is_inner and not _name(widget):
            faults.append(f"{type(widget).__name__} in {window.windowTitle()} has no name")
        is_label = isinstance(widget, QLabel) and widget.text()
        if is_label and widget.textFormat() != Qt.TextFormat.PlainText:
            faults.append(f"the label {widget.text()!r} is not plain text")
    return faults
