"""Running and ending the process that holds the window."""

import gc
import os
import signal
import sys

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import Ahead
from pgpgui.ui.app.features import FEATURES
from pgpgui.ui.app.instance import Instance
from pgpgui.ui.app.process import FileOpening
from pgpgui.ui.app.reception import Reception
from pgpgui.ui.app.request import Request
from pgpgui.ui.app.window import MainWindow
from pgpgui.ui.kit import theme
from pgpgui.ui.shell import unexpected


def _close_on_signals(window: MainWindow) -> None:
    """So that running tasks remove their partial output."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window.close))
    # Python handles a signal only when some Python runs.
    pulse = QTimer(window)
    pulse.timeout.connect(lambda: None)
    pulse.start(500)


def _collect_gently() -> None:
    """A collection stops every thread; a full one over a large import takes a fifth of a second."""
    gc.freeze()
    gc.set_threshold(5000, 5, 1000)
    gc.enable()


def run(
    application: QApplication, instance: Instance, request: Request, context: Context, ahead: Ahead
) -> int:
    window = MainWindow(context, FEATURES, ahead)
    shell = window.shell

    def follow_theme() -> None:
        theme.apply_theme(str(shell.state.value("theme", theme.SYSTEM)))

    follow_theme()
    application.styleHints().colorSchemeChanged.connect(follow_theme)
    sys.excepthook = lambda _type, error, _trace: unexpected.report(window, error)
    reception = Reception(shell)
    instance.on_request = reception.receive
    if sys.platform == "darwin":
        opening = FileOpening(request.paths, reception.receive)
        application.installEventFilter(opening)
    # When the session ends, Qt closes only the windows that show.
    application.aboutToQuit.connect(window.close)
    shell.closing.connect(instance.close)
    shell.closing.connect(lambda: QTimer.singleShot(0, application.quit))
    _close_on_signals(window)
    reception.begin(request)
    for first_listing in (shell.listing_changed, shell.listing_failed):
        first_listing.connect(_collect_gently, Qt.ConnectionType.SingleShotConnection)
    sys.setswitchinterval(0.001)  # How long the window waits for a busy worker.
    code = application.exec()
    if not shell.runner.close():
        # Python would wait for it. SQLite rolls back, and the next start removes partial files.
        os._exit(code)
    return code
