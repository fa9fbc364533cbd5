import hashlib
import os
import unicodedata
from dataclasses import replace

import pytest

from pgpgui.openpgp.cert.parse import read_cert
from pgpgui.openpgp.cert.secrets import change_passphrase, spellings, try_unlock, unlock_with
from pgpgui.openpgp.crypto import algorithms, ciphers
from pgpgui.openpgp.errors import BadData, Unsupported, UnusableKey, WrongPassphrase
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.wire import Cursor, checksum, octets
from tests.support.engine import SESSION, Owner, flipped, new_key, rsa_key, rsa_numbers

pytestmark = pytest.mark.usefixtures("quick_s2k")


@pytest.mark.parametrize("version", [2, 3])
def test_names_of_a_pgp2_key(version):
    key = rsa_key(1024, version).public
    n, e = octets(key.material.n), octets(key.material.e)
    assert (key.fingerprint, key.key_id) == (hashlib.md5(n + e).digest(), n[-8:])


@pytest.mark.parametrize(("version", "prefix"), [(5, b"\x9a"), (6, b"\x9b")])
def test_names_of_later_keys(version, prefix):
    key = new_key(algorithms.ED25519, version).public
    digest = hashlib.sha256(prefix + len(key.body).to_bytes(4) + key.body).digest()
    assert (key.fingerprint, key.key_id) == (digest, digest[:8])


def test_pgp2_restarts_the_cipher_at_each_secret_number():
    plain, iv = rsa_numbers(1024)[1], b"12345678"
    numbers, register, data = Cursor(plain), iv, b""
    while numbers.left:
        bits = numbers.take(2)
        encrypt = ciphers.get(ciphers.IDEA).cfb(hashlib.md5(b"pw").digest(), register, encrypt=True)
        data += bits + encrypt(numbers.take((int.from_bytes(bits) + 7) // 8))
        register = data[-8:]
    secret = SecretKey(rsa_key(1024, 3).public, b"\1" + iv + data + checksum(plain), False)
    assert secret.unlock(b"pw").lock(None, is_subkey=False).tail[1:-2] == plain
    with pytest.raises(WrongPassphrase):
        secret.unlock(b"pW")


@pytest.mark.parametrize(
    ("version", "usage", "method"),
    [
        (3, 255, "iterated SHA256"),
        (4, 254, "iterated SHA256"),
        (5, 254, "iterated SHA256"),
        (6, 253, "Argon2"),
    ],
)
def test_changing_the_passphrase_of_every_version(version, usage, method):
    cert = Owner.bare(rsa_key(2048, version)).named().cert
    first = read_cert(bytes(change_passphrase(cert, unlock_with(), b"old")))
    second = read_cert(bytes(change_passphrase(first, unlock_with([b"old"]), b"new")))
    (secret,) = second.secrets
    protection = secret.protection
    assert (protection.usage, str(protection.s2k), protection.cipher.name) == (
        usage,
        method,
        "AES-256",
    )
    with pytest.raises(WrongPassphrase):
        secret.unlock(b"old")
    assert bytes(change_passphrase(second, unlock_with([b"new"]), None)) == bytes(cert)


KINDS = [
    *((4, each) for each in (algorithms.EDDSA_LEGACY, algorithms.ECDH, algorithms.MLKEM768)),
    *((6, each) for each in (25, 26, 27, 28, 30, 31, 35, 36)),
]


@pytest.mark.parametrize(("version", "algorithm"), KINDS)
@pytest.mark.parametrize("passphrase", [None, b"pw"])
def test_a_secret_must_match_its_public_half(version, algorithm, passphrase):
    ours, theirs = new_key(algorithm, version), new_key(algorithm, version)
    theirs.public = ours.public
    with pytest.raises(BadData, match="does not match its public key"):
        theirs.lock(passphrase, is_subkey=False).unlock(passphrase)


def test_an_rsa_secret_must_match_its_public_half():
    secret = rsa_key().lock(None, is_subkey=False)
    for at in (20, 300, 450):  # In d, p and q.
        with pytest.raises(BadData, match="does not match its public key"):
            replace(secret, tail=flipped(secret.tail, at)).unlock()


@pytest.mark.parametrize(
    ("mode", "place"), [(b"\1", "offline"), (b"\2\x10" + bytes(16), "smart card")]
)
def test_gnupgs_stubs(alice, mode, place):
    stub = SecretKey(alice.key.public, b"\xff\0\x65\0GNU" + mode, False)
    cert = read_cert(bytes(replace(alice.cert, unverified_secrets=(stub, alice.cert.secrets[1]))))
    with pytest.raises(UnusableKey, match=place):
        cert.secrets[0].unlock()
    assert change_passphrase(cert, unlock_with(), b"pw").secrets[0] == stub


def test_an_unsupported_protection_is_named(alice):
    with pytest.raises(Unsupported, match="SAFER"):
        SecretKey(alice.key.public, b"\5" + bytes(50), False).unlock(b"pw")


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        *(("Größe é", "Größe é".encode(each)) for each in ("latin-1", "cp850", "mac-roman")),
        ("5 €", "5 €".encode("cp1252")),
        ("пароль", "пароль".encode("koi8-r")),
        ("żółć", "żółć".encode("iso8859-2")),
        ("café", unicodedata.normalize("NFD", "café").encode()),
        (unicodedata.normalize("NFD", "café"), "café".encode()),
        (unicodedata.normalize("NFD", "café"), "café".encode("latin-1")),
    ],
)
def test_a_passphrase_set_in_another_encoding_or_form_unlocks(alice, typed, stored):
    secret = alice.key.lock(stored, is_subkey=False)
    cert = alice.cert.with_secrets([secret])
    assert try_unlock(cert, secret, spellings(typed)).public == alice.key.public
    assert try_unlock(cert, secret, spellings(typed + "é")) is None


def test_gnupg_unlocks_a_key_whose_random_octets_look_like_text(alice, gpg, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "urandom", lambda size: b"V\xeb\xe7\xc6( Awx\xcdag\xd3) /"[:size])
        locked = change_passphrase(alice.cert, unlock_with(), b"right")
    gpg.add(bytes(locked), "right")
    assert gpg("--sign", data=b"hello", passphrase="right", check=False).returncode == 0


def test_secrets_stay_out_of_repr(alice):
    secret = alice.cert.secrets[0]
    shown = repr((alice, secret, secret.unlock(), alice.view().primary, SESSION))
    assert repr(secret.tail[3:-2])[2:-1] not in shown
    assert repr(SESSION.key)[2:-1] not in shown
