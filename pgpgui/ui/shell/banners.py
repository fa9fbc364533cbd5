"""Notices across the top of the window."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget

from pgpgui.ui.kit.widgets import Notice, Step, Tone, button, column, discard


class Banners(QWidget):
    """Each has a name; putting one replaces the last of that name."""

    def __init__(self) -> None:
        super().__init__()
        self._layout = column(self)
        self._layout.setContentsMargins(8, 6, 8, 0)
        self._layout.setSpacing(4)
        self._shown: dict[str, Notice] = {}
        self._covered: dict[str, str] = {}
        self._dismissed: set[tuple[str, str]] = set()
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
        self._covered[name] = covers
        self._update()

    def remove(self, name: str) -> None:
        if notice := self._shown.pop(name, None):
            discard(notice)
        self._covered.pop(name, None)
        self._update()

    def _update(self) -> None:
        for name, notice in self._shown.items():
            notice.setVisible(name not in self._covered.values())
        self.setVisible(bool(self._shown))
