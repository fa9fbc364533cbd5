"""The icons. Their colours read on light and dark backgrounds alike."""

from functools import cache

from PySide6.QtGui import QIcon

from pgpgui.system.shipped import shipped


@cache
def icon(name: str) -> QIcon:
    return QIcon(str(shipped(f"resources/icons/{name}.svg")))
