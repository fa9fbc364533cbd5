import pytest

from tests.support.cards.fixtures import knowing, move_to_card
from tests.support.product import own_key


@pytest.fixture
def card(desk):
    return desk.insert()


@pytest.fixture
def alice(context, card):
    """A key that is on `card` alone."""
    fingerprint = move_to_card(knowing(context), own_key(context))
    card.presented.clear()
    return fingerprint
