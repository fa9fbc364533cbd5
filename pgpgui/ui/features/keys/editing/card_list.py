"""A tab as a list of cards, each with a menu of what can be done to it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QVBoxLayout, QWidget

from pgpgui.language import tr
from pgpgui.ui.kit.fold import fold
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import (
    Step,
    badge,
    button,
    buttons,
    column,
    heading,
    hint,
    icon_button,
    scrolled,
)
from pgpgui.ui.kit.words import Badge

_AT_ONCE = 30  # Anyone can attach thousands of parts to a key.


class Card(QFrame):
    def __init__(self, title: str, steps: Sequence[Step], name: str = "") -> None:
        super().__init__()
        self._steps = steps
        # Fusion's own frame vanishes in the dark theme.
        self.setStyleSheet(
            "Card { border: 1px solid rgba(128, 128, 128, 0.45); border-radius: 6px }"
        )
        self.setAccessibleName(name or title)
        self.body, top = QVBoxLayout(self), QHBoxLayout()
        self.body.setSpacing(4)
        self.body.addLayout(top)
        top.addWidget(heading(title), 1)
        if steps:
            more = Step(tr("Actions for: {name}", name=name or title), self._open_below, "more")
            self._button = icon_button(more)
            top.addWidget(self._button, 0, Qt.AlignmentFlag.AlignTop)

    def add_badges(self, badges: Iterable[Badge]) -> None:
        row = QHBoxLayout()
        for each in badges:
            row.addWidget(badge(each), 1)
        self.body.addLayout(row)

    def add_line(self, text: str) -> None:
        self.body.addWidget(hint(text))

    def add_folded(self, title: str, text: str) -> None:
        lines = hint(text)
        self.body.addWidget(lines)
        self.body.insertWidget(self.body.count() - 1, fold(title, lines.setVisible))

    def _open_below(self) -> None:
        self._open(self._button.mapToGlobal(self._button.rect().bottomLeft()))

    def _open(self, at: QPoint) -> None:
        # The window's, since a new listing may replace this card while the menu is open.
        menu = QMenu(self.window())
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for step in self._steps:
            action = menu.addAction(step.text)
            if step.icon:
                action.setIcon(icon(step.icon))
            action.triggered.connect(_without_arguments(step.run))
        menu.popup(at)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._steps:
            self._open(event.globalPos())


def _without_arguments(run: Callable[[], object]) -> Callable[[], object]:
    return lambda: run()


def card_list(
    name: str, steps: Iterable[Step], cards: Iterator[Card], count: int, note: str = ""
) -> QWidget:
    content, shown = QWidget(), column()
    layout = QVBoxLayout(content)

    def show_more() -> None:
        for card in islice(cards, _AT_ONCE):
            shown.addWidget(card)
        more.setVisible(shown.count() < count)

    more = button(Step(tr("Show more"), show_more))
    if given := list(steps):
        layout.addLayout(buttons(given))
    if note:
        layout.addWidget(hint(note))
    layout.addLayout(shown)
    layout.addWidget(more)
    layout.addStretch(1)
    show_more()
    return scrolled(content, name)
