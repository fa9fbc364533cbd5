"""Performing what the command line, a later start or the desktop asks for."""

import os
import time
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QWidget

from pgpgui.system.windows.processes import has_twin
from pgpgui.ui.app.errand import Errand
from pgpgui.ui.app.request import Request
from pgpgui.ui.features.intake.routing import take
from pgpgui.ui.features.messages.encrypting import encrypt_paths
from pgpgui.ui.features.messages.signing import sign_paths
from pgpgui.ui.features.messages.text.secret_clipboard import Clipboard
from pgpgui.ui.shell.handlers import Purpose
from pgpgui.ui.shell.shell import Shell

# Explorer starts one process for each selected file, and processes start slowly there.
_QUIET_MS = 1000 if os.name == "nt" else 400
_LATE_SECONDS = 20  # For one that is known to be starting; it may belong to another keyring.


class Reception(QObject):
    """Files that arrive one by one, with no pause between them, are treated as one selection."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._shell = shell
        self._waiting: dict[str, list[Path]] = {}
        self._last_arrival = 0.0
        self._quiet = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._quiet.timeout.connect(self._perform_waiting)

    def begin(self, request: Request) -> None:
        """With the request that started this process."""
        if request.verb or request.paths:
            Errand(self._shell, self._is_expecting)
        self.receive(request)

    def _is_expecting(self) -> bool:
        return self._quiet.isActive() or Clipboard.of(self._shell).holds_secret()

    def receive(self, request: Request) -> None:
        if request.verb or request.paths:
            self._waiting.setdefault(request.verb, []).extend(request.paths)
            self._last_arrival = time.monotonic()
            self._quiet.start()
        else:
            _bring_forward(self._shell.window)

    def _perform_waiting(self) -> None:
        if has_twin() and time.monotonic() < self._last_arrival + _LATE_SECONDS:
            self._quiet.start()
            return
        if self._shell.window.isVisible():
            _bring_forward(self._shell.window)
        waiting, self._waiting = self._waiting, {}
        for verb, paths in waiting.items():
            _perform(self._shell, verb, sorted(set(paths)))


def _bring_forward(window: QWidget) -> None:
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.raise_()
    window.activateWindow()


def _perform(shell: Shell, verb: str, paths: list[Path]) -> None:
    def act(_: None) -> None:
        if not paths:
            shell.actions["open" if verb == "decrypt" else verb].trigger()
        elif verb == "encrypt":
            encrypt_paths(shell, paths)
        elif verb == "sign":
            sign_paths(shell, paths)
        else:
            purposes = {"decrypt": Purpose.OPEN, "import": Purpose.IMPORT}
            take(shell, paths, purposes.get(verb, Purpose.ANY))

    shell.run("", lambda _: None, act, writes=True)  # After a listing: the dialogs offer keys.
