import sys

import pytest

from pgpgui.store.database import default_home
from pgpgui.system.passphrases import Keychain
from tests.support import network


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
