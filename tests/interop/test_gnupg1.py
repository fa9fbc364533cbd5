"""GnuPG 1.4 as the judge of the PGP 2 and PGP 5 generations."""

import pytest

from pgpgui.openpgp.cert.parse import read_cert
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.policy import LEGACY
from tests.support import engine
from tests.support.peers import Gpg, status

pytestmark = pytest.mark.usefixtures("quick_s2k")  # GnuPG 1.4 takes seconds at the full count.
TEXT = b"- dash\nFrom here\n" * 99
OLD = "--allow-weak-digest-algos", "--trust-model", "always"
PGP2 = *OLD, "--rfc1991", "--cipher-algo", "IDEA", "--digest-algo", "MD5", "--compress-algo", "1"


@pytest.fixture(scope="module")
def phil():
    """GnuPG no longer makes v3 keys, but it checks this one's self-signature and numbers."""
    owner = engine.pgp2_person("Phil <phil@example.org>")
    with Gpg("gpg1") as gpg:
        assert (
            status(gpg(*OLD, "--import", data=bytes(owner.cert)))["IMPORT_OK"][1]
            == owner.cert.fingerprint
        )
        yield gpg, owner, bytes(owner.cert), owner.public


@pytest.fixture(scope="module")
def dana():
    settings = "Key-Type: DSA\nKey-Length: 1024\nSubkey-Type: ELG-E\nSubkey-Length: 1024\n"
    with Gpg("gpg1") as gpg:
        gpg("--gen-key", data=settings + "Name-Real: Dana\nPreferences: S3 S2 H2 Z1 no-mdc\n")
        yield gpg, gpg.export(secret=True), gpg.export()


def test_a_pgp2_message_both_ways(sop, phil):
    gpg, owner, key, cert = phil
    signers = engine.signers(owner, policy=LEGACY)
    for compress in (False, True):
        ours = engine.encrypt(TEXT, owner, policy=LEGACY, signers=signers, compress=compress)
        done = gpg(*OLD, "-d", data=ours)
        assert (done.stdout, status(done)["DECRYPTION_INFO"]) == (TEXT, ["0", "1"])
        assert status(done)["VALIDSIG"][4] == "3"
    theirs = gpg(*PGP2, "-o-", "-e", "-r", "phil@", sop.file(TEXT)).stdout
    assert sop.refusal("decrypt", key, data=theirs) == 29
    assert sop("decrypt", key, data=theirs, legacy=True) == TEXT
    assert sop.refusal("encrypt", cert, data=TEXT) == 17


def test_pgp2s_conventional_encryption(sop, phil):
    message = phil[0](
        *PGP2, "--s2k-digest-algo", "MD5", "-o-", "-c", sop.file(TEXT), passphrase="pw"
    ).stdout
    assert message[0] >> 2 == 0x29  # Packet 9 comes first.
    assert sop("decrypt", "--with-password", b"pw", data=message, legacy=True) == TEXT


@pytest.mark.parametrize(
    ("form", "flags"), [("binary", "-s"), ("text", "-st"), ("clearsigned", "--clearsign")]
)
def test_v3_signed_messages_both_ways(sop, phil, form, flags):
    gpg, _, key, cert = phil
    done = gpg(*OLD, "-d", data=sop("inline-sign", "--as", form, key, data=TEXT, legacy=True))
    assert (done.stdout.rstrip(), status(done)["VALIDSIG"][4]) == (TEXT.rstrip(), "3")
    theirs = gpg(*OLD, "--digest-algo", "MD5", "-o-", flags, sop.file(TEXT)).stdout
    assert sop("inline-verify", cert, data=theirs, legacy=True).rstrip() == TEXT.rstrip()
    assert sop.refusal("inline-verify", cert, data=theirs) == 3


def test_a_signature_before_its_data(sop, phil):
    gpg, _, _, cert = phil
    literal = gpg(*PGP2, "-z0", "-o-", "--store", sop.file(TEXT)).stdout
    message = gpg(*PGP2, "-b", data=TEXT).stdout + literal
    assert sop("inline-verify", cert, data=message, legacy=True) == TEXT


def test_v3_detached_signatures_both_ways(sop, phil):
    gpg, _, key, cert = phil
    ours = sop.file(sop("sign", key, data=TEXT, legacy=True))
    assert "GOODSIG" in status(gpg(*OLD, "--verify", ours, "-", data=TEXT))
    assert sop("verify", gpg(*PGP2, "-b", data=TEXT).stdout, cert, data=TEXT, legacy=True)


def test_the_passphrase_of_a_v3_key_both_ways(sop, gpg1, phil):
    _, owner, key, cert = phil
    gpg1(*OLD, "--import", data=sop("change-key-password", "--new-key-password", b"pw", data=key))
    message = sop("encrypt", cert, data=TEXT, legacy=True)
    assert gpg1(*OLD, "-d", data=message, passphrase="no", check=False).stdout == b""
    assert gpg1(*OLD, "-d", data=message, passphrase="pw").stdout == TEXT
    old_way = "--s2k-cipher-algo", "IDEA", "--s2k-digest-algo", "MD5", "--s2k-mode", "0"
    editing = "--command-fd", "0", "--edit-key", "phil@"
    gpg1(*OLD, *old_way, *editing, data="passwd\nsave\n", passphrase="pw")
    theirs = gpg1.export(secret=True)
    assert read_cert(sop("dearmor", data=theirs)).secrets[0].protection.cipher.name == "IDEA"
    opened = sop("change-key-password", "--no-armor", "--old-key-password", b"pw", data=theirs)
    assert read_cert(opened).secrets == owner.cert.secrets


def test_dsa_and_elgamal_of_pgp5_both_ways(sop, dana):
    gpg, key, cert = dana
    done = gpg("-d", data=sop("encrypt", "--sign-with", key, cert, data=TEXT, legacy=True))
    assert (done.stdout, status(done)["DECRYPTION_INFO"]) == (TEXT, ["0", "3"])
    assert "GOODSIG" in status(done)
    theirs = gpg("--rfc2440", "--force-v3-sigs", "-se", "-r", "Dana", data=TEXT).stdout
    assert sop.decrypt(theirs, key, signer=cert, legacy=True) == (TEXT, 1)


@pytest.mark.parametrize("cipher", ["IDEA", "3DES", "CAST5", "BLOWFISH", "AES", "TWOFISH"])
def test_data_without_integrity_protection(sop, dana, cipher):
    options = "--disable-mdc", "--cipher-algo", cipher
    message = dana[0]("-c", *options, data=TEXT, passphrase="pw").stdout
    assert sop.refusal("decrypt", "--with-password", b"pw", data=message) == 29
    assert sop("decrypt", "--with-password", b"pw", data=message, legacy=True) == TEXT


def test_text_signed_by_the_rule_of_rfc_2440(sop, dana):
    gpg, _, cert = dana
    signature = gpg("--rfc2440-text", "-bt", data=b"a \t\nb\n").stdout
    done = sop.run("verify", signature, cert, data=b"a \t\nb\n", legacy=True)
    assert (done.returncode, "PGP 2 to 5" in done.stderr) == (0, True)


@pytest.mark.parametrize("digest", [each.name for each in hashes.HASHES.values() if each.id < 12])
def test_every_hash(sop, phil, digest):
    gpg, _, _, cert = phil
    signature = gpg(*OLD, "-b", "--digest-algo", digest, data=TEXT).stdout
    assert sop("verify", signature, cert, data=TEXT, legacy=True)


def test_our_most_compatible_key_and_a_password(sop, gpg1):
    key, cert = sop.pair("--profile", "compatibility")
    gpg1.add(sop("change-key-password", "--new-key-password", b"pw", data=key))
    done = gpg1("-d", data=sop("encrypt", "--sign-with", key, cert, data=TEXT), passphrase="pw")
    assert (done.stdout, "GOODSIG" in status(done)) == (TEXT, True)
    theirs = gpg1(*OLD, "-se", "-r", "us@", data=TEXT, passphrase="pw").stdout
    assert sop.decrypt(theirs, key, signer=cert) == (TEXT, 1)
    for_password = sop("encrypt", "--with-password", b"word", data=TEXT)
    assert gpg1("-d", data=for_password, passphrase="word").stdout == TEXT
