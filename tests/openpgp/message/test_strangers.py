"""Anyone can add packets to a message, or wrap it. That must gain them nothing."""

import os
import zlib

import pytest

from pgpgui.openpgp import limits
from pgpgui.openpgp.crypto import aead, ciphers, hashes, s2k
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.errors import DecryptionFailed, LimitExceeded
from pgpgui.openpgp.message import reader
from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.openpgp.packets import chunked
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.onepass import OnePass
from pgpgui.openpgp.packets.session import KeySession
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.streams import CHUNK
from tests.support import engine
from tests.support.engine import SESSION, craft, literal, packet, protected, read, session_for

FALSE = SessionKey(ciphers.AES128, bytes(16))


def compressed(data):
    return packet(Tag.COMPRESSED, b"\2" + zlib.compress(data))


@pytest.mark.parametrize("seal", [protected, engine.librepgp])
@pytest.mark.parametrize("false", [FALSE, SessionKey(5, bytes(16))], ids=["wrong", "SAFER"])
def test_a_false_session_key_does_not_hide_the_true_one(alice, bob, seal, false):
    genuine = session_for(alice, hidden=True) + seal(literal(b"x"))
    assert read(session_for(alice, false) + genuine, alice)[0] == b"x"
    assert read(session_for(bob, false) + genuine, bob, alice)[0] == b"x"


def test_a_false_session_key_before_seipd_2(vera):
    sealed = (KeySession.seal(e, vera.cert.keys[-1], 6, hidden=False) for e in (FALSE, SESSION))
    sessions = b"".join(packet(Tag.PUBLIC_KEY_SESSION_KEY, each) for each in sealed)
    body = b"".join(chunked.encrypt_with_aead(SESSION, aead.OCB, [literal(b"x")]))
    assert read(sessions + packet(Tag.PROTECTED_DATA, body), vera)[0] == b"x"


def test_only_so_many_false_session_keys_are_tried(alice):
    false, genuine = session_for(alice, FALSE), session_for(alice) + protected(literal(b"x"))
    assert read(false * limits.FALSE_SESSION_KEYS + genuine, alice)[0] == b"x"
    with pytest.raises(DecryptionFailed):
        read(false * (limits.FALSE_SESSION_KEYS + 1) + genuine, alice)


@pytest.mark.usefixtures("quick_s2k")
def test_a_costly_password_packet_does_not_use_up_the_budget(monkeypatch):
    costly = s2k.HashedS2k(s2k.ITERATED, hashes.SHA256, bytes(8), 16)
    monkeypatch.setattr(limits, "PASSPHRASE_WORK", costly.cost)
    added = packet(Tag.PASSWORD_SESSION_KEY, bytes([4, ciphers.AES128]) + bytes(costly))
    assert read(added + engine.encrypt(b"x", passwords=[b"pw"]), passwords=[b"pw"])[0] == b"x"


def test_salted_signatures_do_not_stop_a_large_file_from_verifying(alice, vera, monkeypatch):
    monkeypatch.setattr(limits, "WORK", 10_000)
    data, model = bytes(1 << 20), craft(vera.key, 0, b"")
    bodies = (model.packet.body.replace(model.salt, os.urandom(32)) for _ in range(100))
    added = [Signature.parse(Packet(Tag.SIGNATURE, each)) for each in bodies]
    signatures = [craft(alice.key, 0, data), *added]
    assert reader.verify_detached(signatures, [data], engine.verifier(alice)).verdicts[0].is_good

    genuine = engine.encrypt(data, alice, signers=engine.signers(vera), compress=True)
    content, report = read(b"".join(map(bytes, added)) + compressed(literal(data)), alice)
    assert (content, report.verdicts[0].outcome) == (data, Outcome.UNSUPPORTED)
    assert read(b"".join(map(bytes, added)) + genuine, alice, vera)[1].verdicts[0].is_good


def test_signatures_that_name_no_key_do_not_use_up_the_budget(alice, monkeypatch):
    monkeypatch.setattr(limits, "WORK", 20 * alice.key.public.material.check_cost)
    nameless = craft(alice.key, 0, b"other").with_unhashed([])
    signatures = [*[nameless] * 100, craft(alice.key, 0, b"x")]
    assert reader.verify_detached(signatures, [b"x"], engine.verifier(alice)).verdicts[-1].is_good


def test_the_limits_of_compression_around_ciphertext_tell_nothing_of_its_plaintext(monkeypatch):
    """Content earns room for more unpacking, so a limit could show whether there is any."""
    monkeypatch.setattr(limits, "UNPACKED_OVERHEAD", 4 * CHUNK)
    for plaintext in (literal(bytes(8 * CHUNK)), bytes([1]) * 8 * CHUNK):
        with pytest.raises(DecryptionFailed):
            read(compressed(engine.flipped(protected(plaintext), -1)))


def test_a_file_name_cannot_swallow_the_end_of_what_a_v5_signature_covers(alice):
    """The signer signs a text that holds another signature's fields, which a stranger chose."""
    other_fields = craft(alice.key, 0, b"", version=5, time=engine.BORN + 1).covered
    hidden = b"not" + craft(alice.key, 0, b"", version=5).covered + bytes(2)
    signed = b"I agree" + other_fields + b"b" + bytes([len(hidden)]) + b"not"
    genuine = craft(alice.key, 0, signed, version=5)
    forged = packet(Tag.SIGNATURE, genuine.packet.body.replace(genuine.covered, other_fields))
    assert engine.judge(genuine, signed, alice).is_good
    content, report = read(forged + literal(b"I agree", name=hidden), alice)
    assert (content, report.verdicts[0].outcome) == (b"I agree", Outcome.INVALID)


def test_packets_that_mean_nothing_times_recipients(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 100_000)
    run = packet(Tag.PUBLIC_KEY_SESSION_KEY, b"\x09") + packet(Tag.MARKER, b"") * 1000
    assert read(compressed(run + protected(literal(b"x"))))[0] == b"x"
    with pytest.raises(LimitExceeded):
        read(compressed(run * 100 + protected(literal(b"x"))))


def test_one_octet_parts_in_compression(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 10_000)
    parts = b"\xcb\xe9" + b"b".ljust(512, b"\0") + b"\xe0x" * 100_000 + b"\0"
    assert read(parts)[0].endswith(b"x" * 100_000)
    with pytest.raises(LimitExceeded):
        read(compressed(parts))


def test_empty_deflate_blocks_in_compression(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 10_000)
    blocks = b"\0\0\0\xff\xff" * 100_000 + zlib.compress(literal(b"x"), wbits=-15)
    inner = packet(Tag.COMPRESSED, b"\1" + blocks)
    assert read(inner)[0] == b"x"
    with pytest.raises(LimitExceeded):
        read(compressed(inner))


def test_a_layer_that_does_not_compress_costs_nothing(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 10_000)
    message = packet(Tag.COMPRESSED, b"\0" + compressed(literal(bytes(8 << 20))))
    assert len(read(message)[0]) == 8 << 20


def test_nested_signatures_times_content(alice):
    signature = craft(alice.key, 0, b"x")
    announcement = bytes(OnePass.announcing(signature, alice.key.public, is_last=True))
    _, report = read(announcement * 100 + literal(b"x") + bytes(signature) * 100, alice)
    assert all(each.is_good for each in report.verdicts)
    assert sum(len(each.digests) for each in report.evidence) == 100 + limits.NESTED_SIGNATURES


def test_trimming_lines_times_compressed_content(phil, monkeypatch):
    monkeypatch.setattr(limits, "WORK", 10_000)
    signature = bytes(craft(phil.key, 1, b"", hash_id=hashes.MD5))
    text = literal(b" \n" * (1 << 20), b"t")
    assert len(read(signature + text)[1].evidence[0].digests) == 2
    assert len(read(signature + compressed(text))[1].evidence[0].digests) == 1


def test_a_log_that_was_compressed_twice_opens(monkeypatch):
    """What Deflate makes of regular text compresses again."""
    monkeypatch.setattr(limits, "WORK", 0)
    log = b"".join(b"%d GET /index.html 200\n" % number for number in range(100_000))
    once = packet(Tag.COMPRESSED, b"\2" + zlib.compress(literal(log), 1))
    assert read(compressed(once))[0] == log
