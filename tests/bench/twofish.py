"""Decrypting Twofish, which runs in Python. It has no target: see docs/performance.md."""

import os

from tests.bench.harness import SOP, Command, require_same


def run(bench):
    data = bench.folder / "for-old-ciphers"
    data.write_bytes(os.urandom(4 << 20))

    def decrypting(cipher):
        message = bench.folder / cipher
        bench.gpg_encrypts(data, "-z0", "--cipher-algo", cipher, to=message).run()
        return Command((SOP, "decrypt", bench.v4[0]), message, bench.output)

    bench.compare(
        "Decrypt 4 MiB of Twofish",
        None,
        decrypting("TWOFISH"),
        decrypting("CAST5"),
        check=lambda: require_same(bench.output, data),
        name="CAST5",
    )
