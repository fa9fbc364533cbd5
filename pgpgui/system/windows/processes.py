"""Whether Explorer has started this program more than once, as it does for each selected file."""

import os
import sys

_MOST_PROCESSES = 8192
_MOST_CHARACTERS = 32768  # Of a path.
_PROCESS_QUERY_LIMITED_INFORMATION = 0x1000


def has_twin() -> bool:
    """Never outside the bundle, where the program is a Python that others use too."""
    if sys.platform != "win32" or not getattr(sys, "frozen", False):
        return False
    own = _program_of(os.getpid())
    return bool(own) and any(_program_of(each) == own for each in _others())


def _others() -> list[int]:
    if sys.platform != "win32":
        return []
    import ctypes
    from ctypes import byref, sizeof, wintypes

    numbers, filled = (wintypes.DWORD * _MOST_PROCESSES)(), wintypes.DWORD()
    ctypes.windll.kernel32.K32EnumProcesses(numbers, sizeof(numbers), byref(filled))
    count = filled.value // sizeof(wintypes.DWORD)
    return [each for each in numbers[:count] if each != os.getpid()]


def _program_of(process: int) -> str:
    """Empty for one that has ended, or is not ours to look at."""
    if sys.platform != "win32":
        return ""
    import ctypes
    from ctypes import byref, wintypes

    kernel = ctypes.windll.kernel32
    path, room = ctypes.create_unicode_buffer(_MOST_CHARACTERS), wintypes.DWORD(_MOST_CHARACTERS)
    if handle := kernel.OpenProcess(_PROCESS_QUERY_LIMITED_INFORMATION, False, process):
        kernel.QueryFullProcessImageNameW(wintypes.HANDLE(handle), 0, path, byref(room))
        kernel.CloseHandle(wintypes.HANDLE(handle))
    return path.value
