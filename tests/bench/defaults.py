"""Encrypting a file through the window's own operation, beside gpg with no options."""

import os
import random
import sys
from functools import partial

from tests.bench.harness import KEYS, Command

_OPERATION = """
import sys
from pathlib import Path
from pgpgui.operations.context import Context
from pgpgui.operations.messages.encrypting import Addressee, Encrypt, encrypt_files
from pgpgui.operations.messages.batch import Destination
from pgpgui.system.files import Target

context = Context.from_environment()
with context.keyring.reading() as store:
    request = Encrypt(tuple(map(Addressee, store.fingerprints())))
destination = Destination(target=Target(Path(sys.argv[2]), overwrite=True))
(result,) = encrypt_files(context, request, [Path(sys.argv[1])], destination)
assert not isinstance(result.outcome, Exception), result.outcome
"""
_CITIES = "Accra", "Berlin", "Lima", "Osaka", "Oslo", "Perth", "Pune", "Quito"


def _write_csv(path, size):
    """Four MiB of made-up orders, over and over: no deflate window reaches back that far."""
    chance, block = random.Random(1), bytearray()
    while len(block) < 4 << 20:
        date = f"2025-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}"
        buyer = f"user{chance.randrange(5000)}@example.org,{chance.choice(_CITIES)}"
        block += f"{len(block)},{date},{buyer},{chance.uniform(0, 1000):.2f}\n".encode()
    with path.open("wb") as file:
        while file.tell() < size:
            file.write(block)


def run(bench):
    os.environ["PGPGUI_HOME"] = str(bench.folder / "one-key")
    Command((KEYS, "import", bench.v4[1])).run()
    csv, theirs = bench.folder / "orders.csv", bench.folder / "their-message"
    _write_csv(csv, bench.size << 20)
    for name, source in (("random data", bench.data), ("a CSV", csv)):
        job = f"Encrypt as the window does, {name}"
        bench.compare(
            job,
            0.25,
            Command((sys.executable, "-c", _OPERATION, source, bench.output)),
            bench.gpg_encrypts(source, to=theirs),
            check=partial(bench.require_gpg_reads, bench.output, source),
            runs=min(bench.runs, 3),
        )
        size = bench.output.stat().st_size / theirs.stat().st_size
        bench.row(f"{job}: size", f"{size:.3g} × gpg", "1.25 × gpg", size <= 1.25)
    csv.unlink()
    theirs.unlink()
