import io
import os
import shutil
import tarfile

import pytest

from pgpgui.formats.tar import member_header
from pgpgui.openpgp.errors import BadData
from pgpgui.operations.messages import packing, unpacking
from pgpgui.operations.messages.batch import BESIDE
from pgpgui.operations.messages.encrypting import Addressee, Encrypt, encrypt_files
from pgpgui.operations.messages.opening_files import Receive, receive
from pgpgui.operations.messages.pairing import recognise
from pgpgui.system import files
from tests.support.peers import need_program, run
from tests.support.product import introduce, own_key
from tests.support.systems import IS_WINDOWS, is_private, needs_posix

TREE = {"a.txt": b"a", "empty": b"", "深い/nested/é.bin": bytes(range(256)) * 9, "n" * 120: b"long"}


def plant(root):
    for name, content in TREE.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
    return root


def tree(root):
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in root.rglob("*") if p.is_file()}


def gpgtar(gpg, *arguments, cwd):
    passed = f"--homedir {gpg.home} --trust-model always"
    return run(need_program("gpgtar"), "--batch", "--gpg-args", passed, *arguments, cwd=cwd)


def unpack(context, path):
    (result,) = receive(context, recognise(context, [path]), Receive(BESIDE, unpack=True))
    return result.outcome


def test_gpgtar_unpacks_our_folder(context, gpg, tmp_path):
    request = Encrypt((Addressee(introduce(context, gpg)),))
    (result,) = encrypt_files(context, request, [plant(tmp_path / "work")])
    assert result.outcome.path.name == "work.tar.gpg"
    (tmp_path / "out").mkdir()
    gpgtar(gpg, "--decrypt", "--directory", "out", "work.tar.gpg", cwd=tmp_path)
    assert tree(tmp_path / "out/work") == TREE


def plain_tar(program, *arguments, cwd):
    options = ("--skip-crypto", "--") if program == "gpgtar" else ("-f",)
    done = run(need_program(program), *arguments, *options, "a.tar", cwd=cwd)
    assert b"corrupt" not in done.stderr
    assert b"warning" not in done.stderr
    return done.stdout.decode()


@pytest.mark.parametrize("program", ["gpgtar", "tar"])
@needs_posix("names that Windows refuses")
def test_long_and_odd_names_arrive_whole(context, tmp_path, program):
    names = ["n" * size for size in (94, 95, 96, 99, 100, 101, 255)]
    names += ["é" * 50, "深" * 80, "\udcff", "\udcff" * 120, "a b\nc", "d" * 150 + "/file"]
    names += ["e" * 95 + "/file", "/".join(["f" * 99] * 4)]
    for index, name in enumerate(names):
        (tmp_path / "work" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "work" / name).write_bytes(bytes([index]))
    os.utime(tmp_path / "work" / names[0], (0, 8**11))
    (tmp_path / "a.tar").write_bytes(b"".join(packing.Packed(context, tmp_path / "work")))
    (tmp_path / "out").mkdir()
    plain_tar(program, "--extract", "--directory", "out", cwd=tmp_path)
    assert tree(tmp_path / "out/work") == tree(tmp_path / "work")
    assert tree(unpacking.unpack(context, tmp_path / "a.tar").folder) == tree(tmp_path / "work")


@pytest.mark.parametrize("name", ["big", "é" * 80], ids=["short name", "long name"])
@pytest.mark.parametrize("size", [8**11 - 1, 8**11, 8**12 + 1])
def test_a_file_of_8_gib_is_listed_with_its_size(tmp_path, name, size):
    big, archive = tarfile.TarInfo(name), tmp_path / "a.tar"
    big.size = size
    archive.write_bytes(member_header(big))
    # gpgtar cannot seek, so it gets the header alone. It lists that before it misses the rest.
    listing = run(need_program("gpgtar"), "--skip-crypto", "--list-archive", archive, check=False)
    fields = listing.stdout.decode().split()
    assert (int(fields[3]), fields[-1]) == (size, name)
    with archive.open("r+b") as file:
        file.seek(size + -size % tarfile.BLOCKSIZE, os.SEEK_END)  # A hole takes no room.
        file.write(member_header(tarfile.TarInfo("after")) + bytes(1024))
    expected = [(size, name), (0, "after")]
    lines = plain_tar("tar", "-tv", "--quoting-style=literal", cwd=tmp_path).splitlines()
    assert [(int(each[2]), each[-1]) for each in map(str.split, lines)] == expected
    with tarfile.open(archive) as tar:
        assert [(each.size, each.name) for each in tar] == expected
    archive.unlink()


def test_names_that_windows_reserves():
    reserved = "NUL", "con.txt", "Com1 .tar.gz", "LPT²", "CONIN$", "a.", "a ", "a:b", "a\\b", "a\tb"
    assert all(map(files.is_reserved_on_windows, reserved))
    assert not any(map(files.is_reserved_on_windows, ["null", "COM10", "a.con", ".a", "é"]))


def test_we_unpack_gpgtars_folder_into_a_new_one(context, gpg, tmp_path):
    alice = own_key(context)
    introduce(context, gpg, own=alice)
    plant(tmp_path / "work")
    gpgtar(gpg, "--encrypt", "-r", alice, "-o", "work.tar.gpg", "work", cwd=tmp_path)
    assert unpack(context, tmp_path / "work.tar.gpg").opened.path == tmp_path / "work (2)"
    assert tree(tmp_path / "work (2)") == TREE
    assert sorted(os.listdir(tmp_path)) == ["work", "work (2)", "work.tar.gpg"]


@pytest.fixture
def sealed(context, tmp_path):
    """Encrypts a tar of (name, type) members to ourselves."""

    def make(*members, spoil=lambda data: data):
        buffer = io.BytesIO()
        with tarfile.open(fileobj=buffer, mode="w") as tar:
            for name, type_ in members:
                member = tarfile.TarInfo(name)
                member.type, member.mode = type_, 0o4777
                member.size, member.linkname = (1, "") if member.isreg() else (0, str(tmp_path))
                tar.addfile(member, io.BytesIO(b"x"))
        (tmp_path / "in").mkdir()
        path = tmp_path / "in/box.tar"
        path.write_bytes(spoil(buffer.getvalue()))
        encrypt_files(context, Encrypt((Addressee(own_key(context)),)), [path])
        path.unlink()
        return path.with_name("box.tar.gpg")

    return make


def test_nothing_leaves_the_new_folder(context, sealed, tmp_path):
    names = "ok", "../up", str(tmp_path / "absolute"), "a/../../up", "link/through", "ok"
    others = ("link", tarfile.SYMTYPE), ("hard", tarfile.LNKTYPE), ("pipe", tarfile.FIFOTYPE)
    received = unpack(context, sealed(*others, *((name, tarfile.REGTYPE) for name in names)))
    assert set(tree(tmp_path)) == {
        "in/box.tar.gpg",
        "in/box.tar",
        "in/box/ok",
        "in/box/link/through",
    }
    assert not (tmp_path / "in/box/link").is_symlink()
    assert is_private(tmp_path / "in/box/ok")
    assert IS_WINDOWS or (tmp_path / "in/box/ok").stat().st_mode & 0o7777 == 0o700
    assert "were not unpacked: link, hard, pipe, ../up" in received.notes[0]


def test_a_damaged_archive_is_kept_and_not_half_unpacked(context, sealed, tmp_path):
    members = ("one", tarfile.REGTYPE), ("two", tarfile.REGTYPE)
    received = unpack(context, sealed(*members, spoil=lambda data: data.replace(b"two", b"tw0")))
    assert "The archive is damaged" in received.notes[0]
    assert sorted(os.listdir(tmp_path / "in")) == ["box.tar", "box.tar.gpg"]


def test_unpacking_stops_before_it_fills_the_disk(context, sealed, tmp_path, monkeypatch):
    path, usage = sealed(("one", tarfile.REGTYPE)), shutil.disk_usage

    def nearly_full(folder):
        is_unpacking = str(folder).endswith(".part")
        return usage(folder)._replace(free=1000) if is_unpacking else usage(folder)

    monkeypatch.setattr(shutil, "disk_usage", nearly_full)
    assert "not enough room" in unpack(context, path).notes[0]
    assert sorted(os.listdir(tmp_path / "in")) == ["box.tar", "box.tar.gpg"]


@pytest.mark.parametrize(
    ("type_", "size"), [(tarfile.REGTYPE, -512), (tarfile.GNUTYPE_LONGNAME, 1 << 60)]
)
def test_an_impossible_size_is_damage(context, tmp_path, type_, size):
    first, second = tarfile.TarInfo("a"), tarfile.TarInfo("b")
    second.type, second.size = type_, size
    headers = b"".join(each.tobuf(tarfile.GNU_FORMAT) for each in (first, second))
    (tmp_path / "x.tar").write_bytes(headers + bytes(1024))
    with pytest.raises(BadData, match="damaged"):
        unpacking.unpack(context, tmp_path / "x.tar")
    assert os.listdir(tmp_path) == ["x.tar"]


def test_an_archive_whose_name_is_only_dots(context, tmp_path):
    (tmp_path / "..tar").write_bytes(tarfile.TarInfo("a").tobuf() + bytes(1024))
    assert tree(unpacking.unpack(context, tmp_path / "..tar").folder) == {"a": b""}


def test_one_name_that_is_too_long_does_not_end_the_unpacking(context, sealed, tmp_path):
    members = (("n" * 300, tarfile.REGTYPE), ("d" * 300 + "/a", tarfile.REGTYPE))
    received = unpack(context, sealed(*members, ("after", tarfile.REGTYPE)))
    assert set(tree(tmp_path / "in")) == {"box.tar.gpg", "box.tar", "box/after"}
    assert "were not unpacked: nnn" in received.notes[0]


@pytest.mark.parametrize(
    ("outer", "inner", "left"),
    [
        ("vm.ova.gpg", "vm.ova", {"vm.ova"}),
        ("vm.ova.gpg", "", {"vm.ova"}),
        ("data.gpg", "vm.ova", {"data"}),
        ("old.tar.gpg", "old.tar", {"old.tar", "old/a"}),
        ("work.tar.gpg", "", {"work/a"}),
        ("work-1.2.gpg", "-", {"work-1.2/a"}),
    ],
)
def test_only_what_was_sent_as_a_folder_becomes_one(context, gpg, tmp_path, outer, inner, left):
    introduce(context, gpg, own=(alice := own_key(context)))
    options = "--trust-model", "always", "-r", alice, "--set-filename", inner
    gpg(*options, "-o", tmp_path / outer, "-e", data=tarfile.TarInfo("a").tobuf() + bytes(1024))
    unpack(context, tmp_path / outer)
    assert set(tree(tmp_path)) == {outer, *left}
