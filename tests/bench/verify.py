"""Verifying GnuPG's detached signature."""

import sys

from tests.bench.harness import SOP, Command


def commands(bench, data):
    """Our command, those of the peers by name, and the check of our output."""
    cert, signature = bench.v4[1], bench.folder / "signature"
    sign = *bench.gpg, "--digest-algo", "SHA256", "-o", "-", "--detach-sign", data
    Command(sign, stdout=signature).run()

    def check():
        if b" mode:binary " not in bench.output.read_bytes():
            sys.exit("verify reported no signature")

    peers = {
        "gpg": Command((*bench.gpg, "--verify", signature, data)),
        "rnp": Command(("rnp", "--keyfile", cert, "--source", data, "--verify", signature)),
        "sqop": Command(("sqop", "verify", signature, cert), data),
    }
    return Command((SOP, "verify", signature, cert), data, bench.output), peers, check


def run(bench):
    job, (ours, peers, check) = "Verify a detached SHA-256 signature", commands(bench, bench.data)
    bench.compare(job, 0.7, ours, peers["gpg"], {"rnp": peers["rnp"]}, check=check)
    bench.compare(f"{job}, beside sqop", 1.15, ours, peers["sqop"], check=check, name="sqop")
