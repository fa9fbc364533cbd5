"""Notices across the top of the window."""

from collections.abc import Iterable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from pgpgui.ui.kit.speech import speak
from pgpgui.ui.kit.widgets import Notice, Step, Tone, button, column, discard

_SUCCESS_MS = 30_000


class Banners(QWidget):
    """Each has a name; putting one replaces the last of that name."""

    def __init__(self) -> None:
        super().__init__()
        self._layout = column(self)
        self._layout.setContentsMargins(6, 6, 6, 0)
        self._layout.setSpacing(4)
        self._shown: dict[str, Notice] = {}
        self._covered: dict[str, str] = {}
        self._dismissed: set[tuple[str, str]] = set()
        self._success = ""  # The name of the notice that goes by itself.
        self.hide()

    def put(
        self,
        name: str,
        tone: Tone,
        text: str,
        steps: Iterable[Step] = (),
        *,
        lasting: bool = True,
        covers: str = "",
    ) -> None:
        """A lasting one states a condition; once dismissed, it stays away until it changes.

        `covers` names another that says the same, and is hidden while this one shows.
        """
        self.remove(name)
        if lasting and (name, text) in self._dismissed:
            return

        def dismiss() -> None:
            self._dismissed.add((name, text))
            self.remove(name)

        notice = self._shown[name] = Notice(tone, text)
        notice.row.setContentsMargins(10, 4, 6, 4)
        for step in steps:
            notice.row.addWidget(button(step))
        notice.add_close_button(dismiss)
        self._layout.insertWidget(-1 if lasting else 0, notice)
        speak(notice, text, once=lasting)
        self._covered[name] = covers
        if tone is Tone.GOOD and not lasting:
            self._success = name
            timer = QTimer(notice, interval=_SUCCESS_MS)
            timer.timeout.connect(lambda: None if notice.underMouse() else self.remove_success())
            timer.start()
        self._update()

    def remove_success(self) -> None:
        self.remove(self._success)

    def remove(self, name: str) -> None:
        if name == self._success:
            self._success = ""
        if notice := self._shown.pop(name, None):
            discard(notice)
        self._covered.pop(name, None)
        self._update()

    def _update(self) -> None:
        for name, notice in self._shown.items():
            notice.setVisible(name not in self._covered.values())
        self.setVisible(bool(self._shown))
