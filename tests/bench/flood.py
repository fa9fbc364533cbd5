"""A key with 100,000 certifications by strangers."""

import sys

from tests.bench.debian import import_afresh
from tests.bench.harness import KEYS, SOP, Command, median

_WRITE = """
import sys
from tests.support import engine

sys.stdout.buffer.write(engine.flooded(engine.person("<f@example.org>"), 100_000))
"""


def run(bench):
    flooded, exported = bench.folder / "flooded", bench.folder / "exported"
    Command((sys.executable, "-c", _WRITE), stdout=flooded).run()
    ours = median(import_afresh(bench, flooded) for _ in range(min(bench.runs, 3)))
    job = "Import a key with 100,000 certifications"
    bench.row(job, f"{ours.seconds:.1f} s", "15 s", ours.seconds <= 15, ours)
    Command((KEYS, "export"), stdout=exported).run()
    Command((SOP, "encrypt", exported)).run()
