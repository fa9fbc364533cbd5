"""Showing decrypted or verified text."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from pgpgui.openpgp.text import visible
from pgpgui.operations.opening import Opened
from pgpgui.ui.kit.widgets import fixed_font
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.shell import Shell


def content_view(shell: Shell, opened: Opened) -> QWidget | None:
    """None where there is no text to show."""
    text = opened.text
    if text is None or "\0" in text:
        return None
    view = QPlainTextEdit(visible(text, multiline=True), readOnly=True, tabChangesFocus=True)
    view.setAccessibleName(tr("Content"))
    view.setFont(fixed_font())
    return view
