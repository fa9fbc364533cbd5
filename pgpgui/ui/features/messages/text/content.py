"""Showing decrypted or verified text."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from pgpgui.formats.charsets import Text
from pgpgui.language import tr
from pgpgui.openpgp.message.reader import Report
from pgpgui.operations.messages.decrypting import TEXT_LIMIT, Opened
from pgpgui.ui.features.messages.text.area import TextArea, encoding_row
from pgpgui.ui.features.messages.text.notepad import reply_step
from pgpgui.ui.kit.widgets import Step, button, column, hint
from pgpgui.ui.shell.shell import Shell


def content_view(shell: Shell, opened: Opened) -> QWidget | None:
    """None where there is no text to show."""
    if opened.content is None or len(opened.content) > TEXT_LIMIT:
        return None
    text = Text.of(opened.content, opened.report.charset)
    return text_view(shell, text, opened.report) if text.is_readable else None


def text_view(shell: Shell, text: Text, report: Report | None, lines: int = 0) -> QWidget:
    """`report` is that of the message which holds the text, if one does. So many `lines` fit."""
    made, area = QWidget(), TextArea(shell, tr("Content"))
    area.setReadOnly(True)
    area.has_held_secret = bool(report and report.encryption)
    area.put(text)
    if lines:
        area.fit_lines(lines)
    layout = column(made)
    layout.addWidget(area, 1)
    if encodings := encoding_row(text, area.put):
        layout.addWidget(encodings)
    if report:
        row, status = QHBoxLayout(), hint()
        row.addWidget(button(Step(tr("Copy"), lambda: status.setText(area.copy_all()), "copy")))
        row.addWidget(button(reply_step(shell, report, area)))
        row.addWidget(status, 1)
        layout.addLayout(row)
    return made
