"""Through the real pcscd, with GnuPG's scdaemon on the same card."""

import logging
from dataclasses import replace

import pytest

from pgpgui.cards import readers
from pgpgui.cards.errors import Busy
from pgpgui.cards.pins import Pin
from pgpgui.openpgp.cert.generate import Profile
from pgpgui.operations.card_holder import release_from_gnupg
from pgpgui.operations.cards import managing
from pgpgui.operations.cards.generating import NewCardKey, generate_on_card
from pgpgui.operations.exchange.from_gnupg import move_in, read_home
from pgpgui.operations.keys.creating import NewKey, create_key
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.messages.decrypting import open_message
from pgpgui.operations.messages.signing import clearsign_text
from tests.support.cards.fixtures import knowing, move_to_card, seen
from tests.support.cards.simulated import NITROKEY, VERSION_2, SimulatedCard
from tests.support.peers import need_file, run, status
from tests.support.product import answering

_PINENTRY = """#!/bin/sh
echo OK
while read -r word rest; do
    [ "$word" = SETDESC ] && case $rest in *Admin*) pin=12345678 ;; *) pin=123456 ;; esac
    [ "$word" = GETPIN ] && echo "D $pin"
    echo OK
done
"""


@pytest.fixture
def gnupg(gpg, pcscd, monkeypatch):
    """With its own USB driver off, scdaemon reaches nothing but this test's service."""
    need_file("/usr/lib/gnupg/scdaemon")
    (gpg.home / "pinentry").write_text(_PINENTRY)
    (gpg.home / "pinentry").chmod(0o700)
    (gpg.home / "scdaemon.conf").write_text("disable-ccid\n")
    (gpg.home / "gpg-agent.conf").write_text(f"pinentry-program {gpg.home}/pinentry\n")
    monkeypatch.setenv("GNUPGHOME", str(gpg.home))
    return gpg


def by_menu(gpg, answers, *arguments):
    options = "--homedir", gpg.home, "--no-tty", "--pinentry-mode", "ask", "--command-fd", "0"
    run(gpg.program, *options, *arguments, data="\n".join(answers.split(",")) + "\n")


def patient(context):
    """Takes the card from GnuPG, as a click on the offer would."""

    def waiting(what):
        if what and isinstance(what.obstacle, Busy):
            release_from_gnupg(context)
        return True

    return replace(knowing(context), waiting=waiting)


def works_here(context, gpg, own):
    text = clearsign_text(patient(context), own, "hello").text
    assert status(gpg("--verify", data=text))["VALIDSIG"][0] == own
    message = gpg("--trust-model", "always", "-er", own, data="secret").stdout
    assert open_message(patient(context), [message]).content == b"secret"


@pytest.mark.parametrize(
    ("model", "family"),
    [(NITROKEY, "Curve25519"), (NITROKEY, "NIST P-256"), (VERSION_2, "RSA 2048")],
)
def test_gnupg_uses_a_key_that_we_moved(context, pcscd, gnupg, model, family):
    card = pcscd.insert(SimulatedCard(model))
    own = create_key(context, NewKey("Alice", "", "", None, Profile(4, family)))
    gnupg.add(export_keys(context, [move_to_card(knowing(context), own)]))
    gnupg("--card-status")
    options = "--trust-model", "always", "--digest-algo", "SHA256", "-ser", own
    message = gnupg(*options, data="hello", passphrase="123456").stdout
    opened = gnupg("--decrypt", data=message, passphrase="123456")
    assert (opened.stdout, status(opened)["VALIDSIG"][0]) == (b"hello", own)
    assert card.signatures == 2
    assert Busy in map(type, managing.survey(context).readers.values())
    works_here(context, gnupg, own)


def test_we_use_a_key_that_gnupg_moved_under_its_kdf(context, pcscd, gnupg, commands, tmp_path):
    card = pcscd.insert(SimulatedCard(NITROKEY))
    own = gnupg.generate("Alice <alice@example.org>")
    by_menu(gnupg, "admin,kdf-setup,quit", "--card-edit")
    by_menu(gnupg, "keytocard,y,1,key 1,keytocard,2,save", "--edit-key", own)
    assert len(card.pins[0x81]) == 32
    (tmp_path / "stubs").write_bytes(gnupg.export(own, secret=True))
    move_in(context, read_home(context, gnupg.home))
    assert all(key.is_on_card for key in context.view(own).keys)
    works_here(context, gnupg, own)
    pin = "--with-key-password", "@ENV:PIN"
    signed = commands.sop("inline-sign", *pin, tmp_path / "stubs", data="hi", env={"PIN": "123456"})
    assert gnupg("--decrypt", data=signed.stdout).stdout == b"hi"
    assert card.signatures == 2


@pytest.mark.parametrize("library", ["pgpgui.cards.pcsclite", "smartcard.scard"])
def test_an_independent_card_through_either_library(
    context, pcscd, gpg, tmp_path, monkeypatch, library
):
    # pyscard has no wheel for Linux, so it is here only if someone has built it.
    scard = pytest.importorskip(library)
    monkeypatch.setattr(readers, "library", lambda: scard)
    monkeypatch.setattr(logging, "basicConfig", lambda **_: None)  # jcecard would log the PINs.
    from jcecard.main import OpenPGPCard

    card = OpenPGPCard(storage_path=tmp_path)
    card.reset = card.power_off  # Its own keeps the PINs verified, as no real card does.
    pcscd.insert(card)
    request = NewCardKey("Alice", "", None, "RSA 2048")
    own = generate_on_card(knowing(context), seen(context), request)
    gpg.add(export_keys(context, [own]))
    before = card.card_state.signature_counter
    works_here(context, gpg, own)
    assert seen(context).signatures == card.card_state.signature_counter == before + 1
    managing.change_pin(answering(context, "wrong!", "123456"), seen(context), Pin.USER, "new pin")
    managing.change_pin(knowing(context), seen(context), Pin.RESET_CODE, "the code")
    managing.unblock_pin(answering(context, "the code"), seen(context), Pin.RESET_CODE, "newer pin")
    assert clearsign_text(answering(context, "newer pin"), own, "hello").text
    managing.factory_reset(context, seen(context))
    assert seen(context).fingerprints == []
