import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.subpackets import Features, KeyFlags
from tests.support.splitting import seeded

FORMS = {
    2: (b"\0\0\1\0", 256),
    3: (b"\0\0\0\5", 5),
    4: (b"\0", False),
    5: (b"\2\x78", sub.Trust(depth=2, amount=120)),
    6: (b"a.*\0", "a.*"),
    7: (b"\1", True),
    9: (b"\1\0\0\0", 1 << 24),
    10: (b"\1\2", b"\1\2"),
    11: (b"\x09\x02", (9, 2)),
    12: (b"\xc0\x11" + b"f" * 20, sub.Revoker(True, 17, b"f" * 20)),
    16: (b"12345678", b"12345678"),
    20: (b"\x80\0\0\0\0\3\0\2a@bcd", sub.Notation("a@b", b"cd", is_text=True)),
    21: (b"\x08", (8,)),
    22: (b"\2\0", (2, 0)),
    23: (b"\x80", 0x80),
    24: (b"hkp://a", "hkp://a"),
    25: (b"\1", True),
    26: (b"https://p", "https://p"),
    27: (b"\x03", KeyFlags.CERTIFY | KeyFlags.SIGN),
    28: ("Zoë".encode(), "Zoë"),
    29: (b"\2lost", sub.Reason(sub.ReasonCode.COMPROMISED, "lost")),
    30: (b"\x09", Features.SEIPD_V1 | Features.SEIPD_V2),
    31: (b"\1\x08hash", sub.Target(1, 8, b"hash")),
    32: (b"\4", b"\4"),
    33: (b"\4" + b"f" * 20, sub.Fingerprint(4, b"f" * 20)),
    34: (b"\2\1", (2, 1)),
    35: (b"\6" + b"f" * 32, sub.Fingerprint(6, b"f" * 32)),
    37: (b"d", b"d"),
    38: (b"\0k", b"\0k"),
    39: (b"\x09\2\7\3", ((9, 2), (7, 3))),
}


@pytest.mark.parametrize("type_", sorted({*FORMS, *sub.KINDS}))
def test_every_subpacket_has_a_typed_value(type_):
    data, value = FORMS[type_]
    found = sub.KINDS[type_].decode(data)
    assert (found, type(found)) == (value, type(value))
    assert sub.KINDS[type_](value).data == data


subpackets = st.builds(
    sub.Subpacket,
    st.sampled_from([2, 16, 33, 100]),
    st.booleans(),
    st.binary(max_size=40) | st.integers(180, 9000).map(bytes),
)


@seeded
@given(st.lists(subpackets, max_size=6))
def test_areas_read_back_and_name_their_issuers(written):
    area = sub.join(written)
    assert list(sub.split(area)) == written
    named = [each.data[each.type == 33 :] for each in reversed(written) if each.type in (16, 33)]
    assert sub.issuers_in(area) == named


@pytest.mark.parametrize("area", [b"\0", b"\2\x10", b"\xc0", b"\xff\0\0", b"\1\2\5"])
@pytest.mark.parametrize("reading", [sub.split, sub.issuers_in])
def test_impossible_lengths_are_refused(area, reading):
    with pytest.raises(BadData):
        list(reading(area))
