"""Telling a screen reader what it would miss."""

import sys

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QFocusEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLineEdit, QWidget
from shiboken6 import isValid

_DELAY_MS = 700  # A dialog often closes just then, and the change of focus would cut speech off.
_Reason = Qt.FocusReason
_BY_KEY = _Reason.TabFocusReason, _Reason.BacktabFocusReason, _Reason.ShortcutFocusReason

_waiting: list[tuple[QWidget, str, bool]] = []
_said_once: set[str] = set()


def speak(source: QWidget, text: str, *, once: bool = False) -> None:
    """For what appears without the focus. `once` is for a reminder that is put up repeatedly."""
    if QAccessible.isActive():
        if not _waiting:
            QTimer.singleShot(_DELAY_MS, _speak_waiting)
        _waiting.append((source, text, once))


def _speak_waiting() -> None:
    due = {text: once for source, text, once in _waiting if isValid(source) and source.isVisible()}
    _waiting.clear()
    words = " ".join(text for text in due if text not in _said_once)
    listener = QApplication.focusWidget() or QApplication.activeWindow()
    if words and listener:
        _said_once.update(text for text, once in due.items() if once)
        _announce(listener, words)


def _announce(listener: QWidget, words: str) -> None:
    """Debian 12's Orca knows no announcements, but reads a new description of what has the focus.

    In a table that is a cell, which has no widget to describe.
    """
    if sys.platform == "linux" and not isinstance(listener, QAbstractItemView):
        own = listener.accessibleDescription()
        listener.setAccessibleDescription(words)
        QTimer.singleShot(_DELAY_MS // 2, listener, lambda: listener.setAccessibleDescription(own))
    else:
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(listener, words))


class FieldNamer(QObject):
    """Tab selects a field's text, and Qt reports that before the focus, which Orca then ignores."""

    _unselected: QLineEdit | None = None

    def watch(self, window: QWidget) -> None:
        if sys.platform == "linux":
            for field in window.findChildren(QLineEdit):
                field.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.KeyPress, QEvent.Type.FocusOut):
            self._select()  # A password manager types faster than the timer.
        by_key = isinstance(event, QFocusEvent) and event.gotFocus() and event.reason() in _BY_KEY
        if not (by_key and isinstance(watched, QLineEdit) and QAccessible.isActive()):
            return False
        watched.event(QFocusEvent(QEvent.Type.FocusIn, _Reason.OtherFocusReason))
        self._unselected = watched
        QTimer.singleShot(0, self, self._select)
        return True

    def _select(self) -> None:
        field, self._unselected = self._unselected, None
        if field and isValid(field):
            field.selectAll()
