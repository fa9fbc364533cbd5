"""Time and memory at ten times the size. The content is a sparse file, which takes no room."""

import statistics

from tests.bench.harness import SOP, Command, median

_TARGET = 11  # Ten, and some noise.


def growth_row(bench, job, small, large):
    """Runs the two in turn, since the machine's speed drifts."""
    pairs = [(small(), large()) for _ in range(bench.runs)]
    growth = statistics.median(after.seconds / before.seconds for before, after in pairs)
    timing = median(after for _, after in pairs)
    bench.row(job, f"{growth:.1f} × a tenth of it", f"{_TARGET} ×", growth <= _TARGET, timing)


def _jobs(bench, size, message, pair, options):
    (key, cert), content = pair, bench.folder / f"sparse-{size}"
    with content.open("wb") as file:
        file.truncate(size << 20)
    # Timed without an output: filling gigabytes of a RAM disk is not linear, even for dd.
    encrypt = Command((SOP, "encrypt", *options, cert), content)
    Command(encrypt.arguments, content, message).run()
    return encrypt.run, Command((SOP, "decrypt", key), message).run


def run(bench):
    for name, pair, options in (("v4, armored", bench.v4, ()), ("v6", bench.v6, ("--no-armor",))):
        small = _jobs(bench, bench.size, bench.their_output, pair, options)
        large = _jobs(bench, bench.size * 10, bench.output, pair, options)
        for verb, *jobs in zip(("Encrypt", "Decrypt"), small, large, strict=True):
            growth_row(bench, f"{verb} {bench.size * 10} MiB ({name})", *jobs)
    bench.output.unlink()
