import hashlib
import random
import tracemalloc
from dataclasses import replace
from itertools import repeat

import pytest

from pgpgui.openpgp import errors
from pgpgui.openpgp.cert.secrets import unlock_with
from pgpgui.openpgp.crypto import aead, algorithms, ciphers, hashes, s2k
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.message import reader, writer
from pgpgui.openpgp.message.opening import Secrets
from pgpgui.openpgp.packets import chunked, encrypted
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.policy import LEGACY
from pgpgui.openpgp.streams import CHUNK
from tests.support import engine
from tests.support.engine import SESSION, Owner, flipped, librepgp, literal, packet, protected, read

pytestmark = pytest.mark.usefixtures("quick_s2k")
WIDE = [each for each in ciphers.CIPHERS.values() if each.block_size == 16]


def unprotected(inner, session=SESSION):
    return packet(Tag.UNPROTECTED_DATA, b"".join(encrypted.encrypt_unprotected(session, [inner])))


def seipd2(inner, session=SESSION, mode_id=aead.OCB):
    body = chunked.encrypt_with_aead(session, mode_id, [inner])
    return packet(Tag.PROTECTED_DATA, b"".join(body))


def failure(message, *owners, **options):
    with pytest.raises(errors.PgpError) as caught:
        read(message, *owners, **options)
    return type(caught.value), str(caught.value)


def test_unprotected_data_opens_only_as_legacy_and_is_marked():
    message = unprotected(literal(b"x"))
    assert failure(message)[0] is errors.LegacyRequired
    content, report = read(message, policy=LEGACY)
    assert content == b"x"
    assert "could have been altered" in report.notes[0]


def test_a_password_message_with_no_session_key_packet():
    message = unprotected(literal(b"x"), SessionKey(ciphers.IDEA, hashlib.md5(b"pw").digest()))
    assert read(message, policy=LEGACY, passwords=[b"no", b"pw"])[0] == b"x"


def test_a_version_2_session_key_packet(phil):
    session = bytearray(engine.session_for(phil))
    session[2] = 2
    assert read(bytes(session) + unprotected(literal(b"x")), phil, policy=LEGACY)[0] == b"x"


@pytest.mark.parametrize("cipher", WIDE, ids=lambda each: each.name)
@pytest.mark.parametrize("mode_id", [aead.OCB, aead.EAX])
def test_librepgp_data_and_v5_passwords(cipher, mode_id):
    session, mode = SessionKey(cipher.id, bytes(cipher.key_size)), aead.get(mode_id)
    specifier, head = s2k.HashedS2k.new(), bytes([0xC3, 5, cipher.id, mode_id])
    box, nonce = mode.new(cipher, specifier.derive(b"pw", cipher.key_size)), bytes(mode.nonce_size)
    body = head[1:] + bytes(specifier) + nonce + box.encrypt(nonce, session.key, head)
    message = packet(Tag.PASSWORD_SESSION_KEY, body) + librepgp(
        literal(b"x" * 99), session, mode_id
    )
    assert read(message, passwords=[b"pw"])[0] == b"x" * 99


@pytest.mark.parametrize("mode", aead.MODES.values(), ids=lambda each: each.name)
def test_seipd_2_in_every_mode(mode):
    content, report = read(seipd2(literal(b"x"), mode_id=mode.id))
    assert (content, report.encryption[0].protection) == (b"x", mode.name)


@pytest.mark.parametrize("seal", [protected, seipd2, librepgp])
def test_any_changed_bit_or_cut_is_an_error(seal):
    message = seal(literal(b"x" * 70))
    assert read(message)[0] == b"x" * 70
    for at in range(len(message)):
        for damaged in (message[:at], *(flipped(message, at, bit) for bit in range(8))):
            with pytest.raises(errors.PgpError):
                read(damaged, session_keys=[SESSION], required=True)


@pytest.mark.parametrize("seal", [protected, seipd2, librepgp])
def test_a_cut_is_an_error_even_under_a_mended_length(seal):
    message = seal(literal(b"x" * 70))
    for end in range(2, len(message)):
        failure(packet(message[0] & 0x3F, message[2:end]))


def test_chunks_cannot_be_dropped_or_swapped():
    body = seipd2(literal(bytes(3 * CHUNK)))[6:]
    head, size = body[:36], CHUNK + 16
    first, second, rest = body[36 : 36 + size], body[36 + size :][:size], body[36 + 2 * size :]
    assert read(packet(18, head + first + second + rest))[0] == bytes(3 * CHUNK)
    for chunks in (second + first + rest, first + rest, first + second + rest[-16:]):
        assert failure(packet(18, head + chunks))[0] is errors.DecryptionFailed


@pytest.mark.parametrize("name", ["alice", "vera"])
def test_every_failure_inside_unauthenticated_data_looks_the_same(request, name):
    owner = request.getfixturevalue(name)
    message = engine.encrypt(b"x" * 40, owner, compress=True)
    data = 2 + message[1]
    wrong_key = engine.encrypt(b"x", owner)[:data] + message[data:]
    damaged = [flipped(message, at, at % 8) for at in range(data + 6, len(message))]
    failures = {failure(each, owner) for each in (wrong_key, flipped(message, data - 1), *damaged)}
    failures.add(failure(message, session_keys=[SessionKey(ciphers.AES256, bytes(32))]))
    assert failures == {(errors.DecryptionFailed, str(errors.DecryptionFailed()))}


@pytest.mark.parametrize(
    "inner",
    [b"junk", packet(8, b"\x09"), literal(b"x")[:-1], unprotected(b""), literal(b"") * 2],
    ids=range(5),
)
def test_what_is_wrong_inside_is_told_only_once_it_proves_authentic(inner):
    message = protected(inner + packet(Tag.PADDING, bytes(3 * CHUNK)))  # The check is far off.
    assert failure(message)[0] is not errors.DecryptionFailed
    assert failure(flipped(message, -1))[0] is errors.DecryptionFailed
    assert failure(unprotected(inner[:3]), policy=LEGACY)[0] is errors.DecryptionFailed


def test_a_wrong_password_looks_like_damage():
    message = engine.encrypt(b"x", passwords=[b"pw"])
    assert failure(message, passwords=[b"no"]) == failure(flipped(message, -1), passwords=[b"pw"])


@pytest.mark.parametrize("names", [["alice", "bob"], ["vera"]])
def test_hidden_recipients(request, names, phil):
    owners = list(map(request.getfixturevalue, names))
    message = engine.encrypt(b"x", *owners, hidden=True, signers=engine.signers(owners[0]))
    assert not any(key.key_id in message for each in owners for key in each.cert.keys)
    content, report = read(message, engine.person("Other"), phil, owners[-1])
    assert (content, report.encryption[0].opened_by.key) == (b"x", owners[-1].cert.key)
    assert report.evidence[0].signature.all(sub.INTENDED_RECIPIENT) == []


def test_cannot_decrypt_names_the_keys_that_the_message_is_for(alice, bob):
    message = engine.encrypt(b"x", alice, bob, passwords=[b"pw"])
    first, second = (each.cert.keys[1].key_id.hex().upper() for each in (alice, bob))
    assert failure(message, replace(alice, cert=alice.public)) == (
        errors.NoSecretKey,
        f"Cannot decrypt: the message needs the secret key of Alice ({first}), or {second}, "
        "or its password.",
    )


def test_what_is_unsupported_is_named(alice):
    data = protected(literal(b"x"))
    kyber = packet(Tag.PUBLIC_KEY_SESSION_KEY, b"\3" + b"k" * 8 + b"\x08fields")
    assert "Kyber (GnuPG)" in failure(kyber + data, alice)[1]
    for body, name in ((b"\4\5\0\2", "SAFER"), (b"\4\7\0\5", "MD2")):
        assert name in failure(packet(3, body) + data, passwords=[b"pw"])[1]
    assert "SAFER" in failure(engine.session_for(alice, SessionKey(5, bytes(16))) + data, alice)[1]
    strangers = kyber + packet(1, b"\x09") + packet(3, b"\4\5\0\2")
    assert read(strangers + engine.session_for(alice) + data, alice)[0] == b"x"


@pytest.mark.parametrize(
    ("tail", "words"), [(b"\5" + bytes(60), "SAFER"), (bytes(5), "damaged")], ids=range(2)
)
def test_a_key_that_cannot_be_unlocked_says_why_and_lets_another_try(alice, bob, tail, words):
    secrets = alice.cert.secrets[0], SecretKey(alice.cert.keys[1], tail, True)
    broken, message = (
        replace(alice, cert=replace(alice.cert, unverified_secrets=secrets)),
        engine.encrypt(b"x", alice, bob),
    )
    assert words in failure(message, broken, unlock=unlock_with([b"pw"]))[1]
    assert read(message, broken, bob)[0] == b"x"


def test_a_key_that_only_signs_decrypts_only_what_names_it():
    owner = Owner.bare(engine.rsa_key()).named()
    message = engine.session_for(owner) + protected(literal(b"x"))
    content, report = read(message, owner)
    assert (content, "not meant for that" in report.notes[0]) == (b"x", True)
    hidden = engine.session_for(owner, hidden=True) + protected(literal(b"x"))
    assert failure(hidden, owner)[0] is errors.NoSecretKey


def test_old_small_and_revoked_things_still_decrypt_with_a_note():
    owner = Owner.bare().named().bound(engine.rsa_key(1024)).signed(SignatureType.KEY_REVOCATION)
    session = SessionKey(ciphers.CAST5, bytes(16))
    content, report = read(
        engine.session_for(owner, session) + protected(literal(b"x"), session), owner
    )
    assert (content, report.notes) == (
        b"x",
        [
            "The key that opened it is not valid now. The key was revoked on 2023-11-14.",
            "It was encrypted to a weak key. It is a small key (RSA 1024).",
            "The sender chose CAST5, which is not among your key's preferences.",
            "It uses the old cipher CAST5.",
        ],
    )


def test_an_old_s2k_gets_a_note_and_a_usual_message_none(alice):
    session = SessionKey(ciphers.AES128, hashlib.md5(b"pw").digest())
    message = packet(3, bytes([4, 7, s2k.SIMPLE, hashes.MD5])) + protected(literal(b"x"), session)
    assert "simple MD5" in read(message, passwords=[b"pw"])[1].notes[0]
    assert read(engine.encrypt(b"x", alice), alice)[1].notes == []


def test_x25519_takes_no_cipher_but_aes():
    owner = Owner.bare().named().bound(engine.new_key(algorithms.X25519))
    session = SessionKey(ciphers.CAST5, bytes(16))
    message = engine.session_for(owner, session) + protected(literal(b"x"), session)
    assert failure(message, owner)[0] is errors.DecryptionFailed


@pytest.mark.parametrize("name", ["alice", "vera"])
@pytest.mark.parametrize("armored", [False, True])
def test_messages_stream_in_constant_memory(request, name, armored):
    owner, chunk, found = (
        request.getfixturevalue(name),
        random.Random(1).randbytes(CHUNK),
        hashlib.sha1(),
    )
    verifier, options = (
        engine.verifier(owner),
        {"signers": engine.signers(owner), "armored": armored},
    )
    tracemalloc.start()
    try:
        message = writer.encrypt(
            repeat(chunk, 160), engine.plan_for(owner), compress=armored, **options
        )
        report = reader.read_message(message, found.update, verifier, Secrets(verifier.lookup))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert report.verdicts[0].is_good
    assert found.digest() == hashlib.sha1(chunk * 160).digest()
    assert peak < 20 << 20
