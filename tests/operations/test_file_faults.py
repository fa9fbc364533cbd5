"""Outputs under a full disk, a read-only folder, a vanished input, a bomb and a kill."""

import os
import zlib
from dataclasses import replace

import pytest

from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.operations import outputs
from pgpgui.operations.messages.encrypting import Addressee, Encrypt, encrypt_files
from pgpgui.operations.outputs import remove_leftovers
from pgpgui.system.files import FileProblem, OutputExists, Target
from tests.support import keyrings
from tests.support.peers import run
from tests.support.product import encrypt_file, own_key
from tests.support.systems import needs_posix

DECRYPT = """
import os, shutil
from dataclasses import replace
from pathlib import Path
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.context import Context
from pgpgui.system.files import Target
from pgpgui.operations.messages.decrypting import open_message

source, folder = map(Path, sys.argv[1:])
least = [shutil.disk_usage(folder).free]

class Watching(Context):
    def check(self):
        least.append(shutil.disk_usage(folder).free)

try:
    open_message(Watching.from_environment(), [source], Target(folder / "out"))
except PgpError as error:
    print(error)
print(os.listdir(folder))
print(min(least) >> 20)
"""
STALL = """
from pathlib import Path
from pgpgui.operations import outputs
from pgpgui.system import files
from pgpgui.operations.context import Context

context, folder = Context.from_environment(), Path(sys.argv[1])
with (
    outputs.staged(context, files.Target(folder / "file"), private=True) as write,
    outputs.staged_folder(context, folder / "folder") as staging,
):
    write(b"plaintext" * 10_000)
    (staging / "inner").write_text("plaintext")
    print("writing", flush=True)
    input()
"""


def _encrypted(context, tmp_path, size):
    (tmp_path / "plain").write_bytes(os.urandom(size))
    request = Encrypt((Addressee(own_key(context)),))
    return encrypt_file(context, request, tmp_path / "plain", Target(tmp_path / "m.gpg")).path


def _decrypt(prefix, source, folder):
    return run(*prefix, *keyrings.python(DECRYPT, source, folder)).stdout.decode().splitlines()


def test_a_full_disk_leaves_nothing(context, tmp_path):
    message, disk = _encrypted(context, tmp_path, 2 << 20), tmp_path / "disk"
    said, left, _ = _decrypt(keyrings.with_small_disk(disk, 1), message, disk)
    assert (said, left) == ("Cannot write “out”: No space left on device.", "[]")


def test_a_small_output_fits_on_a_nearly_full_disk(context, tmp_path):
    message, disk = _encrypted(context, tmp_path, 1000), tmp_path / "disk"
    assert _decrypt(keyrings.with_small_disk(disk, 1), message, disk)[0] == "['out']"


def test_a_decompression_bomb_stops_before_the_disk_is_full(tmp_path):
    endless_literal = b"\xafb\0\0\0\0\0" + bytes(128 << 20)
    bomb, disk = tmp_path / "bomb.pgp", tmp_path / "disk"
    bomb.write_bytes(bytes(Packet(Tag.COMPRESSED, b"\2" + zlib.compress(endless_literal, 1))))
    said, left, least_free = _decrypt(keyrings.with_small_disk(disk, 48), bomb, disk)
    assert (said, left) == ("There is not enough room on the disk; make some and try again.", "[]")
    assert 15 <= int(least_free) < 32


def test_a_read_only_folder_is_reported(context, tmp_path):
    message, folder = _encrypted(context, tmp_path, 1000), tmp_path / "folder"
    folder.mkdir(mode=0o500)
    said, left, _ = _decrypt(keyrings.bound_by_permissions(), message, folder)
    assert (said, left) == ("Cannot write “out”: Permission denied.", "[]")
    assert not list((context.keyring.home / "staging").iterdir())


def test_a_read_only_keyring_does_not_stop_output(context, tmp_path):
    message, folder = _encrypted(context, tmp_path, 1000), tmp_path / "folder"
    folder.mkdir()
    (context.keyring.home / "staging").chmod(0o500)
    assert _decrypt(keyrings.bound_by_permissions(), message, folder)[0] == "['out']"


def test_an_input_that_vanishes_fails_alone_and_leaves_nothing(context, tmp_path):
    folder, kept = tmp_path / "folder", tmp_path / "kept"
    folder.mkdir()
    for path in (folder / "a", folder / "b", kept):
        path.write_bytes(os.urandom(3 << 20))

    def vanish(done, _total):
        if done and any(tmp_path.glob(".pgpgui-*")):
            (folder / "b").unlink(missing_ok=True)

    request, sources = Encrypt((Addressee(own_key(context)),)), [folder, tmp_path / "gone", kept]
    results = encrypt_files(replace(context, on_progress=vanish), request, sources)
    assert [str(each.outcome) for each in results[:2]] == [
        f"Cannot read “{name}”: No such file or directory." for name in ("b", "gone")
    ]
    assert sorted(os.listdir(tmp_path)) == ["folder", "kept", "kept.gpg"]


def test_a_name_that_is_taken_meanwhile_is_not_overwritten(context, tmp_path):
    def chunks():
        yield b"ours"
        (tmp_path / "out").write_text("theirs")

    with pytest.raises(OutputExists):
        outputs.save(context, Target(tmp_path / "out"), chunks(), private=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["theirs"]


@needs_posix("named pipes among files")
def test_neither_the_keyring_nor_a_pipe_is_replaced(context, tmp_path):
    own_key(context)
    os.mkfifo(tmp_path / "pipe")
    for path in (keyrings.keyring_file(context), tmp_path / "pipe"):
        with pytest.raises(FileProblem):
            outputs.save(context, Target(path, overwrite=True), [b"x"], private=True)


def _stalled(folder):
    folder.mkdir()
    process = keyrings.start(STALL, folder)
    assert process.stdout.readline() == "writing\n"
    return process


def test_leftovers_of_a_kill_go_and_those_of_a_running_process_stay(context, tmp_path):
    dead, alive = tmp_path / "dead", tmp_path / "alive"
    with _stalled(alive) as running:
        with _stalled(dead) as killed:
            killed.kill()
        assert len(os.listdir(dead)) == 2
        remove_leftovers(context)
        assert (len(os.listdir(dead)), len(os.listdir(alive))) == (0, 2)
        running.communicate("\n")
    assert (alive / "file").read_bytes() == b"plaintext" * 10_000
    assert sorted(os.listdir(alive)) == ["file", "folder"]
    assert not os.listdir(context.keyring.home / "staging")


def test_this_process_does_not_remove_its_own_staging_file(context, tmp_path):
    with outputs.staged(context, Target(tmp_path / "out"), private=True) as write:
        write(b"whole")
        remove_leftovers(context)
    assert (tmp_path / "out").read_bytes() == b"whole"


def test_leftovers_on_a_drive_that_is_away_go_when_it_is_back(context, tmp_path):
    drive = tmp_path / "drive"
    with _stalled(drive) as killed:
        killed.kill()
    drive.rename(tmp_path / "away")
    remove_leftovers(context)
    (tmp_path / "away").rename(drive)
    remove_leftovers(context)
    assert not os.listdir(drive)


def test_a_record_that_names_another_file_removes_nothing(context, tmp_path):
    (tmp_path / "thesis").write_text("mine")
    (context.keyring.home / "staging").mkdir(parents=True)
    (context.keyring.home / "staging" / "00").write_text(str(tmp_path / "thesis"))
    remove_leftovers(context)
    assert (tmp_path / "thesis").exists()
