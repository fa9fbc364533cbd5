"""One process per keyring: a later start hands its request to the first."""

import hashlib
import json
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths
from PySide6.QtNetwork import QLocalServer, QLocalSocket

from pgpgui.ui.app.request import VERBS, Request

_PATIENCE_SECONDS = 30  # The first may still be starting, among dozens of others.
_RETRY_SECONDS = 0.05
_LIMIT = 4 << 20
_TAKEN = b"\n"


def channel_name(home: Path) -> str:
    """In a folder of this user's alone, so that nobody else can take the name first."""
    name = "pgpgui-" + hashlib.sha256(os.fsencode(home.resolve())).hexdigest()[:16]
    if os.name == "nt":
        return name
    runtime = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.RuntimeLocation)
    return str(Path(runtime or home) / name)


class Instance(QObject):
    """Whoever holds the lock listens. Windows would let several listen under one name."""

    def __init__(self, home: Path) -> None:
        super().__init__()
        self._name, self._server = channel_name(home), QLocalServer(self)
        self._lock = QLockFile(str(home / f"{self._name}.lock"))  # Beside the socket, if any.
        self.on_request: Callable[[Request], object] = lambda _: None
        self._server.setSocketOptions(QLocalServer.SocketOption.UserAccessOption)
        self._server.newConnection.connect(self._accept)

    def hand_over(self, request: Request) -> bool:
        """Whether another process has it now. If not, it is for this one to perform."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not self._lock.tryLock(0):
            if self._send(request):
                return True
            if self._lock.error() != QLockFile.LockError.LockFailedError:
                break  # The folder cannot be written to.
            if time.monotonic() > deadline:
                return False
            time.sleep(_RETRY_SECONDS)
        QLocalServer.removeServer(self._name)  # Left by a crash.
        if not self._server.listen(self._name):
            self._lock.unlock()  # Else each later start would wait in vain.
        return False

    def _send(self, request: Request) -> bool:
        """It waits for a receipt, since the other process may be just ending."""
        socket = QLocalSocket()
        socket.connectToServer(self._name)
        if not socket.waitForConnected(1000 * _PATIENCE_SECONDS):
            return False
        if sys.platform == "win32":  # Only what the user has just started may come to the front.
            import ctypes

            any_process = -1
            ctypes.windll.user32.AllowSetForegroundWindow(any_process)
        line = json.dumps([request.verb, [str(each) for each in request.paths]])
        socket.write(line.encode() + b"\n")
        while socket.bytesToWrite() and socket.waitForBytesWritten(1000 * _PATIENCE_SECONDS):
            pass
        return bool(socket.bytesAvailable()) or socket.waitForReadyRead(1000 * _PATIENCE_SECONDS)

    def _accept(self) -> None:
        while socket := self._server.nextPendingConnection():
            self._serve(socket)

    def _serve(self, socket: QLocalSocket) -> None:
        def read() -> None:
            if socket.canReadLine() or socket.bytesAvailable() > _LIMIT:
                request = _parse(bytes(socket.readLine(_LIMIT).data()))
                if request and self._server.isListening():
                    socket.write(_TAKEN)  # The sender hangs up; Windows would drop it if we did.
                    socket.flush()
                    self.on_request(request)
                else:
                    socket.close()

        socket.readyRead.connect(read)
        socket.disconnected.connect(socket.deleteLater)
        read()

    def close(self) -> None:
        self._server.close()
        self._lock.unlock()


def _parse(line: bytes) -> Request | None:
    try:
        verb, names = json.loads(line)
        return Request(verb, [Path(name) for name in names]) if verb in ("", *VERBS) else None
    except (ValueError, TypeError):
        return None
