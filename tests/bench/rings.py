"""Keyrings of very many small Ed25519 keys. With --rings they are made once, and kept."""

import os
import sys
from pathlib import Path

from tests.bench.harness import KEYS, Command

FEW, MANY = 10_000, 100_000
FOLDER_VARIABLE = "BENCH_RINGS"

_WRITE = """
import sys, time
from pgpgui.openpgp.cert.generate import generate

for number in range(int(sys.argv[1])):
    name = f"Person {number} <person{number}@example.org>"
    cert = generate([name], time=int(time.time()), expires=None)
    sys.stdout.buffer.write(bytes(cert.without_secrets()))
"""
_OWN_KEY = """
from pgpgui.operations.context import Context
from pgpgui.operations.keys.creating import NewKey, create_key

create_key(Context.from_environment(), NewKey("Alice", "alice@example.org", "", None))
"""


def in_home(home, *arguments, stdout=None):
    return Command(("env", f"PGPGUI_HOME={home}", *arguments), stdout=stdout)


def _kept(name, make):
    path = Path(os.environ[FOLDER_VARIABLE], name)
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_name(f"{name}.{os.getpid()}")
        make(unfinished)
        unfinished.rename(path)
    return path


def key_file(count):
    command = sys.executable, "-c", _WRITE, str(count)
    return _kept(f"{count}.pgp", lambda path: Command(command, stdout=path).run())


def keyring(count):
    """With one own key besides, and listed, so that all that is derived is up to date."""

    def make(home):
        in_home(home, sys.executable, "-c", _OWN_KEY).run()
        in_home(home, KEYS, "import", key_file(count)).run()

    home = _kept(str(count), make)
    in_home(home, KEYS, "list").run()
    return home
