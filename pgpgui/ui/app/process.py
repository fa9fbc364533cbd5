"""Qt's application object, and the little that comes before there is a window."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from pgpgui.system.desktop import APPLICATION_ID
from pgpgui.ui.app.request import Request


class Application(QApplication):
    def __init__(self, arguments: list[Path]) -> None:
        self.on_request: Callable[[Request], object] = lambda _: None
        self._arguments = set(arguments)
        super().__init__(["pgpgui"])
        self.setDesktopFileName(APPLICATION_ID)
        self.setStyle("Fusion")
        self.setQuitOnLastWindowClosed(False)  # Work goes on between two dialogs of an errand.

    def event(self, event: QEvent) -> bool:
        """macOS passes files as events, and repeats those of the command line once."""
        if not isinstance(event, QFileOpenEvent) or not event.file():
            return super().event(event)
        path = Path(event.file())
        if path in self._arguments:
            self._arguments.remove(path)
        else:
            self.on_request(Request("", [path]))
        return True


def show_output(text: str) -> None:
    """For what the command would print, where it has no console."""
    _application = QApplication.instance() or Application([])
    box = QMessageBox(QMessageBox.Icon.NoIcon, "pgpgui", "")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setStyleSheet("QLabel { font-family: Consolas, monospace }")
    box.exec()
