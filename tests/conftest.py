"""Every test runs in a scratch home, with no keychain, no screen and no host but loopback."""

import os

import pytest

from pgpgui.operations.context import Context
from pgpgui.store.keyring import Keyring
from pgpgui.system.windows import registry
from tests.support import network
from tests.support.cards import service as card_service
from tests.support.peers import Gpg
from tests.support.product import Commands
from tests.support.systems import IS_WINDOWS

pytest_plugins = ["tests.support.cards.fixtures", "tests.support.window"]

os.environ["QT_QPA_PLATFORM"] = os.environ.get("PGPGUI_TEST_PLATFORM", "offscreen")
if IS_WINDOWS:  # Off the screen, Qt finds no fonts there by itself.
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))
os.environ["LANGUAGE"] = "en"
network.install_guard()
# A test could wipe a real card. The first setting turns cards off, but for the fixtures in
# support/cards. Those that use the real library find only their own service, by the second.
os.environ["PGPGUI_NO_CARDS"] = "1"
os.environ["PCSCLITE_CSOCK_NAME"] = str(card_service.SOCKET)

_FOLDERS = {
    "HOME": "user",
    "USERPROFILE": "user",
    "APPDATA": "user/AppData/Roaming",
    "GIT_CONFIG_GLOBAL": "user/.gitconfig",
    "GNUPGHOME": "user/.gnupg",
    "PGPGUI_HOME": "keyring",
    "XDG_CACHE_HOME": "user/.cache",
    "XDG_CONFIG_HOME": "user/.config",
    "XDG_DATA_HOME": "user/.local/share",
    "XDG_RUNTIME_DIR": "run",
}


def _isolate(patch, root):
    for folder in ("user", "run"):
        (root / folder).mkdir(mode=0o700)
    for name, folder in _FOLDERS.items():
        patch.setenv(name, str(root / folder))
    patch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.fail.Keyring")
    patch.setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:")
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name in ("PGPGUI_LEGACY", "SSH_AUTH_SOCK"):
            patch.delenv(name)


@pytest.fixture(scope="session", autouse=True)
def _scratch_home_for_shared_fixtures(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        _isolate(patch, tmp_path_factory.mktemp("h"))
        yield


@pytest.fixture(autouse=True)
def scratch_home(tmp_path_factory, monkeypatch):
    """Apart from `tmp_path`, so that tests can count the files there."""
    root = tmp_path_factory.mktemp("h")
    _isolate(monkeypatch, root)
    yield root
    assert not network.take_refused(), "a test tried to reach a host other than loopback"


@pytest.fixture(autouse=True)
def windows_registry(monkeypatch):
    """By root, key and name. It stands in for the user's own, with its proxy and GnuPG home."""
    values = {}
    monkeypatch.setattr(registry, "read", lambda *place: values.get(place, ""))
    return values


@pytest.fixture
def context(scratch_home):
    """On the same keyring as the `commands` and `window` fixtures."""
    return Context(Keyring(scratch_home / "keyring"))


@pytest.fixture
def commands():
    return Commands()


@pytest.fixture
def gpg():
    with Gpg() as peer:
        yield peer


@pytest.fixture
def gpg1():
    with Gpg("gpg1") as peer:
        yield peer
