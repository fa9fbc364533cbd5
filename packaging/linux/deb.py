"""Makes a Debian package of PyInstaller's bundle: deb.py BUNDLE OUTPUT_FOLDER."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from gzip import compress
from pathlib import Path

from pgpgui import __version__
from pgpgui.system import desktop
from pgpgui.system.shipped import shipped

PROGRAMS = "usr/lib/pgpgui"
SUMMARIES = {
    "pgpgui": "manage OpenPGP keys, and encrypt, sign and verify, in a window",
    "pgpgui-gpg": "answer programs that call gpg, from the keyring of pgpgui",
    "pgpgui-keys": "work on the keyring of pgpgui",
    "pgpgui-sop": "stateless OpenPGP commands",
}
CONTROL = """\
Package: pgpgui
Version: {version}
Architecture: {architecture}
Maintainer: pgpgui
Installed-Size: {size}
Depends: ca-certificates, {libraries}
Recommends: libpcsclite1, pcscd, xdg-utils
Section: utils
Priority: optional
Description: desktop OpenPGP key manager
 Encrypts, signs and verifies files and text, manages keys, and shows why a
 signature is or is not trusted. It has its own engine and its own Python.
"""
# For screens that are neither X11 nor Wayland, and input devices without either.
UNUSED = "libQt6EglF*", "libqeglfs*", "egldeviceintegrations", "generic", "libqlinuxfb.so"
# Qt passes over this plug-in where GTK is missing, so it need not bring GTK in.
OPTIONAL = "libqgtk3.so"


def run(*command: str | Path, text: str = "", cwd: Path | None = None) -> str:
    options = {"input": text, "cwd": cwd, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.run(command, check=True, **options).stdout.strip()  # noqa: S603


def write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def add_programs(bundle: Path, root: Path) -> None:
    """Without the system's own libraries, which so keep getting its security updates."""
    shutil.copytree(bundle, root / PROGRAMS, symlinks=True, ignore=shutil.ignore_patterns(*UNUSED))
    system = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH"))
    for library in (root / PROGRAMS / "_internal").glob("lib*.so*"):
        is_ours = library.is_symlink() or library.name.startswith("libpython")
        if not is_ours and (system / library.name).exists():
            library.unlink()
    (root / "usr/bin").mkdir()
    for name in SUMMARIES:
        (root / "usr/bin" / name).symlink_to(f"../lib/pgpgui/{name}")


def manual(name: str) -> str:
    """From the command's section of docs/commands.md, so that the two cannot differ."""
    page = shipped("docs/commands.md").read_text(encoding="utf-8")
    common, *sections = re.sub(r"\[([^]]+)]\([^)]+\)", r"\1", page).split("\n## ")
    own = dict(section.split("\n", 1) for section in sections)[name]
    others = ", ".join(f"**{each}**(1)" for each in SUMMARIES if each != name)
    text = (
        f"# NAME\n\n{name} - {SUMMARIES[name]}\n\n# DESCRIPTION\n{own}\n\n"
        f"{common.replace('# Commands', '# ALL COMMANDS')}\n\n"
        f"# SEE ALSO\n\n{others}, and the guide in /usr/share/doc/pgpgui/manual\n"
    )
    heading = [f"-Mtitle={name.upper()}", "-Msection=1", f"-Msource=pgpgui {__version__}"]
    return run("lowdown", "-s", "-tman", "--out-no-smarty", *heading, text=_untabled(text)) + "\n"


def _untabled(text: str) -> str:
    """A terminal is too narrow for tables of sentences, so each row becomes an entry of a list."""

    def entries(table: re.Match[str]) -> str:
        rows = [re.split(r" *(?<!\\)\| *", line)[1:-1] for line in table[0].splitlines()]
        heads, found = rows[0], []
        for cells in rows[2:]:
            if heads[:2] == heads[2:]:  # Two tables side by side.
                found += [cells[:2], cells[2:]]
            elif len(cells) > 2:
                named = zip(heads[1:], cells[1:], strict=True)
                parts = (f"{head}: {cell.removesuffix('.')}." for head, cell in named if cell)
                found.append([cells[0], " ".join(parts)])
            else:
                found.append(cells)
        if heads[:2] == heads[2:]:
            found = found[::2] + found[1::2]
        return "".join(f"{term}\n: {meaning}\n\n" for term, meaning in found if term)

    return re.sub(r"(?m)(?:^\|.*\n)+", entries, text).replace("\\|", "|")


def add_shared_files(root: Path) -> None:
    share = root / "usr/share"
    for each in desktop.entries(Path("pgpgui")):
        if not each.place.startswith("nautilus/"):  # It looks only in the user's own folder.
            write(share / each.place, each.text.encode())
    for name in SUMMARIES:
        write(share / f"man/man1/{name}.1.gz", compress(manual(name).encode(), mtime=0))
    (share / "doc/pgpgui").mkdir(parents=True)
    (share / "doc/pgpgui/manual").symlink_to("../../../lib/pgpgui/_internal/pgpgui/_files/docs")


def is_compiled(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def needed_libraries(root: Path, files: list[Path]) -> str:
    compiled = [each for each in files if is_compiled(each) and each.name != OPTIONAL]
    write(root.parent / "debian/control", b"")  # The tool insists on one.
    options = "-O", "--warnings=0", "--ignore-missing-info", f"-l{root / PROGRAMS}/_internal"
    return run("dpkg-shlibdeps", *options, *compiled, cwd=root.parent).partition("=")[2]


def build(bundle: Path, output: Path) -> Path:
    architecture = run("dpkg", "--print-architecture")
    package = output / f"pgpgui_{__version__}_{architecture}.deb"
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch, "root")
        (root / "DEBIAN").mkdir(parents=True)
        add_programs(bundle, root)
        add_shared_files(root)
        real = [each for each in root.rglob("*") if not each.is_symlink()]
        files = [each for each in real if each.is_file()]
        for path in real:
            path.chmod(0o755 if path.is_dir() or path.parent == root / PROGRAMS else 0o644)
        control = CONTROL.format(
            version=__version__,
            architecture=architecture,
            size=sum(each.stat().st_size for each in files) // 1024,
            libraries=needed_libraries(root, files),
        )
        write(root / "DEBIAN/control", control.encode())
        run("dpkg-deb", "--root-owner-group", "--build", root, package)
    return package


if __name__ == "__main__":
    os.umask(0o022)
    print(build(*map(Path, sys.argv[1:])))
