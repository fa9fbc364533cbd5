import os
import sys
from types import SimpleNamespace

import pytest

from pgpgui.system import files


@pytest.mark.parametrize("is_refused", [False, True])
def test_on_macos_the_drive_is_flushed_too(monkeypatch, is_refused):
    calls = []

    def control(descriptor, command):
        calls.append((descriptor, command))
        if is_refused:
            raise OSError

    monkeypatch.setitem(sys.modules, "fcntl", SimpleNamespace(fcntl=control, F_FULLFSYNC=51))
    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(os, "fsync", calls.append)
    files.sync(7)
    assert calls == ([(7, 51), 7] if is_refused else [(7, 51)])
