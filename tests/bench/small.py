"""Verifying a small file, which is nearly all start-up."""

import sys

from tests.bench import verify
from tests.bench.harness import Command

_LEAST = "from cryptography.hazmat.primitives.asymmetric import ed25519"


def run(bench):
    data = bench.folder / "small"
    data.write_bytes(bytes(1024))
    ours, peers, check = verify.commands(bench, data)
    python, options = Command((sys.executable, "-c", _LEAST)), {"check": check, "runs": 41}
    bench.compare("Verify a small file", 3, ours, python, name="Python", **options)
    bench.compare("Verify a small file, beside gpg", None, ours, peers["gpg"], **options)
