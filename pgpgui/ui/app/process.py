"""Qt's application object, and the little that comes before there is a window."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from pgpgui.system.desktop import APPLICATION_ID
from pgpgui.system.wayland import QT_SWITCH
from pgpgui.ui.app.request import Request


def _hide_bundle_from_children() -> None:
    """A file manager or viewer that we start must not load the bundle's copy of Qt."""
    if getattr(sys, "frozen", False) and sys.platform == "linux":
        for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
            os.environ.pop(name, None)
        if earlier := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):  # Kept by PyInstaller.
            os.environ["LD_LIBRARY_PATH"] = earlier


def make_application() -> QApplication:
    os.environ.setdefault(QT_SWITCH, "1")  # The tray's actions run without the focus.
    application = QApplication(["pgpgui"])
    _hide_bundle_from_children()
    application.setDesktopFileName(APPLICATION_ID)
    application.setStyle("Fusion")
    application.setQuitOnLastWindowClosed(False)  # Work goes on between two dialogs of an errand.
    return application


class FileOpening(QObject):
    """macOS passes files to the application as events, and repeats those of the command line."""

    def __init__(self, arguments: list[Path], receive: Callable[[Request], object]) -> None:
        super().__init__()
        self._arguments, self._receive = set(arguments), receive

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent) or not event.file():
            return False
        path = Path(event.file())
        if path in self._arguments:
            self._arguments.remove(path)
        else:
            self._receive(Request("", [path]))
        return True


def show_output(text: str) -> None:
    """For what the command would print, where it has no console."""
    _application = QApplication.instance() or make_application()
    box = QMessageBox(QMessageBox.Icon.NoIcon, "pgpgui", "")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setStyleSheet("QLabel { font-family: Consolas, monospace }")
    box.exec()
