"""Adding the program to this user's menus and file managers, and taking it out again."""

import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pgpgui.language import later, tr
from pgpgui.openpgp.errors import PgpError
from pgpgui.system import files
from pgpgui.system.shipped import shipped

APPLICATION_ID = "org.pgpgui.pgpgui"
_SCRIPTS = {"encrypt": "Encrypt", "sign": "Sign", "decrypt": "Decrypt or Verify"}
_SCRIPT_FOLDER = "nautilus/scripts/pgpgui"
_REFUSALS = {
    "win32": later(
        "This option is for Linux. On Windows, the installer adds the menu entries, and its "
        "uninstaller removes them."
    ),
    "darwin": later(
        "This option is for Linux. On macOS, the file types come and go with pgpgui.app."
    ),
}


class _File(NamedTuple):
    place: str  # Under the user's data folder.
    text: str
    is_executable: bool = False


def _for_exec_line(program: Path) -> str:
    """Quoted as the Desktop Entry Specification wants: once for the word, once for the file."""
    if re.fullmatch(r"[\w/.+-]+", str(program)):
        return str(program)
    word = re.sub(r'["`$\\]', r"\\\g<0>", str(program))
    return '"' + word.replace("\\", "\\\\").replace("%", "%%").replace("\n", "\\n") + '"'


def entries(program: Path) -> Iterator[_File]:
    """Also what the Debian package puts under /usr/share."""

    def read(name: str) -> str:
        text = shipped(name).read_text(encoding="utf-8")
        return text.replace("Exec=pgpgui", f"Exec={_for_exec_line(program)}")

    name = APPLICATION_ID
    yield _File(f"applications/{name}.desktop", read(f"packaging/linux/{name}.desktop"))
    yield _File(f"mime/packages/{name}.xml", read(f"packaging/linux/{name}.xml"))
    yield _File(f"metainfo/{name}.metainfo.xml", read(f"packaging/linux/{name}.metainfo.xml"))
    yield _File(f"icons/hicolor/scalable/apps/{name}.svg", read("resources/icons/pgpgui.svg"))
    yield _File(f"kio/servicemenus/{name}.desktop", read("packaging/linux/dolphin.desktop"), True)
    for verb, title in _SCRIPTS.items():
        command = f"{shlex.quote(str(program))} --{verb}"
        script = read("packaging/linux/nautilus.sh").replace("pgpgui --VERB", command)
        yield _File(f"{_SCRIPT_FOLDER}/{title}", script, True)


def _data_folder() -> Path:
    import platformdirs

    if sys.platform in _REFUSALS:
        raise PgpError(tr(_REFUSALS[sys.platform]))
    return platformdirs.user_data_path()


def install(program: Path) -> None:
    """`program` is the absolute path of the pgpgui command."""
    for each in entries(program):
        path = _data_folder() / each.place
        with files.explained("write", path):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(each.text, encoding="utf-8", errors="surrogateescape")
            path.chmod(0o755 if each.is_executable else 0o644)
    _update_caches()


def remove() -> None:
    for each in entries(Path("pgpgui")):
        path = _data_folder() / each.place
        with files.explained("remove", path):
            path.unlink(missing_ok=True)
    scripts = _data_folder() / _SCRIPT_FOLDER
    if scripts.is_dir() and not any(scripts.iterdir()):
        scripts.rmdir()
    _update_caches()


def _update_caches() -> None:
    for tool, name in (
        ("update-mime-database", "mime"),
        ("update-desktop-database", "applications"),
    ):
        folder = _data_folder() / name
        if folder.is_dir() and (found := shutil.which(tool)):
            subprocess.run([found, folder], check=False, capture_output=True)  # noqa: S603
