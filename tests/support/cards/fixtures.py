"""Readers for tests: `desk` stands in for the PC/SC library, and `pcscd` is the real one."""

from dataclasses import replace

import pytest

from pgpgui.cards import access, readers
from pgpgui.cards.pins import Pin
from pgpgui.operations.backup.backing_up import back_up_plain
from pgpgui.operations.cards import moving
from pgpgui.operations.cards.managing import survey
from pgpgui.operations.context import Answer
from pgpgui.system.files import Target
from tests.support.cards import service
from tests.support.cards.simulated import ADMIN, PIN, YUBIKEY, SimulatedCard
from tests.support.peers import need_file, need_program


class Desk:
    """Two readers, with the functions and result codes of pyscard's `scard`."""

    def __init__(self):
        self.cards = {"First reader": None, "Second reader": None}
        self.is_held_elsewhere, self.protocol, self.connections = False, 2, 0

    def insert(self, card=YUBIKEY, reader="First reader"):
        self.cards[reader] = card if hasattr(card, "process_apdu") else SimulatedCard(card)
        self.cards[reader].reset()
        return self.cards[reader]

    def remove(self, reader="First reader"):
        self.cards[reader] = None

    def SCardEstablishContext(self, _scope):
        return 0, 1

    def SCardReleaseContext(self, _context):
        return 0

    def SCardListReaders(self, _context, _groups):
        return 0, list(self.cards)

    def SCardConnect(self, _context, reader, _sharing, _protocols):
        if self.cards[reader] is None or self.is_held_elsewhere:
            return 0x8010000B if self.cards[reader] else 0x8010000C, 0, 0
        self.connections += 1
        return 0, self.cards[reader], self.protocol

    def SCardBeginTransaction(self, _card):
        return 0

    def SCardDisconnect(self, card, disposition):
        self.connections -= 1
        if disposition:
            card.reset()
        return 0

    def SCardTransmit(self, card, _protocol, command):
        reply = card.process_apdu(bytes(command))
        return (0, list(reply)) if card in self.cards.values() else (0x80100069, [])


@pytest.fixture
def desk(monkeypatch):
    made = Desk()
    monkeypatch.setattr(readers, "library", lambda: made)
    monkeypatch.setattr(access, "_POLL_SECONDS", 0.01)
    yield made
    assert made.connections == 0, "a card is still held"


@pytest.fixture
def pcscd(monkeypatch):
    for program in ("pcscd", "ip", "unshare"):
        need_program(program)
    need_file(service.DRIVER)
    if not service.Service.is_possible():
        pytest.skip("this system allows no private namespaces")
    made = service.Service()
    monkeypatch.delenv("PGPGUI_NO_CARDS")
    yield made
    made.close()


def knowing(context, passphrase="", **pins):
    """A user who knows the factory's PINs, or those named `user`, `admin` and `reset_code`."""
    known = {Pin.USER: PIN, Pin.ADMIN: ADMIN} | {Pin[k.upper()]: v for k, v in pins.items()}

    def ask(question):
        if not question.is_retry:
            return Answer(known[question.pin.pin] if question.pin else passphrase)
        return None

    return replace(context, ask=ask)


def seen(context, index=0):
    return survey(context).cards[index]


def copy_to_card(context, fingerprint, index=0):
    """After a backup beside the keyring."""
    backup = Target(context.keyring.home.parent / "backup.asc", overwrite=True)
    back_up_plain(context, backup, [fingerprint])
    plan = moving.plan_move(context, fingerprint)
    return moving.copy_to_card(context, plan, seen(context, index))


def move_to_card(context, fingerprint):
    moving.remove_from_computer(context, copy_to_card(context, fingerprint))
    return fingerprint
