"""Icons and other files that ship with the program."""

from functools import cache
from pathlib import Path

from PySide6.QtGui import QIcon

_PACKAGE = Path(__file__).parents[2]


def resource(name: str) -> Path:
    """A path under the project's root. A wheel holds such files inside the package."""
    for root in (_PACKAGE / "_files", _PACKAGE.parent):
        if (root / name).exists():
            return root / name
    raise FileNotFoundError(name)


@cache
def icon(name: str) -> QIcon:
    """Their colours read on light and dark backgrounds alike."""
    return QIcon(str(resource(f"resources/icons/{name}.svg")))
