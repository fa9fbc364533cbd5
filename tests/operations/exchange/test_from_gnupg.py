"""Real homes of GnuPG 1.4 and 2.x move over with the same keys and validity."""

import os
import re
import select
import shutil
import sqlite3
import subprocess
from contextlib import closing
from dataclasses import replace

import pysequoia as sq
import pytest

from pgpgui.exchange.gnupg.keybox import scan_keybox
from pgpgui.exchange.gnupg.program import scratch_folder
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import read_cert
from pgpgui.openpgp.streams import Source
from pgpgui.operations.context import Answer, Cancelled
from pgpgui.operations.exchange import from_gnupg
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.listing import list_keys
from pgpgui.operations.keys.merging import Change
from pgpgui.store.fields import DISABLED, OWNER_TRUST
from tests.support.engine import pgp2_person
from tests.support.peers import Gpg, status
from tests.support.product import BIN, answering, own_key

PASSPHRASE = "gäller över ån"
TRUST = {"Full": 5, "M1": 4, "M2": 4, "M3": 4, "Never": 3, "Off": 128 + 4}
SIGNED = {"ByFull": ["Full"], "ByThree": ["M1", "M2", "M3"], "ByOne": ["M1"], "ByNever": ["Never"]}


def make_key(gpg, name, passphrase=""):
    """In a way that both generations know."""
    lines = ["Key-Type: RSA", "Key-Length: 2048", f"Name-Real: {name}", "Name-Email: a@mail.test"]
    lines += ["Creation-Date: 2020-01-01"]
    if passphrase:
        lines += ["Subkey-Type: RSA", "Subkey-Length: 2048", f"Passphrase: {passphrase}"]
    else:
        lines += ["%no-protection"] * gpg.is_modern
    return status(gpg("--gen-key", data="\n".join(lines) + "\n"))["KEY_CREATED"][1]


@pytest.fixture(scope="module")
def others():
    with Gpg() as peer:
        peer.names = {name: make_key(peer, name) for name in (*TRUST, *SIGNED, "Stranger")}
        for name, signers in SIGNED.items():
            for signer in signers:
                peer("-u", peer.names[signer], "--quick-sign-key", peer.names[name])
        yield peer


@pytest.fixture(scope="module", params=["gpg", "gpg1"])
def used(request, others):
    """A home whose owner has confirmed some keys locally, and trusts their owners."""
    with Gpg(request.param) as peer:
        peer.own = make_key(peer, "Owner", PASSPHRASE)
        peer.add(others.export())
        for name in TRUST:
            peer("--lsign-key", others.names[name], passphrase=PASSPHRASE)
        lines = "".join(f"{others.names[name]}:{value}:\n" for name, value in TRUST.items())
        peer("--import-ownertrust", data=lines)
        peer("--check-trustdb")
        yield peer


def snapshot(home):
    files = (each for each in home.rglob("*") if not each.is_socket())
    return {f: (f.stat().st_mtime_ns, f.is_file() and f.read_bytes()) for f in (home, *files)}


def move(context, home, *passphrases):
    return from_gnupg.move_in(context, from_gnupg.read_home(answering(context, *passphrases), home))


def refusals(moved):
    return [f"{each.name}: {each.detail}" for each in moved.report if each.change == Change.REFUSED]


def test_the_same_keys_and_validity(context, used, others):
    levels = {"u": "ultimate", "f": "full", "m": "marginal"}
    rows = used.colons()
    theirs = {row[9]: levels.get(row[1], "unknown") for row in rows if row[0] == "uid"}
    assert set(theirs.values()) == {"ultimate", "full", "marginal", "unknown"}
    before = snapshot(used.home)
    moved = move(context, used.home, "wrong", PASSPHRASE)
    assert snapshot(used.home) == before
    assert refusals(moved) == []
    assert moved.notes == ["Owner trust was brought for 7 keys."]
    entries = list_keys(context).entries
    assert set(entries) == {used.own, *others.names.values()}
    assert [name for name, each in entries.items() if each.has_secret] == [used.own]
    assert [each.name for each in entries.values() if each.mark(DISABLED)] == ["Off"]
    assert entries[others.names["Never"]].mark(OWNER_TRUST) == "never"
    assert {each.user_id: each.validity() for each in entries.values()} == theirs


def test_the_secret_key_works_and_keeps_its_passphrase(context, used, gpg):
    move(context, used.home, PASSPHRASE)
    assert [each.is_protected for each in context.keyring.get(used.own).secrets] == [True, True]
    gpg.add(export_keys(context, [used.own], secret=True), PASSPHRASE)
    message = used("-r", used.own, "-e", data=b"hello").stdout
    assert gpg("-d", data=message, passphrase=PASSPHRASE).stdout == b"hello"
    assert not list(scratch_folder().glob(".pgpgui-*"))
    again = move(context, used.home)  # With no passphrase, as none is needed.
    assert {each.change for each in again.report} == {Change.UNCHANGED}


def test_trust_that_was_set_here_stays(context, used, others):
    move(context, used.home)
    with context.keyring.writing() as store:
        store.set_mark(others.names["Full"], OWNER_TRUST, "never")
    assert "stays never; in GnuPG it is full" in move(context, used.home).notes[0]
    assert list_keys(context).entries[others.names["Full"]].mark(OWNER_TRUST) == "never"


def test_without_gpg_the_files_are_read_and_the_rest_is_named(context, used, monkeypatch):
    monkeypatch.setenv("PATH", "")
    missing = ["Owner trust", "Secret keys of GnuPG 2"][: 1 + used.is_modern]
    assert refusals(move(context, used.home)) == [
        f"{each}: Not brought, because gpg is not installed." for each in missing
    ]
    entries = list_keys(context).entries
    assert len(entries) == 12
    assert entries[used.own].has_secret != used.is_modern


def test_the_command_says_what_it_could_not_bring(commands, used):
    done = commands.keys("import", used.home, check=False)
    assert done.returncode == used.is_modern
    assert (b"only for its passphrase" in done.stderr) == used.is_modern
    assert b"12 new" in done.stdout
    assert len(commands.listing()) == 12


def test_the_command_asks_on_a_terminal(context, gpg):
    name = gpg.generate("Ann", passphrase="open sesame")
    ours, theirs = os.openpty()
    with subprocess.Popen(
        [BIN / "pgpgui-keys", "import", gpg.home],
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        start_new_session=True,
    ) as process:
        said = b""
        while b"Passphrase for Ann" not in said:
            assert select.select([ours], [], [], 120)[0], said
            said += os.read(ours, 1000)
        os.write(ours, b"open sesame\n")
    said += os.read(ours, 1000)
    os.close(ours)
    os.close(theirs)
    assert process.returncode == 0
    assert b"sesame" not in said
    assert context.keyring.get(name).has_secret


def test_a_subkey_with_its_own_passphrase(context, gpg):
    name = gpg.generate("Ann", passphrase="first")
    primary = next(row[9] for row in gpg.colons("--with-keygrip", "-K") if row[0] == "grp")
    path = gpg.home / "private-keys-v1.d" / f"{primary}.key"
    with Gpg() as other:
        other.add(gpg.export(secret=True, passphrase="first"), "first")
        prompts = "--batch", "--command-fd", "0", "--passwd", name
        subprocess.run(
            ["gpg", "--homedir", other.home, *prompts], input=b"first\nsecond\n", check=True
        )
        shutil.copyfile(other.home / "private-keys-v1.d" / path.name, path)
    assert "A secret subkey was not brought" in refusals(move(context, gpg.home, "second"))[0]
    assert refusals(move(context, gpg.home, "first")) == []
    primary, subkey = context.keyring.get(name).secrets
    assert primary.unlock(b"second").public != subkey.unlock(b"first").public


def test_a_damaged_secret_that_is_here_does_not_keep_the_real_one_out(context, gpg):
    name = gpg.generate("Ann", passphrase="x")
    good = gpg("--export-secret-keys", passphrase="x").stdout
    primary = bytes(read_cert(good).secrets[0])
    import_keys(context, [good.replace(primary, primary[:-1] + bytes([primary[-1] ^ 1]))])
    assert "could not be checked" in move(context, gpg.home).notes[-1]
    contents = from_gnupg.read_home(answering(context, "x"), gpg.home)
    assert contents.certs[-1].secrets[0].unlock(b"x").public.hex == name


def test_a_secret_that_is_here_and_opens_is_left_alone(context, gpg):
    gpg.generate("Ann", passphrase="x")
    move(context, gpg.home, "x")
    contents = from_gnupg.read_home(answering(context, "wrong", "x"), gpg.home)
    assert (contents.notes, [cert.has_secret for cert in contents.certs]) == ([], [False])


def test_a_passphrase_that_was_set_here_is_not_undone(context, gpg):
    name = own_key(context, passphrase="x")
    gpg.add(export_keys(context, [name], secret=True), "x")
    gpg("--sign", data=b"", passphrase="x")
    prompts = "--batch", "--command-fd", "0", "--passwd", name
    subprocess.run(["gpg", "--homedir", gpg.home, *prompts], input=b"x\n\n\n", check=False)
    assert not read_cert(gpg("--export-secret-keys").stdout).secrets[0].is_protected
    assert refusals(move(context, gpg.home, "wrong")) == []
    assert all(each.is_protected for each in context.keyring.get(name).secrets)


def test_a_passphrase_is_asked_for_once_and_remembered_on_request(context, gpg):
    first, *_ = (gpg.generate(name, passphrase=word) for name, word in ("Ax", "Bx", ("C", "")))
    asked = []
    asking = replace(context, ask=lambda q: asked.append(q.key_name) or Answer("x", remember=True))
    from_gnupg.move_in(context, from_gnupg.read_home(asking, gpg.home))
    assert asked == ["A"]
    assert len(list_keys(context).own) == 3
    assert list(context.memory.recall(first)) == ["x"]


def test_cancelling_leaves_no_copy(context, gpg):
    gpg.generate("Ann", passphrase="x")
    copies = []

    def cancel(_):
        copies.extend(scratch_folder().glob(".pgpgui-*"))
        assert [each.stat().st_mode & 0o777 for each in copies] == [0o700]
        context.cancelled.set()

    with pytest.raises(Cancelled):
        from_gnupg.read_home(replace(context, ask=cancel), gpg.home)
    assert not copies[0].exists()


def test_options_are_not_obeyed_and_revocations_stay_behind(context, gpg, tmp_path):
    name = gpg.generate("Ann")
    assert list((gpg.home / "openpgp-revocs.d").iterdir())
    options = f"trustdb-name {tmp_path}/trust\nlog-file {tmp_path}/log\ntrust-model tofu\n"
    (gpg.home / "gpg.conf").write_text(options)
    (gpg.home / "gpg-agent.conf").write_text(f"log-file {tmp_path}/agent\n")
    (gpg.home / "private-keys-v1.d" / f"{'A' * 40}.key").write_text("for SSH")
    notes = "\n".join(move(context, gpg.home).notes)
    assert re.search(r"(?s)SSH.*: 1\..*trustdb-name.*trust-model tofu", notes)
    assert not list(tmp_path.iterdir())
    assert list_keys(context).entries[name].status == "valid"


def test_after_a_migration_the_newer_passphrase_wins(context, gpg1, gpg):
    name = make_key(gpg1, "Ann", "old")
    shutil.copytree(gpg1.home, gpg.home, dirs_exist_ok=True, ignore=lambda *_: ["gpg.conf"])
    prompts = "--batch", "--command-fd", "0", "--passwd", name
    gpg.colons("-K")
    subprocess.run(["gpg", "--homedir", gpg.home, *prompts], input=b"old\nnew\n", check=True)
    contents = from_gnupg.read_home(context, gpg.home)
    assert any("older secring.gpg" in each for each in contents.notes)
    assert refusals(move(context, gpg.home, "new")) == []
    assert all(each.unlock(b"new") for each in context.keyring.get(name).secrets)


def test_pgp2_keys_come_along_with_their_trust(context, gpg1):
    phil = pgp2_person().cert
    old = "--allow-weak-digest-algos", "--allow-non-selfsigned-uid"
    gpg1(*old, "--import", data=bytes(phil))
    gpg1(*old, "--import-ownertrust", data=f"{phil.fingerprint}:5:\n")
    assert refusals(move(context, gpg1.home)) == []
    entry = list_keys(context).entries[phil.fingerprint]
    assert (entry.summary.version, entry.has_secret, entry.mark(OWNER_TRUST)) == (3, True, "full")


def test_a_primary_key_that_is_kept_offline_stays_so(context, gpg):
    name = gpg.generate("Ann")
    primary = next(row[9] for row in gpg.colons("--with-keygrip", "-K") if row[0] == "grp")
    (gpg.home / "private-keys-v1.d" / f"{primary}.key").unlink()
    assert refusals(move(context, gpg.home)) == []
    assert [each.is_stub for each in context.keyring.get(name).secrets] == [True, False]


def test_a_damaged_keybox_gives_what_it_can(gpg):
    names = [gpg.generate(each) for each in "ABC"]
    data = (gpg.home / "pubring.kbx").read_bytes()

    def read(data):
        found = scan_keybox(Source([data]))
        return [each.fingerprint if isinstance(each, Cert) else None for each in found]

    assert read(data) == names
    assert read(data[:-9]) == [*names[:2], None]
    assert read(data + bytes(9)) == [*names, None]
    assert read(data[:40] + b"\xff" + data[41:]) == [None, *names[1:]]  # The first offset.
    assert read(data[:36] + b"\3" + data[37:]) == [*names[1:], None]  # The first type.
    gpg("--delete-secret-and-public-key", names[1])
    assert read((gpg.home / "pubring.kbx").read_bytes()) == names[::2]


def test_the_command_takes_a_keybox_and_refuses_other_folders(commands, gpg, tmp_path):
    name = gpg.generate("Ann")
    done = commands.keys("import", tmp_path, gpg.home / "pubring.kbx", check=False)
    assert done.returncode == 1
    assert b"holds no GnuPG keyring" in done.stderr
    assert list(commands.listing()) == [name]


def test_the_secrets_of_a_keyring_that_gnupg_does_not_read_come_too(context, gpg):
    hidden = gpg.generate("Ann")
    old = gpg("--export").stdout
    (gpg.home / "pubring.kbx").unlink()
    seen = gpg.generate("Bob")
    (gpg.home / "pubring.gpg").write_bytes(old)
    moved = move(context, gpg.home)
    assert "These files hold different keys: pubring.kbx, pubring.gpg." in moved.notes[-1]
    assert {each.fingerprint for each in list_keys(context).own} == {hidden, seen}


@pytest.mark.parametrize("names", [("0/gpg2", "0/gpg"), ("0/gpg", "0/gpg2"), ("0/gpg", "1/gpg")])
def test_the_newest_gpg_is_used(context, gpg, gpg1, tmp_path, monkeypatch, names):
    name, folders = gpg.generate("Ann"), [tmp_path / each for each in ("broken", "0", "1")]
    for folder in folders:
        folder.mkdir()
    for link, program in zip(names, (gpg1.program, gpg.program), strict=True):
        (tmp_path / link).symlink_to(program)
    (tmp_path / "broken/gpg").symlink_to(shutil.which("false"))
    with monkeypatch.context() as patch:
        patch.setenv("PATH", os.pathsep.join(map(str, folders)))
        assert refusals(move(context, gpg.home)) == []
    assert context.keyring.get(name).has_secret


def key_database(home, journal_mode="delete"):
    """With the table as GnuPG's kbx/backend-sqlite.c makes it."""
    (home / "public-keys.d").mkdir()
    (home / "common.conf").write_text("use-keyboxd\n")
    connection = sqlite3.connect(database=home / "public-keys.d/pubring.db", isolation_level=None)
    connection.execute(f"PRAGMA journal_mode = {journal_mode}")
    connection.execute(
        "CREATE TABLE pubkey (ubid BLOB NOT NULL PRIMARY KEY, type INTEGER NOT NULL, ephemeral "
        "INTEGER NOT NULL DEFAULT 0, revoked INTEGER NOT NULL DEFAULT 0, keyblob BLOB NOT NULL)"
    )
    return closing(connection)


def add_row(database, blob, type_=1):
    database.execute("INSERT INTO pubkey VALUES (randomblob(20), ?, 0, 0, ?)", (type_, blob))


@pytest.mark.parametrize("journal_mode", ["delete", "wal"])
def test_a_home_of_gnupg_2_4_moves_over_with_an_older_gpg(context, gpg, journal_mode):
    own, other = gpg.generate("Ann", passphrase="x"), gpg.generate("Bob")
    gpg("--delete-secret-keys", other)
    gpg("--quick-lsign-key", other, passphrase="x")
    newer = sq.Tsk.generate("Cy", profile=sq.Profile.RFC9580).extract_certificate()
    with key_database(gpg.home, journal_mode) as database:  # Open, so the log is not folded in.
        add_row(database, bytes(newer))
        for name in (own, other):  # With trust packets, as GnuPG stores them.
            add_row(database, gpg("--export-options", "backup", "--export", name).stdout)
        (gpg.home / "pubring.kbx").unlink()
        before = snapshot(gpg.home)
        assert refusals(move(context, gpg.home, "x")) == []
        assert snapshot(gpg.home) == before
    entries = list_keys(context).entries
    assert set(entries) == {own, other, newer.fingerprint.upper()}
    assert all(each.unlock(b"x") for each in context.keyring.get(own).secrets)
    assert (entries[own].has_secret, entries[own].mark(OWNER_TRUST)) == (True, "ultimate")
    assert not all(each.is_exportable for each in context.keyring.get(other).unverified_signatures)
    assert not list(scratch_folder().glob(".pgpgui-*"))


def test_a_key_database_needs_no_gpg_and_gives_what_it_can(context, gpg, tmp_path, monkeypatch):
    name = gpg.generate("Ann")
    packets = gpg("--export").stdout
    with key_database(tmp_path, "wal") as database:
        for row in ((packets[:-9], 1), ("text", 1), (b"0", 2), (packets, 1)):
            add_row(database, *row)
    before = snapshot(tmp_path)
    with monkeypatch.context() as patch:
        patch.setenv("PATH", "")
        _, text, certificate = refusals(move(context, tmp_path))
    assert "entry of the database is damaged" in text
    assert "S/MIME" in certificate
    assert list(list_keys(context).entries) == [name]
    assert snapshot(tmp_path) == before


def test_what_is_no_key_database_is_refused(context, tmp_path):
    with key_database(tmp_path) as database:
        database.executescript(
            "DROP TABLE pubkey; CREATE VIEW pubkey (type, keyblob) AS WITH RECURSIVE endless (n) "
            "AS (SELECT 1 UNION ALL SELECT n FROM endless) SELECT n, n FROM endless WHERE n = 0"
        )
    assert "not a key database" in refusals(move(context, tmp_path))[0]
    (tmp_path / "public-keys.d/pubring.db").write_bytes(b"SQLite format 3\0")
    assert "pubring.db: The file is damaged" in refusals(move(context, tmp_path))[0]
