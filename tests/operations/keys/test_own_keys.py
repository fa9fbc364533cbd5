"""Anyone can send a secret key, and importing it must not make it the user's."""

import time
from dataclasses import replace

import pytest

from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.listing import list_keys
from pgpgui.operations.trust.certifying import Certify, certify
from tests.support.product import own_key

DAY = 86400


@pytest.fixture
def yesterday(context):
    return replace(context, clock=lambda: time.time() - DAY)


@pytest.fixture
def mallory(context, gpg):
    fingerprint = gpg.generate("Mallory")
    import_keys(context, [gpg.export(fingerprint, secret=True)])
    return fingerprint


def test_a_confirmed_contact_does_not_become_me(context, yesterday, mallory):
    alice = own_key(yesterday)
    certify(context, Certify(mallory, mallory, ("Mallory",), alice))
    listing = list_keys(context)
    assert listing.own_recipient.fingerprint == alice
    assert listing.signers[0].fingerprint == alice


def test_a_stranger_does_not_stand_in_for_my_expired_key(context, yesterday, mallory):
    own_key(yesterday, expires=context.now() - 60)
    assert list_keys(context).own_recipient is None


def test_the_only_secret_key_is_taken_for_mine(context, mallory):
    assert list_keys(context).own_recipient.fingerprint == mallory
