import sys
import time

import pytest

from pgpgui.ui.features.messages.signing import sign_paths
from pgpgui.ui.shell.passphrase import PassphraseDialog
from tests.support.peers import need_program, run
from tests.support.product import ROOT, own_key


@pytest.fixture
def sign(ui, context, tmp_path):
    """Signs a file as far as it goes, and says whether a passphrase is wanted."""
    ui.select(own_key(context, passphrase="open sesame"))
    (tmp_path / "note").write_text("note")

    def sign():
        sign_paths(ui.shell, [tmp_path / "note"])
        ui.click("Sign")
        return isinstance(ui.top, PassphraseDialog)

    return sign


def test_nothing_is_remembered_unless_asked_and_cancel_writes_nothing(ui, sign, tmp_path):
    assert sign()
    ui.passphrase("open sesame")
    assert sign()
    ui.click("Cancel")
    assert ui.top is ui.window
    assert sorted(path.name for path in tmp_path.iterdir()) == ["note", "note.sig"]


def test_a_remembered_passphrase_lasts_its_time_or_until_forgotten(ui, sign, monkeypatch):
    assert sign()
    ui.passphrase("open sesame", "Remember for 10 minutes")
    assert not sign()
    ui.action("forget")
    assert sign()
    ui.passphrase("open sesame", "Remember")
    later = time.time() + 601
    monkeypatch.setattr(time, "time", lambda: later)
    assert sign()


def test_without_a_keychain_the_option_says_so(ui, sign):
    assert sign()
    assert not ui.button("Keep in the system keychain (none was found)").isEnabled()


def test_with_a_real_gnome_keyring():
    script = (
        "printf login | gnome-keyring-daemon --unlock --components=secrets >/dev/null && "
        'KEYCHAIN_BUS=$DBUS_SESSION_BUS_ADDRESS "$0" -m pytest -q -p no:cacheprovider "$1"'
    )
    need_program("gnome-keyring-daemon")
    inner = ROOT / "tests/ui/shell/under_keychain.py"
    done = run(
        need_program("dbus-run-session"),
        "--",
        "sh",
        "-c",
        script,
        sys.executable,
        inner,
        check=False,
    )
    assert b"1 passed" in done.stdout, done.stdout.decode()
