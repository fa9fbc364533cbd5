"""The Signature view: a card for each layer of encryption, and for each signature."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from pgpgui.ui.features.trust.inspector.checks import Card
from pgpgui.ui.kit.widgets import Notice, Step, Tone, clear, heading, hint, label, picture


class SignaturesView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._layout = QVBoxLayout(self)
        self._layout.setSpacing(8)
        self._layout.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._report_parts: list[str] = []

    def reset(self) -> None:
        clear(self._layout)
        self._report_parts = []

    def add_notice(self, tone: Tone, text: str, steps: Iterable[Step] = ()) -> None:
        self._layout.addWidget(Notice(tone, text, steps))
        self._report_parts.append(text + "\n")

    def add_remark(self, text: str) -> None:
        if text:
            self._layout.addWidget(label(text))
            self._report_parts.append(text + "\n")

    def add_card(self, card: Card, steps: Iterable[Step] = (), title: str = "") -> None:
        if title:
            self._layout.addWidget(heading(title))
        notice = Notice(card.tone, card.headline, bold=True)
        for text in filter(None, (card.sentence, card.advice)):
            notice.body.addWidget(label(text, selectable=True))
        notice.add_steps(steps)
        self._layout.addWidget(notice)
        self._layout.addWidget(_table(card))
        self._report_parts.append(f"{title}\n{card}".lstrip())

    def report(self) -> str:
        return "\n".join(self._report_parts)


def _table(card: Card) -> QWidget:
    made, top = QWidget(), Qt.AlignmentFlag.AlignTop
    grid = QGridLayout(made)
    grid.setContentsMargins(14, 2, 8, 10)
    grid.setHorizontalSpacing(12)
    grid.setVerticalSpacing(7)
    grid.setColumnStretch(3, 1)
    grid.setColumnMinimumWidth(1, 150)
    for at, row in enumerate(card.rows):
        grid.addWidget(picture(row.icon), at, 0, top)
        grid.addWidget(label(row.topic, wrap=False), at, 1, top)
        if row.result:
            result = heading(row.result) if row.icon != "disabled" else hint(row.result)
            result.setWordWrap(False)
            grid.addWidget(result, at, 2, top)
        grid.addWidget(label(row.text, selectable=True), at, 3)
    facts = hint(card.facts)
    facts.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    grid.addWidget(facts, len(card.rows), 1, 1, 3)
    return made
