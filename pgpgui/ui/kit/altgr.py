"""Windows reports AltGr as Ctrl+Alt, so typing € or ś would set off a shortcut."""

import sys
from string import ascii_letters

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

_IS_CTRL_ALT = sys.platform == "win32"
_CTRL_ALT = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


def _types_character(event: QKeyEvent) -> bool:
    """Where the layout has nothing on that key, the text is empty or the key's own letter."""
    text = event.text()
    return _CTRL_ALT in event.modifiers() and text.isprintable() and text not in ascii_letters


class _TypingFirst(QObject):
    def eventFilter(self, window: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        field = window.focusWidget() if isinstance(window, QWidget) else None
        takes_text = field and field.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        if takes_text and _types_character(event):
            event.accept()  # The key then goes to the field.
            return True
        return False


def put_typing_first(window: QWidget) -> None:
    """For each window that has shortcuts with Ctrl+Alt."""
    if _IS_CTRL_ALT:
        window.installEventFilter(_TypingFirst(window))
