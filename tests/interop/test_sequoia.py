"""Sequoia as the judge of RFC 9580 and RFC 9980."""

import random

import pysequoia as sq
import pytest

from pgpgui.openpgp.crypto import aead, algorithms
from pgpgui.openpgp.packets import chunked
from pgpgui.openpgp.packets.session import KeySession
from tests.support import engine

DATA = random.Random(1).randbytes(600_000)
TEXT = b"- dash\nFrom here\nend"


def exchange(sop, key, cert, password=None):
    """Both hold the key, so each can judge what the other writes with it."""
    theirs, their_cert = sq.Tsk.from_bytes(key), sq.Cert.from_bytes(cert)
    signer, unlock = theirs.signer(password), ("--with-key-password", (password or "").encode())

    def store(_):
        return [their_cert]

    ours = sop("encrypt", *unlock, "--sign-with", key, cert, data=DATA)
    opened = sq.decrypt(ours, theirs.decryptor(password), store)
    assert (opened.bytes, len(opened.valid_sigs)) == (DATA, 1)
    message = sq.encrypt(DATA, [their_cert], signer)
    assert sop.decrypt(message, *unlock, key, signer=cert) == (DATA, 1)
    key = sop("change-key-password", "--old-key-password", unlock[1], data=key)
    for form in ("binary", "text"):
        signature = sq.Sig.from_bytes(sop("sign", "--as", form, key, data=TEXT))
        assert len(sq.verify(TEXT, store, signature=signature).valid_sigs) == 1
    cleartext = sop("inline-sign", "--as=clearsigned", key, data=TEXT)
    assert sq.verify(cleartext, store).bytes.rstrip() == TEXT
    assert sop("verify", sq.sign(signer, TEXT, mode=sq.SignatureMode.DETACHED), cert, data=TEXT)
    for mode in (sq.SignatureMode.INLINE, sq.SignatureMode.CLEAR):
        assert sop("inline-verify", cert, data=sq.sign(signer, TEXT, mode=mode)) == TEXT


@pytest.mark.parametrize("profile", ["default", "rfc4880", "rfc9580", "rfc9980"])
def test_our_protected_keys_work_in_sequoia(sop, profile):
    exchange(sop, *sop.pair("--profile", profile, "--with-key-password", b"pw"), "pw")


@pytest.mark.parametrize(
    "kinds", [(algorithms.ED448, algorithms.X448), (algorithms.MLDSA87, algorithms.MLKEM1024)]
)
def test_our_larger_algorithms_work_in_sequoia(sop, kinds):
    owner = engine.v6_person("V", *kinds)
    exchange(sop, bytes(owner.cert), owner.public)


@pytest.mark.parametrize(
    ("profile", "suite"),
    [
        *(("RFC4880", each) for each in ("Cv25519", "Cv448", "P256")),
        *(("RFC9580", each) for each in ("Cv25519", "Cv448", "P256", "P384", "P521", "RSA2k")),
        *(("RFC9580", each) for each in ("MLDSA65_Ed25519", "MLDSA87_Ed448")),
    ],
)
def test_sequoias_keys_work_here(sop, profile, suite):
    options = {
        "profile": getattr(sq.Profile, profile),
        "cipher_suite": getattr(sq.CipherSuite, suite),
    }
    key = sq.Tsk.generate("Them <them@example.org>", **options)
    exchange(sop, bytes(key), bytes(key.extract_certificate()))


def test_ml_kem_as_the_subkey_of_a_v4_key(sop):
    owner = engine.Owner.bare().named().bound(engine.new_key(algorithms.MLKEM768))
    exchange(sop, bytes(owner.cert), owner.public)


def test_mixed_recipients_both_ways(sop):
    pairs = [sop.pair("--profile", each) for each in ("default", "rfc9580", "rfc9980")]
    ours = sop("encrypt", *(cert for _, cert in pairs), data=TEXT)
    theirs = sq.encrypt(TEXT, [sq.Cert.from_bytes(cert) for _, cert in pairs])
    for key, _ in pairs:
        assert sq.decrypt(ours, sq.Tsk.from_bytes(key).decryptor()).bytes == TEXT
        assert sop("decrypt", key, data=theirs) == TEXT


@pytest.mark.parametrize("mode_id", aead.MODES)
def test_every_aead_mode_to_a_hidden_recipient_with_padding(mode_id):
    owner = engine.v6_person()
    session = KeySession.seal(engine.SESSION, owner.cert.keys[1], 6, hidden=True)
    inner = engine.literal(TEXT) + engine.packet(21, bytes(30))
    data = b"".join(chunked.encrypt_with_aead(engine.SESSION, mode_id, [inner]))
    message = engine.packet(1, session) + engine.packet(18, data)
    assert sq.decrypt(message, sq.Tsk.from_bytes(bytes(owner.cert)).decryptor()).bytes == TEXT


def test_passwords_both_ways(sop):
    for profile in ("default", "rfc9580"):
        ours = sop("encrypt", "--profile", profile, "--with-password", b"pw", data=TEXT)
        assert sq.decrypt(ours, passwords=["pw"]).bytes == TEXT
    assert sop("decrypt", "--with-password", b"pw", data=sq.encrypt(TEXT, passwords=["pw"])) == TEXT
