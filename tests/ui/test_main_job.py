"""The main job by clicking, with GnuPG as the correspondent and judge."""

from PySide6.QtCore import Qt

from tests.support.peers import status

LETTER = "Grüße,\r\nthe figures: \0\1\2".encode() * 1000


def test_a_new_user_exchanges_signed_and_encrypted_files_with_gnupg(ui, gpg, tmp_path):
    ui.shot("welcome")
    ui.click("Create my key")
    ui.fill("Name", "Alice Åberg")
    ui.fill("E-mail", "alice@example.org")
    ui.fill("Passphrase", "gäller över ån")
    ui.fill("Repeat", "gäller över ån")
    ui.shot("new-key")
    ui.click("Create")
    (alice,) = ui.shell.listing.entries

    ui.action("export")
    ui.pick(tmp_path / "alice.asc")
    gpg.add((tmp_path / "alice.asc").read_bytes())
    assert [row[9] for row in gpg.colons() if row[0] == "uid"] == [
        "Alice Åberg <alice@example.org>"
    ]
    bob = gpg.generate("Bob <bob@example.org>")
    (tmp_path / "bob.asc").write_bytes(gpg.export(bob))
    ui.click("Import")
    ui.pick(tmp_path / "bob.asc")
    assert "Imported the key of Bob <bob@example.org>." in ui.text()
    ui.shot("main")

    letter = tmp_path / "letter.bin"
    letter.write_bytes(LETTER)
    ui.click("Encrypt")
    ui.pick(letter)
    assert "Only you will be able to open it" in ui.text()
    ui.fill("Add a recipient", "bob@")
    ui.press("Add a recipient", Qt.Key.Key_Return)
    assert "Only you" not in ui.text()
    ui.shot("encrypt")
    ui.click("Encrypt")
    ui.passphrase("wrong")
    assert "That passphrase is wrong" in ui.text()
    ui.shot("passphrase")
    ui.passphrase("gäller över ån")
    opened = gpg("--decrypt", tmp_path / "letter.bin.gpg")
    assert opened.stdout == LETTER
    assert "GOODSIG" in status(opened)
    assert status(opened)["VALIDSIG"][-1] == alice

    reply = tmp_path / "reply.txt.gpg"
    gpg("--trust-model", "always", "-r", alice, "-u", bob, "-o", reply, "-se", data=b"Thanks\n")
    ui.click("Decrypt/Verify")
    ui.pick(reply)
    ui.shot("decrypt")
    ui.click("Decrypt")
    ui.passphrase("gäller över ån")
    assert (tmp_path / "reply.txt").read_bytes() == b"Thanks\n"
    assert "Good signature from an unconfirmed key" in ui.text()
    assert "belongs to Bob <bob@example.org>" in ui.text()
    ui.shot("decrypted")
