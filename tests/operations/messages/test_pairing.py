"""Downloads as people get them: renamed, compressed, or beside a list of any name and form."""

import bz2
import gzip
import hashlib
import lzma
import os

import pytest

from pgpgui.formats import compression
from pgpgui.openpgp.errors import LimitExceeded
from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations import inputs
from pgpgui.operations.messages import neighbours
from pgpgui.operations.messages.checking_downloads import Listed
from pgpgui.operations.messages.opening_files import Receive, receive
from pgpgui.operations.messages.pairing import recognise
from pgpgui.operations.messages.signing import Sign, Style, sign_release
from pgpgui.system.files import FileProblem
from tests.support.peers import need_program, run, status
from tests.support.product import introduce, own_key

APP = b"The genuine download.\n" * 50
SHA256 = hashlib.sha256(APP).hexdigest()


@pytest.fixture
def sign(context, gpg):
    introduce(context, gpg)
    return lambda data, how="--detach-sign": gpg(how, data=data).stdout


@pytest.fixture
def drop(context, tmp_path):
    """Lays out a folder, drops some of it, and gives each item with what came of it."""

    def run_drop(folder, *names):
        for name, content in folder.items():
            (tmp_path / name).write_bytes(content)
        items = recognise(context, [tmp_path / name for name in names])
        signed = [each for each in items if each.kind is not Kind.UNKNOWN]
        return items, [each.outcome for each in receive(context, signed, Receive())]

    return run_drop


def is_good(received):
    return [each.is_good for each in received.opened.report.verdicts] == [True]


@pytest.mark.parametrize("content", [APP, APP[:-1]], ids=["whole", "cut short"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_file_is_checked_against_the_signature_it_came_with(drop, sign, content, order):
    folder = {"a.bin": content, "b.iso.sig": sign(APP), "b.iso": APP if content != APP else b""}
    (item,), (received,) = drop(folder, *["a.bin", "b.iso.sig"][::order])
    assert (item.signed.name, is_good(received)) == ("a.bin", content == APP)


def test_several_files_and_signatures_find_each_other_by_content(drop, sign):
    folder = {"one": b"1", "two": b"2", "x": sign(b"2"), "y": sign(b"1")}
    items, results = drop(folder, *folder)
    assert {each.source.name: each.signed.name for each in items} == {"x": "two", "y": "one"}
    assert all(map(is_good, results))


@pytest.mark.parametrize(
    ("download", "signature"),
    [
        ("app (1).iso", "app.iso.sig"),
        ("app.iso", "app.iso (2).sig"),
        ("app.tar(1).gz", "app.tar.gz.asc"),
        ("app-1.iso", "app.iso.gpg"),
        ("app.iso.1", "app.iso.sig"),
        ("App.ISO", "app.iso.SIG"),
        ("app.iso", "app.iso.asc.txt"),
        ("app.iso", "app.iso.signature"),
        ("less-633.tar.gz", "less-633.sig"),
    ],
)
@pytest.mark.parametrize("content", [APP, b"forged"])
def test_either_finds_the_other_through_renaming(drop, sign, download, signature, content):
    for name in (download, signature):
        (item,), (received,) = drop({download: content, signature: sign(APP)}, name)
        assert (item.signed.name, is_good(received)) == (download, content == APP)


def test_a_signature_for_a_sibling_does_not_call_this_file_bad(drop, sign):
    folder = {"less-633.zip": b"zip", "less-633.tar.gz": APP, "less-633.sig": sign(APP)}
    (item,), _ = drop(folder, "less-633.zip")
    assert item.kind is Kind.UNKNOWN


@pytest.mark.parametrize("name", ["SHASUMS256.txt", "hashes.txt", "release-notes"])
@pytest.mark.parametrize("is_detached", [False, True])
@pytest.mark.parametrize(
    ("line", "listed_as"),
    [
        (f"{SHA256}  app.bin\n", ""),
        (f"{SHA256.upper()} *app.bin\r\n", ""),
        (f"# Builds\n\n{SHA256}  ./linux/en-US/app.bin\n", "linux/en-US/app.bin"),
        (f"SHA256 (app.bin) = {SHA256}\n", ""),
        (f"SHA2-256(app.bin)= {SHA256}\n", ""),
        (f"{SHA256}  app-1.0-x86_64.bin\n", "app-1.0-x86_64.bin"),
        (f"{SHA256}\n", ""),
    ],
    ids=["GNU", "binary", "folders", "BSD", "openssl", "renamed", "bare"],
)
def test_a_list_is_found_whatever_its_name_and_form(drop, sign, name, is_detached, line, listed_as):
    text = line.encode()
    lists = {name: text, f"{name}.sig": sign(text)} if is_detached else {}
    _, (received,) = drop(
        {"app.bin": APP, **(lists or {name: sign(text, "--clearsign")})}, "app.bin"
    )
    assert is_good(received)
    assert received.listed == (Listed("app.bin", True, listed_as),)


@pytest.mark.parametrize("dropped", ["app.bin", "app.bin.sha256", "app.bin.sha256.asc"])
def test_a_bare_digest_is_for_the_file_that_its_name_tells(drop, sign, dropped):
    text = f"{SHA256}\n".encode()
    folder = {"app.bin": APP[:-1], "app.bin.sha256": text, "app.bin.sha256.asc": sign(text)}
    _, (received,) = drop(folder, dropped)
    assert received.listed == (Listed("app.bin", False),)


def test_an_old_release_does_not_pass_under_the_name_of_the_new_one(drop, sign):
    text = f"{SHA256}  app-1.bin\n{'0' * 64}  app-2.bin\n".encode()
    _, (received,) = drop({"app-2.bin": APP, "SUMS": sign(text, "--clearsign")}, "app-2.bin")
    assert received.listed == (Listed("app-2.bin", False),)


@pytest.mark.parametrize(("algorithm", "called"), [("md5", "MD5"), ("sha1", "SHA-1")])
def test_a_weak_digest_is_named_and_never_outweighs_a_strong_one(drop, sign, algorithm, called):
    weak = f"{hashlib.new(algorithm, APP).hexdigest()}  app.bin\n".encode()
    _, (received,) = drop({"app.bin": APP, "a": sign(weak, "--clearsign")}, "app.bin")
    assert received.listed == (Listed("app.bin", True, weak_hash=called),)
    strong = f"{'0' * 64}  app.bin\n".encode()
    for other in ({"b": sign(strong, "--clearsign")}, {"b": sign(weak + strong, "--clearsign")}):
        _, (received,) = drop(other, "app.bin")
        assert received.listed == (Listed("app.bin", False),)


def test_a_list_about_other_files_leaves_a_file_plain(drop, sign):
    listing = sign(f"{'0' * 64}  other.bin\n".encode(), "--clearsign")
    (item,), _ = drop({"letter.txt": b"Dear Bob", "SHA256SUMS": listing}, "letter.txt")
    assert item.kind is Kind.UNKNOWN


def test_a_full_folder_is_not_read_through(drop, sign, monkeypatch):
    read, original = set(), inputs.head
    monkeypatch.setattr(inputs, "head", lambda c, e, n: read.add(e) or original(c, e, n))
    listing = sign(f"{SHA256}  app.bin\n".encode(), "--clearsign")
    folder = {"SHA256SUMS": listing, **{f"{n}.txt": b"x" for n in range(2000)}, "app.bin": APP}
    _, (received,) = drop(folder, "app.bin")
    assert received.listed == (Listed("app.bin", True),)
    assert 1 < len(read) <= neighbours.EXAMINED + 1


COMPRESSORS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress}


@pytest.mark.parametrize("ending", COMPRESSORS)
def test_a_signature_made_before_compression(drop, sign, ending):
    pack, name = COMPRESSORS[ending], f"linux.tar.{ending}"
    folder = {name: pack(APP[:9]) + pack(APP[9:]), "linux.tar.sign": sign(APP)}
    for dropped in ([name], ["linux.tar.sign"], list(folder)):
        _, (received,) = drop(folder, *dropped)
        assert is_good(received)
        assert "decompressed" in received.notes[0]
    for unsigned in (pack(APP) + b"#!/bin/sh", pack(APP) + pack(b"more"), pack(APP)[:-1]):
        _, (received,) = drop({name: unsigned}, name)
        assert not is_good(received)


@pytest.mark.parametrize("pack", COMPRESSORS.values())
def test_decompression_is_bounded(monkeypatch, pack):
    monkeypatch.setattr(compression, "_FREE_SIZE", 1 << 20)
    with pytest.raises(LimitExceeded, match="Decompress it first"):
        list(compression.decompress([pack(bytes(8 << 20))]))


def test_sha256sum_and_gpg_accept_our_release(context, gpg, drop, tmp_path):
    alice = own_key(context)
    introduce(context, gpg, own=alice)
    names = ["app.iso", "with space.zip", "back\\slash", "new\nline", "深い", "*star", "\udcff"]
    for name in names:
        (tmp_path / name).write_bytes(os.fsencode(name))
    request = Sign(alice, Style.CHECKSUMS)
    written, signature = sign_release(context, request, [tmp_path / name for name in names])
    assert (written.path.name, signature.name) == ("SHA256SUMS", "SHA256SUMS.asc")
    checked = run(need_program("sha256sum"), "--strict", "-c", "SHA256SUMS", cwd=tmp_path)
    assert checked.stdout.count(b": OK") == len(names)
    assert "GOODSIG" in status(gpg("--verify", signature, written.path))
    _, (received,) = drop({}, signature.name)
    assert set(received.listed) == {Listed(name, True) for name in names}


def test_a_release_lies_in_one_folder(context, tmp_path):
    (tmp_path / "sub").mkdir()
    paths = [tmp_path / "a", tmp_path / "sub/b"]
    for path in paths:
        path.touch()
    with pytest.raises(FileProblem, match="one folder"):
        sign_release(context, Sign(own_key(context), Style.CHECKSUMS), paths)
    assert sorted(os.listdir(tmp_path)) == ["a", "sub"]
