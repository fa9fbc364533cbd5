"""Fresh keys, messages and signatures, both ways, with GnuPG 2.2."""

import random

import pytest

from pgpgui.openpgp.packets import subpackets as sub
from tests.support import engine
from tests.support.peers import Gpg, status

DATA = random.Random(1).randbytes(600_000)  # Over two partial bodies.
TEXT = "- dash\nFrom here \t\nZoë\n".encode()
ALWAYS = "--trust-model", "always"


@pytest.fixture(scope="module")
def peer():
    """Holds one secret key, which is also returned."""
    with Gpg() as gpg:
        gpg.generate("Them <them@example.org>")
        yield gpg, gpg.export(secret=True), gpg.export()


def exchange(sop, gpg, key, cert, name):
    """Both hold the key, so each can judge what the other writes with it."""
    ours = sop("encrypt", "--sign-with", key, cert, data=DATA)
    done = gpg("--decrypt", data=ours)
    assert done.stdout == DATA
    assert {"GOODSIG", "GOODMDC"} <= set(status(done))
    theirs = gpg(*ALWAYS, "-se", "-u", name, "-r", name, data=DATA).stdout
    assert sop.decrypt(theirs, key, signer=cert) == (DATA, 1)


@pytest.mark.parametrize("profile", ["default", "rfc4880"])
def test_our_keys_work_in_gnupg(sop, gpg, profile):
    key, cert = sop.pair("--profile", profile)
    gpg.add(
        sop("change-key-password", "--new-key-password", "pässword".encode(), data=key), "pässword"
    )
    done = gpg("--decrypt", data=sop("encrypt", cert, data=b"x"), passphrase="pässword")
    assert done.stdout == b"x"
    assert b"WARNING" not in done.stderr
    theirs = gpg(*ALWAYS, "-se", "-r", "us@example.org", data=DATA, passphrase="pässword").stdout
    assert sop.decrypt(theirs, key, signer=cert) == (DATA, 1)


@pytest.mark.parametrize(
    ("signing", "encryption"),
    [
        ("ed25519", "cv25519"),
        ("rsa2048", "rsa2048"),
        ("dsa2048", "elg2048"),
        *((each, each) for each in ("nistp256", "nistp384", "nistp521", "secp256k1")),
        *((f"brainpoolP{bits}r1",) * 2 for bits in (256, 384, 512)),
    ],
)
def test_gnupgs_keys_work_here(sop, gpg, signing, encryption):
    name = gpg.generate("Them <them@example.org>", signing)
    gpg("--quick-add-key", name, encryption, "encr")
    exchange(sop, gpg, gpg.export(secret=True), gpg.export(), name)


def test_a_protected_key_with_an_offline_primary_and_a_signing_subkey(sop, gpg):
    name = gpg.generate("Them <them@example.org>", passphrase="pw")
    gpg("--quick-add-key", name, "ed25519", "sign", passphrase="pw")
    locked = gpg("--export-secret-subkeys", passphrase="pw").stdout
    key, cert = sop("change-key-password", "--old-key-password", b"pw", data=locked), gpg.export()
    with Gpg() as other:
        other.add(key)
        assert [row[14] for row in other.colons("-K") if row[0] in ("sec", "ssb")] == [
            "#",
            "+",
            "+",
        ]
        exchange(sop, other, key, cert, name)


@pytest.mark.parametrize(
    "cipher",
    [
        *("IDEA", "3DES", "CAST5", "BLOWFISH", "AES", "AES192", "AES256", "TWOFISH"),
        *("CAMELLIA128", "CAMELLIA192", "CAMELLIA256"),
    ],
)
def test_gnupgs_ciphers(sop, peer, cipher):
    gpg, key, _ = peer
    message = gpg("-e", "-r", "them@", "--cipher-algo", cipher, data=DATA[:3000]).stdout
    assert sop("decrypt", key, data=message) == DATA[:3000]


@pytest.mark.parametrize("cipher_id", [7, 8, 10, 11, 13])
def test_the_ciphers_that_we_choose_by_preference(gpg, cipher_id):
    owner = engine.person("P", [engine.SIGNS, sub.CIPHERS((cipher_id,))])
    gpg.add(bytes(owner.cert))
    done = gpg("--decrypt", data=engine.encrypt(TEXT * 99, owner, compress=True))
    assert (done.stdout, status(done)["DECRYPTION_INFO"][1]) == (TEXT * 99, str(cipher_id))


@pytest.mark.parametrize("compression", ["none", "zip", "zlib", "bzip2"])
@pytest.mark.parametrize("mode", ["0", "1", "3"])
def test_gnupgs_passwords_and_compression(sop, peer, mode, compression):
    options = "--s2k-mode", mode, "--compress-algo", compression
    message = peer[0]("-c", *options, data=TEXT * 999, passphrase="pw").stdout
    assert sop("decrypt", "--with-password", b"pw", data=message) == TEXT * 999


def test_a_key_and_a_password_at_once(sop, gpg, peer):
    holder, key, cert = peer
    ours = sop("encrypt", "--with-password", b"pw", cert, data=TEXT)
    assert gpg("-d", data=ours, passphrase="pw").stdout == TEXT
    theirs = holder("-c", "-e", "-r", "them@", data=TEXT, passphrase="pw").stdout
    for opener in ((key,), ("--with-password", b"pw")):
        assert sop("decrypt", *opener, data=theirs) == TEXT


def test_hidden_recipients(sop, gpg):
    owner = engine.person("<hidden@example.org>")
    gpg.add(bytes(owner.cert))
    done = gpg("-d", data=engine.encrypt(TEXT, owner, engine.person("Other"), hidden=True))
    assert (done.stdout, status(done)["ENC_TO"][0]) == (TEXT, "0" * 16)
    theirs = gpg(*ALWAYS, "-e", "-R", "hidden@", data=TEXT).stdout
    assert sop("decrypt", bytes(owner.cert), data=theirs) == TEXT


def test_a_v4_recipient_beside_v6_and_post_quantum_ones(sop, peer):
    gpg, _, cert = peer
    others = [sop.pair("--profile", each) for each in ("rfc9580", "rfc9980")]
    message = sop("encrypt", *(each[1] for each in others), cert, data=TEXT)
    assert gpg("-d", data=message).stdout == TEXT
    assert [sop("decrypt", key, data=message) for key, _ in others] == [TEXT] * 2


@pytest.mark.parametrize(
    "text", [TEXT, b"", b"a", b"a \r\nb\n\n", b"a\rb\n", b"a\r\r\nb\n", b"a\r"]
)
def test_text_signatures(sop, peer, text):
    gpg, key, cert = peer
    ours = sop.file(sop("sign", "--as=text", key, data=text))
    assert "GOODSIG" in status(gpg("--verify", ours, "-", data=text))
    assert b" mode:text " in sop("verify", gpg("-bt", data=text).stdout, cert, data=text)
    assert "GOODSIG" in status(
        gpg("--verify", data=sop("inline-sign", "--as=text", key, data=text))
    )
    lines = b"\n".join(line.rstrip(b"\r") for line in text.split(b"\n"))
    assert sop("inline-verify", cert, data=gpg("-st", data=text).stdout) == lines


@pytest.mark.parametrize(
    "text", [TEXT, b"", b"a", b"a \r\nb\n\n", b"a\rb\n", b"a\r\r\nb\n", b"a\r"]
)
def test_cleartext_and_its_final_line_feed(sop, peer, text):
    """GnuPG takes a final line feed for the one before the signature, and prints that one."""
    gpg, key, cert = peer
    trimmed = b"\n".join(line.rstrip(b" \t\r") for line in text.split(b"\n"))
    done = gpg("-d", data=sop("inline-sign", "--as=clearsigned", key, data=text))
    assert (done.stdout, "GOODSIG" in status(done)) == (trimmed + b"\n", True)
    theirs = gpg("--clearsign", data=text).stdout
    assert sop("inline-verify", cert, data=theirs) == trimmed.removesuffix(b"\n")


def test_binary_signatures_and_a_changed_letter(sop, peer):
    gpg, key, cert = peer
    ours, theirs = sop.file(sop("sign", key, data=TEXT)), gpg("-b", data=TEXT).stdout
    assert "GOODSIG" in status(gpg("--verify", ours, "-", data=TEXT))
    assert b" mode:binary " in sop("verify", theirs, cert, data=TEXT)
    assert "BADSIG" in status(gpg("--verify", ours, "-", data=TEXT.upper(), check=False))
    assert sop.refusal("verify", theirs, cert, data=TEXT.upper()) == 3


def test_a_critical_notation_and_a_weak_hash(sop, peer):
    gpg, _, cert = peer
    critical = gpg("-b", "--sig-notation", "!a@example.org=1", data=TEXT).stdout
    assert sop.refusal("verify", critical, cert, data=TEXT, legacy=True) == 3
    weak = gpg("-b", "--digest-algo", "SHA1", data=TEXT).stdout
    assert sop.refusal("verify", weak, cert, data=TEXT) == 3
    assert sop("verify", weak, cert, data=TEXT, legacy=True)


def test_a_message_for_the_readers_eyes_only(peer):
    message = peer[0]("--store", "--for-your-eyes-only", data=TEXT).stdout
    assert engine.read(message)[1].literal.for_eyes_only
