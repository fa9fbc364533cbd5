"""Timestamps, countersignatures, a signature's terms, "eyes only" and parts. GnuPG judges."""

import base64
import os
import re

import pytest
from PySide6.QtCore import Qt

from tests.support.peers import status
from tests.support.product import introduce, own_key


@pytest.fixture
def deed(ui, context, gpg, tmp_path):
    introduce(context, gpg, "Bob", own_key(context))
    ui.refresh()
    (tmp_path / "work").mkdir()
    (path := tmp_path / "work/deed").write_text("The house is yours.\n")
    return path


def sign(ui, path, purpose="Sign:"):
    ui.action("sign")
    ui.pick(path)
    ui.click("More options")
    ui.choose("Purpose", purpose)


def encrypt(ui, path):
    ui.drop(path)
    ui.fill("Add a recipient", "bob")
    ui.press("Add a recipient", Qt.Key.Key_Return)
    ui.click("More options")


def state_terms(ui):
    ui.click("Never")
    ui.fill("Policy URL", "https://example.org/policy")
    ui.fill("Notations", "order@example.org=12=34\n\nplace@example.org = <b>Köln\n")


def packets(gpg, path):
    return gpg("--list-packets", path).stdout.decode()


def assert_terms(listed):
    assert re.search(r"critical hashed subpkt 3 len 4 \(sig expires after [23]y", listed)
    assert "hashed subpkt 26 len 26 (policy: https://example.org/policy)" in listed
    assert "(notation: order@example.org=12=34)" in listed
    assert listed.count("hashed subpkt 20") == 2


def test_a_timestamp_is_checked_and_is_no_good_signature(ui, gpg, deed):
    sign(ui, deed, "Timestamp")
    ui.shot("sign-timestamp")
    ui.click("Sign")
    stamp = deed.with_name("deed.sig")
    assert "sigclass 0x40" in packets(gpg, stamp)
    assert "GOODSIG" not in status(gpg("--verify", stamp, deed, check=False))
    ui.drop(deed)
    ui.shot("timestamp")
    assert "Timestamp, not a signature of authorship" in ui.text()
    assert "does not show who wrote it" in ui.text()
    assert "Good signature" not in ui.text()
    ui.click("Inspect")
    assert "when the timestamp was made" in ui.text()
    assert "Good signature" not in ui.text()
    deed.write_text("The house is mine.\n")
    ui.drop(stamp)
    assert "Bad signature" in ui.text()


def test_a_timestamped_list_vouches_for_no_download(ui, deed):
    ui.action("sign")
    ui.pick(deed)
    ui.choose("Form", "checksums")
    ui.click("Sign")
    deed.with_name("SHA256SUMS.asc").unlink()
    sign(ui, deed.with_name("SHA256SUMS"), "Timestamp")
    ui.click("Sign")
    ui.drop(deed)
    assert "the list has no good signature" in ui.text()


@pytest.mark.parametrize("armor", [False, True])
def test_countersigning_gnupgs_signature(ui, gpg, deed, armor):
    theirs, ours = deed.with_name("deed.sig"), deed.with_name("deed.sig.sig")
    gpg(*["--armor"] * armor, "-o", theirs, "--detach-sign", deed)
    sign(ui, theirs, "Countersign")
    if armor:
        ui.click("Write as text")
    ui.click("Sign")
    assert "sigclass 0x50" in packets(gpg, ours)
    assert "hashed subpkt 31" in packets(gpg, ours)
    assert "GOODSIG" not in status(gpg("--verify", ours, theirs, check=False))
    ui.drop(ours)
    assert "Countersignature, not on the content" in ui.text()
    assert "Good signature" not in ui.text()
    ui.drop(deed, theirs, ours)
    ui.shot("countersigned")
    assert ui.text().count("Good signature") == ui.text().count("Countersignature, not") == 1
    (both := deed.with_name("both")).write_bytes(theirs.read_bytes() + ours.read_bytes())
    ui.drop(both, deed)
    assert "Countersignature, not on the content" in ui.text()
    gpg("-o", theirs, "--detach-sign", data="another deed")
    ui.drop(ours)
    assert "Bad signature" in ui.text()


def test_only_a_signature_can_be_countersigned(ui, deed):
    sign(ui, deed, "Countersign")
    ui.click("Sign")
    assert "Only a separate signature can be countersigned" in ui.text()
    assert list(deed.parent.iterdir()) == [deed]


@pytest.mark.parametrize(
    ("form", "name"), [("separate", "deed.sig"), ("One file", "deed.gpg"), ("Clear", "deed.asc")]
)
def test_a_signature_states_its_terms(ui, gpg, deed, form, name):
    sign(ui, deed)
    ui.choose("Form", form)
    state_terms(ui)
    ui.click("Sign")
    made = deed.with_name(name)
    said = status(gpg("--verify", made, *[deed] * (form == "separate")))
    assert said["POLICY_URL"] == ["https://example.org/policy"]
    assert int(said["VALIDSIG"][3]) > int(said["VALIDSIG"][2])
    if form != "Clear":
        assert_terms(packets(gpg, made))
    ui.drop(made)
    ui.shot(f"terms-{name}")
    for text in ("Good signature", "to expire on", "=<b>Köln”", "none of it was fetched"):
        assert text in ui.text()


@pytest.mark.parametrize(
    ("field", "text", "problem"),
    [
        ("Notations", "order=1", "name@example.org=value"),
        ("Notations", "a@b=" + "x" * 4000, "has room for"),
        ("Policy URL", "my policy", "policy's address"),
    ],
    ids=["no-domain", "too-long", "no-url"],
)
def test_malformed_terms_keep_the_dialog_open(ui, deed, field, text, problem):
    sign(ui, deed)
    ui.fill(field, text)
    ui.click("Sign")
    assert (ui.top.windowTitle(), problem in ui.text()) == ("Sign", True)


def test_for_their_eyes_only_with_terms(ui, gpg, deed):
    encrypt(ui, deed)
    ui.click("For their eyes only")
    state_terms(ui)
    ui.shot("encrypt-more")
    ui.click("Encrypt")
    listed = packets(gpg, deed.with_name("deed.gpg"))
    assert 'name="_CONSOLE"' in listed
    assert_terms(listed)
    deed.unlink()
    ui.drop(deed.with_name("deed.gpg"))
    ui.click("Decrypt")
    assert "nothing enforces it" in ui.text()
    assert "The house is yours." in ui.text()
    assert not deed.exists()


def test_armor_in_parts(ui, gpg, deed):
    deed.write_bytes(content := os.urandom(80_000))
    encrypt(ui, deed)
    ui.choose("Split into parts", "10 kB")
    ui.click("Encrypt")
    ui.shot("parts")
    assert "It is in 12 parts" in ui.text()
    parts = sorted(deed.parent.glob("deed.a*"))
    texts = [each.read_text() for each in parts]
    assert max(map(len, texts)) <= 10_000
    assert texts[10].startswith("-----BEGIN PGP MESSAGE, PART 11/12-----\nMessageID: ")
    joined = b"".join(base64.b64decode("".join(each.splitlines()[3:-2])) for each in texts)
    assert gpg("-d", data=joined).stdout == content
    assert gpg("-d", data="".join(texts), check=False).returncode  # As the dialog warns.
    deed.unlink()
    ui.drop(*reversed(parts))
    ui.click("Decrypt")
    assert "joined from 12 files" in ui.text()
    assert deed.read_bytes() == content


def test_what_fits_is_not_split_and_too_much_is_refused(ui, gpg, deed):
    for content in (b"short", os.urandom(800_000)):
        deed.write_bytes(content)
        encrypt(ui, deed)
        ui.choose("Split into parts", "10 kB")
        ui.click("Encrypt")
    assert "does not fit into 99 parts" in ui.text()
    assert sorted(each.name for each in deed.parent.iterdir()) == ["deed", "deed.asc"]
    assert gpg("-d", deed.with_name("deed.asc")).stdout == b"short"
