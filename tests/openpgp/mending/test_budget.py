"""What one input may cost. Work is counted, never timed."""

import base64
import random
import re
import sys
import tracemalloc
from contextlib import suppress

import pytest

from pgpgui.openpgp import limits
from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.mending import markers
from tests.support import damage, engine
from tests.support.peers import run

BEGIN, END = b"-----BEGIN PGP MESSAGE-----\n", b"-----END PGP MESSAGE-----\n"
SIGNED = b"-----BEGIN PGP SIGNED MESSAGE-----\n"
DATA = engine.literal(bytes(300))
MESSAGE = armored(Label.MESSAGE, DATA, checksum=True)
LONG_START = BEGIN + b"\n" + base64.encodebytes(b"\xafb" + bytes(57 * 9000 - 2))
STARTS = {
    "nothing": b"a",
    "a block": MESSAGE,
    "a BEGIN line": BEGIN,
    "a BEGIN line and a blank one": BEGIN + b"\n",
    "sound data": LONG_START,
    "base64": base64.b64encode(BEGIN),
    "a mark of UTF-16": b"\xff\xfe",
    "a signature's BEGIN line": SIGNED + b"\nx\n-----BEGIN PGP SIGNATURE-----\n\n",
}
JUNK = {"yes": b"y\n", "zeros": b"\0", "blanks": b" ", "noise": random.Random(1).randbytes(70_001)}


def endless(start, unit, most=40):
    """Fails the test if it is read beyond `most` MiB."""
    yield start
    chunk = unit * (1 + (1 << 16) // len(unit))
    for _ in range((most << 20) // len(chunk)):
        yield chunk
    pytest.fail("it was read on and on")


def contents(chunks):
    return [b"".join(block.data) for block in blocks(chunks)]


@pytest.mark.parametrize("junk", JUNK)
@pytest.mark.parametrize("start", STARTS)
def test_endless_junk_is_refused(start, junk):
    with pytest.raises(BadData):
        contents(endless(STARTS[start], JUNK[junk]))


@pytest.mark.parametrize("junk", [*JUNK.values(), b"\n", SIGNED], ids=[*JUNK, "feeds", "itself"])
def test_endless_junk_after_the_first_line_of_signed_text_is_refused(junk):
    with pytest.raises(BadData):
        contents(endless(SIGNED, junk))


@pytest.mark.parametrize(
    "unit",
    [BEGIN, b"> " + BEGIN, BEGIN + b"\n" + END, BEGIN + b"\nQUJD\n" + END, b"\xef\xbb\xbf", b"\r"],
)
def test_endless_lines_of_armor_are_refused(unit):
    with pytest.raises(BadData):
        read_certs(endless(b"", unit))


def test_junk_in_a_block_that_nobody_reads_counts_too():
    with pytest.raises(LimitExceeded, match="8 MiB of this is not OpenPGP"):
        read_certs(endless(BEGIN + b"\n" + base64.b64encode(DATA[:57]), b"\n" + b"QUJD" * 19))


def test_the_limit_is_for_the_whole_input():
    stretch = b"Some prose.\n" * (limits.FOREIGN_TEXT // 30)
    assert contents([stretch, MESSAGE] * 2) == [DATA] * 2
    with pytest.raises(LimitExceeded, match="not OpenPGP data"):
        contents([stretch, MESSAGE] * 3)


def test_a_long_message_before_a_key_is_no_junk():
    cert = engine.person().cert
    message = armored(Label.MESSAGE, engine.literal(bytes(2 * limits.FOREIGN_TEXT)), checksum=False)
    (found,) = read_certs([message, armored(Label.PUBLIC_KEY, bytes(cert), checksum=True)])
    assert found.key == cert.key


def test_parts_share_one_limit():
    data = bytes(limits.ARMOR_PARTS_SIZE // 3 + 1)
    parts = (armored(f"MESSAGE, PART {each}/3", data, checksum=False) for each in (1, 2, 3))
    with pytest.raises(LimitExceeded, match="parts hold more than 32 MiB"):
        contents(parts)


def test_no_pattern_is_made_from_the_input(monkeypatch):
    def text(lead):
        return damage.each_line(lead + " {1} {0}")(MESSAGE.decode()).encode()

    assert contents([text("warm up")]) == [DATA]
    patterns, compile_ = [], re._compile
    monkeypatch.setattr(re, "_compile", lambda *each: patterns.append(each[0]) or compile_(*each))
    assert contents([text("zebra")]) == [DATA]
    with suppress(BadData):
        contents([b"1 " * 20 + b"zebra " + BEGIN + (b"1" * 64 + b"\n") * 2])
    assert [each for each in patterns if "zebra" in repr(each)] == []


def test_a_word_matches_in_one_way_only():
    """Else a label whose letters all stand apart would take 4 ** 14 steps to fail."""
    apart = b"\n \n \n".join(bytes([each]) for each in b"PRIVATEKEYBLOC")
    assert contents([b"BEGIN PGP " + apart]) == []


def test_lines_that_only_look_like_armor_are_read_up_to_a_budget(monkeypatch):
    looks, read = [], markers._read
    monkeypatch.setattr(markers, "_read", lambda *each: looks.append(1) or read(*each))
    mentions = b'say "-----BEGIN PGP MESSAGE-----" and "BEGIN PGP what"\n' * 50_000
    with pytest.raises(LimitExceeded, match="only looks like armor"):
        contents([mentions])
    assert len(looks) < 20_000
    assert contents([mentions, MESSAGE]) == [DATA]


def test_mended_blocks_are_never_silently_cut_short():
    quoted = damage.each_line("// {}")(MESSAGE.decode()).encode()
    assert contents([quoted * 1500]) == [DATA] * 1500
    with pytest.raises(LimitExceeded, match="only looks like armor"):
        contents([quoted, b"BEGIN PGP what\n" * 50_000, quoted, MESSAGE])


@pytest.mark.parametrize("unit", [b"\n", b"> \n", b"-", b"%41"])
def test_small_things_take_little_memory(unit):
    text = b"> " + SIGNED[:-1] + b"%0A> Hash: SHA256\n> \n" + unit * (1_000_000 // len(unit))
    tracemalloc.start()
    with suppress(BadData):
        contents([text + b"\n> -----BEGIN PGP SIGNATURE-----\n> -----END PGP SIGNATURE-----\n"])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 48 << 20


def test_sound_armor_does_not_import_the_mender():
    script = (
        "import sys; from pgpgui.openpgp.message.reader import blocks\n"
        "print([b.data.drain() for b in blocks([sys.stdin.buffer.read()])],"
        " [name for name in sys.modules if 'mending' in name])"
    )
    signed = SIGNED + b"\ntext\n" + armored(Label.SIGNATURE, DATA, checksum=True)
    done = run(sys.executable, "-c", script, data=MESSAGE + signed)
    assert done.stdout.strip() == b"[None, None] []"
