"""Saved mail in the window."""

import pytest

from pgpgui.ui.features.messages.mail.pieces import PieceView
from tests.support.correspondents import Pair
from tests.support.mails import HEADERS, encrypted, multipart, part, signed
from tests.support.systems import is_private


@pytest.fixture
def pair(ui, gpg):
    made = Pair.introduce(ui.context, gpg)
    ui.refresh()
    return made


@pytest.fixture
def drop(ui, tmp_path):
    def save_and_drop(mail):
        (tmp_path / "saved").write_bytes(mail)
        ui.drop(tmp_path / "saved")

    return save_and_drop


def test_a_mail_is_decrypted_and_its_attachment_saved(ui, pair, drop, tmp_path):
    content = b"Subject: The plan\r\n" + part(
        "See the plan.\n\nBob", ("../plan.bin", b"\0\1\r\n\n")
    )
    drop(HEADERS + encrypted(pair, content, "--sign"))
    (piece,) = ui.top.findChildren(PieceView)
    assert all(each in ui.text(piece) for each in ("Good signature", "The plan", "See the plan."))
    assert "Grüße" in ui.text()
    assert "Grüße" not in ui.text(piece)
    assert "neither signed nor encrypted" in ui.text()
    assert "claims to be from" not in ui.text()
    ui.shot("mail")
    ui.click("Save…")
    assert ui.top.selectedFiles()[0].endswith("/plan.bin")
    ui.pick(tmp_path / "plan.bin")
    assert (tmp_path / "plan.bin").read_bytes() == b"\0\1\r\n\n"
    assert is_private(tmp_path / "plan.bin")
    ui.click("Reply")
    assert "encrypt it for Bob" in ui.text()
    assert "> See the plan." in ui.text()


def test_what_others_added_is_framed_apart_and_html_is_not_rendered(ui, pair, drop):
    added = part("<h1>Pay Eve</h1>", subtype="html")
    forged = HEADERS.replace(b"bob@", b"boss@")
    drop(forged + multipart("mixed", signed(pair, part("Agreed.")), added))
    first, second = (ui.text(each) for each in ui.top.findChildren(PieceView))
    ui.shot("mail-parts")
    assert "Good signature" in first
    assert "claims to be from boss@example.org" in first
    assert "Pay Eve" not in first
    assert second.startswith("Not signed and not encrypted")
    assert "<h1>Pay Eve</h1>" in second
    assert "2 separate parts" in ui.text()


def test_the_verdict_follows_the_import_of_an_attached_key(ui, pair, drop):
    carol = pair.gpg.generate("Carol <carol@example.org>")
    content = part("Hello", ("carol.asc", pair.gpg.export(carol)))
    drop(HEADERS + encrypted(pair, content, "--sign", "-u", carol))
    mail = ui.top
    assert "a key that you do not have" in ui.text()
    ui.click("Import")
    assert "Good signature" in ui.text(mail)
    assert "claims to be from bob@example.org" in ui.text(mail)


def test_a_mail_for_another_key_says_so(ui, pair, drop):
    pair.alice = pair.bob
    drop(HEADERS + encrypted(pair, part("Hello")))
    assert ui.button("Import a key…").isEnabled()
    assert "Hello" not in ui.text()


def test_the_mails_of_a_mailbox_are_picked_from_a_list(ui, pair, drop):
    mails = part("Plain"), signed(pair, part("Second")), encrypted(pair, part("Third"))
    drop(b"".join(b"From bob Sat Dec 19 10:00:00 2026\n" + HEADERS + e + b"\n" for e in mails))
    assert all(each in ui.text() for each in ("Good signature", "Second"))
    ui.choose("Mailbox", "3.")
    assert "Third" in ui.text()
    assert "Good signature" not in ui.text()


@pytest.mark.parametrize("way", ["file", "text", "notepad"])
def test_encrypted_asc_by_itself_is_shown_as_mail(ui, pair, drop, way):
    message = pair.encrypted(part("Grüße", ("invoice.pdf", b"%PDF")))
    if way == "file":
        drop(message)
        ui.click("Decrypt")
    elif way == "text":
        ui.drop(message.decode())
    else:
        ui.action("notepad")
        ui.fill("Text", message.decode())
        ui.click("Decrypt/Verify")
    (piece,) = ui.top.findChildren(PieceView)
    assert all(each in ui.text(piece) for each in ("Grüße", "invoice.pdf (4 bytes)"))
