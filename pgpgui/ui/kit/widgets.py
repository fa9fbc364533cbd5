"""Small widgets. Use these for labels: Qt's own guess at rich text would obey a key's name."""

import html
from collections.abc import Callable, Iterable
from enum import Enum
from pathlib import Path
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QClipboard, QFont, QFontDatabase, QGuiApplication, QPalette
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from pgpgui.language import bare, tr, tr_as
from pgpgui.ui.kit.drops import FileButton
from pgpgui.ui.kit.layouts import FlowLayout
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.words import Badge

W = TypeVar("W", bound=QWidget)


class Tone(Enum):
    """An icon, and the red, green and blue of a tint."""

    GOOD = "good", "42, 157, 87"
    INFO = "info", "53, 132, 212"
    WARNING = "warning", "217, 150, 20"
    BAD = "bad", "224, 69, 75"


class Step(NamedTuple):
    """Something that the user can do next; it becomes a button."""

    text: str
    run: Callable[[], object]
    icon: str = ""
    file: Path | None = None  # What dragging the button gives to a mail or a folder.


def fixed_font() -> QFont:
    return QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)


class _Label(QLabel):
    def unmark_copy(self, mode: QClipboard.Mode) -> None:
        """Qt copies a selection with the marks that only steer its direction."""
        board, chosen = QGuiApplication.clipboard(), self.selectedText().replace("\u2029", "\n")
        if self.isActiveWindow() and chosen != bare(chosen) and board.text(mode) == chosen:
            board.setText(bare(chosen), mode)

    def minimumSizeHint(self) -> QSize:
        """Else one long word would widen the window without limit."""
        size = super().minimumSizeHint()
        return QSize(min(size.width(), 80), size.height()) if self.wordWrap() else size


def label(text: str = "", *, wrap: bool = True, selectable: bool = False) -> QLabel:
    made = _Label()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    if made.isRightToLeft():  # Else a fingerprint or an address would stand on the far side.
        side = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignAbsolute
        made.setAlignment(side | Qt.AlignmentFlag.AlignVCenter)
    if selectable:
        made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        queued = Qt.ConnectionType.QueuedConnection
        QGuiApplication.clipboard().changed.connect(made.unmark_copy, queued)
    return made


def left_to_right(field: W) -> W:
    """For addresses, digits and code, which a mirrored window must not turn round."""
    field.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
    return field


def heading(text: str = "", scale: float = 1.0) -> QLabel:
    made = label(text)
    font = made.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    made.setFont(font)
    return made


def hint(text: str = "") -> QLabel:
    made = label(text)
    made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return made


def picture(name: str, size: int = 16) -> QLabel:
    made = label(wrap=False)
    made.setPixmap(icon(name).pixmap(size))
    return made


def badge(shown: Badge) -> QWidget:
    made = QWidget()
    row = QHBoxLayout(made)
    row.setContentsMargins(0, 0, 0, 0)
    row.addWidget(picture(shown.icon), 0, Qt.AlignmentFlag.AlignTop)
    row.addWidget(label(shown.text, selectable=True), 1)
    return made


def tooltip(text: str) -> str:
    """Tooltips have no plain mode, so this is rich text that says only `text`."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def literal(text: str) -> str:
    """For a button, tab or menu entry, where & would mark a shortcut."""
    return text.replace("&", "&&")


def shortened(text: str, length: int = 40) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def button(step: Step) -> QPushButton:
    made = FileButton(step.text, step.file) if step.file else QPushButton(step.text)
    made.setAutoDefault(False)
    if step.icon:
        made.setIcon(icon(step.icon))
    made.clicked.connect(lambda: step.run())
    return made


def icon_button(step: Step) -> QToolButton:
    made = QToolButton()
    made.setIcon(icon(step.icon))
    made.setAutoRaise(True)
    made.setAccessibleName(step.text)
    made.setToolTip(tooltip(step.text))
    made.clicked.connect(lambda: step.run())
    return made


def buttons(steps: Iterable[Step]) -> FlowLayout:
    """A row that wraps."""
    row = FlowLayout()
    for step in steps:
        row.addWidget(button(step))
    return row


def column(parent: QWidget | None = None) -> QVBoxLayout:
    """A vertical layout with no margins."""
    made = QVBoxLayout(parent) if parent else QVBoxLayout()
    made.setContentsMargins(0, 0, 0, 0)
    return made


def scrolled(content: QWidget, name: str) -> QScrollArea:
    area = QScrollArea()
    area.setAccessibleName(name)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidgetResizable(True)
    area.setWidget(content)
    return area


def tab_widget(name: str) -> QTabWidget:
    """The bar needs the name too, since it is what takes the focus."""
    made = QTabWidget()
    made.setAccessibleName(name)
    made.tabBar().setAccessibleName(name)
    return made


def discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()


def clear(layout: QLayout) -> None:
    while layout.count() and (item := layout.takeAt(0)):
        if widget := item.widget():
            discard(widget)
        elif inner := item.layout():
            clear(inner)
            inner.deleteLater()


def _in_words(tone: Tone) -> str:
    words = {Tone.GOOD: tr("Success"), Tone.WARNING: tr("Warning"), Tone.BAD: tr("Problem")}
    return words.get(tone, tr_as("kind of notice", "Note"))


class Notice(QFrame):
    """A tinted card: an icon, a sentence, and what can be done about it. `body` takes more."""

    def __init__(
        self, tone: Tone, text: str, steps: Iterable[Step] = (), *, bold: bool = False
    ) -> None:
        super().__init__()
        self.tone = tone
        name, tint = tone.value
        self.setObjectName("notice")
        self.setStyleSheet(
            f"#notice {{ background: rgba({tint}, 0.12); border: 1px solid rgba({tint}, 0.55);"
            " border-radius: 6px }"
        )
        self.setAccessibleName(_in_words(tone))  # Orca skips a label that repeats this name.
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(10, 8, 8, 8)
        self.row.addWidget(picture(name, 22), 0, Qt.AlignmentFlag.AlignTop)
        self.body = column()
        self.body.addWidget(heading(text) if bold else label(text, selectable=True))
        self.row.addLayout(self.body, 1)
        self.add_steps(steps)

    def add_steps(self, steps: Iterable[Step]) -> None:
        if given := list(steps):
            self.body.addLayout(buttons(given))

    def add_close_button(self, close: Callable[[], object]) -> None:
        self.row.addWidget(icon_button(Step(tr("Dismiss"), close, "close")))
