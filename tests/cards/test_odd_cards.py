import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pgpgui.cards import readers
from pgpgui.cards.card import scan
from pgpgui.cards.errors import CardError, Garbled
from pgpgui.cards.kinds import Kind
from pgpgui.cards.state import State
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.cards.generating import NewCardKey, generate_on_card
from tests.support.cards.fixtures import Desk, knowing, seen
from tests.support.cards.simulated import ED25519, tlv


@settings(deadline=None, max_examples=300)
@given(st.integers(1, 7), st.integers(0, 260), st.binary(max_size=4), st.integers(0, 4))
def test_a_damaged_answer_gives_a_sentence(which, at, inserted, dropped):
    desk, count = Desk(), iter(range(1000))
    card = desk.insert()
    answer = card.process_apdu

    def damaged(apdu):
        reply = answer(apdu)
        return reply[:at] + inserted + reply[at + dropped :] if next(count) == which else reply

    card.process_apdu = damaged
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(readers, "library", lambda: desk)
        assert isinstance(scan()["First reader"], State | CardError)
    assert desk.connections == 0


@pytest.mark.parametrize("reply", [b"\x61\x10", bytes(200) + b"\x61\x10"])
def test_a_reply_that_never_ends_is_refused(desk, reply):
    desk.insert().process_apdu = lambda _: reply
    assert isinstance(scan()["First reader"], Garbled)


def test_another_kind_of_card_is_named_as_such(desk):
    desk.insert().process_apdu = lambda _: b"\x6a\x82"
    assert "not an OpenPGP card" in str(scan()["First reader"])


@pytest.mark.parametrize("ending", [b"", b"\0", b"\xff", b"\x73"])
def test_a_curve_is_known_whatever_follows_it(ending):
    assert Kind.read(ED25519 + ending).name == "Ed25519"


@pytest.mark.parametrize("family", ["Curve25519", "NIST P-256", "RSA 2048"])
@pytest.mark.parametrize("command", ["478000", "2a9e9a", "2a8086"])
@pytest.mark.parametrize("junk", [b"", b"\1", b"\xff" * 64, b"\xff" * 20_000], ids=len)
def test_junk_for_a_key_a_signature_or_a_decryption_is_refused(
    context, desk, family, command, junk
):
    card = desk.insert()
    answer = card.process_apdu
    if command == "478000":
        junk = tlv(0x7F49, tlv(0x81, junk) + tlv(0x82, b"\1\0\1") + tlv(0x86, junk))
    card.process_apdu = lambda a: junk + b"\x90\0" if a[1:4].hex() == command else answer(a)
    with pytest.raises(PgpError):
        generate_on_card(knowing(context), seen(context), NewCardKey("Alice", "", None, family))
    with context.keyring.reading() as store:
        assert not store.fingerprints()
