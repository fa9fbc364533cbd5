"""Dragging public keys out of the window, as a file and as text."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, Qt, QUrl
from PySide6.QtGui import QDrag, QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

from pgpgui.operations.context import Context
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.system import files
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import file_name
from pgpgui.ui.views.keylist.table import KeyTable


def install(shell: Shell) -> None:
    def attach() -> None:
        shell.listing_changed.disconnect(attach)  # The table is made after the features.
        if table := shell.window.findChild(KeyTable):
            DragSource(shell, table.viewport(), lambda at: keys_at(table, at), selects=True)

    def keys_at(table: KeyTable, at: QPoint) -> list[str]:
        row, selected = table.indexAt(at).row(), [each.fingerprint for each in shell.selection]
        pressed = [table.keys.entry(row).fingerprint] if row >= 0 else []
        return selected if pressed and pressed[0] in selected else pressed

    shell.listing_changed.connect(attach)


class DragSource(QObject):
    """`keys_at` says which keys a press at some point of `widget` takes hold of."""

    def __init__(
        self,
        shell: Shell,
        widget: QWidget,
        keys_at: Callable[[QPoint], Sequence[str]],
        *,
        selects: bool = False,
    ) -> None:
        super().__init__(widget)
        self._shell, self._widget, self._keys_at, self._selects = shell, widget, keys_at, selects
        self._keys: Sequence[str] = ()  # While the button is down.
        self._start: QPoint | None = None  # Until the drag begins.
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        at, is_down = event.position().toPoint(), event.buttons() == Qt.MouseButton.LeftButton
        if event.type() == QEvent.Type.MouseButtonPress and is_down and not event.modifiers():
            self._keys, self._start = self._keys_at(at), at
        elif event.type() != QEvent.Type.MouseMove or not is_down:
            self._keys = ()
        elif self._keys:
            limit = QApplication.startDragDistance()
            if self._start is not None and (at - self._start).manhattanLength() >= limit:
                self._start = None
                self._prepare(self._keys)
            return True
        return False

    def _prepare(self, keys: Sequence[str]) -> None:
        # The file must outlive the drop: a mail program may read it only when it sends.
        folder = tempfile.TemporaryDirectory(prefix="pgpgui", ignore_cleanup_errors=True)
        self._shell.closing.connect(lambda: folder.cleanup())
        path = Path(folder.name) / file_name(self._shell, keys)

        def write(context: Context) -> bytes:
            armored = export_keys(context, keys)
            with files.explained("write", path):
                path.write_bytes(armored)
            return armored

        def drag(armored: bytes) -> None:
            if self._keys is not keys:  # The button was let go in the meantime.
                return
            self._keys = ()
            data, made = QMimeData(), QDrag(self._widget)
            data.setUrls([QUrl.fromLocalFile(path)])
            data.setText(armored.decode())
            data.setData("application/pgp-keys", armored)
            made.setMimeData(data)
            made.setPixmap(icon("key").pixmap(32))
            made.exec(Qt.DropAction.CopyAction)

        if self._selects:  # The press has narrowed the selection to one row.
            self._shell.select(*keys)
        self._shell.run("", write, drag, owner=self._widget)
