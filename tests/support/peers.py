"""Other OpenPGP programs, in scratch homes, as judges."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support.systems import IS_WINDOWS


def _missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


def need_program(name):
    """Its path. Without it the test is skipped, or fails in CI."""
    return shutil.which(name) or _missing(name)


def need_file(path):
    return Path(path) if Path(path).exists() else _missing(path)


def run(*arguments, data=b"", check=True, env=None, cwd=None):
    if IS_WINDOWS and not os.path.dirname(arguments[0]):
        need_program(arguments[0])  # It lacks even sh.
    done = subprocess.run(
        [str(each) for each in arguments],
        input=data.encode() if isinstance(data, str) else data,
        capture_output=True,
        env={**os.environ, **(env or {})},
        cwd=cwd,
        check=False,
    )
    assert b"Traceback" not in done.stderr, done.stderr.decode(errors="replace")
    assert not check or done.returncode == 0, done.stderr.decode(errors="replace")
    return done


class Gpg:
    """GnuPG 2 or 1.4. Calling it runs one command, with status lines on standard error."""

    def __init__(self, program="gpg"):
        self.program, self.is_modern = need_program(program), program != "gpg1"
        self.home = Path(tempfile.mkdtemp(prefix="gpg"))  # Short, as the agent's socket must be.
        settings = "pinentry-mode loopback\ndisable-dirmngr\n" if self.is_modern else ""
        (self.home / "gpg.conf").write_text(settings)
        (self.home / "gpg-agent.conf").write_text("s2k-count 65536\ndisable-scdaemon\n")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.is_modern:
            run("gpgconf", "--homedir", self.home, "--kill", "all", check=False)
        shutil.rmtree(self.home, ignore_errors=True)

    def __call__(self, *arguments, data=b"", passphrase="", check=True):
        common = "--homedir", self.home, "--batch", "--no-tty", "--yes", "--status-fd", "2"
        secret = "--passphrase", passphrase
        return run(self.program, *common, *secret, *arguments, data=data, check=check)

    def generate(self, user_id, algorithm="future-default", *, passphrase="", options=()):
        """With GnuPG 2; returns the fingerprint."""
        arguments = "--quick-generate-key", user_id, algorithm, "default", "never"
        return status(self(*options, *arguments, passphrase=passphrase))["KEY_CREATED"][1]

    def export(self, *names, secret=False, passphrase=""):
        command = "--export-secret-keys" if secret else "--export"
        return self("--armor", command, *names, passphrase=passphrase).stdout

    def add(self, keys, passphrase=""):
        self("--import", data=keys, passphrase=passphrase)

    def colons(self, *arguments):
        """The records of a listing, each a list of fields; all keys by default."""
        listing = self("--with-colons", "--fixed-list-mode", *(arguments or ["--list-keys"]))
        return [line.split(":") for line in listing.stdout.decode(errors="replace").splitlines()]


def status(done):
    """GnuPG's status lines: each keyword to the arguments of its last line."""
    lines = (line.split() for line in done.stderr.decode(errors="replace").splitlines())
    return {words[1]: words[2:] for words in lines if words[:1] == ["[GNUPG:]"]}
