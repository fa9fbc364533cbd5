"""Colours and small parts that the three views share."""

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from pgpgui.ui.kit.widgets import Tone, hint


def tint(tone: Tone, opacity: float = 1.0) -> QColor:
    red, green, blue = map(int, tone.value[1].split(","))
    return QColor(red, green, blue, round(255 * opacity))


def caption(text: str) -> QWidget:
    made = hint(text)
    made.setWordWrap(False)
    return made
