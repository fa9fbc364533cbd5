# PyInstaller's recipe for `make bundle`.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

root = Path(SPECPATH).parent


def windows_icon():
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    reader, path = QImageReader(str(root / "resources/icons/pgpgui.svg")), f"{workpath}/pgpgui.ico"
    reader.setScaledSize(QSize(256, 256))
    if not reader.read().save(path):
        raise SystemExit("The icon could not be made.")
    return path


icon = windows_icon() if sys.platform == "win32" else None
analysis = Analysis(
    [root / "packaging/launcher.py"],
    pathex=[root],
    datas=[(root / name, f"pgpgui/_files/{name}") for name in ("docs", "packaging", "resources")],
    # The last two import their own parts from compiled code, where PyInstaller does not look.
    hiddenimports=[each for name in ("pgpgui", "anycrc", "isal") for each in collect_submodules(name)],
    excludes=["click", "hypothesis", "mypy", "pygments", "pytest", "rich", "setuptools", "tkinter"],
)
modules = PYZ(analysis.pure)
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=name != "pgpgui", icon=icon)
    for name in ("pgpgui", "pgpgui-gpg", "pgpgui-keys", "pgpgui-sop")
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="pgpgui")
