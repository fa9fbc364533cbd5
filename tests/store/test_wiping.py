"""No piece of a deleted or re-protected secret key stays in the keyring's folder."""

import random
from dataclasses import replace

import pytest

from pgpgui.openpgp.cert.model import Part
from pgpgui.openpgp.packets.framing import Packet
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.editing import change_passphrase
from pgpgui.operations.keys.listing import list_keys
from pgpgui.store.keyring import Transaction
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


def test_deleting_after_rows_have_moved_between_pages(context, monkeypatch):
    """SQLite's own secure_delete misses about one deletion in 300 of these."""
    monkeypatch.setattr(Transaction, "derive", lambda *_: None)
    chance, certs = random.Random(1), [new_cert("Alice", secret=True) for _ in range(40)]
    for _ in range(50):
        with context.keyring.writing() as store:
            for cert in certs + chance.choices(certs, k=len(certs)):  # Rows shrink and grow.
                filler = Part(Packet(60, bytes(chance.randrange(1200))))
                store.put(replace(cert, unverified_others=(filler,)), BORN)
            for cert in chance.sample(certs, len(certs)):
                store.delete(cert.fingerprint)
                assert cert.secrets[0].tail[-34:] not in store.connection.serialize()
