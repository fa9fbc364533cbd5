# PyInstaller's recipe for `make bundle`.
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

root = Path(SPECPATH).parent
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
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=name != "pgpgui")
    for name in ("pgpgui", "pgpgui-gpg", "pgpgui-keys", "pgpgui-sop")
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="pgpgui")
