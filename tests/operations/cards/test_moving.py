import json
import os
from contextlib import nullcontext
from dataclasses import replace

import pytest

from pgpgui.cards.errors import CardError
from pgpgui.cards.state import Slot
from pgpgui.openpgp.cert.edit.subkeys import add_subkey
from pgpgui.openpgp.cert.generate import Profile
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.operations.backup.backing_up import back_up, back_up_on_paper, back_up_plain
from pgpgui.operations.cards import moving
from pgpgui.operations.cards.generating import NewCardKey, generate_on_card
from pgpgui.operations.context import Answer, Declined
from pgpgui.operations.keys.creating import NewKey, create_key
from pgpgui.operations.keys.editing import edit_key
from pgpgui.operations.keys.exporting import export_keys, export_to_file
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.messages.decrypting import open_message
from pgpgui.operations.messages.signing import clearsign_text
from pgpgui.store.fields import BACKED_UP, REVOCATION_CERTIFICATE
from pgpgui.system.files import FileProblem, Target
from tests.support.cards.fixtures import copy_to_card, knowing, move_to_card, seen
from tests.support.cards.simulated import GNUK, NITROKEY, VERSION_2, YUBIKEY
from tests.support.keyrings import python, secret_pieces, traces
from tests.support.peers import run, status
from tests.support.product import own_key


def test_the_secret_leaves_no_trace_and_the_backup_brings_it_back(context, card, scratch_home):
    own = own_key(context, passphrase="mine")
    before = context.keyring.get(own)
    move_to_card(knowing(context, "mine"), own)
    assert not traces(context.keyring.home, secret_pieces(before))
    import_keys(context, [scratch_home / "backup.asc"])
    assert context.keyring.get(own).secret_material == before.secret_material


@pytest.mark.parametrize("age", [None, 2 * 86400])
def test_nothing_is_copied_without_a_fresh_backup(context, card, age):
    own = own_key(context)
    with context.keyring.writing() as store:
        store.set_mark(own, BACKED_UP, age and context.now() - age)
    with pytest.raises(CardError, match="Back up"):
        moving.copy_to_card(knowing(context), moving.plan_move(context, own), seen(context))
    assert card.presented == []


def test_a_backup_of_stubs_does_not_pass_for_one_of_the_key(context, alice, tmp_path):
    later = replace(context, clock=lambda: 4e9)
    back_up_plain(later, Target(tmp_path / "stubs.asc"), [alice])
    with context.keyring.reading() as store:
        assert store.mark(alice, BACKED_UP) < 4e9


def test_each_slot_gets_the_newest_key_and_the_rest_stays(context, card):
    own = own_key(context)
    for offset, flags in enumerate((KeyFlags.SIGN, KeyFlags.ENCRYPT, KeyFlags.AUTHENTICATE), 1):
        later = replace(context, clock=lambda offset=offset: context.now() + offset)
        edit_key(later, own, lambda edit, flags=flags: add_subkey(edit, flags, None))
    user = replace(knowing(context), clock=lambda: context.now() + 9)
    move_to_card(user, own)
    keys = sorted(user.view(own).keys, key=lambda key: key.public.created)
    assert [key.has_real_secret for key in keys] == [True, True, False, False, False]
    assert seen(context).fingerprints == [key.public.hex for key in keys[2:]]


@pytest.mark.parametrize(
    ("profile", "reason"),
    [
        (Profile(6, "Curve25519"), "version 4"),
        (Profile(6, "ML-DSA-65, ML-KEM-768"), "post-quantum"),
        (Profile(4, "Ed448, X448"), "cannot hold Ed448"),
    ],
)
def test_kinds_that_cards_cannot_hold_are_refused_with_the_reason(context, profile, reason):
    own = create_key(context, NewKey("Alice", "", "", None, profile))
    with pytest.raises(CardError, match=reason):
        moving.plan_move(context, own)


def test_a_card_keeps_its_keys_where_the_move_cannot_succeed(context, desk):
    card, user = desk.insert(VERSION_2), knowing(context)
    move_to_card(user, create_key(context, NewKey("Old", "", "", None, Profile(4, "RSA 2048"))))
    keys, own = list(card.keys), own_key(context)
    with pytest.raises(CardError, match="cannot hold Ed25519"):
        copy_to_card(user, own)
    other = create_key(context, NewKey("New", "", "", None, Profile(4, "RSA 2048")))
    with pytest.raises(Declined):
        copy_to_card(knowing(context, user="a wrong pin"), other)
    assert card.keys == keys


def test_a_slot_that_was_filled_since_it_was_shown_is_not_overwritten(context, card):
    shown, user, own = seen(context), knowing(context), own_key(context)
    move_to_card(user, own_key(context, "Other"))
    keys = list(card.keys)
    back_up_plain(context, Target(context.keyring.home.parent / "own.asc"), [own])
    with pytest.raises(CardError, match="no longer those shown"):
        moving.copy_to_card(user, moving.plan_move(context, own), shown)
    assert card.keys == keys


@pytest.mark.parametrize("slot", [0, 1])
def test_a_card_that_took_the_wrong_secret_fails_the_test(context, card, slot):
    def spoil(instruction):
        if instruction == 0x2A:
            card.keys[slot] = others[slot]

    copy_to_card(knowing(context), own_key(context, "Other"))
    others, card.before = list(card.keys), spoil
    with pytest.raises(CardError, match="failed its test"):
        copy_to_card(knowing(context), own_key(context))


def test_the_touch_policy_outlasts_a_new_key(context, card):
    card.data[0xD6] = b"\1\x20"
    copy_to_card(knowing(context), own_key(context))
    assert [held.needs_touch for held in seen(context).slots.values()] == [True, False, False]


_KILLED_AT_EACH_STEP = """
import itertools, json, os, pathlib, shutil, signal, sqlite3
from pgpgui.cards import readers
from pgpgui.openpgp.cert.parse import read_certs
from tests.support.cards.fixtures import Desk, knowing, move_to_card
from tests.support.keyrings import context_in

home, folder, own = pathlib.Path(sys.argv[1]), pathlib.Path(sys.argv[2]), sys.argv[3]
secrets, connect = context_in(home).keyring.get(own).secret_material, sqlite3.connect

def move(context, last):
    desk, steps = Desk(), itertools.count()
    readers.library, card = lambda: desk, desk.insert()

    def step(what):
        if what == 0x2A:
            with open(context.keyring.home.parent / "used", "a") as log:
                log.write(".")
        is_reading = what == 0xCA or str(what).startswith(("SELECT", "PRAGMA"))
        if not is_reading and next(steps) == last:
            os.kill(os.getpid(), signal.SIGKILL)

    def traced(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(step)
        return connection

    card.before, sqlite3.connect = step, traced
    move_to_card(knowing(context), own)
    os._exit(0)

for last in itertools.count():
    place = folder / str(last)
    context = context_in(shutil.copytree(home, place / "keyring"))
    code = os.waitpid(os.fork() or move(context, last), 0)[1]
    with context.keyring.reading(check=True) as store:
        here = store.get(own).secret_material
    if here == secrets:
        outcome = "here"
    else:
        (saved,) = read_certs([(place / "backup.asc").read_bytes()])
        is_safe = not here and saved.secret_material == secrets
        outcome = "moved" if is_safe and (place / "used").read_text() == ".." else "lost"
    print(json.dumps([code, outcome]))
    if code != signal.SIGKILL:
        break
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_being_killed_at_any_step_of_a_move_loses_no_secret(context, tmp_path):
    done = run(*python(_KILLED_AT_EACH_STEP, context.keyring.home, tmp_path, own_key(context)))
    *killed, finished = map(json.loads, done.stdout.splitlines())
    assert finished == [0, "moved"]
    assert len(killed) > 30
    assert {outcome for _, outcome in killed} == {"here"}


@pytest.mark.parametrize(
    ("model", "family"),
    [(YUBIKEY, "Curve25519"), (NITROKEY, "NIST P-384"), (VERSION_2, "RSA 2048")],
)
def test_gnupg_accepts_a_key_that_was_made_on_a_card(context, desk, gpg, model, family):
    desk.insert(model)
    user = knowing(context)
    own = generate_on_card(user, seen(context), NewCardKey("Alice", "", None, family))
    assert seen(context).slots[Slot.SIGNATURE].fingerprint == own
    gpg.add(export_keys(context, [own]))
    text = clearsign_text(user, own, "hello").text
    assert status(gpg("--verify", data=text))["VALIDSIG"][0] == own
    message = gpg("--trust-model", "always", "-er", own, data="secret").stdout
    assert open_message(user, [message]).content == b"secret"
    with context.keyring.reading() as store:
        assert store.mark(own, REVOCATION_CERTIFICATE)
        assert not store.proved(store.get(own))


@pytest.mark.parametrize("is_generated", [False, True])
def test_a_gnuk_keeps_its_pin_through_new_keys(context, desk, is_generated):
    card, user = desk.insert(GNUK), knowing(context, user="my own pin")
    card.pins[0x81] = b"my own pin"
    if is_generated:
        generate_on_card(user, seen(context), NewCardKey("Alice", "", None, "Curve25519"))
    else:
        copy_to_card(user, own_key(context))
    assert (card.pins[0x81], card.tries[0x81]) == (b"my own pin", 3)


@pytest.mark.parametrize(
    ("firmware", "family", "is_sound"),
    [
        ("040206", "RSA 2048", False),
        ("040304", "RSA 4096", False),
        ("040305", "RSA 2048", True),
        ("040304", "NIST P-256", True),
    ],
)
def test_a_yubikey_with_roca_makes_no_rsa_key(context, desk, firmware, family, is_sound):
    card = desk.insert(replace(YUBIKEY, firmware=bytes.fromhex(firmware)))
    with nullcontext() if is_sound else pytest.raises(CardError, match="can be broken"):
        generate_on_card(knowing(context), seen(context), NewCardKey("Alice", "", None, family))
    assert any(card.keys) == is_sound


def test_a_key_stays_here_if_the_card_cannot_do_all_that_it_does(context, card, gpg):
    made = gpg("--quick-generate-key", "Alice", "rsa2048", "sign,encr", passphrase="")
    own = status(made)["KEY_CREATED"][1]
    old = gpg("--trust-model", "always", "-er", own, data="old mail").stdout
    gpg("--quick-add-key", own, "cv25519", "encr", passphrase="")
    import_keys(context, [gpg.export(own, secret=True)])
    move_to_card(knowing(context), own)
    assert open_message(knowing(context), [old]).content == b"old mail"
    assert [key.has_real_secret for key in context.view(own).keys] == [True, False]


class _Keychain(dict):
    put = dict.__setitem__

    def is_available(self):
        return True

    def delete(self, name):
        return bool(self.pop(name))


def test_the_keychain_keeps_the_passphrase_that_the_backup_needs(context, card):
    own = own_key(context, passphrase="never learnt")
    context = replace(context, keychain=_Keychain())
    keep = Answer("never learnt", keep_in_keychain=True)
    clearsign_text(replace(context, ask=lambda _: keep), own, "hello")
    move_to_card(knowing(context), own)
    assert context.keychain == {own: "never learnt"}


def test_a_gnuk_that_has_lost_its_admin_pin_too_says_so_and_costs_no_try(context, desk):
    def forget_admin(instruction):
        if instruction == 0x2C:
            card.verified.clear()

    card, pin = desk.insert(GNUK), "one for both"
    card.pins, card.before = {0x81: pin.encode(), 0x83: pin.encode()}, forget_admin
    with pytest.raises(CardError, match="PINs from the factory"):
        copy_to_card(knowing(context, user=pin, admin=pin), own_key(context))
    assert (card.tries[0x81], card.tries[0x83]) == (3, 3)


@pytest.mark.parametrize(
    "save",
    [
        lambda context, target, own: back_up(context, target, "password"),
        lambda context, target, own: back_up_plain(context, target, [own]),
        lambda context, target, own: back_up_on_paper(context, target, own, lambda _: b"paper"),
        lambda context, target, own: export_to_file(context, [own], target, secret=True),
    ],
)
def test_a_backup_of_stubs_replaces_no_file(context, alice, scratch_home, save):
    path = scratch_home / "backup.asc"
    whole = path.read_bytes()
    with pytest.raises(FileProblem, match="another name"):
        save(context, Target(path, overwrite=True), alice)
    assert path.read_bytes() == whole
