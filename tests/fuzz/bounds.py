"""Failing an input that takes too much time or memory, as if it had crashed."""

import resource
import time

SECONDS = 3  # Of processor time, with the fuzzer's instruments slowing every line.
MEBIBYTES = 96  # By which one input may raise the process's peak; a command starts with 32.


def _peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10


def bounded(target):
    def run(data):
        started, peak = time.process_time(), _peak()
        target(data)
        seconds, growth = time.process_time() - started, _peak() - peak
        assert seconds <= SECONDS, f"{len(data)} octets took {seconds:.1f} s"
        assert growth <= MEBIBYTES, f"{len(data)} octets took {growth} MiB more than any before"

    return run
