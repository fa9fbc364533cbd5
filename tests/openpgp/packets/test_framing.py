import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgpgui.openpgp.errors import BadData, Truncated
from pgpgui.openpgp.packets import framing
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.streams import CHUNK, Source
from tests.support.splitting import cuts, seeded, split


def packets(*chunks):
    return list(framing.read_packets(Source(chunks)))


@pytest.mark.parametrize(
    ("length", "octets"),
    [
        (100, "64"),
        (191, "bf"),
        (192, "c000"),
        (1723, "c5fb"),
        (8383, "dfff"),
        (100000, "ff000186a0"),
    ],
)
def test_new_lengths_are_those_of_the_standard(length, octets):
    assert framing.encode_length(length).hex() == octets
    assert packets(b"\xcb" + bytes.fromhex(octets) + bytes(length)) == [Packet(11, bytes(length))]


@pytest.mark.parametrize("header", ["ac03", "ad0003", "ae00000003", "cb03", "cbff00000003"])
def test_a_packet_keeps_the_header_that_it_came_with(header):
    raw = bytes.fromhex(header) + b"abc"
    (found,) = packets(raw)
    assert (found.tag, found.body, bytes(found)) == (Tag.LITERAL, b"abc", raw)


def test_an_indeterminate_length_runs_to_the_end():
    assert packets(b"\xafab", b"c") == [Packet(Tag.LITERAL, b"abc")]


def test_a_first_part_of_any_size_is_read():
    assert packets(b"\xcb\xe0a\xe1bc\x01d") == [Packet(Tag.LITERAL, b"abcd")]


@pytest.mark.parametrize("raw", [b"\xcd\xe9" + bytes(513), b"\xc2\xe9" + bytes(513)])
def test_partial_lengths_are_for_data_only(raw):
    with pytest.raises(BadData, match="split in a way that is not allowed"):
        packets(raw)


@seeded
@given(st.lists(st.integers(0, 11), max_size=8), st.integers(0, 300), cuts)
def test_partial_bodies_read_the_same_however_they_arrive(powers, last, at):
    parts = [bytes([n]) * (1 << power) for n, power in enumerate([9, *powers])]
    framed = b"".join(bytes([223 + len(part).bit_length()]) + part for part in parts)
    raw = b"\xcb" + framed + framing.encode_length(last) + b"\xe0" * last + b"\xcd\x01x"
    assert packets(*split(raw, at)) == [
        Packet(Tag.LITERAL, b"".join(parts) + b"\xe0" * last),
        Packet(Tag.USER_ID, b"x"),
    ]


@seeded
@given(st.lists(st.tuples(st.integers(1, 63), st.binary(max_size=300)), max_size=6), cuts)
def test_packets_read_back_however_they_arrive(contents, at):
    written = [Packet(*each) for each in contents]
    assert packets(*split(b"".join(map(bytes, written)), at)) == written


@pytest.mark.parametrize("size", [0, CHUNK - 1, CHUNK, 2 * CHUNK + 1])
def test_streamed_bodies_read_back(size):
    assert packets(*framing.frame_stream(Tag.LITERAL, [b"x" * size]))[0].body == b"x" * size


def test_every_cut_is_reported():
    raw = b"\xcb\xe9" + bytes(512) + b"\xe1ab\xc0\x00" + bytes(192)
    for size in range(1, len(raw)):
        with pytest.raises(Truncated):
            packets(raw[:size])


def test_what_an_editor_leaves_after_the_last_packet_is_passed_over():
    assert packets(b"\xcd\x01x\r\n\x1a") == [Packet(Tag.USER_ID, b"x")]
    with pytest.raises(BadData):
        packets(b"\xcd\x01x\r\nmore")
