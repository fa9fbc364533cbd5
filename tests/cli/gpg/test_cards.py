"""A simulated card behind the real pcscd, with no window open."""

from pathlib import Path

import pytest

from tests.support.cards.fixtures import knowing, move_to_card
from tests.support.cards.simulated import SimulatedCard
from tests.support.product import BIN, own_key
from tests.support.terminal import Terminal

GIVEN = "--batch", "--pinentry-mode=loopback", "--passphrase-file=pin"


@pytest.fixture
def card(context, pcscd):
    card = pcscd.insert(SimulatedCard())
    move_to_card(knowing(context), own_key(context))
    card.presented.clear()
    return card


def test_a_script_signs_and_decrypts_and_cannot_block_the_card(card, ours, pcscd):
    Path("pin").write_text("123456\n")
    message = ours(*GIVEN, "-ser", "alice", data=b"secret").stdout
    assert ours(*GIVEN, "-d", data=message).stdout == b"secret"
    assert ours("-K", "--with-colons").stdout.split(b":")[14].startswith(b"D276000124")
    card.presented.clear()
    Path("pin").write_text("654321\n")
    assert "2 tries are left" in ours(*GIVEN, "-b", code=2).said
    assert "last try" in ours(*GIVEN, "-d", data=message, code=2).said
    assert "no PIN was sent" in ours(*GIVEN, "-b", code=2).said
    assert card.presented == [b"654321"] * 2
    pcscd.remove()
    assert "Insert your card" in ours(*GIVEN, "-b", code=2).said
    assert "Insert your card" in ours("-b", code=2).said  # There is no screen to wait on.


def test_the_terminal_asks_for_the_card_and_its_pin(card, ours, pcscd):
    Path("f").write_text("text")
    pcscd.remove()
    with Terminal(BIN / "pgpgui-gpg", "-b", "f") as terminal:
        terminal.wait_for("Insert your card")
        pcscd.insert(card)
        terminal.answer("PIN:", "654321")
        terminal.answer("PIN:", "123456")
        assert terminal.process.wait() == 0
        assert "2 tries are left" in terminal.screen()
    assert card.presented == [b"654321", b"123456"]
    ours("--verify", "f.sig", "f")
