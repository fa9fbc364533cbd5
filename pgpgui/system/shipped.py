"""Finding the files that ship with the program, from a checkout and from a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def shipped(name: str) -> Path:
    """A path under the project's root. A wheel holds such files inside the package."""
    for root in (_PACKAGE / "_files", _PACKAGE.parent):
        if (root / name).exists():
            return root / name
    raise FileNotFoundError(name)
