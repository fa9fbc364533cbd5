"""A button that keeps details one click away."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from pgpgui.language import tr
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import column


def fold(text: str, show: Callable[[bool], object]) -> QToolButton:
    """Starts closed. `show` is told at once, and at each click, whether it is open."""
    made = QToolButton()
    made.setText(text)
    made.setCheckable(True)
    made.setAutoRaise(True)
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def turn(is_open: bool) -> None:
        closed = Qt.ArrowType.LeftArrow if made.isRightToLeft() else Qt.ArrowType.RightArrow
        made.setArrowType(Qt.ArrowType.DownArrow if is_open else closed)
        show(is_open)

    made.toggled.connect(turn)
    turn(False)
    return made


def more_options(dialog: Dialog, first_row: int) -> QToolButton:
    """Folds away the rows of the dialog's form, from this one to what is now the last."""
    form, count = dialog.form, dialog.form.rowCount()
    form.insertRow(first_row, holder := QWidget())

    def show(is_open: bool) -> None:
        for row in range(first_row, count):
            form.setRowVisible(row + 1, is_open)

    made = fold(tr("&More options"), show)
    column(holder).addWidget(made)
    return made
