"""Commands on a keyring of 100,000 keys."""

import sys

from tests.bench import rings
from tests.bench.harness import KEYS, MEMORY_TARGET, median
from tests.bench.rings import FEW, MANY, in_home


class _ImportOne:
    """Leaves the keyring as it was."""

    def __init__(self, bench, home):
        self._bench, self._home = bench, home
        self.run()  # The check of the whole file may be due, as it is once a day.

    def run(self):
        report = self._bench.output
        timing = in_home(self._home, KEYS, "import", self._bench.v4[1], stdout=report).run()
        change, fingerprint, *_ = report.read_text().split()
        in_home(self._home, KEYS, "delete", fingerprint).run()
        if change != "new":
            sys.exit("the key was not imported as new")
        return timing


def run(bench):
    few, many = rings.keyring(FEW), rings.keyring(MANY)
    jobs = _ImportOne(bench, many), _ImportOne(bench, few)
    bench.compare("Import one key into 100,000", 1.5, *jobs, check=lambda: None, name="into 10,000")
    listing = in_home(many, KEYS, "list", "--json", stdout=bench.output)
    timing = median(listing.run() for _ in range(bench.runs))
    with bench.output.open("rb") as lines:
        is_whole = sum(b'"fingerprint"' in line for line in lines) == MANY + 1
    result = f"{timing.memory:.0f} MiB", f"{MEMORY_TARGET} MiB"
    bench.row("List 100,000 keys as JSON", *result, is_whole, timing)
