"""Asking the Wayland compositor whether a program without the focus may use the clipboard."""

import os
import socket
import struct
import sys
from contextlib import suppress
from pathlib import Path

QT_SWITCH = "QT_WAYLAND_USE_DATA_CONTROL"
_DATA_CONTROL = b"zwlr_data_control_manager_v1\0"
_DISPLAY, _REGISTRY, _CALLBACK = 1, 2, 3  # Object IDs. The protocol fixes the first.
_SYNC, _GET_REGISTRY = 0, 1
_HEADER = struct.Struct("=II")  # The object, then the size above the opcode.


def _request(opcode: int, new_object: int) -> bytes:
    return struct.pack("=III", _DISPLAY, 12 << 16 | opcode, new_object)


def offers_data_control() -> bool:
    """Qt uses that protocol where there is one, but does not tell. GNOME has none."""
    name = os.environ.get("WAYLAND_DISPLAY")
    if sys.platform == "win32" or not name:
        return False
    with suppress(OSError, struct.error), socket.socket(socket.AF_UNIX) as line:
        line.settimeout(2)
        line.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", ""), name)))
        line.sendall(_request(_GET_REGISTRY, _REGISTRY) + _request(_SYNC, _CALLBACK))
        with line.makefile("rb") as events:
            while True:  # One event for each protocol, and then the callback's.
                sender, word = _HEADER.unpack(events.read(_HEADER.size))
                if sender != _REGISTRY:
                    break
                if _DATA_CONTROL in events.read((word >> 16) - _HEADER.size):
                    return True
    return False
