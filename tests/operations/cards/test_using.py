from dataclasses import replace
from types import SimpleNamespace

import pytest

from pgpgui.cards.errors import Busy, CardError, NoCard, NoService, Removed
from pgpgui.openpgp.cert.edit.expiry import set_expiry
from pgpgui.openpgp.cert.edit.subkeys import add_subkey
from pgpgui.openpgp.cert.generate import Profile, bind_subkey
from pgpgui.openpgp.errors import CannotDecrypt, DecryptionFailed, NoSecretKey
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.operations.card_stubs import add_stubs
from pgpgui.operations.cards.managing import survey
from pgpgui.operations.context import Answer, Declined, Need
from pgpgui.operations.keys.creating import NewKey, create_key
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.editing import edit_key
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.messages.decrypting import open_message
from pgpgui.operations.messages.signing import Sign, Style, clearsign_text, sign_files
from tests.support.cards.fixtures import copy_to_card, knowing, move_to_card, seen
from tests.support.cards.simulated import NITROKEY, VERSION_2, YUBIKEY, SimulatedCard
from tests.support.keyrings import add_name, confirm
from tests.support.peers import status
from tests.support.product import answering, introduce, own_key


def encrypted(gpg, *options):
    return gpg("--trust-model", "always", *options, "--encrypt", data="secret").stdout


def signed(context, fingerprint):
    return clearsign_text(context, fingerprint, "hello").text


@pytest.mark.parametrize(
    ("model", "family", "protocol"),
    [
        (YUBIKEY, "Curve25519", 2),
        (YUBIKEY, "RSA 4096", 2),
        (YUBIKEY, "NIST P-384", 2),
        (YUBIKEY, "brainpoolP512r1", 2),
        (NITROKEY, "Curve25519", 2),
        (NITROKEY, "RSA 3072", 1),
        (NITROKEY, "NIST P-256", 2),
        (NITROKEY, "NIST P-521", 2),
        (NITROKEY, "brainpoolP256r1", 2),
        (NITROKEY, "brainpoolP384r1", 2),
        (VERSION_2, "RSA 2048", 2),
    ],
)
def test_gnupg_accepts_what_a_card_signs_and_the_card_opens_its_message(
    context, desk, gpg, model, family, protocol
):
    card, desk.protocol, user = desk.insert(model), protocol, knowing(context)
    own = create_key(context, NewKey("Alice", "", "", None, Profile(4, family)))
    gpg.add(export_keys(context, [move_to_card(user, own)]))
    assert not context.keyring.get(own).secret_material
    assert status(gpg("--verify", data=signed(user, own)))["VALIDSIG"][0] == own
    assert card.signatures == 2  # The first was the move's test.
    assert open_message(user, [encrypted(gpg, "-r", own)]).content == b"secret"
    assert not card.verified, "another program could use the card without its PIN"


def test_a_card_edits_its_key_and_certifies(context, alice, card, gpg):
    user, bob = knowing(context), introduce(context, gpg)
    add_name(user, alice, "Alice <alice@work.example>")
    edit_key(user, alice, lambda edit: set_expiry(edit, 4_000_000_000))
    confirm(user, alice, bob, "Bob", local=False)
    gpg.add(export_keys(context, [alice, bob]))
    records = gpg.colons("--check-sigs")
    assert "Alice <alice@work.example>" in [each[9] for each in records if each[0] == "uid"]
    assert "4000000000" in [each[6] for each in records if each[0] == "pub"]
    on_bob = [each for each in gpg.colons("--check-sigs", bob) if each[0] == "sig"]
    assert ["!", alice[-16:]] in [[each[1], each[4]] for each in on_bob]


def test_a_new_subkey_is_not_left_open_beside_a_card(context, alice):
    def ask(question):
        return Answer("chosen" if question.need is Need.PROTECT else "123456")

    edit_key(replace(context, ask=ask), alice, lambda edit: add_subkey(edit, KeyFlags.SIGN, None))
    (secret,) = context.keyring.get(alice).secret_material
    assert secret.is_protected
    assert secret.unlock(b"chosen").public == secret.public


def test_a_spare_card_in_another_reader_just_works(context, desk, gpg):
    user, own = knowing(context), own_key(context)
    spare = desk.insert(NITROKEY)
    copy_to_card(user, own)
    desk.insert()
    move_to_card(user, own)
    desk.insert(YUBIKEY)  # An empty one.
    desk.insert(spare, "Second reader")
    signed(user, own)
    assert spare.signatures == 2


def test_the_public_key_is_enough_to_decrypt(context, alice, desk, card, gpg):
    gpg.add(export_keys(context, [alice]))
    delete_keys(context, [alice], secret=True, keep_public=True)
    desk.remove()
    with pytest.raises(NoSecretKey):
        open_message(knowing(context), [encrypted(gpg, "-r", alice)])
    desk.insert(card)
    assert open_message(knowing(context), [encrypted(gpg, "-r", alice)]).content == b"secret"
    assert context.view(alice).primary.is_on_card


def test_a_hidden_recipient_is_tried_and_a_password_follows_an_absent_card(
    context, alice, desk, gpg
):
    gpg.add(export_keys(context, [alice]))
    assert open_message(knowing(context), [encrypted(gpg, "-R", alice)]).content == b"secret"
    both = gpg("--trust-model", "always", "-r", alice, "-ec", data="both", passphrase="pw").stdout
    desk.remove()
    assert open_message(answering(context, "pw"), [both]).content == b"both"


def test_bad_padding_looks_like_any_other_failure(context, desk, gpg):
    desk.insert()
    own = move_to_card(knowing(context), own_key(context, profile="rfc4880"))
    gpg.add(export_keys(context, [own]))
    message = bytearray(encrypted(gpg, "-r", own))
    message[100] ^= 1
    with pytest.raises(DecryptionFailed):
        open_message(knowing(context), [bytes(message)])


def test_it_says_what_it_waits_for_and_goes_on_by_itself(context, alice, desk, card):
    steps = [
        lambda: desk.insert(SimulatedCard()),
        lambda: (desk.insert(card), setattr(desk, "is_held_elsewhere", True)),
        lambda: setattr(desk, "is_held_elsewhere", False),
        lambda: None,
    ]
    shown = []

    def waiting(what):
        if what:
            shown.append(type(what.obstacle))
            steps.pop(0)()
        return True

    card.data[0xD6] = b"\1\x20"
    desk.remove()
    signed(replace(knowing(context), waiting=waiting), alice)
    assert shown == [NoCard, CardError, Busy, type(None)]  # The last asks for a touch.


def test_a_touch_that_never_comes_is_named(context, alice, card):
    card.data[0xD6], card.touch = b"\1\x20", lambda: False
    with pytest.raises(CardError, match="not touched in time"):
        signed(knowing(context), alice)


def test_pulling_the_card_out_leaves_no_output(context, alice, desk, card, tmp_path):
    source = tmp_path / "report"
    source.write_bytes(bytes(1 << 20))
    card.before = lambda instruction: instruction == 0x2A and desk.remove()
    (result,) = sign_files(knowing(context), Sign(alice, Style.INLINE), [source])
    assert isinstance(result.outcome, Removed)
    assert list(tmp_path.iterdir()) == [source]


def test_without_a_service_it_says_so(context, alice, monkeypatch):
    def absent():
        raise NoService

    monkeypatch.setattr("pgpgui.cards.readers.library", absent)
    with pytest.raises(Declined, match="pcscd"):
        signed(knowing(context), alice)


def test_a_pin_that_is_refused_with_an_odd_status_is_sent_once(context, alice, card, gpg):
    gpg.add(export_keys(context, [alice]))
    message = encrypted(gpg, "-R", alice)
    _, size = message[:2]
    card.model, user = replace(YUBIKEY, wrong_pin=0x6A80), knowing(context, user="a wrong pin")
    with pytest.raises(CannotDecrypt, match="6A80"):
        open_message(user, [message[: 2 + size] * 2 + message])
    assert card.presented == [b"a wrong pin"]


def _adopting(context, keys):
    """A stranger's public key, which has bound these as subkeys."""
    name = own_key(context, "Mallory")
    cert = context.keyring.get(name)
    primary = cert.secret_for(cert.key).unlock()
    for key in keys:
        cert = bind_subkey(cert, primary, SimpleNamespace(public=key), KeyFlags.ENCRYPT, None)
    delete_keys(context, [name], secret=True)
    import_keys(context, [bytes(cert.without_secrets())])
    return name


@pytest.mark.parametrize("has_signing_subkey", [False, True])
@pytest.mark.parametrize("is_here", [True, False])
def test_a_stranger_who_binds_the_keys_on_a_card_does_not_become_its_owner(
    context, card, has_signing_subkey, is_here
):
    own = own_key(context)
    if has_signing_subkey:
        edit_key(context, own, lambda edit: add_subkey(edit, KeyFlags.SIGN, None))
    keys = context.keyring.get(move_to_card(knowing(context), own)).keys
    delete_keys(context, [own], secret=True, keep_public=is_here)
    _adopting(context, keys)
    add_stubs(context, seen(context))
    with context.keyring.reading() as store:
        assert store.secret_fingerprints() == [own] * is_here
    assert list(survey(context).owners.values()) == [own, own] * is_here


@pytest.mark.parametrize("is_contested", [False, True])
def test_a_card_that_only_decrypts_belongs_to_a_sole_claimant(context, alice, card, is_contested):
    card.data[0xC7] = bytes(20)
    delete_keys(context, [alice], secret=True, keep_public=True)
    if is_contested:
        _adopting(context, context.keyring.get(alice).keys)
    add_stubs(context, seen(context))
    with context.keyring.reading() as store:
        assert store.secret_fingerprints() == ([] if is_contested else [alice])
