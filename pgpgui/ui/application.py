"""Starting and ending the window's process."""

import gc
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QApplication

from pgpgui.operations.context import Context
from pgpgui.ui.features import FEATURES
from pgpgui.ui.shell.window import MainWindow


def run(verb: str, paths: Sequence[Path]) -> int:
    application = QApplication(["pgpgui"])
    window = MainWindow(Context.from_environment(), FEATURES)
    window.show()
    gc.freeze()
    sys.setswitchinterval(0.001)
    return application.exec()
