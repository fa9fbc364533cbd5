"""Run by test_passphrases.py, on a bus of its own with a scratch gnome-keyring."""

import os

import keyring

from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.ui.features.messages.signing import sign_paths
from pgpgui.ui.shell.passphrase import PassphraseDialog
from tests.support.product import own_key


def test_the_keychain_keeps_and_forgets(ui, context, tmp_path, monkeypatch):
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", os.environ["KEYCHAIN_BUS"])
    monkeypatch.delenv("PYTHON_KEYRING_BACKEND")
    key = own_key(context, passphrase="open sesame")
    ui.refresh()
    (tmp_path / "note").write_text("note")

    def asks():
        sign_paths(ui.shell, [tmp_path / "note"])
        ui.click("Sign")
        return isinstance(ui.top, PassphraseDialog)

    for forget in (lambda: ui.action("forget"), lambda: delete_keys(context, [key], secret=True)):
        assert asks()
        ui.passphrase("open sesame", "Keep in the system keychain")
        assert keyring.get_password("pgpgui", key) == "open sesame"
        assert not context.memory.recall(key)
        assert not asks()
        forget()
        assert keyring.get_password("pgpgui", key) is None
    assert len(list(tmp_path.glob("*.sig"))) == 4
