"""Reporting a fault of our own."""

import platform
import traceback
from pathlib import Path

from PySide6.QtCore import qVersion
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from pgpgui import __version__
from pgpgui.language import tr
from pgpgui.ui.kit.dialog import message
from pgpgui.ui.kit.widgets import Step, Tone, fixed_font, left_to_right

_NAME = "unexpected-error"


def details(error: BaseException) -> str:
    """Types and places only: an error's message may quote a passphrase or decrypted text."""
    versions = f"Python {platform.python_version()}, Qt {qVersion()}, {platform.system()}"
    lines = [f"pgpgui {__version__}, {versions}"]
    cause: BaseException | None = error
    while cause and len(lines) < 200:
        lines.append(type(cause).__qualname__)
        for frame in traceback.extract_tb(cause.__traceback__):
            place = "/".join(Path(frame.filename).parts[-2:])
            lines.append(f"  {place}:{frame.lineno} in {frame.name}")
        cause = cause.__cause__ or cause.__context__
    return "\n".join(lines)


def report(parent: QWidget, error: BaseException) -> None:
    shown = parent.findChild(QWidget, _NAME)
    if shown and shown.isVisible():  # A fault in painting would otherwise repeat without end.
        return
    text = details(error)
    explanation = tr(
        "This is a fault in pgpgui. You can go on working. If you report it, please include "
        "these details; they hold no keys, passphrases or content."
    )
    dialog = message(parent, Tone.BAD, tr("Something went wrong"), explanation)
    dialog.setObjectName(_NAME)
    view = left_to_right(QPlainTextEdit(text, readOnly=True, tabChangesFocus=True))
    view.setAccessibleName(tr("Details"))
    view.setFont(fixed_font())
    dialog.body.addWidget(view, 1)
    copy = Step(tr("Copy details"), lambda: QGuiApplication.clipboard().setText(text), "copy")
    dialog.add_step(copy, closes=False)
    dialog.ask()
