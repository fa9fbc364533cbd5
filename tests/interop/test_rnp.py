"""RNP, which Thunderbird uses, and which writes LibrePGP's packet 20."""

import random

import pytest

from tests.support.peers import need_program, run

DATA = random.Random(1).randbytes(600_000)
TEXT = b"- dash\nFrom here\r\r\nend"


@pytest.fixture
def rnp(sop):
    def call(key, *arguments, data, password=""):
        options = "--keyfile", sop.file(key), "--password", password, "--output", "-"
        return run(need_program("rnp"), *options, *arguments, data=data)

    return call


def exchange(sop, rnp, key, cert, name):
    """The key is under the passphrase "pw"."""
    unlock = "--with-key-password", b"pw"
    ours = sop("encrypt", *unlock, "--sign-with", key, cert, data=DATA)
    done = rnp(key, "--decrypt", data=ours, password="pw")
    assert (done.stdout, b"Good signature" in done.stderr) == (DATA, True)
    theirs = rnp(key, "-e", "-s", "-r", name, "-u", name, data=DATA, password="pw").stdout
    assert sop.decrypt(theirs, *unlock, key, signer=cert) == (DATA, 1)


@pytest.mark.parametrize("profile", ["default", "rfc4880"])
def test_our_keys_work_in_rnp(sop, rnp, profile):
    exchange(sop, rnp, *sop.pair("--profile", profile, "--with-key-password", b"pw"), "us@")


def test_rnps_keys_work_here(sop, rnp, tmp_path):
    rnpkeys = need_program("rnpkeys"), "--homedir", tmp_path, "--password", "pw"
    run(*rnpkeys, "--generate-key", "--userid", "them@example.org")
    key, cert = ((tmp_path / each).read_bytes() for each in ("secring.gpg", "pubring.gpg"))
    exchange(sop, rnp, key, cert, "them@")


@pytest.mark.parametrize("mode", ["ocb", "eax"])
@pytest.mark.parametrize("cipher", ["AES128", "AES256", "TWOFISH", "CAMELLIA192"])
def test_packet_20_to_a_key_and_a_password(sop, rnp, mode, cipher):
    key, cert = sop.pair()
    options = f"--aead={mode}", "--aead-chunk-bits", "2", "--cipher", cipher, "-z", "0"
    for_key = rnp(cert, "-e", "-r", "us@", *options, data=DATA[:2000]).stdout
    assert for_key[2 + for_key[1]] == 0xD4
    assert sop("decrypt", key, data=for_key) == DATA[:2000]
    for_password = rnp(cert, "-c", *options, data=DATA[:2000], password="pw").stdout
    assert for_password[2] == 5
    assert sop("decrypt", "--with-password", b"pw", data=for_password) == DATA[:2000]


def test_our_password_message(sop, rnp):
    message = sop("encrypt", "--with-password", b"pw", data=DATA)
    assert rnp(sop.pair()[1], "-d", data=message, password="pw").stdout == DATA


def test_signatures_both_ways(sop, rnp):
    key, cert = sop.pair()
    for form in ("binary", "text"):
        ours = sop.file(sop("sign", "--as", form, key, data=TEXT))
        done = run("rnp", "--keyfile", sop.file(cert), "-v", ours, "--source", sop.file(TEXT))
        assert b"Good signature" in done.stderr
    for form in ("binary", "text", "clearsigned"):
        ours = sop("inline-sign", "--as", form, key, data=TEXT)
        assert b"Good signature" in rnp(cert, "-v", data=ours).stderr
    assert sop("verify", rnp(key, "-s", "--detach", data=TEXT).stdout, cert, data=TEXT)
    assert sop("inline-verify", cert, data=rnp(key, "-s", data=TEXT).stdout) == TEXT
    cleartext = rnp(key, "--clearsign", data=TEXT).stdout
    assert sop("inline-verify", cert, data=cleartext) == TEXT.replace(b"\r", b"")
