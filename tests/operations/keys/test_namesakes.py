"""Which of two keys for one address is the second, and when that needs no warning."""

import pytest

from pgpgui.openpgp.cert.generate import generate
from pgpgui.openpgp.packets.subpackets import ReasonCode
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.listing import Listing, list_again
from pgpgui.operations.keys.undoing import undo, undoably
from pgpgui.trust.addresses import addresses_in
from tests.support.keyrings import add_name
from tests.support.webs import BORN, Network, ago, user_id

BOB = user_id("Bob")


def another(web, name, text=BOB, born=BORN):
    web.certs[name] = generate([text], time=born, expires=None, signing_only=True)


@pytest.fixture
def web():
    network = Network()
    network.person("Bob")
    another(network, "New", "Robert <BOB@example.org> (new)", born=BORN - 10**8)
    return network


def seconds(web, context, *, store=True):
    if store:
        web.store(context)
    found = list_again(context, Listing({}, {})).namesakes
    return {name for name in web.certs if web[name] in found and found[web[name]].came_first}


def test_the_later_arrival_is_second_though_it_is_backdated_and_certifies_the_first(web, context):
    web.sign("New", "Bob")
    assert seconds(web, context) == {"New"}


@pytest.mark.parametrize("terms", [{"forged": True}, {"expires": ago(1)}, {"type_": 0x11}])
def test_only_a_sound_certification_ends_the_warning(web, context, terms):
    web.sign("Bob", "New", **terms)
    assert seconds(web, context) == {"New"}
    web.sign("Bob", "New", at=ago(60))
    assert seconds(web, context) == set()
    web.withdraw("Bob", "New")
    assert seconds(web, context) == {"New"}


def test_a_successor_can_vouch_and_a_stranger_cannot(web, context):
    another(web, "Third")
    web.sign("New", "Third")
    assert seconds(web, context) == {"New", "Third"}
    web.sign("Bob", "New")
    assert seconds(web, context) == set()


def test_a_replaced_key_vouches_and_a_compromised_one_does_not(web, context):
    web.sign("Bob", "New")
    web.revoke("Bob", ReasonCode.SUPERSEDED)
    assert seconds(web, context) == set()
    web.revoke("Bob", ReasonCode.COMPROMISED, at=ago(5))
    assert seconds(web, context) == {"New"}


def test_an_early_key_that_takes_the_address_later_is_second(context):
    web = Network()
    web.sign("Mallory", "Bob")
    web.certs = {name: web.certs[name] for name in ("Mallory", "Bob")}
    web.store(context, secret=["Mallory"])
    add_name(context, web["Mallory"], BOB)
    assert seconds(web, context, store=False) == {"Mallory"}


def test_undoing_a_deletion_leaves_the_first_key_first(web, context):
    web.store(context)
    _, steps = undoably(context, [web["Bob"]], lambda: delete_keys(context, [web["Bob"]]))
    assert seconds(web, context, store=False) == set()
    undo(context, steps)
    assert seconds(web, context, store=False) == {"New"}


def test_ones_own_new_key_is_no_stranger(web, context):
    web.person("New", "ultimate")
    assert seconds(web, context) == set()


def test_addresses_are_found_wherever_they_stand():
    assert addresses_in('"a@b.org" (C@D.org.) @x<e@f.org>') == {"a@b.org", "c@d.org", "e@f.org"}
    assert addresses_in("Bob @ home") == set()
