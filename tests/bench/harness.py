"""Scratch files and keys, timing, and the table. Nothing large is imported or held here, since
a child's peak memory starts from its parent's."""

import filecmp
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

BIN = Path(sys.executable).parent
SOP, KEYS = BIN / "pgpgui-sop", BIN / "pgpgui-keys"
MEMORY_TARGET = 128


class Timing(NamedTuple):
    seconds: float
    processor: float
    memory: float  # Peak, in MiB.


@dataclass(frozen=True)
class Command:
    arguments: tuple
    stdin: Path | None = None
    stdout: Path | None = None

    def run(self):
        if self.stdout:
            self.stdout.unlink(missing_ok=True)
        with (
            open(self.stdin or os.devnull, "rb") as stdin,
            open(self.stdout or os.devnull, "wb") as stdout,
        ):
            start = time.perf_counter()
            with subprocess.Popen(
                self.arguments, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE
            ) as process:
                complaints = process.stderr.read()
                _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        if status:
            sys.exit(f"{' '.join(map(str, self.arguments))} failed:\n{complaints.decode()}")
        return Timing(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def median(timings):
    seconds, processor, memory = zip(*timings, strict=True)
    return Timing(statistics.median(seconds), statistics.median(processor), max(memory))


def require_same(one, other):
    if not filecmp.cmp(one, other, shallow=False):
        sys.exit(f"{one} differs from {other}")
    filecmp.clear_cache()


class Bench:
    def __init__(self, folder, size, runs):
        self.folder, self.size, self.runs = folder, size, runs
        self.output, self.their_output = folder / "output", folder / "their-output"
        self.missed = []
        self._homes = []

    def close(self):
        for home in self._homes:
            Command(("gpgconf", "--homedir", home, "--kill", "all")).run()

    def new_gpg(self):
        """The start of a command line, with an empty home."""
        self._homes.append(self.folder / f"gpg{len(self._homes)}")
        self._homes[-1].mkdir(mode=0o700)
        offline = "--disable-dirmngr", "--trust-model", "always"
        return "gpg", "--homedir", self._homes[-1], "--batch", "--quiet", *offline

    def _pair(self, profile):
        key, cert = self.folder / f"{profile}.key", self.folder / f"{profile}.cert"
        Command((SOP, "generate-key", "--profile", profile, "<b@example.org>"), stdout=key).run()
        Command((SOP, "extract-cert"), key, cert).run()
        return key, cert

    @cached_property
    def v4(self):
        return self._pair("default")

    @cached_property
    def v6(self):
        return self._pair("rfc9580")

    @cached_property
    def gpg(self):
        command = self.new_gpg()
        Command((*command, "--import", self.v4[0])).run()
        return command

    @cached_property
    def data(self):
        path = self.folder / "random"
        with path.open("wb") as file:
            for _ in range(self.size):
                file.write(os.urandom(1 << 20))
        return path

    def gpg_encrypts(self, source, *options, to=None):
        arguments = *self.gpg, *options, "-r", "b@example.org", "-o", "-", "--encrypt", source
        return Command(arguments, stdout=to or self.their_output)

    def require_gpg_reads(self, message, content):
        Command((*self.gpg, "--decrypt", message), stdout=self.their_output).run()
        require_same(self.their_output, content)

    def compare(self, job, target, ours, peer, others=None, *, check, runs=None, name="gpg"):
        """Each of `ours` and `peer` has `run`. `check` judges our output before it counts.

        With a `target` of None the row only informs.
        """
        mine, theirs = [], []
        for _ in range(runs or self.runs):
            theirs.append(peer.run())
            mine.append(ours.run())
        check()
        ratio = statistics.median(a.seconds / b.seconds for a, b in zip(mine, theirs, strict=True))
        peers = [f"{name} {median(theirs).seconds:.3g} s"]
        for other_name, other in (others or {}).items():
            peers.append(f"{other_name} {other.run().seconds:.3g} s")
        limit = f"{target} × {name}" if target else ""
        result = f"{ratio:.3g} × {name}", limit, not target or ratio <= target
        self.row(job, *result, median(mine), ", ".join(peers))

    def row(self, job, result, target, holds, timing=None, peers=""):
        ours = memory = ""
        if timing:
            ours = f"{timing.seconds:.2f} s ({timing.processor:.2f} s)"
            memory = f"{timing.memory:.0f} MiB"
            holds = holds and timing.memory < MEMORY_TARGET
        if not holds:
            self.missed.append(job)
        print_row(job, result, target, "yes" if holds else "NO", ours, memory, peers)


def print_row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def print_heading():
    print_row("Job", "Result", "At most", "Holds", "Our time (processor)", "Peak memory", "Peers")
    print_row(*["---"] * 7)
