"""A good signature over something else must never pass for one over the dropped download."""

import hashlib

import pytest

from pgpgui.formats import checksums
from pgpgui.openpgp.errors import LimitExceeded
from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations.messages.checking_downloads import Listed
from pgpgui.operations.messages.opening_files import Receive, receive
from pgpgui.operations.messages.pairing import recognise
from pgpgui.operations.trust.inspecting import examine
from pgpgui.system.files import FileProblem
from tests.support.product import introduce


def line(name, content):
    return f"{hashlib.sha256(content).hexdigest()}  {name}\n".encode()


def dropped(context, *paths):
    return [each.outcome for each in receive(context, recognise(context, paths), Receive())]


@pytest.fixture
def vendor(context, gpg):
    introduce(context, gpg)
    return lambda *options, data: gpg(*options, data=data).stdout


@pytest.mark.parametrize("signed", [b"", b"An old announcement.\n", line("other.iso", b"other")])
@pytest.mark.parametrize("names", [["app.iso"], ["app.iso", "SHA256SUMS"]])
def test_a_checksum_outside_the_signed_text_is_not_as_listed(
    context, vendor, tmp_path, signed, names
):
    (tmp_path / "app.iso").write_bytes(b"false")
    forged = vendor("--clearsign", data=signed) + line("app.iso", b"false")
    (tmp_path / "SHA256SUMS").write_bytes(forged)
    (received,) = dropped(context, *(tmp_path / name for name in names))
    assert received.opened.report.verdicts[0].is_good
    assert Listed("app.iso", False) in received.listed


def test_a_list_too_long_to_check_gives_no_verdict_on_a_download(
    context, vendor, tmp_path, monkeypatch
):
    monkeypatch.setattr(checksums, "LIST_LIMIT", 100)
    listing = line("app.iso", b"true") + line("other.iso", b"other")
    (tmp_path / "app.iso").write_bytes(b"false")
    (tmp_path / "SHA256SUMS").write_bytes(listing)
    (tmp_path / "SHA256SUMS.gpg").write_bytes(vendor("--detach-sign", data=listing))
    (outcome,) = dropped(context, tmp_path / "app.iso")
    assert isinstance(outcome, LimitExceeded)


def test_signed_text_inside_a_download_does_not_keep_it_from_its_list(context, vendor, tmp_path):
    (tmp_path / "setup.sh").write_bytes(b"false\n" + vendor("--clearsign", data=b"Hello.\n"))
    (tmp_path / "SHA256SUMS").write_bytes(vendor("--clearsign", data=line("setup.sh", b"true")))
    listed = [each.listed for each in dropped(context, tmp_path / "setup.sh")]
    assert (Listed("setup.sh", False),) in listed


@pytest.mark.parametrize("style", ["--sign", "--clearsign"])
def test_a_signed_message_named_as_a_detached_signature(context, gpg, vendor, tmp_path, style):
    (tmp_path / "app.iso").write_bytes(b"false")
    (tmp_path / "app.iso.sig").write_bytes(vendor(style, data=b"An old release.\n"))
    assert b"was NOT verified" in gpg("--verify", tmp_path / "app.iso.sig").stderr
    (received,) = dropped(context, tmp_path / "app.iso.sig")
    assert "“app.iso” was not checked" in received.notes[0]
    (tmp_path / "app.iso").unlink()
    assert dropped(context, tmp_path / "app.iso.sig")[0].notes == ()


def test_a_download_that_only_mentions_split_armor(context, vendor, tmp_path):
    text = b'It starts with "-----BEGIN PGP MESSAGE, PART 1/2-----" and so on.\n'
    (tmp_path / "manual").write_bytes(text)
    assert recognise(context, [tmp_path / "manual"])
    (tmp_path / "manual.sig").write_bytes(vendor("--detach-sign", data=text))
    items = recognise(context, [tmp_path / "manual"])
    assert [each.signed for each in items if each.kind is Kind.SIGNATURES] == [tmp_path / "manual"]


def test_a_name_that_the_system_refuses_does_not_stop_the_rest(context, vendor, tmp_path):
    (tmp_path / "note.asc").write_bytes(vendor("--clearsign", data=b"Hello.\n"))
    refused, received = dropped(context, tmp_path / ("x" * 300), tmp_path / "note.asc")
    assert isinstance(refused, FileProblem)
    assert received.opened.report.verdicts[0].is_good


def test_inspecting_a_download_does_not_show_the_signature_of_its_list(context, vendor, tmp_path):
    listing = line("app.iso", b"true")
    (tmp_path / "app.iso").write_bytes(b"false")
    (tmp_path / "SHA256SUMS").write_bytes(listing)
    (tmp_path / "SHA256SUMS.gpg").write_bytes(vendor("--detach-sign", data=listing))
    assert examine(context, tmp_path / "SHA256SUMS").evidence
    assert not examine(context, tmp_path / "app.iso").evidence
