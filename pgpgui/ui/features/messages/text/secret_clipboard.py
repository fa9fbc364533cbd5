"""Putting text on the clipboard, and taking decrypted text off it again."""

import hashlib
from typing import Self

from PySide6.QtCore import QMimeData, QObject, QTimer
from PySide6.QtGui import QClipboard, QGuiApplication

from pgpgui.language import tr
from pgpgui.store.fields import CLEAR_SECONDS
from pgpgui.ui.shell.shell import Shell

_HINT = "x-kde-passwordManagerHint"  # Klipper's, which other managers on Linux also honour.
_WINDOWS = 'application/x-qt-windows-mime;value="{}"'
_MARKS = {
    _HINT: b"secret",
    _WINDOWS.format("ExcludeClipboardContentFromMonitorProcessing"): b"1",
    _WINDOWS.format("CanIncludeInClipboardHistory"): bytes(4),
    _WINDOWS.format("CanUploadToCloudClipboard"): bytes(4),
}


def is_marked(data: QMimeData | None) -> bool:
    return data is not None and data.hasFormat(_HINT)


def _digest(text: str) -> bytes:
    """Some systems change the line endings of what they hold."""
    return hashlib.sha256(text.replace("\r", "").encode(errors="replace")).digest()


class Clipboard(QObject):
    """One for each window. It clears only what it put there, never what was copied since."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._shell = shell
        self._timers: dict[bytes, QTimer] = {}
        shell.closing.connect(self._clear_all)

    @classmethod
    def of(cls, shell: Shell) -> Self:
        return shell.findChild(cls) or cls(shell)

    def package(self, text: str, *, is_secret: bool) -> QMimeData:
        """For text that is about to be copied, selected or dragged."""
        data = QMimeData()
        data.setText(text)
        if is_secret:
            for name, value in _MARKS.items():
                data.setData(name, value)
            self._timer(_digest(text)).start(1000 * self._shell.listing.setting(CLEAR_SECONDS))
        return data

    def put(self, text: str, *, is_secret: bool) -> str:
        """Returns a sentence that says so."""
        if not is_secret:
            QGuiApplication.clipboard().setText(text)
            return tr("Copied.")
        QGuiApplication.clipboard().setMimeData(self.package(text, is_secret=True))
        seconds = self._shell.listing.setting(CLEAR_SECONDS)
        return tr("Copied. The clipboard will be cleared in {seconds} s.", seconds=seconds)

    def has_given(self, text: str) -> bool:
        """Whether this is a secret that it handed out."""
        return _digest(text) in self._timers

    def holds_secret(self) -> bool:
        """Whether one that it handed out still waits to be pasted, and would go with us."""
        return bool(self._timers) and is_marked(QGuiApplication.clipboard().mimeData())

    def _timer(self, digest: bytes) -> QTimer:
        if digest not in self._timers:
            timer = self._timers[digest] = QTimer(self, singleShot=True)
            timer.timeout.connect(lambda: self._clear(digest))
        return self._timers[digest]

    def _clear(self, digest: bytes) -> None:
        timer = self._timers.pop(digest)
        timer.stop()
        timer.deleteLater()
        board = QGuiApplication.clipboard()
        modes = [QClipboard.Mode.Clipboard]
        if board.supportsSelection():
            modes.append(QClipboard.Mode.Selection)
        for mode in modes:
            if _digest(board.text(mode)) == digest:
                board.clear(mode)

    def _clear_all(self) -> None:
        for digest in list(self._timers):
            self._clear(digest)
