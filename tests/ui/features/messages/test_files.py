"""Files as people bring them, with the clicks that each takes."""

import hashlib
import os
import threading

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices

from pgpgui.operations import inputs
from pgpgui.operations.keys.importing import import_keys
from tests.support.peers import status
from tests.support.product import introduce, own_key
from tests.support.systems import is_private

TRUSTING = "--trust-model", "always"


@pytest.fixture
def alice(context):
    return own_key(context)


@pytest.fixture
def bob(ui, context, gpg, alice):
    fingerprint = introduce(context, gpg, "Bob", alice)
    ui.refresh()
    return fingerprint


def written(folder, name, content=b"content\n"):
    (folder / name).write_bytes(content)
    return folder / name


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


def add_recipient(ui, typed):
    ui.fill("Add a recipient", typed)
    ui.press("Add a recipient", Qt.Key.Key_Return)


def test_a_dropped_file_decrypts_in_one_click_and_goes_back_in_one(ui, gpg, alice, bob, tmp_path):
    sealed = tmp_path / "план 計画.txt.gpg"
    gpg(*TRUSTING, "-r", alice, "-r", bob, "-o", sealed, "-e", data=b"draft")
    ui.drop(sealed)
    ui.click("Decrypt")
    plain = tmp_path / "план 計画.txt"
    assert (ui.clicks, plain.read_bytes(), is_private(plain)) == (1, b"draft", True)
    assert "Not signed" in ui.text()
    plain.write_bytes(b"final")
    ui.click("Encrypt back to them")
    opened = gpg("-d", tmp_path / "план 計画 (2).txt.gpg")
    assert opened.stdout == b"final"
    assert opened.stderr.count(b"ENC_TO") == 2


def test_a_recent_recipient_takes_two_clicks(ui, gpg, bob, tmp_path):
    ui.drop(written(tmp_path, "first"))
    add_recipient(ui, "bob")
    ui.click("Encrypt")
    ui.clicks = 0
    ui.drop(written(tmp_path, "second", b""))
    ui.click("Bob")
    ui.click("Encrypt")
    assert ui.clicks == 2
    opened = gpg("-d", tmp_path / "second.gpg")
    assert (opened.stdout, "DECRYPTION_OKAY" in status(opened)) == (b"", True)


@pytest.mark.parametrize("dropped", [["app.iso"], ["app.iso.asc"], ["app.iso", "app.iso.asc"]])
def test_a_download_verifies_with_no_click(ui, gpg, bob, tmp_path, dropped):
    download = written(tmp_path, "app.iso", os.urandom(5 << 20))
    gpg("--armor", "--detach-sign", download)
    ui.drop(*(tmp_path / name for name in dropped))
    assert (ui.clicks, ui.text().count("Good signature")) == (0, 1)
    with download.open("ab") as file:
        file.write(b"!")
    ui.drop(*(tmp_path / name for name in dropped))
    ui.shot("bad-signature")
    assert "Bad signature" in ui.text()
    assert "Good signature" not in ui.text()


def test_a_lone_signature_asks_for_its_file(ui, gpg, bob, tmp_path):
    gpg("-o", tmp_path / "seal", "--detach-sign", written(tmp_path, "deed"))
    ui.drop(tmp_path / "seal")
    ui.click("Choose the signed file")
    ui.pick(tmp_path / "deed")
    assert "Good signature" in ui.text()


@pytest.mark.parametrize("how", ["--detach-sign", "--clearsign"])
def test_a_signed_list_checks_the_files_that_it_names(ui, context, gpg, tmp_path, how):
    signer = gpg.generate("Release Team")
    digest = hashlib.sha256(b"content\n").hexdigest()
    sums = "".join(f"{digest}  {name}\n" for name in ("good.iso", "bad.iso", "absent.iso"))
    gpg(how, written(tmp_path, "SHA256SUMS", sums.encode()))
    ui.drop(written(tmp_path, "good.iso"))
    assert "As listed, but the list has no good signature: “good.iso”" in ui.text()
    assert signer in ui.text().replace(" ", "")
    ui.shot("unknown-signer")
    verdict = ui.top
    import_keys(context, [gpg.export(signer)])
    ui.refresh()
    assert "Exactly as in the signed list: “good.iso”" in ui.text(verdict)
    written(tmp_path, "bad.iso", b"other")
    ui.drop(next(tmp_path.glob("SHA256SUMS.*")))
    ui.shot("checksums")
    assert "Not as listed: “bad.iso”" in ui.text()
    assert "1 listed file is not here" in ui.text()


def test_one_failure_does_not_stop_the_rest(ui, gpg, alice, bob, tmp_path):
    for name, reader in (("a", alice), ("b", bob), ("c", alice)):
        gpg(*TRUSTING, "-r", reader, "-o", tmp_path / f"{name}.gpg", "-e", data=name)
    written(tmp_path, "c", b"precious")
    ui.drop(*sorted(tmp_path.glob("*.gpg")))
    ui.click("Decrypt")
    ui.shot("several")
    assert "needs the secret key of Bob" in ui.text()
    assert listing(tmp_path) == ["a", "a.gpg", "b.gpg", "c", "c (2)", "c.gpg"]
    assert (tmp_path / "c").read_bytes() == b"precious"


def test_many_files_are_encrypted_with_a_result_each(ui, gpg, bob, tmp_path, monkeypatch):
    paths = [written(tmp_path, name, name.encode()) for name in "abc"]
    ui.drop(*paths)
    paths[1].unlink()
    add_recipient(ui, "bob")
    ui.click("Write as text")
    ui.click("Encrypt")
    ui.shot("written")
    assert "2 of 3 done" in ui.text()
    assert "Cannot read “b”" in ui.text()
    assert (tmp_path / "c.asc").read_text().startswith("-----BEGIN PGP MESSAGE-----")
    assert [gpg("-d", tmp_path / name).stdout for name in ("a.asc", "c.asc")] == [b"a", b"c"]
    shown = []
    monkeypatch.setattr(QDesktopServices, "openUrl", shown.append)
    ui.click("Show in folder")
    assert shown == [QUrl.fromLocalFile(tmp_path)]


def test_passwords_work_both_ways_and_are_asked_once(ui, gpg, tmp_path):
    ui.drop(written(tmp_path, "ours"))
    ui.click("Encrypt")
    assert "Choose a recipient, or a password." in ui.text()
    ui.click("Also for anyone who has a password")
    ui.fill("Password", "swordfish")
    ui.fill("Repeat", "swordfish")
    ui.click("Encrypt")
    assert gpg("-d", tmp_path / "ours.gpg", passphrase="swordfish").stdout == b"content\n"
    for name in "xy":
        gpg("-o", tmp_path / f"{name}.gpg", "-c", data=name, passphrase="tuna")
    ui.drop(tmp_path / "x.gpg", tmp_path / "y.gpg")
    ui.click("Decrypt")
    ui.passphrase("cod")
    assert "That password is wrong" in ui.text()
    ui.passphrase("tuna")
    assert [(tmp_path / name).read_text() for name in "xy"] == ["x", "y"]


@pytest.mark.parametrize(
    ("form", "name"), [("separate", "deed.sig"), ("One file", "deed.gpg"), ("Clear", "deed.asc")]
)
def test_gnupg_accepts_each_form_of_signature(ui, gpg, alice, bob, tmp_path, form, name):
    ui.click("Sign")
    ui.pick(written(tmp_path, "deed"))
    ui.choose("Form", form)
    ui.shot("sign")
    ui.click("Sign")
    signed = [tmp_path / "deed"] * name.endswith(".sig")
    assert status(gpg("--verify", tmp_path / name, *signed))["VALIDSIG"][-1] == alice


def test_each_block_of_a_mixed_file_gets_its_own_action(ui, gpg, alice, bob, tmp_path):
    carol = gpg.generate("Carol")
    signed = [gpg("-u", bob, "--clearsign", data=text).stdout for text in ("one\n", "two\n")]
    mixed = b"Pay Eve.\n".join(
        [b"", signed[0], signed[1].replace(b"two", b"ten"), gpg.export(carol)]
    )
    ui.drop(written(tmp_path, "notes.docx", mixed))
    assert carol in ui.shell.listing.entries
    text = ui.text()
    assert text.index("Good signature") < text.index("Bad signature")
    assert "Pay Eve" not in text


def test_keys_inside_a_message_are_offered(ui, gpg, alice, bob):
    carol = gpg.generate("Carol")
    letter = b"Meet Carol:\n" + gpg.export(carol)
    ui.drop(gpg(*TRUSTING, "-r", alice, "-ae", data=letter).stdout.decode())
    assert "Meet Carol" in ui.text()
    assert carol not in ui.shell.listing.entries
    ui.click("Import the keys in it")
    assert carol in ui.shell.listing.entries


def test_a_message_for_the_eyes_only_is_saved_only_on_request(ui, gpg, alice, bob, tmp_path):
    sealed = tmp_path / "secret.gpg"
    gpg(*TRUSTING, "--for-your-eyes-only", "-r", alice, "-o", sealed, "-e", data="burn this")
    ui.drop(sealed)
    ui.click("Decrypt")
    assert "burn this" in ui.text()
    assert listing(tmp_path) == ["secret.gpg"]
    ui.click("Save the content")
    ui.pick(tmp_path / "kept")
    assert (tmp_path / "kept").read_text() == "burn this"


def test_a_legacy_file_is_explained_and_opened_on_request(ui, gpg1, tmp_path):
    old = "--disable-mdc", "--cipher-algo", "CAST5"
    gpg1(*old, "-o", tmp_path / "old.pgp", "-c", data="1999", passphrase="y2k")
    ui.drop(tmp_path / "old.pgp")
    ui.click("Decrypt")
    assert "no integrity protection" in ui.text()
    assert listing(tmp_path) == ["old.pgp"]
    ui.click("Open as legacy")
    ui.shot("legacy")
    ui.click("Use legacy mode")
    ui.passphrase("y2k")
    assert (tmp_path / "old").read_text() == "1999"
    assert "could have been altered" in ui.text()


def test_a_weak_signature_is_good_only_as_legacy(ui, context, gpg, tmp_path):
    import_keys(context, [gpg.export(gpg.generate("Old Timer", "rsa2048"))])
    gpg("--digest-algo", "SHA1", "--detach-sign", written(tmp_path, "deed"))
    ui.refresh()
    ui.drop(tmp_path / "deed")
    assert "Weak signature" in ui.text()
    assert "Good signature" not in ui.text()
    ui.click("Check as legacy")
    assert "Good signature" in ui.text()
    assert "could be forged" in ui.text()


def test_an_expired_recipient_is_named_before_anything_is_written(ui, context, gpg, tmp_path):
    old = "--faked-system-time", "20200101T120000"
    gpg(*old, "--quick-generate-key", "Carol", "future-default", "default", "1y")
    import_keys(context, [gpg.export()])
    ui.refresh()
    ui.drop(written(tmp_path, "note"))
    add_recipient(ui, "carol")
    ui.click("Encrypt")
    assert "Cannot encrypt to Carol. The key expired on 2020-12-31." in ui.text()
    assert listing(tmp_path) == ["note"]


def test_signing_with_a_v6_key_for_a_gnupg_user_is_warned_of(ui, context, gpg, tmp_path):
    own_key(context, profile="rfc9580")
    introduce(context, gpg)
    ui.refresh()
    ui.drop(written(tmp_path, "note"))
    assert "GnuPG cannot open" not in ui.text()
    add_recipient(ui, "bob")
    assert "GnuPG cannot open" in ui.text()
    ui.click("Sign as")
    assert "GnuPG cannot open" not in ui.text()
    ui.click("Encrypt")
    assert gpg("-d", tmp_path / "note.gpg").stdout == b"content\n"


def test_cancelling_leaves_no_output_and_the_input_whole(ui, bob, tmp_path, qtbot, monkeypatch):
    source, read = written(tmp_path, "big", bytes(8 << 20)), inputs.read
    ui.drop(source)
    midway = threading.Event()

    def slow(context, path):
        for index, chunk in enumerate(read(context, path)):
            if index == 20:
                midway.set()
                context.cancelled.wait(60)
            yield chunk

    monkeypatch.setattr(inputs, "read", slow)
    ui.click("Encrypt", wait=False)
    qtbot.waitUntil(lambda: midway.is_set() and "Encrypting" in ui.text(), timeout=60_000)
    assert len(listing(tmp_path)) == 2
    ui.shot("progress")
    ui.click("Cancel")
    assert (listing(tmp_path), source.read_bytes()) == (["big"], bytes(8 << 20))
