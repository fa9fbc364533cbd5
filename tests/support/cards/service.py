"""The real pcscd with one virtual reader, in namespaces where it can see no real one.

Run as a script in there, this relays between a socket in the scratch folder and the reader's
driver, vpcd. The card itself is a thread of the test. Each message follows its two-octet length.
"""

import os
import select
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

# The same for a whole process, since the library reads its name only once.
FOLDER = Path(tempfile.gettempdir()) / f"pcsc-{os.urandom(6).hex()}"
SOCKET = FOLDER / "pcscd" / "pcscd.comm"
DRIVER = "/usr/lib/pcsc/drivers/serial/libifdvpcd.so"
_PORT = 35963
_NAMESPACES = "--map-root-user", "--mount", "--net", "--pid", "--fork", "--kill-child"
_INSIDE = """
set -e
ip link set lo up
mount --bind "$1" /run
for usb in /dev/bus /sys/bus; do [ ! -d $usb ] || mount -t tmpfs none $usb; done
pcscd --foreground --config /run/readers >/dev/null &
exec "$2" "$3"
"""


def _wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "the card service did not answer"
        time.sleep(0.05)


class Service:
    def __init__(self):
        (FOLDER / "readers").mkdir(parents=True, mode=0o700)
        settings = f'FRIENDLYNAME "Test"\nDEVICENAME /dev/null:{_PORT}\nLIBPATH {DRIVER}\n'
        (FOLDER / "readers" / "virtual").write_text(settings)
        arguments = "sh", "-c", _INSIDE, "sh", FOLDER, sys.executable, __file__
        self._process = subprocess.Popen(["unshare", *_NAMESPACES, *arguments])
        self._link = None
        _wait_until(lambda: SOCKET.exists() and (FOLDER / "slot").exists())

    @staticmethod
    def is_possible():
        probe = subprocess.run(["unshare", *_NAMESPACES, "true"], capture_output=True, check=False)
        return probe.returncode == 0

    def insert(self, card):
        from pgpgui.cards.card import scan
        from pgpgui.cards.state import State

        self._link = socket.socket(socket.AF_UNIX)
        self._link.connect(str(FOLDER / "slot"))
        threading.Thread(target=_serve, args=(self._link, card), daemon=True).start()
        _wait_until(lambda: any(isinstance(each, State) for each in scan().values()))
        return card

    def remove(self):
        if self._link:
            with self._link, suppress(OSError):
                self._link.shutdown(socket.SHUT_RDWR)
            self._link = None

    def close(self):
        self.remove()
        self._process.kill()
        self._process.wait()
        shutil.rmtree(FOLDER)


def _serve(link, card):
    with suppress(OSError):
        while head := link.recv(2, socket.MSG_WAITALL):
            message = link.recv(int.from_bytes(head), socket.MSG_WAITALL)
            if len(message) > 1:
                reply = card.process_apdu(message)
            elif message == b"\4":
                reply = card.get_atr()
            else:  # Power off, power on, or reset.
                card.reset()
                continue
            link.sendall(len(reply).to_bytes(2) + reply)


def _relay():
    with socket.create_server("/run/slot", family=socket.AF_UNIX) as slot:
        while True:
            with slot.accept()[0] as card, socket.socket() as reader, suppress(OSError):
                _wait_until(lambda: reader.connect_ex(("127.0.0.1", _PORT)) == 0)
                reader.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                while True:
                    ready = select.select([card, reader], [], [])[0][0]
                    reader.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
                    if not (data := ready.recv(1 << 16)):
                        break
                    (reader if ready is card else card).sendall(data)


if __name__ == "__main__":
    _relay()
