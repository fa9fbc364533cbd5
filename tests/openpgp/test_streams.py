import os
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgpgui.openpgp.armor.writer import Label, armor
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.streams import CHUNK, Source, Spool, in_background, regroup
from tests.support.splitting import cuts, seeded, split


@seeded
@given(st.binary(max_size=100), cuts, st.lists(st.integers(0, 30)))
def test_a_source_reads_the_same_however_the_data_arrives(data, at, sizes):
    source, tapped = Source(split(data, at)), []
    for number, size in enumerate(sizes):
        source.taps = [tapped.append] if number % 2 else []
        expected = data[source.position : source.position + size]
        tapped.clear()
        assert (source.peek(size), source.read(size)) == (expected, expected)
        assert b"".join(tapped) == (expected if number % 2 else b"")
    assert b"".join(source) == data[sum(sizes) :]


@seeded
@given(st.binary(max_size=100), cuts, st.integers(1, 20))
def test_regrouping(data, at, size):
    expected = [data[start : start + size] for start in range(0, len(data) + 1, size)]
    assert list(regroup(split(data, at), size)) == expected


@seeded
@given(st.binary(min_size=1, max_size=300), cuts, st.booleans(), st.sampled_from([b"\n", b"\r\n"]))
def test_armor_reads_back_however_it_arrives(data, at, checksum, ending):
    text = b"".join(armor(Label.MESSAGE, split(data, at), checksum=checksum))
    found = blocks(split(text.replace(b"\n", ending) * 2, at))
    assert [(block.label, b"".join(block.data)) for block in found] == [("MESSAGE", data)] * 2


def test_a_failure_is_never_mistaken_for_the_end():
    def failing():
        yield b"a"
        raise BadData("check failed")

    source = Source(failing())
    for _ in range(2):
        with pytest.raises(BadData):
            source.drain()


def test_background_work_keeps_its_order_and_ends_its_thread():
    chunks, threads = [bytes([number]) * CHUNK for number in range(20)], set()

    def work(chunk):
        threads.add(threading.current_thread())
        return chunk[:1]

    assert b"".join(in_background(work, chunks)) == bytes(range(20))
    abandoned = in_background(work, chunks)
    assert [next(abandoned), next(abandoned)] == [b"\0", b"\1"]
    abandoned.close()
    threads.remove(threading.current_thread())
    for thread in threads:
        thread.join(60)
    assert [thread.is_alive() for thread in threads] == [False, False]


def test_a_failure_in_the_background_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(in_background(lambda chunk: bytes(1 // len(chunk)), [bytes(CHUNK), b"", b"x"]))


def test_a_spool_leaves_no_plaintext_on_disk():
    with Spool(10) as spool:
        spool.extend([b"secret " * 9] * 2)
        assert b"".join(spool) == b"secret " * 18
        spool._file.seek(0)
        on_disk = os.read(spool._file.fileno(), 999)
    assert len(on_disk) == 7 * 18
    assert b"secret" not in on_disk
