"""Starting and ending the window's process."""

import gc
import os
import signal
import sys
from contextlib import suppress

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from pgpgui.operations.context import Context
from pgpgui.system.desktop import APPLICATION_ID
from pgpgui.ui.app.features import FEATURES
from pgpgui.ui.app.instance import Instance
from pgpgui.ui.app.request import Request
from pgpgui.ui.app.window import MainWindow
from pgpgui.ui.features.intake.routing import take
from pgpgui.ui.features.messages.encrypting import encrypt_paths
from pgpgui.ui.features.messages.signing import sign_paths
from pgpgui.ui.kit import theme
from pgpgui.ui.shell import unexpected
from pgpgui.ui.shell.handlers import Purpose
from pgpgui.ui.shell.shell import Shell


def perform(shell: Shell, request: Request) -> None:
    window = shell.window
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.raise_()
    window.activateWindow()

    def act(_: None) -> None:
        if request.verb == "encrypt":
            encrypt_paths(shell, request.paths)
        elif request.verb == "sign":
            sign_paths(shell, request.paths)
        else:
            purposes = {"decrypt": Purpose.OPEN, "import": Purpose.IMPORT}
            take(shell, request.paths, purposes.get(request.verb, Purpose.ANY))

    def ask(_: None) -> None:
        shell.actions["open" if request.verb == "decrypt" else request.verb].trigger()

    if request.paths or request.verb:  # After a listing, since the dialogs offer keys.
        shell.run("", lambda _: None, act if request.paths else ask, writes=True)


def _close_on_signals(window: MainWindow) -> None:
    """So that running tasks remove their partial output."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, QApplication.quit))
    # Python handles a signal only when some Python runs.
    pulse = QTimer(window)
    pulse.timeout.connect(lambda: None)
    pulse.start(500)


def _collect_gently() -> None:
    """A collection stops every thread; a full one over a large import takes a fifth of a second."""
    gc.freeze()
    gc.set_threshold(5000, 5, 1000)
    gc.enable()


def run(request: Request) -> int:
    application = QApplication(["pgpgui"])
    application.setDesktopFileName(APPLICATION_ID)
    application.setStyle("Fusion")
    context = Context.from_environment()
    with suppress(OSError):  # The first listing says what is wrong with the folder.
        context.keyring.home.mkdir(mode=0o700, parents=True, exist_ok=True)
    instance = Instance(context.keyring.home)
    if instance.hand_over(request):
        return 0
    window = MainWindow(context, FEATURES)
    shell = window.shell

    def follow_theme() -> None:
        theme.apply_theme(str(shell.state.value("theme", theme.SYSTEM)))

    follow_theme()
    application.styleHints().colorSchemeChanged.connect(follow_theme)
    sys.excepthook = lambda _type, error, _trace: unexpected.report(window, error)
    instance.on_request = lambda handed: perform(shell, handed)
    shell.closing.connect(instance.close)
    shell.closing.connect(lambda: QTimer.singleShot(0, application.quit))
    _close_on_signals(window)
    perform(shell, request)
    for first_listing in (shell.listing_changed, shell.listing_failed):
        first_listing.connect(_collect_gently, Qt.ConnectionType.SingleShotConnection)
    sys.setswitchinterval(0.001)  # How long the window waits for a busy worker.
    code = application.exec()
    if not shell.runner.close():
        # Python would wait for it. SQLite rolls back, and the next start removes partial files.
        os._exit(code)
    return code
