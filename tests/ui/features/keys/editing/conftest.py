import time
from dataclasses import replace

import pytest

from tests.support.editing import DAY
from tests.support.product import own_key


@pytest.fixture
def context(context):
    """A little behind, so that edits within one second are not in the judges' future."""
    return replace(context, clock=lambda: time.time() - 120)


@pytest.fixture
def alice(ui, context):
    """Makes her key, some days ago, and selects it."""

    def make(profile="default", *, passphrase="", days=400, age=10):
        earlier = replace(context, clock=lambda: context.clock() - age * DAY)
        expires = None if days is None else context.now() + days * DAY
        fingerprint = own_key(earlier, passphrase=passphrase, expires=expires, profile=profile)
        ui.select(fingerprint)
        return fingerprint

    return make
