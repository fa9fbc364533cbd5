"""The real pass, on one store, with us and with GnuPG in turn."""

import os
from pathlib import Path

import pytest

from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.housekeeping import save_group
from tests.support.peers import need_program
from tests.support.product import BIN, own_key


@pytest.fixture
def store(tmp_path, detached):
    program, links = need_program("pass"), tmp_path / "bin"
    links.mkdir()
    for name in ("gpg", "gpg2"):  # pass prefers the second, if the system has one.
        (links / name).symlink_to(BIN / "pgpgui-gpg")

    def run(*arguments, gnupg=None, env=None, **options):
        path = {"PATH": f"{links}{os.pathsep}{os.environ['PATH']}"}
        chosen = {"GNUPGHOME": str(gnupg.home)} if gnupg else path
        env = {"PASSWORD_STORE_DIR": str(tmp_path / "store"), **chosen, **(env or {})}
        return detached(program, *arguments, env=env, **options).stdout.decode()

    return run


def _shared_key(context, gpg, name):
    key = own_key(context, name)
    gpg.add(export_keys(context, [key], secret=True))
    gpg("--import-ownertrust", data=f"{key}:6:\n")
    return key


def test_daily_use_both_ways(context, gpg, store):
    _shared_key(context, gpg, "Alice")
    store("init", "alice@example.org")
    store("insert", "-m", "web/ours", data=b"hunter2\nuser: alice\n")
    store("insert", "-e", "web/theirs", data=b"swordfish\n", gnupg=gpg)
    assert store("show", "web/ours", gnupg=gpg) == "hunter2\nuser: alice\n"
    assert store("show", "web/theirs") == "swordfish\n"
    store("edit", "web/theirs", env={"EDITOR": "sed -i s/sword/gold/"})
    store("generate", "--in-place", "web/ours", "12")
    assert "reencrypting" not in store("mv", "web/theirs", "bank")
    assert store("show", "bank", gnupg=gpg) == "goldfish\n"
    found = store("grep", "fish\\|user")
    assert "gold" in found
    assert "alice" in found
    assert found == store("grep", "fish\\|user", gnupg=gpg)


def test_encrypting_anew_for_another_key(context, gpg, store, ours):
    alice, bob = _shared_key(context, gpg, "Alice"), _shared_key(context, gpg, "Bob")
    store("init", alice, gnupg=gpg)
    store("insert", "-e", "bank", data=b"swordfish\n", gnupg=gpg)
    assert "reencrypting" not in store("init", alice)
    save_group(context, "family", [alice, bob])
    assert "bank: reencrypting" in store("init", "family")
    assert "reencrypting" not in store("init", "family")
    assert "reencrypting" not in store("init", alice, bob, gnupg=gpg)
    before = Path("store/bank.gpg").read_bytes()
    store("init", "nobody@example.org")
    assert Path("store/bank.gpg").read_bytes() == before
    assert "bank: reencrypting" in store("init", bob)
    assert ours("-d", "--list-only", "store/bank.gpg").said.count("public key is") == 1
    gpg("--delete-secret-keys", alice)
    assert store("show", "bank", gnupg=gpg) == "swordfish\n"


def test_a_signed_list_of_recipients(context, gpg, store):
    alice = _shared_key(context, gpg, "Alice")
    env = {"PASSWORD_STORE_SIGNING_KEY": f"{alice} {'A' * 40}"}
    store("init", alice, env=env)
    for judge in (None, gpg):
        store("insert", "-ef", "bank", data=b"swordfish\n", env=env, gnupg=judge)
    Path("store/.gpg-id").write_text(f"{alice}\n{own_key(context, 'Mallory')}\n")
    store("insert", "-e", "mail", data=b"swordfish\n", env=env, code=1)
    assert not Path("store/mail.gpg").exists()
