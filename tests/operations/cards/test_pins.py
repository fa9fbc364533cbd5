import hashlib
from contextlib import suppress
from dataclasses import replace

import pytest

from pgpgui.cards.errors import CardError
from pgpgui.cards.pins import Pin
from pgpgui.cards.state import Slot
from pgpgui.operations.cards import managing
from pgpgui.operations.context import Answer, Declined
from pgpgui.operations.messages.signing import clearsign_text
from pgpgui.operations.unlocking import forget_passphrases
from tests.support.cards.fixtures import knowing, seen
from tests.support.cards.simulated import NITROKEY, YUBIKEY, tlv
from tests.support.product import answering


def sign(context, fingerprint):
    return clearsign_text(context, fingerprint, "hello").text


def recording(context, *typed, remember=False):
    asked, answers = [], (Answer(each, remember) for each in typed)

    def ask(question):
        asked.append(question.pin)
        return next(answers, None)

    return replace(context, ask=ask), asked


def test_only_what_was_typed_is_sent_and_a_wrong_one_only_once(context, alice, card):
    context.memory.remember(alice, "a passphrase", 60)
    user, asked = recording(context, "", "short", "wröng pin", "wröng pin", "another", "123456")
    sign(user, alice)
    assert card.presented == ["wröng pin".encode(), b"another", b"123456"]
    assert [each.tries for each in asked] == [3, 3, 3, 2, 2, 1]
    assert "last try" in asked[-1].tries_left
    assert "not sent again" in asked[4].problem


def test_a_blocked_pin_is_not_asked_for(context, alice, card):
    user, asked = recording(context, "wrong1", "wrong2", "wrong3", "123456")
    with pytest.raises(CardError, match="PIN is blocked"):
        sign(user, alice)
    assert len(asked) == len(card.presented) == 3


def test_tries_that_another_program_used_meanwhile_bring_the_warning(context, alice, card):
    asked = []

    def ask(question):
        asked.append(question.pin.tries)
        card.tries[0x81] = 1
        return Answer("a guess") if len(asked) == 1 else None

    with pytest.raises(Declined):
        sign(replace(context, ask=ask), alice)
    assert (asked, card.presented) == ([3, 1], [])


def test_a_pin_never_goes_to_a_card_that_it_was_not_typed_for(context, alice, desk, card):
    spare = desk.insert(reader="Second reader")
    spare.data, spare.keys, spare.pins[0x81] = card.data, card.keys, b"another"

    def ask(question):
        desk.remove()
        return Answer("another" if question.pin.aid[10:14] == spare.serial else "123456")

    sign(replace(context, ask=ask), alice)
    assert (card.presented, spare.presented) == ([], [b"another"])


def test_a_remembered_pin_costs_one_try_at_most(context, alice, card):
    user, asked = recording(context, "123456", remember=True)
    sign(user, alice)
    sign(user, alice)
    assert len(asked) == 1
    card.pins[0x81] = b"changed elsewhere"
    for _ in range(2):
        with pytest.raises(Declined):
            sign(user, alice)
        assert card.tries[0x81] in (2, 3)
        card.tries[0x81] = 3
    assert card.presented == [b"123456"] * 3


def test_forgetting_passphrases_forgets_the_pin(context, alice):
    sign(recording(context, "123456", remember=True)[0], alice)
    forget_passphrases(context)
    with pytest.raises(Declined):
        sign(context, alice)


def test_a_factory_pin_is_warned_of_and_refused_as_a_new_one(context, alice):
    warnings = []
    sign(replace(knowing(context), on_warning=warnings.append), alice)
    assert ["from the factory" in each for each in warnings] == [True]
    with pytest.raises(CardError, match="everyone knows"):
        managing.change_pin(knowing(context), seen(context), Pin.USER, "12345678")


def _hashed(salt, pin):
    return hashlib.sha256(((salt + pin) * 100_000)[:100_000]).digest()


@pytest.mark.parametrize("has_own_salts", [True, False])
def test_every_pin_is_hashed_as_the_card_asks(context, alice, card, has_own_salts):
    user, code, admin = (b"U" * 8, b"R" * 8, b"A" * 8) if has_own_salts else [b"U" * 8] * 3
    kdf = tlv(0x81, b"\3") + tlv(0x82, b"\x08") + tlv(0x83, (100_000).to_bytes(4)) + tlv(0x84, user)
    card.data[0xF9] = kdf + (tlv(0x85, code) + tlv(0x86, admin)) * has_own_salts
    card.pins |= {0x81: _hashed(user, b"123456"), 0x83: _hashed(admin, b"12345678")}
    sign(knowing(context), alice)
    managing.change_pin(knowing(context), seen(context), Pin.RESET_CODE, "the code")
    managing.unblock_pin(answering(context, "the code"), seen(context), Pin.RESET_CODE, "new pin")
    managing.change_pin(knowing(context), seen(context), Pin.ADMIN, "new admin")
    wanted = _hashed(user, b"new pin"), _hashed(code, b"the code"), _hashed(admin, b"new admin")
    assert tuple(card.pins.values()) == wanted


@pytest.mark.parametrize("kdf", [tlv(0x81, b"\4"), tlv(0x81, b"\3") + tlv(0x82, b"\x08")])
def test_no_pin_is_sent_under_a_kdf_that_is_unknown(context, alice, card, kdf):
    card.data[0xF9] = kdf
    with pytest.raises(CardError, match="unknown way"):
        sign(knowing(context), alice)
    assert card.presented == []


@pytest.mark.parametrize(
    ("status", "means_none"), [("9000", True), ("6A88", True), ("6F00", False)]
)
def test_an_empty_kdf_is_none_and_an_unreadable_one_is_not(
    context, alice, card, status, means_none
):
    answer = card.process_apdu
    card.process_apdu = lambda a: bytes.fromhex(status) if a[1:4] == b"\xca\0\xf9" else answer(a)
    with suppress(Declined):
        sign(knowing(context), alice)
    assert card.presented == [b"123456"] * means_none


def test_an_old_pin_with_a_character_too_many_does_not_spoil_the_new_one(context, card):
    managing.change_pin(answering(context, "1234567", "123456"), seen(context), Pin.USER, "new pin")
    assert card.pins[0x81] == b"new pin"
    managing.change_pin(knowing(context), seen(context), Pin.RESET_CODE, "the code")
    user = answering(context, "the code!", "the code")
    managing.unblock_pin(user, seen(context), Pin.RESET_CODE, "newer pin")
    assert card.pins[0x81] == b"newer pin"


def test_the_admin_unblocks_and_changes_the_settings(context, card):
    card.tries[0x81] = 0
    managing.unblock_pin(knowing(context), seen(context), Pin.ADMIN, "new pin")
    assert (card.pins[0x81], card.tries[0x81]) == (b"new pin", 3)
    settings = managing.CardSettings("Zoë Doe", "https://example.org/k", {Slot.DECRYPTION: True})
    managing.change_settings(knowing(context), seen(context), settings)
    assert [card.data[tag] for tag in (0x5B, 0xD6, 0xD7)] == [b"Zo\xeb<Doe", b"\0\x20", b"\1\x20"]
    assert (seen(context).name, seen(context).url) == (settings.name, settings.url)


@pytest.mark.parametrize("model", [YUBIKEY, replace(YUBIKEY, terminated=0x6985), NITROKEY])
def test_a_factory_reset_needs_no_pin_and_survives_being_cut_short(context, desk, model):
    card = desk.insert(model)
    card.data[0x5B], card.pins[0x83] = b"Doe<<Jane", b"forgotten"
    assert seen(context).name == "Jane Doe"
    managing.factory_reset(context, seen(context))
    assert (card.data[0x5B], card.pins[0x83], card.tries[0x81]) == (b"", b"12345678", 3)
    card.is_terminated = True
    assert seen(context).tries[Pin.ADMIN] == 3


def test_a_card_that_cannot_be_reset_keeps_its_tries(context, desk):
    card = desk.insert(replace(YUBIKEY, life_cycle=0))
    with pytest.raises(CardError, match="cannot be reset"):
        managing.factory_reset(context, seen(context))
    assert card.presented == []


def test_a_reset_spares_keys_that_were_not_shown(context, card):
    shown = seen(context)
    card.data[0xC8] = b"\1" * 20
    with pytest.raises(CardError, match="no longer those shown"):
        managing.factory_reset(context, shown)
    assert card.presented == []
