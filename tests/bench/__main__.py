"""Times each job and prints a table. Exits with 1 if a target is missed."""

import argparse
import compileall
import importlib
import os
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pgpgui
from tests.bench.harness import Bench, print_heading
from tests.bench.rings import FOLDER_VARIABLE

JOBS = "encrypt", "decrypt", "verify", "small", "twofish", "defaults", "debian", "flood"
JOBS += "growth", "keyrings", "many", "bulk"
# These need the product in their own process, and print for themselves.
PROGRAMS = "window", "crowd", "texts", "trust"


def _options():
    parser = argparse.ArgumentParser(prog="python -m tests.bench", description=__doc__)
    parser.add_argument("jobs", nargs="*", help=f"all by default: {', '.join(JOBS + PROGRAMS)}")
    parser.add_argument("--size", type=int, default=512, help="of the data, in MiB")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--folder", default="/dev/shm", help="a RAM disk")  # noqa: S108
    parser.add_argument("--rings", help="a folder in which to keep the large keyrings for reuse")
    options = parser.parse_args()
    if unknown := set(options.jobs) - {*JOBS, *PROGRAMS}:
        parser.error(f"there is no job {unknown.pop()}")
    return options


def main():
    options = _options()
    chosen = options.jobs or JOBS + PROGRAMS
    compileall.compile_dir(Path(pgpgui.__file__).parent, quiet=1)  # As installing does.
    with (
        tempfile.TemporaryDirectory(dir=options.folder) as folder,
        closing(Bench(Path(folder), options.size, options.runs)) as bench,
    ):
        os.environ.update(PGPGUI_HOME=f"{folder}/keyring", PGPGUI_LEGACY="")
        os.environ[FOLDER_VARIABLE] = os.path.abspath(options.rings or f"{folder}/rings")
        if jobs := [each for each in JOBS if each in chosen]:
            print_heading()
        for job in jobs:
            importlib.import_module(f"tests.bench.{job}").run(bench)
        for path in Path(folder).iterdir():  # The programs need the room.
            if path.is_file():
                path.unlink()
        for program in (each for each in PROGRAMS if each in chosen):
            print(flush=True)
            if subprocess.call((sys.executable, "-m", f"tests.bench.{program}")):
                bench.missed.append(program)
    if bench.missed:
        sys.exit(f"Missed: {'; '.join(bench.missed)}")


if __name__ == "__main__":
    main()
