"""Decrypting what GnuPG wrote."""

from tests.bench.harness import SOP, Command, require_same


def run(bench):
    key, message = bench.v4[0], bench.folder / "message"
    rnp = "rnp", "--keyfile", key, "--output", "-", "--decrypt", message
    for job, target, options in (("Decrypt, binary", 1.4, ()), ("Decrypt, armored", 0.5, ("-a",))):
        bench.gpg_encrypts(bench.data, "-z0", *options, to=message).run()
        bench.compare(
            job,
            target,
            Command((SOP, "decrypt", key), message, bench.output),
            Command((*bench.gpg, "--decrypt", message), stdout=bench.their_output),
            {
                "rnp": Command(rnp, stdout=bench.their_output),
                "sqop": Command(("sqop", "decrypt", key), message, bench.their_output),
            },
            check=lambda: require_same(bench.output, bench.data),
        )
    message.unlink()
