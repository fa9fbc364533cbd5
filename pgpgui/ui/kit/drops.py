"""Taking files and text out of a drop or the clipboard."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QObject, Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

from pgpgui.system.files import Input


def inputs_in(data: QMimeData | None) -> list[Input]:
    """A link to the network is only text: nothing is fetched."""
    if data is None:
        return []
    if paths := [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]:
        return list(paths)
    text = data.text()
    return [text.encode(errors="replace")] if text.strip() else []


class DropFilter(QObject):
    def __init__(self, widget: QWidget, take: Callable[[list[Input]], object]) -> None:
        super().__init__(widget)
        self._take = take
        widget.setAcceptDrops(True)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        data = event.mimeData()
        if event.source() is None and (data.hasUrls() or data.hasText()):  # Not our own drag.
            # Never a move, after which the file manager would delete the file.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            if event.type() == QEvent.Type.Drop and (sources := inputs_in(data)):
                self._take(sources)
        return True
