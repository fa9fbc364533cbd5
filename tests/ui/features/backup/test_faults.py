"""The window with a damaged keyring, beside a command, closed too early, and after a kill."""

import os
import sqlite3
import threading
from contextlib import closing
from dataclasses import replace

from pgpgui.openpgp.cert.export import export
from pgpgui.operations.keys.importing import import_found
from pgpgui.operations.messages.decrypting import open_message
from pgpgui.operations.messages.encrypting import Addressee, Encrypt
from pgpgui.system.files import Target
from pgpgui.ui.features.keys.importing import import_now
from tests.support import keyrings
from tests.support.keyrings import contents, furnish, keyring_file, new_cert
from tests.support.peers import run
from tests.support.product import encrypt_file, own_key
from tests.support.window import Driver

IMPORTER = """
import os
from pgpgui.cli.keys.main import main
print("ready", flush=True)
sys.stdout = open(os.devnull, "w")  # Nobody reads on, and a pipe of Windows holds little.
sys.exit(max(main(["import", name]) for name in sys.argv[1:]))
"""
DYING = """
import os
from pathlib import Path
from pgpgui.operations import outputs
from pgpgui.system import files
from pgpgui.operations.context import Context

target = files.Target(Path(sys.argv[1]))
with outputs.staged(Context.from_environment(), target, private=True) as put:
    put(b"plaintext" * 10_000)
    os._exit(1)
"""


def test_a_damaged_keyring_is_recovered_secret_keys_first(ui, context, gpg, tmp_path):
    alice, bob, carol = furnish(context)
    keyrings.flip(keyring_file(context), bytes(context.keyring.get(carol))[-20:])
    damaged = keyring_file(context).read_bytes()
    ui.refresh()
    assert "is damaged, and was left as it is" in ui.text()
    ui.shot("damaged")
    ui.click("Recover keys")
    assert "Secret keys:\n    Alice <alice@example.org>" in ui.text()
    assert f"Could not be read:\n    {carol[:4]}" in ui.text()
    ui.click("Save the secret keys")
    ui.pick(tmp_path / "secret.asc")
    ui.shot("recover")
    gpg("--import", tmp_path / "secret.asc")
    assert gpg("-u", alice, "--sign", data=b"text").stdout
    assert keyring_file(context).read_bytes() == damaged
    ui.click("Start a new keyring")
    assert "is damaged" not in ui.text()
    assert set(ui.shell.listing.entries) == {alice, bob}
    assert ui.shell.listing.entries[bob].validity() == "full"
    assert [path.read_bytes() for path in context.keyring.home.glob("damaged-*")] == [damaged]


def test_a_window_that_starts_on_a_damaged_keyring_offers_recovery(qtbot, context):
    own_key(context)
    keyrings.overwrite(keyring_file(context), 0, bytes(100))
    damaged = keyring_file(context).read_bytes()
    with closing(Driver(qtbot, context)) as ui:
        assert "Welcome" not in ui.text()
        ui.shot("damaged-start")
        ui.click("Recover keys")
        assert "1 key can be read" in ui.text()
    assert keyring_file(context).read_bytes() == damaged


def test_a_newer_keyring_is_left_and_its_secret_keys_are_offered(ui, context):
    own_key(context)
    with closing(sqlite3.connect(keyring_file(context))) as connection:
        connection.execute("PRAGMA user_version = 2")
    newer = keyring_file(context).read_bytes()
    ui.refresh()
    assert "written by a newer pgpgui" in ui.text()
    ui.click("Recover keys")
    assert ui.button("Save the secret keys").isEnabled()
    assert "new keyring" not in ui.text()
    ui.click("Close")
    ui.drop(export([new_cert("Bob")], secret=False, armor=True).decode())
    assert "written by a newer pgpgui" in ui.text()
    assert keyring_file(context).read_bytes() == newer


def test_the_window_and_a_command_write_at_the_same_time(ui, context, tmp_path):
    """Both also keep adding to one key, where a lost update would show."""
    shared, theirs = new_cert("Shared"), [new_cert(f"Command{at}") for at in range(40)]
    paths = [tmp_path / f"{at}.pgp" for at in range(len(theirs))]

    def with_name_of(cert):
        return replace(
            shared, unverified_identities=shared.unverified_identities + cert.unverified_identities
        )

    for path, cert in zip(paths, theirs, strict=True):
        path.write_bytes(bytes(cert) + bytes(with_name_of(cert)))
    ours = []
    with keyrings.start(IMPORTER, *paths) as command:
        assert command.stdout.readline() == "ready\n"
        while command.poll() is None or len(ours) < 5:
            ours.append(new_cert(f"Window{len(ours)}"))
            for cert in (ours[-1], with_name_of(ours[-1])):
                import_now(ui.shell, [cert])
                ui.settle()
                assert ui.top is ui.window, ui.text()
    assert command.returncode == 0
    everyone = {cert.fingerprint for cert in (shared, *theirs, *ours)}
    ui.qtbot.waitUntil(lambda: set(ui.shell.listing.entries) == everyone, timeout=60_000)
    assert len(context.keyring.get(shared.fingerprint).unverified_identities) == len(everyone)


def test_closing_in_the_middle_of_decrypting_leaves_no_plaintext(ui, context, tmp_path):
    (tmp_path / "plain").write_bytes(os.urandom(12 << 20))
    request = Encrypt((Addressee(own_key(context)),))
    message = encrypt_file(context, request, tmp_path / "plain", Target(tmp_path / "m.gpg")).path
    is_midway = threading.Event()

    def decrypt(inner):
        def linger(_done, _total):
            if any(path.stat().st_size for path in tmp_path.glob(".pgpgui-*")):
                is_midway.set()
                inner.cancelled.wait(60)

        open_message(replace(inner, on_progress=linger), [message], Target(tmp_path / "out"))

    ui.shell.run("Decrypting", decrypt)
    assert is_midway.wait(60)
    ui.window.close()
    assert sorted(os.listdir(tmp_path)) == ["m.gpg", "plain"]


def test_closing_in_the_middle_of_an_import_changes_nothing(ui, context):
    own_key(context)
    before, is_midway = contents(context), threading.Event()

    def bring(inner):
        def linger(done, _total):
            if done == 2:
                is_midway.set()
                inner.cancelled.wait(60)

        import_found(replace(inner, on_progress=linger), [new_cert(name) for name in "ABCD"])

    ui.shell.run("Importing keys", bring, writes=True)
    assert is_midway.wait(60)
    ui.window.close()
    assert contents(context) == before


def test_the_next_start_removes_what_a_kill_left(qtbot, context, tmp_path):
    run(*keyrings.python(DYING, tmp_path / "out"), check=False)
    assert [b"plaintext" in path.read_bytes() for path in tmp_path.iterdir()] == [True]
    Driver(qtbot, context).close()
    assert not os.listdir(tmp_path)
