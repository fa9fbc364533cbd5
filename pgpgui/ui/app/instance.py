"""One window per keyring: a second start hands its files to the first."""

import hashlib
import json
import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths
from PySide6.QtNetwork import QLocalServer, QLocalSocket

from pgpgui.ui.app.request import VERBS, Request

_WAIT_MS = 5000
_LIMIT = 4 << 20


def channel_name(home: Path) -> str:
    """In a folder of this user's alone, so that nobody else can take the name first."""
    name = "pgpgui-" + hashlib.sha256(os.fsencode(home.resolve())).hexdigest()[:16]
    if os.name == "nt":
        return name
    runtime = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.RuntimeLocation)
    return str(Path(runtime or home) / name)


class Instance(QObject):
    def __init__(self, home: Path) -> None:
        super().__init__()
        self._name, self._server = channel_name(home), QLocalServer(self)
        self._lock_path = str(home / "window.lock")
        self.on_request: Callable[[Request], object] = lambda _: None
        self._server.setSocketOptions(QLocalServer.SocketOption.UserAccessOption)
        self._server.newConnection.connect(self._accept)

    def hand_over(self, request: Request) -> bool:
        """Whether a running window has it now. If not, this process is the one that listens."""
        lock = QLockFile(self._lock_path)  # A file manager may start one process for each file.
        lock.tryLock(_WAIT_MS)
        try:
            socket = QLocalSocket()
            socket.connectToServer(self._name)
            if not socket.waitForConnected(_WAIT_MS):
                QLocalServer.removeServer(self._name)  # Left by a crash.
                self._server.listen(self._name)
                return False
        finally:
            lock.unlock()
        socket.write(
            json.dumps([request.verb, [str(each) for each in request.paths]]).encode() + b"\n"
        )
        while socket.bytesToWrite() and socket.waitForBytesWritten(_WAIT_MS):
            pass
        return not socket.bytesToWrite()

    def _accept(self) -> None:
        while socket := self._server.nextPendingConnection():
            self._serve(socket)

    def _serve(self, socket: QLocalSocket) -> None:
        def read() -> None:
            if socket.canReadLine() or socket.bytesAvailable() > _LIMIT:
                request = _parse(bytes(socket.readLine(_LIMIT).data()))
                socket.close()
                if request:
                    self.on_request(request)

        socket.readyRead.connect(read)
        socket.disconnected.connect(socket.deleteLater)
        read()

    def close(self) -> None:
        self._server.close()


def _parse(line: bytes) -> Request | None:
    try:
        verb, names = json.loads(line)
        return Request(verb, [Path(name) for name in names]) if verb in ("", *VERBS) else None
    except (ValueError, TypeError):
        return None
