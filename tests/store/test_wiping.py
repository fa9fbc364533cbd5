"""No piece of a deleted or re-protected secret key stays in the keyring's folder."""

import random

import pytest

from pgpgui.operations.deleting import delete_keys
from pgpgui.operations.editing import change_passphrase
from pgpgui.operations.listing import list_keys
from pgpgui.store.fields import NOTE
from tests.support.keyrings import BORN, add_name, new_cert, secret_pieces, traces
from tests.support.product import own_key


@pytest.mark.parametrize("keep_public", [False, True])
@pytest.mark.parametrize("profile", ["default", "rfc9580", "rfc9980"])
def test_deleting_an_edited_key(context, profile, keep_public):
    alice, kept = own_key(context, profile=profile), own_key(context, "Kept")
    for number in range(3):
        add_name(context, alice, f"Alice {number}" * 50)
    list_keys(context)
    pieces = secret_pieces(context.keyring.get(alice))
    assert traces(context.keyring.home, pieces)
    delete_keys(context, [alice], secret=True, keep_public=keep_public)
    assert not traces(context.keyring.home, pieces)
    assert (alice in list_keys(context).entries) == keep_public
    assert context.keyring.get(kept).secrets


def test_adding_a_passphrase_leaves_no_open_copy(context):
    alice = own_key(context)
    pieces = secret_pieces(context.keyring.get(alice))
    change_passphrase(context, alice, "now protected")
    assert not traces(context.keyring.home, pieces)


@pytest.mark.parametrize("seed", range(3))
def test_deleting_after_rows_have_moved_between_pages(context, seed):
    chance = random.Random(seed)
    certs = [new_cert("N" * chance.randrange(1, 900), secret=at % 2 == 0) for at in range(120)]
    pieces = {piece for cert in certs for piece in sorted(secret_pieces(cert))[::6]}
    with context.keyring.writing() as store:
        for cert in certs:
            store.put(cert, BORN)
            store.set_mark(cert.fingerprint, NOTE, "note")
        for cert in chance.choices(certs, k=300):  # Rows shrink and grow.
            store.put(cert.keeping(lambda _: chance.random() < 0.5), BORN)
    assert len(traces(context.keyring.home, pieces)) > len(pieces) // 2
    own = [cert.fingerprint for cert in certs if cert.has_secret]
    delete_keys(context, chance.sample(own, len(own)), secret=True, keep_public=True)
    assert not traces(context.keyring.home, pieces)
