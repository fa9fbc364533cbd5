"""Encrypting without compression."""

from tests.bench.harness import SOP, Command, require_same


def _ours(bench, cert, *options):
    return Command((SOP, "encrypt", *options, cert), bench.data, bench.output)


def _to_v4(bench, job, target, *, armor):
    cert = bench.v4[1]
    sop_options, gpg_options = ((), ("--armor",)) if armor else (("--no-armor",), ())
    rnp = "rnp", "--keyfile", cert, "-z", "0", *gpg_options, "-r", "b@example.org", "--encrypt"
    others = {
        "rnp": Command((*rnp, "--output", "-", bench.data), stdout=bench.their_output),
        "sqop": Command(("sqop", "encrypt", *sop_options, cert), bench.data, bench.their_output),
    }
    bench.compare(
        job,
        target,
        _ours(bench, cert, *sop_options),
        bench.gpg_encrypts(bench.data, "-z0", *gpg_options),
        others,
        check=lambda: bench.require_gpg_reads(bench.output, bench.data),
    )


def run(bench):
    key, cert = bench.v6

    def check():
        Command((SOP, "decrypt", key), bench.output, bench.their_output).run()
        require_same(bench.their_output, bench.data)

    _to_v4(bench, "Encrypt to a v4 key, binary", 1.1, armor=False)
    ours, gpg = _ours(bench, cert, "--no-armor"), bench.gpg_encrypts(bench.data, "-z0")
    bench.compare("Encrypt to a v6 key (OCB)", 0.6, ours, gpg, check=check)
    _to_v4(bench, "Encrypt, armored", 0.5, armor=True)
