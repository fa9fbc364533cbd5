# PyInstaller's recipe for `make bundle`.
import plistlib
import runpy
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

root = Path(SPECPATH).parent
if not all(each.with_suffix(".mo").exists() for each in root.glob("resources/translations/*.po")):
    raise SystemExit("The translations are not compiled. Run `pip install --editable .` first.")


def make_icon(ending):
    from PySide6.QtCore import QSize
    from PySide6.QtGui import QImageReader

    reader = QImageReader(str(root / "resources/icons/pgpgui.svg"))
    path = f"{workpath}/pgpgui.{ending}"
    reader.setScaledSize(QSize(256, 256))
    if not reader.read().save(path):
        raise SystemExit("The icon could not be made.")
    return path


icon = make_icon("ico") if sys.platform == "win32" else None
analysis = Analysis(
    [root / "packaging/launcher.py"],
    pathex=[root],
    datas=[(root / name, f"pgpgui/_files/{name}") for name in ("docs", "packaging", "resources")],
    # The last two import their own parts from compiled code, where PyInstaller does not look.
    hiddenimports=[each for name in ("pgpgui", "anycrc", "isal") for each in collect_submodules(name)]
    + (["smartcard.scard"] if sys.platform in ("win32", "darwin") else []),  # Imported by name.
    excludes=["click", "hypothesis", "mypy", "pygments", "pytest", "rich", "setuptools", "tkinter"],
)
modules = PYZ(analysis.pure)
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=name != "pgpgui", icon=icon)
    for name in ("pgpgui", "pgpgui-gpg", "pgpgui-keys", "pgpgui-sop")
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="pgpgui")
if sys.platform == "darwin":
    info = plistlib.loads((root / "packaging/macos/Info.plist").read_bytes())
    BUNDLE(
        folder,
        name="pgpgui.app",
        icon=make_icon("icns"),
        version=runpy.run_path(root / "pgpgui/__init__.py")["__version__"],
        bundle_identifier=info["CFBundleIdentifier"],
        info_plist=info,
    )
