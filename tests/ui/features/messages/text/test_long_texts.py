"""Texts that are filled in by slices: all is shown, and what comes back is what was given."""

import pytest
from PySide6.QtCore import QMimeData, Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest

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


def _replaced_while_filling(ui):
    ui.click("Notepad", ui.window)
    area = ui.field("Text")
    area.put(Text(TEXTS["lines"].encode()))
    area.put(Text(b"short"))
    return area


def test_a_new_text_ends_the_filling(ui):
    area = _replaced_while_filling(ui)
    ui.settle()
    assert (area.toPlainText(), area.isReadOnly()) == ("short", False)


def test_undo_brings_back_all_of_a_text_that_was_replaced_while_it_filled(ui):
    area = _replaced_while_filling(ui)
    area.undo()
    assert area.value.string.count("\n") == 20_000


def _edit(area, step):
    if isinstance(step, Qt.Key):
        QTest.keyClick(area, step)
    else:
        pasted = QMimeData()
        pasted.setText(step)
        area.insertFromMimeData(pasted)


KEY = Qt.Key
AT_A_FOLD = {
    "typing before it": ([KEY.Key_Left, KEY.Key_1], "1"),
    "typing after it": ([KEY.Key_1], "1"),
    "a new line before it": ([KEY.Key_Left, KEY.Key_Return, KEY.Key_1], "\n1"),
    "a new line after it": ([KEY.Key_Return, KEY.Key_Up, KEY.Key_1], "1\n"),
    "lines pasted after it": ([KEY.Key_Return, KEY.Key_Left, "1\n2"], "1\n2\n"),
    "a new line in its place": ([KEY.Key_Backspace, KEY.Key_Return], "\n"),
    "two new lines after it": ([KEY.Key_Return, KEY.Key_Left, *[KEY.Key_Return] * 2], "\n" * 3),
    "an invisible character": (["\u2064\n"], "\u2064\n"),
}


@pytest.mark.parametrize("name", AT_A_FOLD)
def test_an_edit_at_a_fold_adds_only_what_was_typed(ui, qtbot, name):
    area, (steps, added) = _filled(ui, qtbot, "x" * 140_000), AT_A_FOLD[name]
    area.moveCursor(QTextCursor.MoveOperation.NextBlock)
    for step in steps:
        _edit(area, step)
    text = area.value.string
    assert (text.index(added[0]), text.strip("x"), text.count("x")) == (16_384, added, 140_000)
    while area.document().isModified():
        area.undo()
    assert area.value.string.split("x") == [""] * 140_001


def test_a_selection_that_starts_at_a_fold_holds_no_break(ui, qtbot):
    area = _filled(ui, qtbot, "x" * 140_000)
    area.moveCursor(QTextCursor.MoveOperation.EndOfBlock)
    for _ in range(3):
        area.moveCursor(QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor)
    assert area.createMimeDataFromSelection().text() == "xx"
