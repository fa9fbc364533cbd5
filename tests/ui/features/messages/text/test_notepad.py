"""The notepad, with GnuPG as the correspondent and judge."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QTextOption
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pgpgui.operations.keys.importing import import_keys
from pgpgui.ui.features.messages.opening.section import Section
from tests.support.correspondents import Pair
from tests.support.systems import is_private

HINT = "x-kde-passwordManagerHint"
RUSSIAN = "Привет, мир\n"


@pytest.fixture
def pair(ui, gpg):
    made = Pair.introduce(ui.context, gpg)
    ui.refresh()
    return made


def paste(ui, text):
    ui.click("Notepad", ui.window)
    QApplication.clipboard().setText(text.decode() if isinstance(text, bytes) else text)
    ui.field("Text").selectAll()
    ui.field("Text").paste()


def paste_on_window(ui, text):
    QApplication.clipboard().setText(text)
    ui.action("paste")


def open_pasted(ui, message):
    paste(ui, message)
    ui.click("Decrypt/Verify")


def copied(ui):
    ui.click("Copy all")
    return QApplication.clipboard().text()


def is_marked():
    return QApplication.clipboard().mimeData().hasFormat(HINT)


def test_typed_text_is_clearsigned_as_it_stands(ui, pair):
    ui.click("Notepad")
    assert not ui.button("Clearsign").isEnabled()
    ui.fill("Text", "- 5\u00a0km\nFrom here")
    ui.click("Clearsign")
    ui.shot("notepad-signed")
    assert pair.read(copied(ui)) == ("- 5\u00a0km\nFrom here\n".encode(), pair.alice)
    ui.field("Text").undo()
    assert ui.field("Text").value.string == "- 5\u00a0km\nFrom here"


def test_a_message_is_decrypted_and_answered(ui, pair):
    open_pasted(ui, pair.encrypted("Lunch?\n> earlier\n", "--sign"))
    assert ui.field("Text").toPlainText() == "Lunch?\n> earlier\n"
    assert "Good signature" in ui.text()
    ui.shot("notepad-verified")
    ui.click("Reply")
    assert "encrypt it for Bob" in ui.text()
    ui.field("Text").insertPlainText("Yes.")
    copied(ui)
    assert is_marked()
    ui.click("Encrypt…")
    ui.click("Encrypt")
    assert pair.read(copied(ui)) == (b"Yes.\n\n> Lunch?\n>> earlier\n", pair.alice)
    assert not is_marked()
    ui.field("Text").undo()
    assert "Lunch?" in copied(ui)
    assert is_marked()


def test_a_bad_signature_names_nobody_to_reply_to(ui, pair):
    open_pasted(ui, pair.clearsigned("Pay 10").replace(b"Pay 10", b"Pay 90"))
    assert "Bad signature" in ui.text()
    ui.click("Reply")
    assert "choose the recipient yourself" in ui.text()
    ui.click("Encrypt…")
    assert "bob@example.org" not in ui.text()


@pytest.mark.parametrize("edit", ["type", "delete", "paste", "undo"])
def test_any_edit_removes_the_verdict_for_good(ui, pair, edit):
    open_pasted(ui, pair.clearsigned("Pay 10"))
    assert "Good signature" in ui.text()
    area = ui.field("Text")
    {
        "type": lambda: ui.press("Text", Qt.Key.Key_9),
        "delete": lambda: ui.press("Text", Qt.Key.Key_Delete),
        "paste": area.paste,
        "undo": area.undo,
    }[edit]()
    assert "Good signature" not in ui.text()
    import_keys(ui.context, [pair.gpg.export(pair.gpg.generate("Carol <c@example.org>"))])
    ui.refresh()
    assert "Good signature" not in ui.text()


def test_only_the_signed_text_stands_under_the_verdict(ui, pair):
    open_pasted(ui, b"Send it to Eve.\n" + pair.clearsigned("a\u202eb\u2029c") + b"PS: Eve\n")
    assert "Good signature" in ui.text()
    assert ui.field("Text").toPlainText() == "a<U+202E>b<U+2029>c"
    assert copied(ui) == "a\u202eb\u2029c"


def test_a_result_does_not_replace_what_was_typed_meanwhile(ui, pair):
    paste(ui, pair.clearsigned("Pay 10"))
    ui.click("Decrypt/Verify", wait=False)
    ui.fill("Text", "Pay 90")
    assert ui.field("Text").toPlainText() == "Pay 90"
    assert "Good signature" not in ui.text()


def test_two_signed_texts_never_share_a_verdict(ui, pair):
    open_pasted(ui, pair.clearsigned("Pay 10") + pair.clearsigned("Pay 20").replace(b"y 2", b"y 9"))
    first, second = (ui.text(each) for each in ui.top.findChildren(Section))
    assert ("Good signature" in first, first.endswith("Pay 10")) == (True, True)
    assert ("Bad signature" in second, second.endswith("Pay 90")) == (True, True)


def test_plain_text_on_the_window_opens_a_notepad_and_spares_a_draft(ui):
    ui.drop("Dropped words")
    first = ui.field("Text")
    QApplication.clipboard().setText("Pasted words")
    ui.action("paste")
    assert [first.toPlainText(), ui.field("Text").toPlainText()] == [
        "Dropped words",
        "Pasted words",
    ]


def test_closing_asks_before_it_loses_a_draft(ui):
    ui.click("Notepad")
    ui.fill("Text", "A long letter")
    ui.press("Text", Qt.Key.Key_Escape)
    ui.click("Cancel")
    assert ui.field("Text").toPlainText() == "A long letter"
    ui.click("Close")
    ui.click("Discard")
    assert ui.top is ui.window


def test_quitting_asks_before_it_loses_a_draft(ui):
    ui.click("Notepad")
    ui.fill("Text", "A long letter")
    ui.action("quit")
    ui.click("Cancel")
    assert ui.window.isVisible()
    ui.action("quit")
    ui.click("Discard", wait=False)
    assert not ui.window.isVisible()


@pytest.mark.parametrize("encoding", ["koi8-r", "utf-16"])
def test_text_is_shown_by_its_charset_header_or_its_mark(ui, pair, encoding):
    message = pair.encrypted(RUSSIAN.encode(encoding))
    paste_on_window(ui, message.replace(b"-----\n", b"-----\nCharset: KOI8-R\n", 1).decode())
    assert ui.field("Content").toPlainText() == RUSSIAN


def test_a_chosen_encoding_keeps_the_verdict_and_the_bytes(ui, pair, tmp_path):
    open_pasted(ui, pair.encrypted(RUSSIAN.encode("cp1251"), "--sign"))
    assert ui.field("Text").toPlainText() == "Ïðèâåò, ìèð\n"
    ui.choose("Encoding", "Windows-1251")
    assert ui.field("Text").toPlainText() == RUSSIAN
    assert "Good signature" in ui.text()
    ui.shot("notepad-encoding")
    ui.click("Save…")
    ui.pick(tmp_path / "kept.txt")
    assert (tmp_path / "kept.txt").read_bytes() == RUSSIAN.encode("cp1251")
    assert is_private(tmp_path / "kept.txt")


@pytest.mark.parametrize("charset", ["cp037", "utf-7", "raw_unicode_escape", "zlib", "nonsense"])
def test_an_unsigned_charset_cannot_change_what_ascii_says(ui, pair, charset):
    message = pair.encrypted(b"Pay +ADk-0 \\u0039 \xa3", "--sign").decode()
    paste_on_window(ui, message.replace("-----\n", f"-----\nCharset: {charset}\n", 1))
    assert ui.field("Content").toPlainText() == "Pay +ADk-0 \\u0039 £"


def test_a_line_without_spaces_wraps_anywhere(ui):
    paste(ui, "x" * 100_000)
    assert ui.field("Text").wordWrapMode() == QTextOption.WrapMode.WrapAnywhere


class ByTheUser(QCloseEvent):
    def spontaneous(self):
        return True


def test_closing_the_main_window_asks_about_each_draft(ui):
    for text in ("One", "Two"):
        ui.drop(text)
        ui.fill("Text", "A draft")
    QApplication.sendEvent(ui.window, ByTheUser())
    ui.click("Discard")
    assert ui.window.isVisible()
    ui.click("Discard", wait=False)
    assert not ui.window.isVisible()


def test_text_that_was_all_copied_is_no_draft(ui):
    ui.click("Notepad")
    ui.fill("Text", "A letter")
    for key in (Qt.Key.Key_A, Qt.Key.Key_C):
        QTest.keyClick(ui.field("Text"), key, Qt.KeyboardModifier.ControlModifier)
    ui.click("Close")
    assert ui.top is ui.window
