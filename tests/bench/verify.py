"""Verifying GnuPG's detached signature."""

import sys

from tests.bench.harness import SOP, Command


def run(bench):
    cert, signature = bench.v4[1], bench.folder / "signature"
    sign = *bench.gpg, "--digest-algo", "SHA256", "-o", "-", "--detach-sign", bench.data
    Command(sign, stdout=signature).run()

    def check():
        if b" mode:binary " not in bench.output.read_bytes():
            sys.exit("verify reported no signature")

    rnp = "rnp", "--keyfile", cert, "--source", bench.data, "--verify", signature
    bench.compare(
        "Verify a detached SHA-256 signature",
        0.7,
        Command((SOP, "verify", signature, cert), bench.data, bench.output),
        Command((*bench.gpg, "--verify", signature, bench.data)),
        {"rnp": Command(rnp), "sqop": Command(("sqop", "verify", signature, cert), bench.data)},
        check=check,
    )
