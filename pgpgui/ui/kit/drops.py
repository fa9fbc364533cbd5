"""Files and text that are dropped, pasted or dragged."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, Qt, QUrl, Signal
from PySide6.QtGui import QDrag, QDropEvent, QGuiApplication, QMouseEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QPushButton, QWidget

from pgpgui.system.files import Input
from pgpgui.ui.kit.resources import icon

# No name, address or fingerprint looks like this.
_DATA = re.compile(r"(?:BEGIN|END)\WPGP|[A-Za-z0-9+/]{80}|file:/|(?s:\A.{500})")
_COMPARED = 1000


def inputs_in(data: QMimeData | None) -> list[Input]:
    """A link to the network is only text: nothing is fetched."""
    if data is None:
        return []
    if paths := [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]:
        return list(paths)
    text = data.text()
    return [text.encode(errors="replace")] if text.strip() else []


def divert_data(field: QLineEdit, take: Callable[[list[Input]], object]) -> None:
    """A key, message or file that is pasted or dropped into `field` goes to `take`.

    It must not stay, since what is typed there may be sent to a key server.
    """

    def check() -> None:
        if not _DATA.search(typed := field.text()):
            return
        field.clear()
        field.textEdited.emit("")
        # The field has lost the line breaks, and perhaps the end.
        board, letters = QGuiApplication.clipboard(), "".join(typed.split())
        modes = [
            board.Mode.Clipboard,
            *([board.Mode.Selection] if board.supportsSelection() else []),
        ]
        for mode in modes:
            start = "".join(board.text(mode)[:_COMPARED].split())
            if start and start in letters:
                take(inputs_in(board.mimeData(mode)))
                return
        take([typed.encode(errors="replace")])

    field.textEdited.connect(check, Qt.ConnectionType.QueuedConnection)  # After the edit ends.
    DropFilter(field, take, wanted=lambda data: _DATA.search(data.text()) is not None)


class DropFilter(QObject):
    hovered = Signal(QPoint)  # Also just before the drop.

    def __init__(
        self,
        widget: QWidget,
        take: Callable[[list[Input]], object],
        wanted: Callable[[QMimeData], bool] = lambda _: True,
    ) -> None:
        super().__init__(widget)
        self._take, self._wanted = take, wanted
        widget.setAcceptDrops(True)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent) or not self._wanted(event.mimeData()):
            return False
        data = event.mimeData()
        if event.source() is None and (data.hasUrls() or data.hasText()):  # Not our own drag.
            # Never a move, after which the file manager would delete the file.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.hovered.emit(event.position().toPoint())
            if event.type() == QEvent.Type.Drop and (sources := inputs_in(data)):
                self._take(sources)
        return True


class FileButton(QPushButton):
    """It can also be dragged, and then gives a copy of its file."""

    def __init__(self, text: str, file: Path) -> None:
        super().__init__(text)
        self._file, self._start = file.absolute(), QPoint()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._start = event.position().toPoint()
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        distance = (event.position().toPoint() - self._start).manhattanLength()
        if not self.isDown() or distance < QApplication.startDragDistance():
            super().mouseMoveEvent(event)
            return
        self.setDown(False)
        # A notice may go during the drag, and its button with it.
        data, drag = QMimeData(), QDrag(self.window())
        data.setUrls([QUrl.fromLocalFile(self._file)])
        drag.setMimeData(data)
        drag.setPixmap(icon("file").pixmap(32))
        drag.exec(Qt.DropAction.CopyAction)
