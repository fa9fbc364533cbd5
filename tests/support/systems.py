"""What tests must do differently on Windows."""

import ctypes
import os
import re
import sys
from contextlib import contextmanager, nullcontext, suppress

import pytest

IS_WINDOWS = sys.platform == "win32"
IS_WINE = IS_WINDOWS and hasattr(ctypes.windll.ntdll, "wine_get_version")
only_on_windows = pytest.mark.skipif(not IS_WINDOWS, reason="needs Windows")


def needs_posix(what):
    return pytest.mark.skipif(IS_WINDOWS, reason=f"needs {what}")


@contextmanager
def paused_pipe():
    """The reading end of one that holds a part of its data. It needs POSIX."""
    reading, writing = os.pipe()
    with open(reading, "rb"), open(writing, "wb", buffering=0) as pipe:
        os.set_blocking(reading, False)  # As another program that shares it may leave it.
        pipe.write(b"the first half")
        yield reading


def make_link(path, target):
    """Windows allows few users to, and Wine 8 only pretends."""
    with suppress(OSError) if IS_WINDOWS else nullcontext():
        path.symlink_to(target, target_is_directory=target.is_dir())
    if not path.is_symlink():
        pytest.skip("needs symbolic links")


def is_private(path):
    """Whether ordinary users other than the owner are kept out."""
    if not IS_WINDOWS:
        return not path.stat().st_mode & 0o077
    security, access_list = ctypes.windll.advapi32, 4
    descriptor, size = ctypes.create_string_buffer(4096), ctypes.c_ulong()
    assert security.GetFileSecurityW(str(path), access_list, descriptor, 4096, ctypes.byref(size))
    text, convert = (
        ctypes.c_wchar_p(),
        security.ConvertSecurityDescriptorToStringSecurityDescriptorW,
    )
    assert convert(descriptor, 1, access_list, ctypes.byref(text), None)
    allowed = set(re.findall(r"\(A;[^)]*;([^;)]+)\)", text.value))
    others = allowed - {"SY", "BA", "OW"}  # The system, administrators, and the owner.
    return bool(allowed) and len(others) <= 1 and all(each[:9] == "S-1-5-21-" for each in others)
