"""The clipboard's actions under a real compositor, which guards the clipboard."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from pgpgui.system import wayland
from tests.support.correspondents import Pair
from tests.support.peers import need_program, run
from tests.support.window import PATIENCE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Wayland is for Linux")

# The program itself, with a signal standing in for a click in the tray's menu.
_PROGRAM = """
import signal, sys
from pgpgui.ui.app.main import main

def sign(*_):
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication
    (shell,) = (each.shell for each in QApplication.topLevelWidgets() if hasattr(each, "shell"))
    from pgpgui.ui.features.messages.text.reach import is_guarded
    from pgpgui.ui.features.messages.text.tray import Tray
    # A timer can fire while the compositor's notice of the copy is still in Qt's queue.
    has_heard = is_guarded() or QApplication.clipboard().text()
    if has_heard and shell.is_listed:
        QTimer.singleShot(100, lambda: shell.findChild(Tray)._trigger("clipboard-sign"))
    else:  # No hand is this quick.
        QTimer.singleShot(100, sign)

signal.signal(signal.SIGUSR1, sign)
sys.exit(main([]))
"""


@pytest.fixture
def start(qtbot, monkeypatch):
    """Runs headless sway; gives a way to start programs there, which end with the test."""
    for name in ("sway", "wtype", "wl-copy"):
        need_program(name)
    with ExitStack() as stack:

        def start(*command, **options):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            process = stack.enter_context(subprocess.Popen(command, **quiet, **options))
            stack.callback(process.terminate)
            return process

        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (folder / "config").write_text("xwayland disable\nswaybg_command -\n")
        user = "nobody" if os.getuid() == 0 else None  # sway refuses to be root.
        if user:
            shutil.chown(folder, user)
        headless = {"WLR_BACKENDS": "headless", "WLR_RENDERER": "pixman"}
        places = {"XDG_RUNTIME_DIR": folder, "HOME": folder, "PATH": os.environ["PATH"]}
        group = "nogroup" if user else None
        start("sway", "-c", folder / "config", env=headless | places, user=user, group=group)
        qtbot.waitUntil(lambda: any(folder.glob("sway-ipc*")), timeout=PATIENCE)
        monkeypatch.setenv("SWAYSOCK", str(next(folder.glob("sway-ipc*"))))
        monkeypatch.setenv("WAYLAND_DISPLAY", str(folder / "wayland-1"))
        monkeypatch.setenv("QT_QPA_PLATFORM", "wayland")
        run("swaymsg", "-t", "get_version")
        start("wtype", "-s", "600000")  # Without a keyboard, nothing has the focus.
        yield start


def _pasted():
    return run("wl-paste", check=False).stdout.decode()


def _shows(title):
    return f'"name": "{title}"'.encode() in run("swaymsg", "-t", "get_tree").stdout


@pytest.mark.parametrize(
    ("has_data_control", "place"),
    [(True, "behind"), (False, "behind"), (False, "focused")],
    ids=["as-on-kde", "as-on-gnome", "as-on-gnome-with-focus"],
)
def test_the_tray_signs_the_clipboard(
    context, gpg, start, qtbot, monkeypatch, has_data_control, place
):
    pair = Pair.introduce(context, gpg)
    assert wayland.offers_data_control()
    if not has_data_control:
        monkeypatch.setenv(wayland.QT_SWITCH, "0")
    program = start(sys.executable, "-c", _PROGRAM)
    qtbot.waitUntil(lambda: _shows("pgpgui"), timeout=PATIENCE)
    run("swaymsg", "workspace", "elsewhere")
    start("wl-copy", "--foreground", "Hello")
    qtbot.waitUntil(lambda: _pasted() == "Hello\n", timeout=PATIENCE)
    if place == "focused":
        run("swaymsg", "workspace", "back_and_forth")
    program.send_signal(signal.SIGUSR1)

    def is_signed():
        # No key before this dialog: each wtype is a new keyboard, which voids the offer.
        if not has_data_control and _shows("Copy the result"):
            run("wtype", "-s", "200", "-k", "Return", "-s", "200")
        return "SIGNED" in _pasted()

    qtbot.waitUntil(is_signed, timeout=PATIENCE)
    assert "\nHello\n" in _pasted()
    assert pair.read(_pasted())[1] == pair.alice


def test_ctrl_e_works_from_the_search_field(context, gpg, start, qtbot):
    Pair.introduce(context, gpg)
    start(sys.executable, "-c", _PROGRAM)
    qtbot.waitUntil(lambda: _shows("pgpgui"), timeout=PATIENCE)

    def opens():
        run("wtype", "-s", "200", "-M", "ctrl", "e", "-s", "200")
        return _shows("Choose files to encrypt")

    qtbot.waitUntil(opens, timeout=PATIENCE)


def test_no_compositor_offers_nothing(monkeypatch):
    monkeypatch.setenv("WAYLAND_DISPLAY", "absent")
    assert not wayland.offers_data_control()
