"""OCB chunks too large to hold, as GnuPG 2.3.0 wrote them. The library's OCB makes them here."""

import hashlib
import random
import tracemalloc

import pytest

from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.errors import DecryptionFailed, LimitExceeded
from pgpgui.openpgp.message import reader
from pgpgui.openpgp.message.opening import Secrets
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.streams import CHUNK, regroup
from tests.support import engine
from tests.support.engine import SESSION, flipped, librepgp, literal, packet, read

SIZE = 8 << 20
FRAMING = 12  # Of a large literal packet.
DATA = random.Random(0).randbytes(2 * SIZE + 100)


def test_gnupg_reads_the_same(gpg, alice):
    message = engine.session_for(alice) + librepgp(literal(DATA), size=SIZE)
    key = f"{SESSION.cipher_id}:{SESSION.key.hex()}"
    assert gpg("--override-session-key", key, "--decrypt", data=message).stdout == DATA
    assert read(message, alice)[0] == DATA


@pytest.mark.parametrize("edge", [SIZE // 2, SIZE, SIZE + (5 << 20)])
@pytest.mark.parametrize("beyond", [-17, -16, -1, 0, 1, 16])
def test_content_may_end_anywhere(edge, beyond):
    data = DATA[: edge + beyond - FRAMING]
    assert read(librepgp(literal(data), size=SIZE))[0] == data


def test_a_wrong_key_does_not_use_up_the_first_chunk():
    wrong = SessionKey(SESSION.cipher_id, bytes(16))
    message = librepgp(literal(DATA), size=SIZE)
    assert read(message, session_keys=[wrong, wrong, SESSION])[0] == DATA


def test_a_lack_of_temporary_files_is_not_blamed_on_the_password(monkeypatch, tmp_path):
    simple = packet(Tag.PASSWORD_SESSION_KEY, b"\4\7\0\2")
    session = SessionKey(SESSION.cipher_id, hashlib.sha1(b"pw").digest()[:16])
    message = simple + librepgp(literal(DATA), session, size=2 * SIZE)
    assert read(message, passwords=[b"no", b"pw"])[0] == DATA
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    with pytest.raises(LimitExceeded, match="temporary file"):
        read(message, passwords=[b"no", b"pw"])


def test_nothing_of_a_chunk_is_given_out_before_its_tag_holds(alice):
    body = librepgp(literal(DATA[: 2 * SIZE - FRAMING]), size=SIZE)[6:]
    first, second = 19, 19 + SIZE + 16
    judge = engine.verifier(alice)
    for damaged, most in (
        (flipped(body, first + SIZE - 1), 0),
        (flipped(body, second - 1), 0),
        (flipped(body, second), SIZE),
        (body[:-16], SIZE),
        (body[: second + 16], SIZE),
        (flipped(body, -1), 2 * SIZE),
    ):
        message, written = engine.session_for(alice) + packet(Tag.OCB_DATA, damaged), []
        with pytest.raises(DecryptionFailed):
            reader.read_message([message], written.append, judge, Secrets(judge.lookup))
        assert sum(map(len, written)) <= most


def test_a_chunk_is_not_held_in_memory():
    message, sizes = librepgp(literal(bytes(64 << 20)), size=128 << 20), []
    judge = engine.verifier()
    secrets = Secrets(judge.lookup, session_keys=[SESSION])
    tracemalloc.start()
    try:
        chunks = regroup([message], CHUNK)
        reader.read_message(chunks, lambda data: sizes.append(len(data)), judge, secrets)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert sum(sizes) == 64 << 20
    assert peak < 32 << 20
