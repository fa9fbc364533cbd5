"""Importing 100,000 small keys, beside checking their 200,000 signatures and nothing else."""

import shutil
import sys

from tests.bench import rings
from tests.bench.harness import KEYS, Command

_BARE_CHECKS = """
import sys
from cryptography.hazmat.primitives.asymmetric import ed25519

secret, digest = ed25519.Ed25519PrivateKey.generate(), bytes(32)
point, signature = secret.public_key().public_bytes_raw(), secret.sign(digest)
for _ in range(int(sys.argv[1])):
    ed25519.Ed25519PublicKey.from_public_bytes(point).verify(signature, digest)
"""


def run(bench):
    home, keys = bench.folder / "bulk", rings.key_file(rings.MANY)

    def check():
        if f"\n{rings.MANY} new,".encode() not in bench.output.read_bytes()[-100:]:
            sys.exit("not all keys were imported")
        shutil.rmtree(home)

    bench.compare(
        "Import 100,000 small Ed25519 keys",
        None,  # The aim of 2.5 is out of reach: see docs/performance.md.
        rings.in_home(home, KEYS, "import", keys, stdout=bench.output),
        Command((sys.executable, "-c", _BARE_CHECKS, str(2 * rings.MANY))),
        check=check,
        runs=1,
        name="bare checks",
    )
