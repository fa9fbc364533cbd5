import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pgpgui.cards import readers
from pgpgui.cards.card import scan
from pgpgui.cards.errors import CardError, Garbled
from pgpgui.cards.kinds import Kind
from pgpgui.cards.state import State
from tests.support.cards.fixtures import Desk
from tests.support.cards.simulated import ED25519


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
