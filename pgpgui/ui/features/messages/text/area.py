"""A text area that hands back exactly what it was given, and the choice of an encoding."""

import re
import time
from collections.abc import Callable, Iterator

from PySide6.QtCore import QMimeData, QSignalBlocker, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QTextCharFormat, QTextCursor, QTextOption
from PySide6.QtWidgets import QHBoxLayout, QPlainTextEdit, QSizePolicy, QWidget

from pgpgui.formats.charsets import Text
from pgpgui.language import tr
from pgpgui.openpgp.text import visible
from pgpgui.ui.features.messages.text.secret_clipboard import Clipboard, is_marked
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.widgets import fixed_font, label
from pgpgui.ui.shell.shell import Shell

# Qt takes these for the edges of a frame, and would show them as line breaks.
_FRAME_MARKS = {0xFDD0: "<U+FDD0>", 0xFDD1: "<U+FDD1>"}
_LONG_WORD = re.compile(r"(?<!\S)\S{1000}")
_AT_ONCE = 1 << 17  # Characters. A longer text is filled in by slices, between other events.
_SLICE = 1 << 14
_FILLING_SECONDS = 0.015
# Qt lays a line out as a whole, so one that is longer than a slice is shown in several. Such a
# break is no part of the text, and is known by this type in its format: undo restores that, and
# `insertText` never passes it on.
_FOLD = QTextCharFormat.ObjectTypes.UserObject.value


def _shown(text: str) -> str:
    return visible(text, multiline=True).translate(_FRAME_MARKS)


def _slices(text: str) -> Iterator[str]:
    """As they are to be shown. A fold follows one that ends inside a line."""
    at = 0
    while len(text) > _AT_ONCE and len(text) - at > _SLICE:
        end = (
            text.rfind("\n", at, at + _SLICE + 1) + 1
            or text.rfind(" ", at + _SLICE // 2, at + _SLICE) + 1
            or at + _SLICE
        )
        yield _shown(text[at:end])
        at = end
    yield _shown(text[at:])


class TextArea(QPlainTextEdit):
    """Once it has held a secret, all that is copied out of it is secret, except ciphertext."""

    def __init__(self, shell: Shell, name: str) -> None:
        super().__init__(tabChangesFocus=True)
        self._clipboard = Clipboard.of(shell)
        self._given: Text | None = None
        self._is_encrypted = False
        self.has_held_secret = False
        self.changes = 0
        self._may_have_folds = False
        self._unfilled: Iterator[str] = iter(())
        self._filling = QTimer(self)
        self._filling.timeout.connect(self._fill)
        self._is_for_editing = True  # While it fills, it is read-only in any case.
        self.setAccessibleName(name)
        self.setFont(fixed_font())
        self.textChanged.connect(self._note_change)

    def _note_change(self) -> None:
        self._stop_filling()
        self._given, self._is_encrypted = None, False
        self.changes += 1

    @property
    def is_secret(self) -> bool:
        return self.has_held_secret and not self._is_encrypted

    @property
    def value(self) -> Text:
        """The very octets that were put here, for as long as nothing is edited."""
        return self._given or Text(
            self._plain(self.document().toRawText(), 0).encode(errors="replace")
        )

    def put(self, text: Text, *, is_encrypted: bool = False) -> None:
        """In one step that can be undone, with hidden characters spelt out."""
        while self.is_filling and self._is_for_editing:  # Else undo would bring back only a part.
            self._fill()
        self._stop_filling()
        string = text.string
        slices = _slices(string)
        self._replace(next(slices))
        self._given, self._is_encrypted = text, is_encrypted
        self.moveCursor(QTextCursor.MoveOperation.Start)
        self.document().setModified(False)
        if len(string) > _AT_ONCE:
            self._unfilled, self._is_for_editing = slices, not self.isReadOnly()
            self.setReadOnly(True)  # An edit now would lose what is still to come.
            self._filling.start()

    def _fill(self) -> None:
        """Part of the step that `put` began, so it counts as no change."""
        cursor, was_modified = QTextCursor(self.document()), self.document().isModified()
        cursor.movePosition(QTextCursor.MoveOperation.End)
        deadline = time.monotonic() + _FILLING_SECONDS
        with QSignalBlocker(self):
            cursor.joinPreviousEditBlock()
            while time.monotonic() < deadline and self._filling.isActive():
                if (shown := next(self._unfilled, None)) is None:
                    self._stop_filling()
                else:
                    self._append(cursor, shown)
            cursor.endEditBlock()
            self.document().setModified(was_modified)

    def _append(self, cursor: QTextCursor, shown: str) -> None:
        if not cursor.atBlockStart():
            fold = QTextCharFormat()
            fold.setObjectType(_FOLD)
            cursor.insertBlock(cursor.blockFormat(), fold)
            self._may_have_folds = True
        self._insert(cursor, shown)

    def _stop_filling(self) -> None:
        if self._filling.isActive():
            self._filling.stop()
            self._unfilled = iter(())
            self.setReadOnly(not self._is_for_editing)

    @property
    def is_filling(self) -> bool:
        return self._filling.isActive()

    def _plain(self, raw: str, start: int) -> str:
        """Qt's own conversion also turns no-break spaces into spaces, which breaks a signature."""
        if self._may_have_folds:
            block, lines = self.document().findBlock(start), raw.split("\u2029")
            for at in range(len(lines) - 1):
                block = block.next()  # Its format is that of the break before it.
                if block.charFormat().objectType() != _FOLD:
                    lines[at] += "\n"
            raw = "".join(lines)
        return raw.replace("\u2029", "\n").replace("\u2028", "\n")

    def _prepare_for(self, text: str) -> None:
        """Qt's search for a word boundary takes minutes in a long line that has none."""
        if _LONG_WORD.search(text):
            self.setWordWrapMode(QTextOption.WrapMode.WrapAnywhere)

    def _replace(self, shown: str) -> None:
        if self.isReadOnly():
            self._prepare_for(shown)
            self.setPlainText(shown)
            return
        cursor = self.textCursor()
        cursor.select(QTextCursor.SelectionType.Document)
        self._insert(cursor, shown)

    def _insert(self, cursor: QTextCursor, text: str) -> None:
        self._prepare_for(text)
        cursor.beginEditBlock()
        cursor.insertText(text)
        cursor.endEditBlock()

    def fit_lines(self, lines: int) -> None:
        """In a layout, it asks for no more room than that."""
        self.setMinimumHeight(self.fontMetrics().lineSpacing() * lines + 14)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and self._is_all_selected():
            self.document().setModified(False)
        super().keyPressEvent(event)

    def copy_all(self) -> str:
        self.document().setModified(False)
        return self._clipboard.put(self.value.string, is_secret=self.is_secret)

    def _is_all_selected(self) -> bool:
        cursor = self.textCursor()
        return (
            cursor.selectionEnd() - cursor.selectionStart() == self.document().characterCount() - 1
        )

    def createMimeDataFromSelection(self) -> QMimeData:
        if self._is_all_selected():
            text = self.value.string
        else:
            cursor = self.textCursor()
            text = self._plain(cursor.selectedText(), cursor.selectionStart())
        return self._clipboard.package(text, is_secret=self.is_secret)

    def insertFromMimeData(self, source: QMimeData) -> None:
        self.has_held_secret |= is_marked(source)
        is_whole, text = self._is_all_selected(), source.text()
        if not text or self.isReadOnly():
            return
        self._insert(self.textCursor(), text)  # Qt's own paste could make folds of its breaks.
        self.ensureCursorVisible()
        if is_whole:
            self._given = Text(text.encode(errors="replace"))


def _encodings() -> dict[str, str]:
    """By the names that `codecs.lookup` gives."""
    return {
        "iso8859-1": tr("Western (ISO 8859-1)"),
        "iso8859-15": tr("Western (ISO 8859-15)"),
        "cp1252": tr("Western (Windows-1252)"),
        "mac-roman": tr("Western (Mac)"),
        "cp437": tr("Western (DOS 437)"),
        "cp850": tr("Western (DOS 850)"),
        "iso8859-2": tr("Central European (ISO 8859-2)"),
        "cp1250": tr("Central European (Windows-1250)"),
        "cp1257": tr("Baltic (Windows-1257)"),
        "koi8-r": tr("Cyrillic (KOI8-R)"),
        "koi8-u": tr("Cyrillic (KOI8-U)"),
        "cp1251": tr("Cyrillic (Windows-1251)"),
        "cp866": tr("Cyrillic (DOS 866)"),
        "iso8859-7": tr("Greek (ISO 8859-7)"),
        "cp1254": tr("Turkish (Windows-1254)"),
        "cp1255": tr("Hebrew (Windows-1255)"),
        "cp1256": tr("Arabic (Windows-1256)"),
        "cp874": tr("Thai (Windows-874)"),
        "cp1258": tr("Vietnamese (Windows-1258)"),
        "cp932": tr("Japanese (Shift JIS)"),
        "euc_jp": tr("Japanese (EUC-JP)"),
        "iso2022_jp": tr("Japanese (ISO-2022-JP)"),
        "gb18030": tr("Chinese (GB 18030)"),
        "big5": tr("Chinese (Big5)"),
        "cp949": tr("Korean (EUC-KR)"),
        "utf-8": tr("Unicode (UTF-8)"),
        "utf-16": tr("Unicode (UTF-16)"),
    }


def encoding_row(text: Text, show: Callable[[Text], object]) -> QWidget | None:
    """None for plain UTF-8. ISO 2022 is valid UTF-8 too, and is known by its escapes."""
    if text.encoding == "utf-8" and b"\x1b$" not in text.content:
        return None
    names = _encodings()
    names.setdefault(text.encoding, text.encoding)
    choice = Choice((name, encoding) for encoding, name in names.items())
    choice.setAccessibleName(tr("Encoding"))
    choice.choose(text.encoding)
    choice.currentIndexChanged.connect(lambda: show(Text(text.content, choice.value())))
    made = QWidget()
    row = QHBoxLayout(made)
    row.setContentsMargins(0, 0, 0, 0)
    row.addWidget(label(tr("The text is not UTF-8. Show it as:"), wrap=False))
    row.addWidget(choice, 1)
    return made
