"""Imports and exports that are larger than memory should be, or that a slow pipe holds up."""

import sqlite3
import tracemalloc
from contextlib import closing
from dataclasses import replace
from types import SimpleNamespace

import pytest

from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.operations.keys.editing import change_passphrase
from pgpgui.operations.keys.exporting import stream_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.merging import Change
from tests.support import keyrings
from tests.support.engine import packet
from tests.support.keyrings import contents, context_in, furnish, keyring_file, new_cert
from tests.support.peers import run
from tests.support.product import own_key
from tests.support.systems import IS_WINDOWS


def _bulky(path, megabytes):
    photo = packet(Tag.USER_ATTRIBUTE, bytes(1 << 20))
    with path.open("wb") as file:
        file.writelines(bytes(new_cert("Bulky")) + photo for _ in range(megabytes))
    return path


def _is_locked(context):
    with closing(sqlite3.connect(keyring_file(context), timeout=0)) as other:
        try:
            other.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            return True
        return False


def test_keys_pass_through_one_at_a_time(context, tmp_path):
    path = _bulky(tmp_path / "many.pgp", 80)
    tracemalloc.start()
    try:
        report = import_keys(context, [path])
        size = sum(map(len, stream_keys(context, [], armor=False)))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert [each.change for each in report] == [Change.NEW] * 80
    assert size == path.stat().st_size
    assert peak < 48 << 20


def test_a_kill_in_an_import_too_large_for_the_cache_leaves_the_old_keyring(context, tmp_path):
    furnish(context)
    before, size = contents(context), keyring_file(context).stat().st_size
    script = """
import os
from dataclasses import replace
from pathlib import Path
from pgpgui.operations.keys.importing import import_keys
from tests.support.keyrings import context_in

def die(done, total):
    if done == total:
        os.kill(os.getpid(), 9)

home, keys = map(Path, sys.argv[1:])
import_keys(replace(context_in(home), on_progress=die), [keys])
"""
    command = keyrings.python(script, context.keyring.home, _bulky(tmp_path / "many.pgp", 60))
    assert run(*command, check=False).returncode == (9 if IS_WINDOWS else -9)
    assert keyring_file(context).stat().st_size > size + (8 << 20)
    assert contents(context) == before
    assert keyring_file(context).stat().st_size == size


def test_a_slow_pipe_does_not_lock_the_keyring(context):
    furnish(context)
    seen = []

    def pipe():
        for name in ("Dave", "Erin"):
            yield bytes(new_cert(name))
            seen.append(_is_locked(context))

    assert [each.change for each in import_keys(context, [pipe()])] == [Change.NEW] * 2
    seen += [_is_locked(context) for _ in stream_keys(context, [])]
    assert set(seen) == {False}
    with context.keyring.writing():
        assert _is_locked(context)


def test_a_local_certification_waits_for_the_own_key_that_follows_it(context, tmp_path):
    alice, bob, _ = furnish(context)
    certs = [context.keyring.get(each) for each in (bob, alice)]
    other = context_in(tmp_path / "other")
    report = import_keys(other, [export(certs, secret=True, armor=False, local=True)])
    assert [each.fingerprint for each in report] == [bob, alice]
    assert other.keyring.get(bob) == certs[0] != certs[0].exportable()


def test_a_keybox_may_come_through_a_pipe(gpg, commands):
    name = gpg.generate("A")
    commands.keys("import", "-", data=(gpg.home / "pubring.kbx").read_bytes())
    assert list(commands.listing()) == [name]


def test_the_first_secret_wins_whatever_certifications_come_with_it(context, tmp_path):
    alice, dave = own_key(context), own_key(context, "Dave")
    keyrings.confirm(context, alice, dave, "Dave")
    first = context.keyring.get(dave)
    change_passphrase(context, dave, "other")
    second = context.keyring.get(dave).exportable()
    other = context_in(tmp_path / "other")
    (line,) = import_keys(other, [bytes(first), bytes(second)])
    assert other.keyring.get(dave) == first.exportable() != first
    assert "already here was kept" in line.detail


def test_importing_the_keyrings_own_file_keeps_other_writers_out(context, tmp_path):
    furnish(context)
    (tmp_path / "link").hardlink_to(keyring_file(context))
    (tmp_path / "dave").write_bytes(bytes(new_cert("Dave")))
    script = """
import sqlite3
try:
    sqlite3.connect(sys.argv[1], timeout=0).execute("BEGIN IMMEDIATE")
except sqlite3.OperationalError as error:
    print(error)
"""
    complaints = []

    def try_to_write(*_):
        complaints.append(run(*keyrings.python(script, keyring_file(context))).stdout)

    report = import_keys(
        replace(context, on_progress=try_to_write), [tmp_path / "link", tmp_path / "dave"]
    )
    assert [each.change for each in report] == [Change.REFUSED, Change.NEW]
    assert b"locked" in complaints[-1]


def test_without_temporary_files_only_a_large_pipe_is_refused(context, tmp_path, monkeypatch):
    path = _bulky(tmp_path / "many.pgp", 40)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(total=1 << 30, free=0))
    report = import_keys(context, [iter([path.read_bytes()]), path])
    assert [each.change for each in report] == [Change.REFUSED] + [Change.NEW] * 40
    assert "temporary file" in report[0].detail
    assert b"".join(stream_keys(context, [], armor=False)) == b"".join(
        contents(context)[0].values()
    )


def test_a_failed_export_does_not_keep_the_keyring_locked(context, monkeypatch):
    furnish(context)
    monkeypatch.setattr("pgpgui.openpgp.streams.Spool.write", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError) as caught:
        list(stream_keys(context, []))
    assert caught.tb, "the traceback, with its frames, is still held"
    assert not _is_locked(context)
