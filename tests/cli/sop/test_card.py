import pytest

from pgpgui.openpgp.cert.edit.subkeys import add_subkey
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.operations.keys.editing import edit_key
from pgpgui.operations.keys.exporting import export_keys
from tests.support.cards.fixtures import knowing, move_to_card
from tests.support.product import own_key
from tests.support.sop import Sop

PIN = "--with-key-password", b"123456\r\n"


@pytest.fixture
def sop(tmp_path):
    return Sop(tmp_path)


@pytest.fixture
def card(desk):
    return desk.insert()


def stubs(context, card, own, passphrase=""):
    move_to_card(knowing(context, passphrase), own)
    card.presented.clear()
    return export_keys(context, [own], secret=True), export_keys(context, [own])


def test_a_key_file_with_stubs_signs_and_decrypts(context, card, sop, gpg):
    key, cert = stubs(context, card, own_key(context))
    gpg.add(cert)
    assert gpg("--decrypt", data=sop("inline-sign", *PIN, key, data=b"hello")).stdout == b"hello"
    message = gpg("--trust-model", "always", "-er", "alice", data="secret").stdout
    assert sop("decrypt", *PIN, key, data=message) == b"secret"
    assert card.presented == [b"123456"] * 2


def test_a_script_cannot_block_the_card(context, card, sop):
    key, cert = stubs(context, card, own_key(context))
    wrong, message = ("--with-key-password", "wröng pin \n".encode()), sop("encrypt", cert)
    assert sop.refusal("sign", key) == sop.refusal("sign", *wrong, *PIN, key) == 67
    assert card.presented == []
    for _ in range(2):
        assert sop.refusal("inline-sign", *wrong, key, data=b"hello") == 67
        assert sop.refusal("decrypt", *wrong, key, data=message) == 67
    assert card.presented == ["wröng pin".encode()] * 2
    assert card.tries[0x81] == 1


def test_an_absent_or_pulled_card_gives_one_line_and_no_output(context, desk, card, sop):
    key, cert = stubs(context, card, own_key(context))
    card.before = lambda instruction: instruction == 0x2A and desk.remove()
    assert sop.refusal("encrypt", "--sign-with", key, *PIN, cert, data=bytes(1 << 20)) == 79
    assert sop.refusal("sign", *PIN, key) == 79
    assert sop.refusal("decrypt", *PIN, key, data=sop("encrypt", cert)) == 29
    assert sop.refusal("certify-userid", *PIN, "--userid", "x", key, data=cert) == 109


def test_a_passphrase_is_not_taken_for_the_pin(context, card, sop):
    own, passphrase = own_key(context, passphrase="mine, and long"), b"mine, and long"
    edit_key(knowing(context, "mine, and long"), own, lambda e: add_subkey(e, KeyFlags.SIGN, None))
    key, cert = stubs(context, card, own, "mine, and long")
    signature = sop("sign", "--with-key-password", passphrase, key)
    assert sop("verify", signature, cert).split()[1].decode() == own
    message = sop("encrypt", cert, data=b"secret")
    assert sop.refusal("decrypt", "--with-key-password", passphrase, key, data=message) == 67
    assert card.presented == []
    assert sop("decrypt", "--with-key-password", passphrase, *PIN, key, data=message) == b"secret"
    assert sop("verify", sop("sign", *PIN, key), cert).split()[1].decode() != own
