"""A program on a terminal of its own."""

import os
import select
import subprocess
from contextlib import suppress

from tests.support.peers import need_program


class Terminal:
    def __init__(self, *arguments):
        setsid = need_program("setsid")
        self._keyboard, self._inner = os.openpty()
        self._seen, self._waited = b"", 0
        self.process = subprocess.Popen(
            [setsid, "--ctty", *map(str, arguments)],
            stdin=self._inner,
            stdout=self._inner,
            stderr=self._inner,
            env={**os.environ, "QT_QPA_PLATFORM": "no-screen"},
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._inner)
        os.close(self._keyboard)

    def screen(self, seconds=0):
        with suppress(OSError):
            while select.select([self._keyboard], [], [], seconds)[0]:
                self._seen += os.read(self._keyboard, 4096)
        return self._seen.decode(errors="replace")

    def type(self, line):
        os.write(self._keyboard, f"{line}\n".encode())

    def wait_for(self, prompt):
        """Until it has appeared anew."""
        while prompt not in self.screen(0.05)[self._waited :]:
            assert self.process.poll() is None, self.screen()
        self._waited = len(self.screen())

    def answer(self, prompt, line):
        self.wait_for(prompt)
        self.type(line)
