"""Confirming a key with a private mark."""

from dataclasses import replace

import pytest

from pgpgui.openpgp.errors import BadData
from pgpgui.operations.backup.backing_up import back_up
from pgpgui.operations.backup.restoring import open_backup, restore_all, restore_keys
from pgpgui.operations.trust.certifying import set_owner_trust
from pgpgui.operations.trust.explaining import explain_key
from pgpgui.operations.trust.marking import mark_confirmed, withdraw_mark
from pgpgui.store.fields import CONFIRMED, is_portable
from pgpgui.store.keyring import Keyring
from pgpgui.system.files import Target
from pgpgui.trust.levels import OwnerTrust
from tests.support.keyrings import add_name
from tests.support.product import answering
from tests.support.webs import Network, ago, user_id, validities_in

BOB, AT_WORK, CAROL = user_id("Bob"), user_id("Bob", "example.net"), user_id("Carol")


@pytest.fixture
def web(context):
    network = Network()
    network.person("Bob", domains=("example.org", "example.net"))
    network.sign("Bob", "Carol")
    network.store(context, secret=["Bob"])
    mark_confirmed(context, network["Bob"], network["Bob"].lower(), [BOB])
    return network


def confirmed(context):
    return {text for text, validity in validities_in(context).items() if validity != "unknown"}


def test_each_change_of_the_mark_outdates_the_kept_result(web, context):
    assert confirmed(context) == {BOB}
    mark_confirmed(context, web["Bob"], web["Bob"], [AT_WORK])
    assert confirmed(context) == {BOB, AT_WORK}
    withdraw_mark(context, web["Bob"], BOB)
    assert confirmed(context) == {AT_WORK}


def test_a_later_user_id_is_not_covered_and_cannot_be_marked_ahead(web, context):
    with pytest.raises(BadData, match="no valid user ID"):
        mark_confirmed(context, web["Bob"], web["Bob"], [user_id("Bank")])
    add_name(context, web["Bob"], user_id("Bank"))
    assert confirmed(context) == {BOB}


def test_the_whole_fingerprint_must_match(web, context):
    with pytest.raises(BadData, match="not this key's"):
        mark_confirmed(context, web["Carol"], web["Carol"][-16:], [CAROL])


@pytest.mark.parametrize("revoke", [lambda w: w.withdraw("Bob", "Bob"), lambda w: w.revoke("Bob")])
def test_owner_trust_makes_an_introducer_until_a_revocation(web, context, revoke):
    set_owner_trust(context, [web["Bob"]], OwnerTrust.FULL)
    assert confirmed(context) == {BOB, CAROL}
    revoke(web)
    web.store(context)
    assert confirmed(context) == set()


def test_a_marked_key_appoints_nobody_and_is_the_first_of_five_steps(web, context):
    web.sign("Bob", "Ca", trust=(2, 120))
    web.sign("Ca", "Dave")
    names = ["Bob", "P2", "P3", "P4", "P5", "P6"]
    for name in names:
        web.person(name, "full")
    web.chain(*names)
    web.store(context)
    assert confirmed(context) == {CAROL, user_id("Ca"), *map(user_id, names[:5])}


def test_a_mark_does_not_count_before_it_was_made(web, context):
    assert explain_key(context, web["Bob"], BOB, context.now()).explanation.validity == "full"
    assert explain_key(context, web["Bob"], BOB, ago(1)).explanation.validity == "unknown"


def test_only_ones_own_backup_restores_it_and_never_over_a_withdrawal(web, context, tmp_path):
    path = back_up(context, Target(tmp_path / "backup.asc"), "a password")
    fresh = answering(replace(context, keyring=Keyring(tmp_path / "fresh")), "a password")
    backup = open_backup(fresh, path)
    assert [each.name for each in backup.confirmed] == [BOB]
    restore_keys(fresh, backup)
    assert confirmed(fresh) == set()
    restore_all(fresh, backup)
    assert confirmed(fresh) == {BOB}
    withdraw_mark(fresh, web["Bob"], BOB)
    restore_all(fresh, backup)
    assert confirmed(fresh) == set()


@pytest.mark.parametrize("value", [[BOB], {BOB: "today"}, {BOB: -1}, {BOB: 1 << 39}, None])
def test_a_malformed_mark_is_neither_restored_nor_believed(web, context, value):
    assert not is_portable(CONFIRMED.name, value)
    with context.keyring.writing() as store:
        store.set_raw_mark(web["Bob"], CONFIRMED.name, value)
    assert confirmed(context) == set()
