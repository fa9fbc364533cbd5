"""The keyring's own file as an input or an output, under any name."""

import io
import os
import re
import tarfile
from contextlib import suppress
from dataclasses import replace

import pytest

from pgpgui.openpgp.errors import PgpError
from pgpgui.operations import inputs, outputs
from pgpgui.operations.backup.backing_up import read_backup
from pgpgui.operations.exchange import from_gnupg
from pgpgui.operations.keys.key_files import find_keys
from pgpgui.operations.messages import checking_downloads, unpacking
from pgpgui.operations.messages.encrypting import Encrypt, encrypt_files
from pgpgui.operations.messages.packing import Packed
from pgpgui.operations.messages.pairing import recognise
from pgpgui.store import database
from pgpgui.system import files
from tests.support import keyrings
from tests.support.keyrings import contents, context_in, furnish, keyring_file, new_cert
from tests.support.peers import run
from tests.support.product import ROOT, own_key
from tests.support.systems import make_link

TRY_TO_LOCK = """
import sqlite3
try:
    sqlite3.connect(sys.argv[1], timeout=0).execute("BEGIN EXCLUSIVE")
except sqlite3.OperationalError as error:
    print(error)
"""
READERS = {
    "read": lambda context, path: list(inputs.read(context, path)),
    "encrypt": lambda context, path: encrypt_files(context, Encrypt(password="p"), [path]),
    "pack": lambda context, path: list(Packed(context, context.keyring.home)),
    "recognise": lambda context, path: recognise(context, [path]),
    "import": lambda context, path: find_keys(context, [path]),
    "keybox": lambda context, path: from_gnupg.is_keybox_file(path),
    "restore": lambda context, path: read_backup(context, path, [b"p"]),
    "archive": lambda context, path: unpacking.is_archive(path),
    "unpack": unpacking.unpack,
    "checksums": lambda context, path: checking_downloads.check_listed(
        context, b"0" * 64 + b"  " + path.name.encode(), path.parent / "SUMS"
    ),
}


def is_locked(context):
    return b"locked" in run(*keyrings.python(TRY_TO_LOCK, keyring_file(context))).stdout


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("reader", READERS)
def test_reading_it_leaves_a_writers_lock_in_place(context, tmp_path, reader, link):
    own_key(context)
    link(keyring_file(context), tmp_path / "alias")
    with context.keyring.writing():
        with suppress(PgpError):
            READERS[reader](context, tmp_path / "alias")
        assert is_locked(context)


def test_it_may_be_opened_before_a_transaction_and_is_closed_after(context):
    own_key(context)
    opening = files.opened(keyring_file(context))
    file = opening.__enter__()
    with context.keyring.writing():
        opening.__exit__(None, None, None)
        assert is_locked(context)
    assert file.closed


def test_a_second_writer_waits_even_if_a_library_dropped_the_locks(context):
    own_key(context)
    script = """
from pgpgui.operations.context import Context
from pgpgui.store import database
from tests.support.product import own_key
database._WAIT_SECONDS = 0.1
try:
    own_key(Context.from_environment(), "Bob")
except database.StoreError as error:
    print(error)
"""
    with context.keyring.writing() as store:
        store.put(new_cert("Dave"), context.now())
        keyring_file(context).read_bytes()  # As a file dialog does, to choose an icon.
        assert b"busy" in run(*keyrings.python(script)).stdout


def test_inputs_are_opened_in_one_place():
    opening = re.compile(r"""\.read_bytes\(|open\([^)]*["']rb["']|QFile\(|QImageReader\(str""")
    found = {
        path.name
        for package in ("operations", "store", "formats", "ui", "cli/keys", "system")
        for path in (ROOT / "pgpgui" / package).rglob("*.py")
        if opening.search(path.read_text())
    }
    own_files_only = {"channel.py", "languages.py", "soundness.py"}
    assert found - own_files_only == {"files.py"}


def test_a_packed_folder_holds_the_keyring_as_it_stood(context, tmp_path):
    furnish(context)
    before = contents(context)
    with context.keyring.writing() as store:  # Its journal is there now, and gone later.
        store.put(new_cert("N" * 60_000), context.now())
        packed = Packed(context, context.keyring.home)
    with tarfile.open(fileobj=io.BytesIO(b"".join(packed))) as tar:
        assert not [name for name in tar.getnames() if "journal" in name]
        copy = tar.extractfile(f"keyring/{database.FILE_NAME}").read()
    (tmp_path / database.FILE_NAME).write_bytes(copy)
    assert contents(context_in(tmp_path)) == before
    assert "your secret keys" in packed.notes[0]


def test_nothing_is_committed_during_a_snapshot(context, monkeypatch):
    own_key(context)
    monkeypatch.setattr(files, "contents", lambda _: is_locked(context))
    assert inputs.snapshot_if_keyring(context, keyring_file(context)) is True


def test_a_damaged_keyring_is_copied_as_it_is(context):
    own_key(context)
    sound = keyring_file(context).read_bytes()
    for start in range(0, len(sound), database.PAGE_SIZE):
        damaged = sound[:start] + b"damage" * 20 + sound[start + 120 :]
        keyring_file(context).write_bytes(damaged)
        assert inputs.snapshot_if_keyring(context, keyring_file(context)) == damaged


@pytest.mark.parametrize("name", ["home/keyring.sqlite", "real", "real-journal", "alias/new"])
def test_no_output_replaces_a_keyring_that_is_a_link(context, tmp_path, name):
    own_key(context)
    before = contents(context)
    keyring_file(context).rename(tmp_path / "real")
    linked = replace(context, keyring=context_in(tmp_path / "home").keyring)
    linked.keyring.home.mkdir(exist_ok=True)
    make_link(keyring_file(linked), tmp_path / "real")
    make_link(tmp_path / "alias", linked.keyring.home)
    with pytest.raises(files.FileProblem, match="keyring's own"):
        outputs.save(linked, files.Target(tmp_path / name, overwrite=True), [b"x"], private=False)
    assert contents(linked) == before
