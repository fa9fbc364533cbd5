"""The window on a keyring of 100,000 keys."""

import statistics
import sys

from tests.bench import rings
from tests.bench.window import RUNS, Table, probe


def main():
    few, many, table = rings.keyring(rings.FEW), rings.keyring(rings.MANY), Table()
    starts = [(probe(many, "start"), probe(few, "start")) for _ in range(RUNS)]
    ratio = statistics.median(long / short for long, short in starts)
    milliseconds = statistics.median(long for long, _ in starts) * 1000
    result = f"{ratio:.2f} × that of 10,000; {milliseconds:.0f} ms"
    print(f"| Start to a filled list, 100,000 keys | {result} | 1.3 × |", flush=True)
    table.row("Slowest keystroke in search, 100,000 keys", 0.05, lambda: probe(many, "search"))
    table.row("Longest stall, one of 100,000 keys changes", 0.05, lambda: probe(many, "change"))
    return int(table.missed or ratio > 1.3)


if __name__ == "__main__":
    sys.exit(main())
