"""Asking the installed gpg about a private copy of a home.

Even a listing makes gpg write to its home. The user's options are not copied, since they can
name files outside the copy.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from time import monotonic

from pgpgui.exchange.gnupg.home import DATABASE, KEYBOX, PRIVATE_KEYS, PUBRING, TRUST, Home
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import Found, scan_packets
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.streams import Source

_SECONDS = 300
_SHORT_PATH = 50  # The agent's sockets may go in the copy, and their paths hold about 100 bytes.
_AGENT_OPTIONS = "disable-scdaemon\nno-allow-external-cache\ndefault-cache-ttl 0\n"
_MAC_FOLDERS = ("/opt/homebrew/bin", "/usr/local/bin", "/usr/local/MacGPG2/bin")


class GpgFailed(PgpError):
    """Its text is a clause."""


@dataclass
class HeldKey:
    """What the agent has of one key and its subkeys, by fingerprint."""

    fingerprint: str = ""
    secrets: set[str] = field(default_factory=set)
    keygrips: set[str] = field(default_factory=set)
    is_on_card: bool = False


def _find(*names: str) -> str | None:
    path = os.environ.get("PATH", os.defpath)
    if sys.platform == "darwin":  # What the Finder starts does not get the shell's PATH.
        path = os.pathsep.join((path, *_MAC_FOLDERS))
    return next(filter(None, (shutil.which(name, path=path) for name in names)), None)


def _start(*arguments: str | Path) -> subprocess.Popen[bytes]:
    return subprocess.Popen(  # noqa: S603  # No shell, and no argument from the home.
        arguments,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _finish(
    process: subprocess.Popen[bytes], data: bytes, check: Callable[[], object]
) -> tuple[bytes, bytes]:
    deadline = monotonic() + _SECONDS
    with process:
        try:
            if data and process.stdin:  # `communicate` would not go on writing after a time-out.
                with suppress(BrokenPipeError):
                    os.write(process.stdin.fileno(), data)
            while monotonic() < deadline:
                check()
                with suppress(subprocess.TimeoutExpired):
                    return process.communicate(timeout=0.1)
        finally:
            process.kill()
    raise GpgFailed("gpg did not answer")


class Gpg:
    def __init__(self, program: str, copy: Path, check: Callable[[], object]) -> None:
        self._program, self._copy, self._check = program, copy, check

    def _run(self, *arguments: str, data: bytes = b"", may_fail: bool = False) -> bytes:
        common = "--no-options", "--batch", "--no-tty", "--no-auto-check-trustdb"
        try:
            process = _start(self._program, "--homedir", self._copy, *common, *arguments)
            output, complaints = _finish(process, data, self._check)
        except OSError as error:
            raise GpgFailed(f"gpg could not be run ({error.strerror})") from error
        if process.returncode and not may_fail:
            last = complaints.decode(errors="replace").strip().rpartition("\n")[2]
            raise GpgFailed(f"gpg failed ({last.replace(f'{self._copy}{os.sep}', '')})")
        return output

    def require(self, *version: int) -> None:
        found = re.search(rb"(\d+)\.(\d+)", self._run("--version"))
        if not found or tuple(map(int, found.groups())) < version:
            raise GpgFailed(f"the installed gpg is older than {'.'.join(map(str, version))}")

    def owner_trust(self) -> dict[str, int]:
        """By fingerprint, which GnuPG cuts or pads with zeros to 40 digits."""
        lines = re.findall(r"(?m)^(\w{32,}):(\d+):", self._text("--export-ownertrust"))
        return {trust_name(name): int(value) for name, value in lines}

    def _text(self, *arguments: str) -> str:
        return self._run(*arguments).decode(errors="replace")

    def public_keys(self) -> Iterator[Found]:
        options = "export-local-sigs,export-sensitive-revkeys"
        return scan_packets(Source([self._run("--export-options", options, "--export")]))

    def held_keys(self) -> list[HeldKey]:
        options = "--trust-model", "always", "--with-colons", "--with-keygrip"
        keys: list[HeldKey] = []
        place = ""  # Of the last key: "+" in the agent, "#" absent, or else a card's number.
        for line in self._text(*options, "--list-secret-keys").splitlines():
            kind, *fields = line.split(":") + [""] * 15
            if kind == "sec":
                keys.append(HeldKey())
            if kind in ("sec", "ssb"):
                place = fields[13] or "+"
                keys[-1].is_on_card |= place not in ("+", "#")
            elif kind == "fpr":
                keys[-1].fingerprint = keys[-1].fingerprint or fields[8]
                if place == "+":
                    keys[-1].secrets.add(fields[8])
            elif kind == "grp":
                keys[-1].keygrips.update(fields[8].split(","))
        return keys

    def secret_key(self, fingerprint: str, passphrase: bytes, *, primary: bool) -> list[Cert]:
        """The parts that this passphrase opens, protected by it, and those that have none."""
        command = "--export-secret-keys" if primary else "--export-secret-subkeys"
        options = "--pinentry-mode", "loopback", "--passphrase-fd", "0"
        output = self._run(*options, command, fingerprint, data=passphrase + b"\n", may_fail=True)
        found = scan_packets(Source([output]))
        return [each for each in found if isinstance(each, Cert)]


def trust_name(fingerprint: str) -> str:
    return fingerprint[:40].ljust(40, "0")


def _fill(copy: Path, home: Home) -> None:
    """secring.gpg stays out, so that there is nothing to migrate."""
    for folder in (copy, copy / PRIVATE_KEYS, (copy / DATABASE).parent):
        folder.mkdir(mode=0o700)
    for name in filter(home.has, (KEYBOX, PUBRING, TRUST, DATABASE, f"{DATABASE}-wal")):
        shutil.copyfile(home.path / name, copy / name)
    for path in home.private_keys():
        shutil.copyfile(path, copy / PRIVATE_KEYS / path.name)
    (copy / "gpg-agent.conf").write_text(_AGENT_OPTIONS)
    if home.uses_database:
        (copy / "common.conf").write_text("use-keyboxd\n")


def _stop_daemons(program: str, copy: Path) -> None:
    if gpgconf := shutil.which("gpgconf", path=Path(program).parent) or _find("gpgconf"):
        for command in (("--kill", "all"), ("--remove-socketdir",)):
            with suppress(OSError, GpgFailed):
                _finish(_start(gpgconf, "--homedir", copy, *command), b"", lambda: None)


def scratch_folder() -> Path:
    """Where to put the copy: in memory if possible, so that its secrets never reach a disk."""
    in_memory = os.environ.get("XDG_RUNTIME_DIR", "")
    fits = len(in_memory) < _SHORT_PATH and os.access(in_memory, os.W_OK)
    return Path(in_memory if fits else tempfile.gettempdir())


@contextmanager
def on_copy(home: Home, copy: Path, check: Callable[[], object]) -> Iterator[Gpg]:
    """Makes the folder `copy`, which the caller removes. `check` may raise to stop gpg."""
    program = _find("gpg2", "gpg", "gpg1")
    if program is None:
        raise GpgFailed("gpg is not installed")
    try:
        _fill(copy, home)
    except OSError as error:
        raise GpgFailed(f"the home could not be copied ({error.strerror})") from error
    try:
        yield Gpg(program, copy, check)
    finally:
        _stop_daemons(program, copy)
