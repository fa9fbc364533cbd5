"""A kill at any moment, a full disk, and a keyring that cannot be written."""

import json
import shutil

import pytest

from pgpgui.openpgp.cert.export import export
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.listing import list_keys
from tests.store.killed_writer import CALLS, LIMIT
from tests.support import keyrings
from tests.support.keyrings import contents, context_in, furnish, keyring_file, new_cert
from tests.support.peers import need_program, run
from tests.support.product import BIN, own_key


def _is_complete(change, context, alice, news):
    held = contents(context)[0]
    if change == "import":
        return all(held.get(cert.fingerprint) == bytes(cert) for cert in news)
    if change == "delete":
        return alice not in held
    secrets = context.keyring.get(alice).secrets
    if change == "edit":
        return len(secrets) == 3 and all(secret.unlock() for secret in secrets)
    return [secret.is_protected and bool(secret.unlock(b"new")) for secret in secrets] == [True] * 2


@pytest.mark.parametrize("change", ["import", "edit", "passphrase", "delete"])
def test_a_kill_before_any_write_leaves_the_old_keyring_or_the_new(context, tmp_path, change):
    alice, bob, carol = furnish(context)
    list_keys(context)
    delete_keys(context, [keyrings.contact(context, "N" * 60_000)])  # Which frees pages.
    before = contents(context)
    news = [new_cert(name, secret=name == "Dave") for name in ("Dave", "Erin", "Frank")]
    (tmp_path / "new.pgp").write_bytes(export(news, secret=True, armor=False))
    pieces = keyrings.secret_pieces(context.keyring.get(alice)) | keyrings.secret_pieces(news[0])
    subject = tmp_path / "new.pgp" if change == "import" else alice
    script = "from tests.store.killed_writer import main; main()"
    writer = keyrings.python(script, change, subject, context.keyring.home, tmp_path)
    killer = "-e", f"trace={CALLS}", "-e", f"inject={CALLS}:signal=KILL:when={LIMIT}"
    done = run(need_program("strace"), "-f", "-o", "/dev/null", *killer, *writer)
    outcomes, torn = set(), 0
    for name, code in map(str.split, done.stdout.decode().splitlines()):
        copy = context_in(tmp_path / name)
        is_written = keyring_file(copy).read_bytes() != keyring_file(context).read_bytes()
        after = contents(copy)
        torn += is_written and after == before
        outcomes.add((code, after == before))
        assert after == before or _is_complete(change, copy, alice, news), name
        assert [after[0][each] for each in (bob, carol)] == [before[0][bob], before[0][carol]]
        assert set(list_keys(copy).entries) == set(after[0])
        delete_keys(copy, [entry.fingerprint for entry in list_keys(copy).own], secret=True)
        assert not keyrings.traces(copy.keyring.home, pieces), name
    assert outcomes == {("-9", True), ("-9", False), ("0", False)}
    assert torn > 3, "no kill fell in the middle of a commit"


def test_a_full_disk_fails_an_import_and_keeps_every_key(context, tmp_path):
    alice = own_key(context)
    many = [new_cert("N" * 60_000) for _ in range(20)]
    (tmp_path / "many.pgp").write_bytes(export(many, secret=False, armor=False))
    disk = tmp_path / "disk"
    script = 'cp "$1" "$PGPGUI_HOME"; "$2" import "$3" >&2; echo "exit $?" >&2; "$2" list --json'
    command = "sh", "-c", script, "sh", keyring_file(context), BIN / "pgpgui-keys", "many.pgp"
    env = {"PGPGUI_HOME": str(disk)}
    done = run(*keyrings.with_small_disk(disk, 1), *command, env=env, cwd=tmp_path)
    assert done.stderr.decode().endswith("the disk is full. Nothing was changed.\nexit 1\n")
    assert [key["fingerprint"] for key in json.loads(done.stdout)] == [alice]


@pytest.mark.parametrize("mode", [0o400, 0o600], ids=["file too", "folder only"])
def test_a_read_only_keyring_lists_and_exports_but_refuses_changes(context, tmp_path, mode):
    alice, bob, _ = furnish(context)
    with context.keyring.writing() as store:
        store.connection.execute("DELETE FROM summaries")
    home = shutil.copytree(context.keyring.home, tmp_path / "home")
    path = keyring_file(context_in(home))
    path.chmod(mode)
    home.chmod(0o500)

    def keys(*arguments, check=True):
        command = *keyrings.bound_by_permissions(), BIN / "pgpgui-keys", *arguments
        return run(*command, env={"PGPGUI_HOME": str(home)}, check=check)

    listed = {key["fingerprint"]: key for key in json.loads(keys("list", "--json").stdout)}
    assert listed[bob]["user_ids"][0]["validity"] == "full"
    assert b"PRIVATE KEY" in keys("export", "--secret", alice).stdout
    refused = keys("delete", bob, check=False)
    assert (refused.returncode, b"Nothing was changed" in refused.stderr) == (1, True)
    assert path.read_bytes() == keyring_file(context).read_bytes()
    home.chmod(0o700)
