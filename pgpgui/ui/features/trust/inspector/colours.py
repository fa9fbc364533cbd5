"""A tone as a colour to paint with."""

from PySide6.QtGui import QColor

from pgpgui.ui.kit.widgets import Tone


def tint(tone: Tone, opacity: float = 1.0) -> QColor:
    red, green, blue = map(int, tone.value[1].split(","))
    return QColor(red, green, blue, round(255 * opacity))
