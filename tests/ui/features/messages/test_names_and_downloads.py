"""The name inside a message, and the one answer about a download."""

import hashlib

import pytest
from PySide6.QtCore import Qt

from tests.support.peers import need_program, run, status
from tests.support.product import introduce, own_key

TRUSTING = "--trust-model", "always"


@pytest.fixture
def alice(ui, context, gpg):
    introduce(context, gpg, "Bob", fingerprint := own_key(context))
    ui.refresh()
    return fingerprint


@pytest.mark.parametrize(
    ("inner", "offered"),
    [
        ("invoice.pdf", "invoice.pdf"),
        ("../../R&D.pdf", "R&D.pdf"),
        ("C:\\out\\a\u202efdp.exe", "a_fdp.exe"),
        ("/home/me/.profile.sh", "profile.sh"),
    ],
)
def test_the_name_inside_is_offered_where_the_outer_has_no_ending(
    ui, gpg, alice, tmp_path, inner, offered
):
    gpg(
        *TRUSTING, "-r", alice, "--set-filename", inner, "-o", tmp_path / "data.pgp", "-e", data="x"
    )
    ui.drop(tmp_path / "data.pgp")
    ui.click("Decrypt")
    assert f"Inside, it is called “{offered}”. That name is not signed." in ui.text()
    ui.click(f"Rename to “{offered}”")
    assert {each.name for each in tmp_path.iterdir()} == {"data.pgp", offered}
    assert (tmp_path / offered).read_text() == "x"


@pytest.mark.parametrize(("name", "inside"), [("März.pdf", "März.pdf"), ("_CONSOLE", "")])
def test_gpg_sees_the_name_of_what_we_encrypt(ui, gpg, alice, tmp_path, name, inside):
    (tmp_path / name).write_text("x")
    ui.drop(tmp_path / name)
    ui.fill("Add a recipient", "bob")
    ui.press("Add a recipient", Qt.Key.Key_Return)
    ui.click("Encrypt")
    assert f"PLAINTEXT 62 0 {inside}\n".encode() in gpg("-d", tmp_path / f"{name}.gpg").stderr


def test_a_good_signature_on_a_list_never_stands_alone(ui, gpg, alice, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (download := tmp_path / "elsewhere/renamed").write_bytes(b"app")
    listing = f"{hashlib.sha1(b'app').hexdigest()}  app.iso\n"
    gpg("-o", tmp_path / "sums.asc", "--clearsign", data=listing)
    ui.drop(tmp_path / "sums.asc")
    assert ui.text().index("No download was checked") < ui.text().index("Good signature")
    ui.click("Choose the download")
    ui.pick(download)
    assert ui.text().index("only by a weak checksum") < ui.text().index("Good signature")
    assert "In the list, “renamed” is called “app.iso”." in ui.text()


def test_a_file_beside_a_signature_is_one_click_from_encrypting(ui, gpg, alice, tmp_path):
    (tmp_path / "deed").write_text("x")
    gpg("--detach-sign", tmp_path / "deed")
    ui.drop(tmp_path / "deed")
    ui.click("Encrypt it instead")
    assert ui.field("Add a recipient").isVisible()


def test_signing_a_release(ui, gpg, alice, tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(name)
    ui.action("sign")
    ui.pick(tmp_path / "a", tmp_path / "b")
    ui.choose("Form", "checksums")
    ui.click("Sign")
    assert run(need_program("sha256sum"), "-c", "SHA256SUMS", cwd=tmp_path).stdout.count(b"OK") == 2
    verified = gpg("--verify", tmp_path / "SHA256SUMS.asc", tmp_path / "SHA256SUMS")
    assert "GOODSIG" in status(verified)
