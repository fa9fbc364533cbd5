"""Texts that are filled in by slices: all is shown, and what comes back is what was given."""

import pytest
from PySide6.QtGui import QTextCursor

from pgpgui.formats.charsets import Text

TEXTS = {
    "lines": "Grüße aus dem Süden\n" * 20_000,
    "one line": "Grüße aus dem Süden " * 20_000,
    "one word": "x" * 400_000,
    "a line feed just past a slice": ("x" * 16_383 + "\r\n") * 20,
}


def _filled(ui, qtbot, text):
    ui.click("Notepad", ui.window)
    area = ui.field("Text")
    area.insertPlainText("draft")
    area.put(Text(text.encode()))
    changes = area.changes
    assert area.isReadOnly()
    assert area.value.string == text
    qtbot.waitUntil(lambda: not area.is_filling)
    assert (area.changes, area.isReadOnly()) == (changes, False)
    assert not area.document().isModified()
    return area


@pytest.mark.parametrize("name", TEXTS)
def test_an_edit_keeps_the_rest_and_undo_takes_one_step(ui, qtbot, name):
    area, text = _filled(ui, qtbot, TEXTS[name]), TEXTS[name].replace("\r\n", "\n")
    assert max(map(len, area.toPlainText().split("\n"))) < 20_000
    ui.shot(name)
    area.undo()
    assert area.value.string == "draft"
    area.redo()
    area.insertPlainText("!")
    assert area.value.string.strip("!") == text
    assert area.value.string.count("!") == 1


def test_a_selection_leaves_out_the_breaks_that_are_only_shown(ui, qtbot):
    area = _filled(ui, qtbot, "x" * 400_000 + "\u2064\nend")
    area.moveCursor(QTextCursor.MoveOperation.Right)
    area.moveCursor(QTextCursor.MoveOperation.End, QTextCursor.MoveMode.KeepAnchor)
    assert area.createMimeDataFromSelection().text() == "x" * 399_999 + "<U+2064>\nend"


def test_a_new_text_ends_the_filling(ui):
    ui.click("Notepad", ui.window)
    area = ui.field("Text")
    area.put(Text(TEXTS["lines"].encode()))
    area.put(Text(b"short"))
    ui.settle()
    assert (area.toPlainText(), area.isReadOnly()) == ("short", False)
