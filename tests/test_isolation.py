import os
import sys

import pytest

from pgpgui.cards import readers
from pgpgui.cards.errors import NoService
from pgpgui.store.database import default_home
from pgpgui.system.passphrases import Keychain
from tests.support import network
from tests.support.cards import service


@pytest.mark.parametrize(
    "event",
    [
        ("socket.getaddrinfo", "host.invalid", 443, 0, 0, 0),
        ("socket.connect", None, ("host.invalid", 443)),
    ],
)
def test_the_guard_refuses_and_records_other_hosts(event):
    with pytest.raises(OSError, match="may not reach"):
        sys.audit(*event)  # The event alone: no socket is involved.
    assert network.take_refused() == ["host.invalid"]


def test_the_keyring_and_keychain_are_not_the_users(scratch_home):
    assert default_home().is_relative_to(scratch_home)
    assert not Keychain().is_available()


def test_the_machines_card_service_is_out_of_reach():
    with pytest.raises(NoService):
        readers.library()
    assert os.environ["PCSCLITE_CSOCK_NAME"] == str(service.SOCKET)
