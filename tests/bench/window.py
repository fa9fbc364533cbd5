"""The window's start, search and longest stall. Each figure comes from a process of its own."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pgpgui.openpgp.cert.generate import generate
from pgpgui.operations.context import Context
from pgpgui.operations.keys.creating import NewKey, create_key
from pgpgui.operations.keys.importing import import_found, import_keys
from pgpgui.store.keyring import Keyring

DEBIAN = Path("/usr/share/keyrings/debian-keyring.gpg")
PROBE = Path(__file__).with_name("window_probe.py")
RUNS = 5


def _keyring(home, *, debian=False, made=0):
    context = Context(Keyring(home))
    create_key(context, NewKey("Alice", "alice@example.org", "", None))
    if debian:
        import_keys(context, [DEBIAN])
    names = (f"Person {number} <person{number}@example.org>" for number in range(made))
    certs = (generate([name], time=context.now(), expires=None) for name in names)
    import_found(context, [cert.without_secrets() for cert in certs])
    return home


def probe(home, *arguments):
    screen = [] if os.environ.get("DISPLAY") else ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24"]
    # The shell stamps the start, so that starting the X server is not counted.
    stamped = "sh", "-c", 'STARTED=$(date +%s.%N) exec "$@"', "sh", sys.executable, PROBE
    environment = {**os.environ, "PGPGUI_HOME": str(home), "XDG_RUNTIME_DIR": str(home)}
    done = subprocess.run(
        [*screen, *stamped, *arguments], env=environment, stdout=subprocess.PIPE, check=True
    )
    return float(done.stdout)


class Table:
    def __init__(self):
        self.missed = False
        print("| Window | Median | At most |\n|---|---|---|")

    def row(self, job, limit, measure):
        seconds = statistics.median(measure() for _ in range(RUNS))
        self.missed |= seconds > limit
        print(f"| {job} | {seconds * 1000:.0f} ms | {limit * 1000:.0f} ms |", flush=True)


def main():
    table = Table()
    row = table.row
    with tempfile.TemporaryDirectory(dir="/dev/shm") as name:
        folder = Path(name)
        debian, many = _keyring(folder / "d", debian=True), _keyring(folder / "m", made=9999)
        row("Start to a filled list, Debian's keyring", 1, lambda: probe(debian, "start"))
        row("Start to a filled list, 10,000 keys", 1.5, lambda: probe(many, "start"))
        row("Slowest keystroke in search, 10,000 keys", 0.05, lambda: probe(many, "search"))
        row("Longest stall, listing 10,000 keys again", 0.1, lambda: probe(many, "relist"))

        def importing():
            return probe(_keyring(folder / str(time.time_ns())), "open", DEBIAN)

        row("Longest stall, importing Debian's keyring", 0.1, importing)
        with (folder / "data").open("wb") as file:
            file.writelines(os.urandom(1 << 20) for _ in range(512))
        for verb in ("encrypt", "decrypt"):
            job = f"Longest stall, {verb}ing 512 MiB"
            row(job, 0.1, lambda verb=verb: probe(debian, verb, folder / "data"))
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main())
