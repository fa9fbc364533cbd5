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
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import monotonic

from pgpgui.exchange.gnupg.database import copy_database
from pgpgui.exchange.gnupg.home import PRIVATE_KEYS, PUBRING, TRUST, Home
from pgpgui.language import tr
from pgpgui.openpgp.cert.export import without_junk
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import scan_packets
from pgpgui.openpgp.errors import PgpError, reason_of
from pgpgui.openpgp.streams import Source
from pgpgui.system.windows import registry

_SECONDS = 300
_SHORT_PATH = 50  # The agent's sockets may go in the copy, and their paths hold about 100 bytes.
_AGENT_OPTIONS = "disable-scdaemon\nno-allow-external-cache\ndefault-cache-ttl 0\n"
_IN_AGENT, _OPENPGP_CARD = "+", "D27600012401[0-9A-F]{20}"  # Where a listing says that a secret is.
# Those of Homebrew on either processor, of GPG Suite, and of MacPorts.
_MAC_FOLDERS = ("/opt/homebrew/bin", "/usr/local/bin", "/usr/local/MacGPG2/bin", "/opt/local/bin")


class GpgFailed(PgpError):
    """Its text is shown after the name of what was not brought."""


@dataclass
class HeldKey:
    """What the agent has of one key and its subkeys, by fingerprint."""

    fingerprint: str = ""
    secrets: set[str] = field(default_factory=set)
    keygrips: set[str] = field(default_factory=set)
    cards: dict[str, bytes] = field(default_factory=dict)  # The AID of the card that has it.


def _programs_in(folders: Iterable[str], *names: str) -> list[str]:
    ending = ".exe" if sys.platform == "win32" else ""
    programs: dict[str, str] = {}  # By what they link to, so that each is there once.
    for folder in filter(os.path.isabs, folders):
        for name in names:
            # Given a bare name, Windows would look in the current folder first: a download's, say.
            if program := shutil.which(os.path.join(folder, name + ending)):
                programs.setdefault(os.path.realpath(program), program)
    return list(programs.values())


def _installed(*names: str) -> list[str]:
    """Every program of these names, in the order of the PATH."""
    folders = os.environ.get("PATH", os.defpath).split(os.pathsep)
    if sys.platform == "darwin":  # What the Finder starts does not get the shell's PATH.
        folders += _MAC_FOLDERS
    # The home is Gpg4win's if that is there, though Git puts a gpg of its own on the PATH.
    return _programs_in(registry.gnupg_folders(), *names) or _programs_in(folders, *names)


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
    raise GpgFailed(tr("Not brought, because gpg did not answer."))


class Gpg:
    def __init__(self, program: str, copy: Path, check: Callable[[], object]) -> None:
        self.program, self._copy, self._check = program, copy, check
        found = re.search(rb"(\d+)\.(\d+)\.?(\d*)", self._run("--version"))
        if not found:
            raise GpgFailed(tr("Not brought, because gpg did not tell its version."))
        self.version = tuple(int(number or 0) for number in found.groups())

    def _run(self, *arguments: str, data: bytes = b"", may_fail: bool = False) -> bytes:
        common = "--no-options", "--batch", "--no-tty", "--no-auto-check-trustdb"
        try:
            process = _start(self.program, "--homedir", self._copy, *common, *arguments)
            output, complaints = _finish(process, data, self._check)
        except OSError as error:
            raise GpgFailed(
                tr("Not brought, because gpg could not be run ({reason}).", reason=reason_of(error))
            ) from error
        if process.returncode and not may_fail:
            last = complaints.decode(errors="replace").strip().rpartition("\n")[2]
            reason = last.replace(f"{self._copy}{os.sep}", "")
            raise GpgFailed(tr("Not brought, because gpg failed ({reason}).", reason=reason))
        return output

    def require(self, *version: int) -> None:
        if self.version < version:
            raise GpgFailed(
                tr(
                    "Not brought, because the installed gpg is older than {version}.",
                    version=".".join(map(str, version)),
                )
            )

    def owner_trust(self) -> dict[str, int]:
        """By `trust_name`."""
        lines = re.findall(r"(?m)^(\w{32,}):(\d+):", self._text("--export-ownertrust"))
        return {trust_name(name): int(value) for name, value in lines}

    def _text(self, *arguments: str) -> str:
        return self._run(*arguments).decode(errors="replace")

    def held_keys(self) -> list[HeldKey]:
        options = "--trust-model", "always", "--with-colons", "--with-keygrip"
        keys: list[HeldKey] = []
        place = ""  # Of the last key or subkey; a card's serial number if it is on one.
        for line in self._text(*options, "--list-secret-keys").splitlines():
            # Numbered from 1, as in GnuPG's doc/DETAILS. Empty fields at the end may be left out.
            fields = dict(enumerate(line.split(":"), start=1))
            kind, value = fields[1], fields.get(10, "")
            if kind == "sec":
                keys.append(HeldKey())
            if kind in ("sec", "ssb"):
                place = fields.get(15) or _IN_AGENT
            elif kind == "fpr":
                keys[-1].fingerprint = keys[-1].fingerprint or value
                if place == _IN_AGENT:
                    keys[-1].secrets.add(value)
                elif re.fullmatch(_OPENPGP_CARD, place):
                    keys[-1].cards[value] = bytes.fromhex(place)
            elif kind == "grp":
                keys[-1].keygrips.update(value.split(","))
        return keys

    def secret_key(self, fingerprint: str, passphrase: bytes, *, primary: bool) -> list[Cert]:
        """The parts that this passphrase opens, protected by it, and those that have none."""
        command = "--export-secret-keys" if primary else "--export-secret-subkeys"
        options = "--pinentry-mode", "loopback", "--passphrase-fd", "0"
        output = self._run(*options, command, fingerprint, data=passphrase + b"\n", may_fail=True)
        found = scan_packets(Source([output]))
        return [each for each in found if isinstance(each, Cert)]


def trust_name(fingerprint: str) -> str:
    """GnuPG's trust database cuts a fingerprint, or pads it with zeros, to 40 digits."""
    return fingerprint[:40].ljust(40, "0")


def _newest_gpg(copy: Path, check: Callable[[], object]) -> Gpg:
    """Whatever its name: an old gpg2 is often left beside a newer gpg."""
    working, failure = [], GpgFailed(tr("Not brought, because gpg is not installed."))
    for program in _installed("gpg", "gpg2", "gpg1"):
        try:
            working.append(Gpg(program, copy, check))
        except GpgFailed as error:
            failure = error
    if not working:
        raise failure
    return max(working, key=lambda gpg: gpg.version)


def _fill(copy: Path, home: Home, certs: Sequence[Cert], gpg: Gpg) -> None:
    """secring.gpg stays out, so that there is nothing to migrate."""
    # gpg finds a secret only through its public key. It reads one store of the several that a
    # home can have, and before 2.3 not the database. Every version reads a plain keyring.
    versions = (4, 5) if gpg.version >= (2, 3) else (4,)  # Any other could spoil its listing.
    with (copy / PUBRING).open("wb") as keyring:
        for cert in certs:
            if cert.key.version in versions:
                subkeys = tuple(each for each in cert.subkeys if each.subject.version in versions)
                public = replace(cert.without_secrets(), unverified_subkeys=subkeys)
                keyring.write(bytes(without_junk(public)))
    copy_database(home, copy)  # The system's own common.conf may tell gpg to use that instead.
    if home.has(TRUST):
        shutil.copyfile(home.path / TRUST, copy / TRUST)
    (copy / PRIVATE_KEYS).mkdir(mode=0o700)
    for path in home.private_keys():
        shutil.copyfile(path, copy / PRIVATE_KEYS / path.name)
    (copy / "gpg-agent.conf").write_text(_AGENT_OPTIONS)


def _stop_daemons(program: str, copy: Path) -> None:
    beside = _programs_in([str(Path(program).resolve().parent)], "gpgconf")
    if gpgconf := next(iter(beside or _installed("gpgconf")), None):
        for command in (("--kill", "all"), ("--remove-socketdir",)):
            with suppress(OSError, GpgFailed):
                _finish(_start(gpgconf, "--homedir", copy, *command), b"", lambda: None)


def stop_scdaemon() -> bool:
    """The user's own, which then lets go of their card. False where there is no GnuPG."""
    for gpgconf in _installed("gpgconf"):
        with suppress(OSError, GpgFailed):
            _finish(_start(gpgconf, "--kill", "scdaemon"), b"", lambda: None)
            return True
    return False


def scratch_folder() -> Path:
    """Where to put the copy: in memory if possible, so that its secrets never reach a disk."""
    in_memory = os.environ.get("XDG_RUNTIME_DIR", "")
    fits = len(in_memory) < _SHORT_PATH and os.access(in_memory, os.W_OK)
    return Path(in_memory if fits else tempfile.gettempdir())


@contextmanager
def on_copy(
    home: Home, certs: Sequence[Cert], copy: Path, check: Callable[[], object]
) -> Iterator[Gpg]:
    """Makes the folder `copy`, which the caller removes, with `certs` as its public keys.

    `check` may raise to stop gpg.
    """
    try:
        copy.mkdir(mode=0o700)
        gpg = _newest_gpg(copy, check)
        _fill(copy, home, certs, gpg)
    except OSError as error:
        raise GpgFailed(
            tr(
                "Not brought, because the home could not be copied ({reason}).",
                reason=reason_of(error),
            )
        ) from error
    try:
        yield gpg
    finally:
        _stop_daemons(gpg.program, copy)
