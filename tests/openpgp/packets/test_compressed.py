import bz2
import random
import sys
import zlib

import pytest
from hypothesis import given

from pgpgui.openpgp.errors import BadData, Unsupported
from pgpgui.openpgp.packets import compressed
from pgpgui.openpgp.streams import CHUNK, Source
from tests.support.splitting import cuts, seeded, split

TEXT = b"".join(b"line %d\n" % number for number in range(500))
BODIES = [
    b"\0" + TEXT,
    b"\1" + zlib.compress(TEXT, wbits=-13),
    b"\1" + zlib.compress(TEXT, wbits=-15),
    b"\2" + zlib.compress(TEXT),
    b"\3" + bz2.compress(TEXT),
]


def unpacked(*chunks):
    return b"".join(compressed.decompress(Source(chunks)))


@seeded
@given(cuts)
def test_every_algorithm_reads_however_it_arrives(at):
    assert [unpacked(*split(body, at)) for body in BODIES] == [TEXT] * len(BODIES)


@pytest.mark.parametrize("lacks_isal", [False, True])
def test_zip_keeps_to_the_window_of_pgp2(monkeypatch, lacks_isal):
    if lacks_isal:
        monkeypatch.setitem(sys.modules, "isal", None)
    data = random.Random(1).randbytes(9000) * 60  # A wider window would reach back 9000 octets.
    body = b"".join(compressed.compress(compressed.ZIP, [data[:70000], data[70000:]]))
    unpacker = zlib.decompressobj(-13)
    pieces = [unpacker.decompress(body[at : at + 16]) for at in range(1, len(body), 16)]
    assert b"".join(pieces) == data
    assert len(body) > 0.9 * len(data)


@pytest.mark.parametrize("algorithm", [compressed.ZLIB, compressed.BZIP2])
def test_a_bomb_unpacks_a_chunk_at_a_time(algorithm):
    body = b"".join(compressed.compress(algorithm, [bytes(4 << 20)]))
    sizes = [len(chunk) for chunk in compressed.decompress(Source([body]))]
    assert (sum(sizes), max(sizes)) == (4 << 20, CHUNK)


@pytest.mark.parametrize("body", BODIES[1:], ids=range(4))
def test_a_cut_or_damage_is_reported(body):
    for broken in (body[:-9], body[:1] + b"\xff" * 9 + body[10:]):
        with pytest.raises(BadData):
            unpacked(broken)


def test_an_unknown_algorithm_is_named():
    with pytest.raises(Unsupported, match="number 9"):
        unpacked(b"\x09")
