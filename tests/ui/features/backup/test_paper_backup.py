"""The PDF, read by poppler and zbar, restores a key that GnuPG can use."""

import re

import pytest
from PySide6.QtCore import Qt

from pgpgui.operations.backup.backing_up import back_up_on_paper
from pgpgui.operations.backup.restoring import restore_from_paper
from pgpgui.operations.keys.deleting import delete_keys
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.messages.encrypting import Addressee, Encrypt, encrypt_text
from pgpgui.system.files import Target
from pgpgui.ui.features.backup.paper_sheet import render
from tests.support.keyrings import context_in
from tests.support.peers import Gpg, need_program, run
from tests.support.product import own_key


def _text_of(pdf, *options):
    return run(need_program("pdftotext"), *options, pdf, "-").stdout.decode()


def _scan_of(pdf, *options):
    """zbar misses about one code in 200; as a person would, scan again if one is lacking."""
    last, scanned = re.findall(r"^(\d+): ", _text_of(pdf), re.MULTILINE)[-1], ""
    zbar = need_program("zbarimg"), "-q", "--nodbus", "-Sdisable", "-Sqrcode.enable", *options
    for resolution in (150, 200, 250):
        if scanned.count("/") < int(last):
            run(need_program("pdftoppm"), "-gray", "-r", resolution, pdf, pdf.with_name("page"))
            again = run(*zbar, *pdf.parent.glob("page*.pgm"), check=False).stdout.decode()
            scanned = "\n".join({*scanned.split(), *again.split()})
    return scanned


@pytest.fixture
def printed(ui, context, tmp_path):
    """A key that now exists only as a PDF, and a message to it."""
    alice = own_key(context, "Alice Åberg 安", passphrase="på papper")
    message = encrypt_text(context, Encrypt((Addressee(alice),)), "hello").text
    ui.select(alice)
    ui.action("back-up-key")
    ui.click("Paper")
    ui.shot("back-up-paper")
    ui.click("Save")
    ui.pick(tmp_path / "alice.pdf")
    assert "Print it" in ui.text()
    assert "needs a backup" not in ui.text()
    delete_keys(context, [alice], secret=True)
    ui.refresh()
    return tmp_path / "alice.pdf", alice, message


def _decrypts(context, fingerprint, message, passphrase=""):
    with Gpg() as judge:
        judge.add(export_keys(context, [fingerprint], secret=True))
        return judge("--decrypt", data=message, passphrase=passphrase).stdout == b"hello"


def test_typed_text_restores_once_its_typo_is_mended(ui, context, printed):
    pdf, alice, message = printed
    page = _text_of(pdf)
    assert "Alice Åberg" in page
    assert "protected by the passphrase" in page
    lines = re.findall(r"^\d{3}: .*", page, re.MULTILINE)
    slip = lines[6][:20] + ("A" if lines[6][20] != "A" else "B") + lines[6][21:]
    ui.action("restore-paper")
    ui.fill("Lines of the paper backup", "\n".join([*lines[:6], slip, *lines[7:]]).lower())
    ui.click("Restore")
    assert "Line 7 has a typo." in ui.text()
    field = ui.field("Lines of the paper backup")
    assert field.textCursor().blockNumber() == 6
    assert [mark.cursor.selectedText() for mark in field.extraSelections()] == [slip.lower()]
    ui.shot("paper-typo")
    ui.press("Lines of the paper backup", Qt.Key.Key_Escape)
    assert "will be lost" in ui.text()
    ui.click("Cancel")
    ui.fill("Lines of the paper backup", "\n".join(lines).lower())
    ui.click("Restore")
    assert "Imported the key of Alice" in ui.text()
    assert _decrypts(context, alice, message, "på papper")


def test_a_dropped_scan_restores(ui, context, printed, tmp_path):
    pdf, alice, message = printed
    (tmp_path / "scan.txt").write_text(_scan_of(pdf))
    ui.drop(tmp_path / "scan.txt")
    assert "All lines are here" in ui.text()
    ui.click("Restore")
    assert _decrypts(context, alice, message, "på papper")


@pytest.mark.parametrize("kind", ["rsa3072", "rfc9580", "rfc9980"])
def test_keys_of_several_pages_come_back_both_ways(qapp, context, gpg, tmp_path, kind):
    if kind == "rsa3072":
        key = gpg.generate("Rosa <rosa@example.org>", "default")
        import_keys(context, [gpg.export(key, secret=True)])
    else:
        key = own_key(context, profile=kind)
    pdf = back_up_on_paper(context, Target(tmp_path / "key.pdf"), key, render)
    texts = _text_of(pdf), _text_of(pdf, "-layout"), _scan_of(pdf, "--raw")
    assert "NO PASSPHRASE" in texts[0]
    pages = texts[0].count("\f")
    assert f"page {pages} of {pages}" in texts[0]
    for number, text in enumerate(texts):
        elsewhere = context_in(tmp_path / str(number))
        restore_from_paper(elsewhere, text)
        assert elsewhere.keyring.get(key) == context.keyring.get(key)
    if kind == "rsa3072":
        assert _decrypts(elsewhere, key, gpg("-r", key, "--encrypt", data=b"hello").stdout)
