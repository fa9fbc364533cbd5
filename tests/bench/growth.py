"""Time and memory at ten times the size. The content is a sparse file, which takes no room."""

from tests.bench.harness import SOP, Command, median

_TARGET = 11  # Ten, and some noise.


def _timings(bench, size, pair, options):
    (key, cert), content = pair, bench.folder / "sparse"
    with content.open("wb") as file:
        file.truncate(size << 20)
    # Timed without an output: filling gigabytes of a RAM disk is not linear, even for dd.
    encrypt = Command((SOP, "encrypt", *options, cert), content)
    Command(encrypt.arguments, content, bench.output).run()
    decrypt = Command((SOP, "decrypt", key), bench.output)
    runs = range(min(bench.runs, 3))
    return [median(command.run() for _ in runs) for command in (encrypt, decrypt)]


def growth_row(bench, job, before, after):
    growth = after.seconds / before.seconds
    bench.row(job, f"{growth:.1f} × a tenth of it", f"{_TARGET} ×", growth <= _TARGET, after)


def run(bench):
    bench.their_output.unlink(missing_ok=True)
    for name, pair, options in (("v4, armored", bench.v4, ()), ("v6", bench.v6, ("--no-armor",))):
        small, large = (_timings(bench, bench.size * n, pair, options) for n in (1, 10))
        for verb, before, after in zip(("Encrypt", "Decrypt"), small, large, strict=True):
            growth_row(bench, f"{verb} {bench.size * 10} MiB ({name})", before, after)
    bench.output.unlink()
