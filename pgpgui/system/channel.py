"""A line from this user's commands to the open window: a local socket, or a pipe on Windows.

A note in the keyring's folder, which only the user can read, has its address and two random
words. The caller says the first and the window the second, before either says anything else. So
no other user can call, nor answer at the address that a crashed window has left.
"""

import hmac
import json
import os
import shutil
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from pgpgui.system import files

NOTE_NAME = "programs.json"
_LONGEST = 1 << 20
_GREETING_SECONDS = 10
_SHORT_PATH = 60  # A socket's whole path has about a hundred octets.


class Broken(Exception):
    """The other end is gone, or is not what it should be."""


class Line:
    """Carries JSON objects. The connection's own `send` and `recv` would pickle."""

    def __init__(self, connection: Any) -> None:
        self._connection = connection

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def send(self, **message: object) -> None:
        try:
            self._connection.send_bytes(json.dumps(message).encode())
        except OSError as error:
            raise Broken from error

    def has_news(self, seconds: float = 0) -> bool:
        """Whether there is a message, or the other end is gone."""
        with suppress(OSError):
            return bool(self._connection.poll(seconds))
        return True

    def receive(self, seconds: float | None = None) -> dict[str, Any]:
        if seconds is None or self.has_news(seconds):
            with suppress(OSError, EOFError, ValueError, RecursionError):
                if isinstance(message := json.loads(self._connection.recv_bytes(_LONGEST)), dict):
                    return message
        raise Broken

    def expect(self, word: str) -> None:
        said = str(self.receive(_GREETING_SECONDS).get("word"))
        if not (said.isascii() and hmac.compare_digest(said, word)):
            raise Broken


def may_be_open(home: Path) -> bool:
    return os.path.exists(home / NOTE_NAME)


def call(home: Path) -> Line:
    from multiprocessing.connection import Client

    try:
        address, ours, theirs = map(str, json.loads((home / NOTE_NAME).read_bytes()))
        line = Line(Client(address))
    except (OSError, ValueError, TypeError) as error:
        raise Broken from error
    try:
        line.send(word=ours)
        line.expect(theirs)
    except Broken:
        line.close()
        raise
    return line


class Switchboard:
    """Gives each caller's line to `take`, on a thread of its own. Raises `OSError`."""

    def __init__(self, home: Path, take: Callable[[Line], object]) -> None:
        import tempfile
        from multiprocessing.connection import Listener

        self._note, self._take, self._is_closed = home / NOTE_NAME, take, False
        self._theirs, self._ours = os.urandom(32).hex(), os.urandom(32).hex()
        self._folder = None
        if sys.platform == "win32":
            self._address = rf"\\.\pipe\pgpgui-{os.urandom(16).hex()}"
        else:
            runtime = os.environ.get("XDG_RUNTIME_DIR", "")
            fits = len(runtime) < _SHORT_PATH and os.access(runtime, os.W_OK)
            self._folder = tempfile.mkdtemp(prefix="pgpgui-", dir=runtime if fits else None)
            self._address = os.path.join(self._folder, "line")
        self._listener = Listener(self._address, backlog=64)
        self._thread = threading.Thread(target=self._listen, daemon=True)
        self._thread.start()
        try:
            self._note.unlink(missing_ok=True)
            with files.create(self._note, 0o600) as file:
                file.write(json.dumps([self._address, self._theirs, self._ours]).encode())
        except OSError:
            self.close()
            raise

    def _listen(self) -> None:
        with suppress(OSError), self._listener:
            while not self._is_closed:
                line = Line(self._listener.accept())
                threading.Thread(target=self._greet, args=[line], daemon=True).start()

    def _greet(self, line: Line) -> None:
        with suppress(Broken):
            line.expect(self._theirs)
            if not self._is_closed:
                line.send(word=self._ours)
                self._take(line)
                return
        line.close()

    def close(self) -> None:
        from multiprocessing.connection import Client

        self._is_closed = True
        with suppress(OSError):
            self._note.unlink()
        with suppress(OSError):
            Client(self._address).close()  # Nothing else ends the wait for a caller.
            self._thread.join(_GREETING_SECONDS)
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
