"""Keeping fingerprints, addresses and dates in their order in a mirrored window."""

from PySide6.QtCore import QLocale
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractItemView, QStyledItemDelegate

from pgpgui.language import isolated


def in_order(text: str) -> str:
    """Only to be shown. Groups of digits would otherwise run from right to left."""
    return isolated(text, always=QGuiApplication.isRightToLeft())


class OrderedCells(QStyledItemDelegate):
    """It changes what is painted, and not what is copied or spoken."""

    def displayText(self, value: object, locale: QLocale | QLocale.Language) -> str:
        return in_order(str(value))


def keep_cells_in_order(view: QAbstractItemView) -> None:
    if view.isRightToLeft():  # Elsewhere it would only slow the painting.
        view.setItemDelegate(OrderedCells(view))
