"""The window showing much text, and very many packets."""

import sys
import tempfile
from functools import partial

from tests.bench.window import DEBIAN, Table, probe


def main():
    table = Table()
    with tempfile.TemporaryDirectory(dir="/dev/shm") as home:
        for job, *arguments in (
            ("showing 4 MiB of text", "lines"),
            ("showing 4 MiB as one line", "line"),
            ("inspecting Debian's keyring", "inspect", DEBIAN),
        ):
            table.row(f"Longest stall, {job}", 0.1, partial(probe, home, *arguments))
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main())
