"""Each limit of docs/limits.md: what is at it works, and what is past it is refused."""

import shutil
import zlib
from dataclasses import replace
from itertools import repeat
from types import SimpleNamespace

import pytest

from pgpgui.openpgp import limits
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.crypto import aead, s2k
from pgpgui.openpgp.errors import BadData, DecryptionFailed, LimitExceeded
from pgpgui.openpgp.message import reader, writer
from pgpgui.openpgp.message.negotiation import Recipient, negotiate
from pgpgui.openpgp.packets.framing import Tag, new_header, old_header
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.streams import CHUNK, Spool
from pgpgui.openpgp.wire import mpi
from pgpgui.operations.messages.decrypting import open_message
from tests.support import engine
from tests.support.engine import craft, literal, packet, protected, read

X = literal(b"x")
PASSWORD = packet(Tag.PASSWORD_SESSION_KEY, b"\4\7\0\2")


def bounded(limit, attempt):
    assert attempt(limit)
    with pytest.raises(LimitExceeded):
        attempt(limit + 1)


def endless(head, filler):
    """Refusing means not reading on, so this fails a test that reads twice the largest limit."""
    yield head
    yield from repeat(filler, 2 * limits.AEAD_CHUNK_SIZE // len(filler))
    pytest.fail("the input was read far past its limit")


def test_nesting():
    bounded(16, lambda depth: read(b"\xa3\0" * depth + X))


def test_size_of_a_packet_that_is_not_data(alice):
    bounded(16 << 20, lambda size: read_certs([alice.public, packet(17, bytes(size))]))
    with pytest.raises(LimitExceeded):
        read(endless(new_header(Tag.SIGNATURE, 2**32 - 1), bytes(CHUNK)))


def test_signatures(alice):
    signature = bytes(craft(alice.key, 0, b"x"))
    bounded(128, lambda count: read(signature * count + X))
    bounded(128, lambda count: reader.read_signatures([signature * count]))


def test_recipients(alice, bob):
    stranger, rest = engine.session_for(bob), engine.session_for(alice) + protected(X)
    bounded(4096, lambda count: read(stranger * (count - 1) + rest, alice))


def test_hidden_recipients(alice, bob):
    stranger = engine.session_for(bob, hidden=True)
    hidden, named = (engine.session_for(alice, hidden=each) for each in (True, False))
    bounded(512, lambda count: read(stranger * (count - 1) + hidden + protected(X), alice))
    assert read(stranger * 600 + named + protected(X), alice)[0] == b"x"


def test_passwords():
    bounded(16, lambda count: read(PASSWORD * count + protected(X)))


def test_packets_that_mean_nothing():
    bounded(1000, lambda count: read(packet(Tag.MARKER, b"PGP") * count + X))


def test_compressed_padding_is_bounded_and_content_is_not():
    def bomb(tag, head):
        inner = packet(tag, head + bytes(65 << 20)) + (X if tag == Tag.PADDING else b"")
        return packet(Tag.COMPRESSED, b"\2" + zlib.compress(inner, 1))

    with pytest.raises(LimitExceeded):
        read(bomb(Tag.PADDING, b""))
    assert len(read(bomb(Tag.LITERAL, b"b" + bytes(5)))[0]) == 65 << 20


def test_key_size():
    bounded(16384, lambda bits: PublicKey.build(4, 0, 1, mpi(2**bits - 1) + mpi(17)))


def test_argon2_cost():
    assert s2k.Argon2S2k(bytes(16), 1, 4, 21).cost == 2 << 20  # RFC 9580's examples.
    for passes, exponent in ((1, 22), (9, 21), (255, 17), (1, 255)):
        with pytest.raises(LimitExceeded):
            s2k.Argon2S2k(bytes(16), passes, 4, exponent).derive(b"pw", 16)


def test_argon2_cost_adds_up_over_a_message(monkeypatch):
    monkeypatch.setattr(limits, "PASSPHRASE_WORK", 200)
    derived = []
    monkeypatch.setattr(s2k.Argon2S2k, "derive", lambda *_: derived.append(1) or bytes(16))
    costly = packet(3, b"\4\7" + bytes(s2k.Argon2S2k(bytes(16), 1, 1, 6)))
    with pytest.raises(DecryptionFailed):
        read(costly * 16 + protected(X), passwords=[b"pw", b"other spelling"])
    assert len(derived) == 3


@pytest.mark.parametrize("mode", aead.MODES)
def test_aead_chunk_size(mode):
    head = new_header(Tag.PROTECTED_DATA, 2**32 - 1) + bytes([2, 7, mode, 0x30]) + bytes(32)
    with pytest.raises(LimitExceeded):
        read(endless(head, bytes(CHUNK)))


def test_line_length(alice):
    for filler in (b"x", b" "):
        with pytest.raises(LimitExceeded):
            list(writer.clearsign(endless(b"", filler * CHUNK), engine.signers(alice)))


def test_armor_headers_and_parts():
    begin, end = b"-----BEGIN PGP MESSAGE%b-----\n", b"\nywdiAAAAAAB4\n-----END PGP MESSAGE-----\n"
    assert read(begin % b"" + b"Comment: x\n" * 900 + end)[0] == b"x"
    for text in (begin % b"" + b"Comment: x\n" * 1001, begin % b", PART 1/1001"):
        with pytest.raises(LimitExceeded):
            read(text + end)


def test_signed_text_is_mended_up_to_a_size_and_sound_text_at_any(alice):
    def signed(size):
        return b"".join(writer.clearsign([b"1234567\n" * (size // 8)], engine.signers(alice)))

    def quoted(text):
        return b"> " + text.replace(b"\n", b"\n> ")

    assert read(quoted(signed(3 << 20)), alice)[1].verdicts[0].is_good
    assert read(signed(5 << 20), alice)[1].verdicts[0].is_good
    with pytest.raises(BadData, match="4 MiB"):
        read(quoted(signed(5 << 20)), alice)


def test_a_message_for_pgp2():
    bounded(2**32 - 1, lambda size: old_header(Tag.LITERAL, size))


def test_text_that_is_shown(alice, context):
    with context.keyring.writing() as store:
        store.put(alice.cert, context.now())
    bounded(
        4 << 20, lambda size: open_message(context, [engine.encrypt(bytes(size), alice)]).content
    )


def test_a_spool_stops_before_the_disk_is_full(monkeypatch):
    monkeypatch.setattr(
        shutil, "disk_usage", lambda _: SimpleNamespace(total=1 << 30, free=60 << 20)
    )
    with Spool() as spool, pytest.raises(LimitExceeded):
        spool.extend(endless(b"", bytes(CHUNK)))


def test_a_spool_that_cannot_be_written_says_why(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    with Spool(10) as spool, pytest.raises(LimitExceeded, match="No such file"):
        spool.write(bytes(11))


def test_a_flooded_key_imports_and_stays_usable(alice, commands, context, tmp_path):
    (tmp_path / "flooded").write_bytes(engine.flooded(alice, 100_000))
    commands.keys("import", tmp_path / "flooded")
    view = context.view(alice.cert.fingerprint)
    message = b"".join(writer.encrypt([b"x"], negotiate([Recipient(view)])))
    assert read(message, alice)[0] == b"x"
    assert engine.judge(craft(alice.key, 0, b""), b"", replace(alice, cert=view.cert)).is_good
