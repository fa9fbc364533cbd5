"""What is kept between listings must save work, and must never give an old answer."""

import random
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.trust.certifying import set_owner_trust
from pgpgui.store import vouches
from pgpgui.store.database import FILE_NAME, StoreError
from pgpgui.store.keyring import Keyring
from pgpgui.trust import claims
from pgpgui.trust.levels import OwnerTrust
from tests.support.webs import Network, ago, random_web, user_id, validities_in

T = user_id("T")


@pytest.fixture
def web():
    network = Network()
    network.person("Me", "ultimate")
    network.person("A", "full")
    network.chain("Me", "A", "T")
    return network


@pytest.fixture
def work(monkeypatch):
    done = []
    for name in ("claims_in", "check"):
        real = getattr(claims, name)
        monkeypatch.setattr(claims, name, lambda *a, n=name, f=real: done.append(n) or f(*a))
    return done


def test_only_what_is_needed_is_verified_and_only_once(web, context, work):
    for number in range(10):
        web.sign(f"Stranger{number}", "T")
    assert web.ours(context)[T] == "full"
    assert work.count("check") == 2
    work.clear()
    set_owner_trust(context, [web["A"]], OwnerTrust.MARGINAL)
    assert validities_in(replace(context, keyring=Keyring(context.keyring.home)))[T] == "marginal"
    assert work == []


def test_nothing_is_read_while_no_key_is_the_users_own(web, context, work):
    del web.owners[web["Me"]]
    assert set(web.ours(context).values()) == {"unknown"}
    assert work == []


def test_an_unchanged_keyring_is_not_written_to(web, context):
    web.ours(context)
    before = (context.keyring.home / FILE_NAME).read_bytes()
    assert validities_in(context)[T] == "full"
    assert (context.keyring.home / FILE_NAME).read_bytes() == before


def test_validity_follows_the_clock_both_ways(web, context):
    web.sign("Me", "Ends", expires=ago(-2))
    web.sign("Me", "Starts", at=ago(-4))
    web.person("Mortal", "full", expires=ago(-6))
    web.chain("Me", "Mortal", "Heir")
    web.store(context)
    for days, expected in ((0, "EH"), (3, "H"), (5, "SH"), (7, "S"), (1, "EH")):
        found = validities_in(replace(context, clock=lambda days=days: ago(-days)))
        names = [name for name in ("Ends", "Starts", "Heir") if found[user_id(name)] == "full"]
        assert "".join(name[0] for name in names) == expected


def test_deleting_an_introducer_leaves_no_validity_and_no_trace(web, context):
    web.ours(context)
    delete_keys(context, [web["A"]])
    assert b"a@example.org" not in (context.keyring.home / FILE_NAME).read_bytes()
    assert validities_in(context)[T] == "unknown"


def test_naming_a_trusted_key_as_the_issuer_gains_nothing(web, context):
    web.sign("Mallory", "Fake", more=[sub.ISSUER_ID(web.certs["Me"].key.key_id)])
    assert web.ours(context)[user_id("Fake")] == "unknown"


def test_a_keyring_that_cannot_be_written_still_has_validity(web, context, monkeypatch):
    web.store(context)

    def refuse(_self):
        raise StoreError("read-only")

    monkeypatch.setattr(Keyring, "writing", refuse)
    assert validities_in(context)[T] == "full"


@pytest.mark.parametrize("places", ["places", "'[[1, 2]]'", "'['"])
def test_garbled_results_are_made_again(web, context, places):
    web.ours(context)
    with closing(sqlite3.connect(context.keyring.home / FILE_NAME)) as connection, connection:
        connection.execute("UPDATE trust_result SET validities = '{'")
        connection.execute(f"UPDATE trust_vouches SET checked = '[[', places = {places}")  # noqa: S608
    assert validities_in(context)[T] == "full"


def test_after_any_changes_the_result_is_that_of_a_fresh_start(context):
    web, dice, seen = random_web(99), random.Random(1), []
    web.store(context)
    for step in range(25):
        one, other = dice.sample(sorted(web.certs), 2)
        if step % 2:
            set_owner_trust(context, [web[one]], dice.choice(list(OwnerTrust)))
        else:
            web.sign("Me", other, at=ago(40 - step), type_=dice.choice([0x10, 0x30]))
            with context.keyring.writing() as store:
                store.put(web.certs[other].without_secrets(), context.now())
        seen.append(validities_in(context))
        if step % 4 == 0:
            with context.keyring.writing() as store:
                vouches.forget(store.connection)
            assert validities_in(context) == seen[-1]
    assert len({str(each) for each in seen}) > 5
