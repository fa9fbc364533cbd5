"""Asking where decrypted files go, and the dialog of results."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from pgpgui.language import tr
from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations.context import Declined
from pgpgui.operations.messages.batch import Result
from pgpgui.operations.messages.classifying import Item
from pgpgui.operations.messages.decrypting import opened_name
from pgpgui.operations.messages.opening_files import Receive, Received, receive
from pgpgui.ui.features.messages.opening.section import Section
from pgpgui.ui.features.messages.outputs import DestinationField, names
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Step, column, heading, scrolled
from pgpgui.ui.shell.shell import Shell

_ONLY_SHOW = Receive()


def open_items(shell: Shell, items: Sequence[Item]) -> None:
    """Whatever writes no file starts at once. Decrypting a file first asks where it should go."""
    to_save = [e for e in items if e.kind is Kind.ENCRYPTED and isinstance(e.source, Path)]
    if at_once := [each for each in items if each not in to_save]:
        _run(shell, at_once, _ONLY_SHOW)
    if to_save:
        _ask_where(shell, to_save)


def _ask_where(shell: Shell, items: Sequence[Item]) -> None:
    paths = [each.source for each in items if isinstance(each.source, Path)]
    dialog = Dialog(shell.window, tr("Decrypt"), tr("Decrypt"), width=620)
    dialog.body.addWidget(heading(tr("Decrypt {files}", files=names(paths)), 1.1))
    where = dialog.row(tr("Sa&ve as:"), DestinationField(paths, opened_name))
    unpack = dialog.row("", QCheckBox(tr("If it holds a folder, &unpack it")))
    unpack.setChecked(True)
    dialog.add_step(Step(tr("Show without saving"), lambda: _run(shell, items, _ONLY_SHOW)))
    dialog.ok.setFocus()
    dialog.ask(lambda: _run(shell, items, Receive(where.value, unpack.isChecked())))


def _run(shell: Shell, items: Sequence[Item], request: Receive) -> None:
    def done(results: Sequence[Result[Item, Received]]) -> None:
        if not all(isinstance(each.outcome, Declined) for each in results):
            ResultsDialog(shell, results, request).show()

    decrypts = any(each.kind is Kind.ENCRYPTED for each in items)
    title = tr("Decrypting") if decrypts else tr("Verifying")
    shell.run(title, lambda context: receive(context, items, request), done)


class ResultsDialog(Dialog):
    """Not modal, so that a missing key can be imported while its verdict stands."""

    def __init__(
        self,
        shell: Shell,
        results: Sequence[Result[Item, Received]],
        request: Receive = _ONLY_SHOW,
        *,
        legacy: bool = False,
    ) -> None:
        super().__init__(shell.window, tr("Decrypt/Verify"))
        content = QWidget()
        layout = column(content)
        layout.setSpacing(20)
        sections = [Section(shell, each, request, legacy) for each in results]
        for section in sections:
            stretches = len(sections) == 1 or section.shows_content
            layout.addWidget(section, stretch=1 if stretches else 0)
        layout.addStretch()
        self.body.addWidget(scrolled(content, tr("Results")), 1)
        height = layout.totalHeightForWidth(680) + 100
        self.resize(720, min(height, self.screen().availableSize().height() - 80))
