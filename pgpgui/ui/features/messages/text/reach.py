"""Reaching the clipboard on a Wayland desktop that gives it only to the focused window."""

import os
from collections.abc import Callable

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from pgpgui.language import tr
from pgpgui.system import wayland
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import label


def is_guarded() -> bool:
    """Then the clipboard reads as empty without the focus.

    What is written is dropped without a word, unless we got a click or key since the last copy.
    Qt would go on reading its own dropped text as the clipboard's.
    """
    if not QGuiApplication.platformName().startswith("wayland"):
        return False
    return os.environ.get(wayland.QT_SWITCH) != "1" or not wayland.offers_data_control()


class _Focused(Dialog):
    """Calls `then` while it still has the focus."""

    def __init__(self, parent: QWidget, text: str, accept: str, then: Callable[[], object]) -> None:
        super().__init__(parent, accept, accept, width=440)
        self._then = then
        self.body.addWidget(label(text))

    def accept(self) -> None:
        if self.isVisible():
            self._then()
            super().accept()


class _Reading(_Focused):
    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.WindowActivate:
            QTimer.singleShot(100, self, self.accept)  # The clipboard's offer comes with the focus.
        return super().event(event)


def focus_to_read(parent: QWidget, read: Callable[[], object]) -> None:
    text = tr("This desktop shows the clipboard only to the window in front. Click here to go on.")
    _Reading(parent, text, tr("Read the clipboard"), read).ask()


def click_to_write(parent: QWidget, write: Callable[[], object]) -> None:
    text = tr("The result is ready. Until you copy it, the clipboard still holds your original.")
    _Focused(parent, text, tr("Copy the result"), write).ask()
