"""Importing Debian's keyring into an empty home."""

import json
import os
import sys
import tempfile

from tests.bench.harness import KEYS, Command, median

KEYRING = "/usr/share/keyrings/debian-keyring.gpg"


def import_afresh(bench, path):
    os.environ["PGPGUI_HOME"] = tempfile.mkdtemp(dir=bench.folder)
    return Command((KEYS, "import", path)).run()


def run(bench):
    gpg = bench.new_gpg()
    theirs = Command((*gpg, "--import", KEYRING)).run()  # Once: it takes over a minute.
    ours = median(import_afresh(bench, KEYRING) for _ in range(bench.runs))
    Command((*gpg, "--with-colons", "--list-keys"), stdout=bench.their_output).run()
    Command((KEYS, "list", "--json"), stdout=bench.output).run()
    if len(json.loads(bench.output.read_bytes())) != bench.their_output.read_bytes().count(
        b"\npub:"
    ):
        sys.exit("we list another number of keys than gpg")
    ratio = ours.seconds / theirs.seconds
    result = f"{ratio:.3g} × gpg", "0.04 × gpg", ratio <= 0.04
    bench.row("Import Debian's keyring", *result, ours, f"gpg {theirs.seconds:.1f} s")
