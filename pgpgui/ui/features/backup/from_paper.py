"""Restoring from the typed or scanned text of a paper backup."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from pgpgui.formats import paper
from pgpgui.language import tr
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.backup import restoring
from pgpgui.operations.backup.restoring import Restored, restore_from_paper
from pgpgui.system.files import Input
from pgpgui.ui.kit.choosers import choose_file
from pgpgui.ui.kit.dialog import Dialog, confirm
from pgpgui.ui.kit.widgets import (
    Notice,
    Step,
    Tone,
    clear,
    column,
    fixed_font,
    label,
    left_to_right,
)
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.import_report import show_report

_PAUSE_MS = 400
_TYPO = QColor(224, 69, 75, 70)


class _PaperDialog(Dialog):
    """It closes only once the key is in the keyring, since the text may be an hour's typing."""

    def __init__(self, shell: Shell, text: str) -> None:
        super().__init__(shell.window, tr("Restore from paper"), tr("Restore"), width=680)
        self._shell = shell
        advice = tr(
            "Type the numbered lines, each with its number, or paste the text of the scanned QR "
            "codes. Order, case and spaces do not matter. A paperkey printout works too."
        )
        self._text, self._status = QPlainTextEdit(tabChangesFocus=True), column()
        self._text.setAccessibleName(tr("Lines of the paper backup"))
        self._text.setFont(fixed_font())
        left_to_right(self._text)
        self._text.setPlaceholderText("001: …")
        self.body.addWidget(label(advice))
        self.body.addWidget(self._text, 1)
        self.body.addLayout(self._status)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._check)
        self._text.setPlainText(text)
        self._text.textChanged.connect(self._pause.start)
        self.resize(680, 520)
        if text:
            self._check(reveal=True)

    def _check(self, *, reveal: bool = False) -> bool:
        self._pause.stop()
        clear(self._status)
        try:
            needs_public_key = restoring.check_paper(self._text.toPlainText())
        except PgpError as error:
            rows = error.rows if isinstance(error, paper.BadLines) else ()
            self._status.addWidget(Notice(Tone.WARNING if rows else Tone.INFO, str(error)))
            self._mark(rows, reveal)
            return False
        self._status.addWidget(Notice(Tone.GOOD, tr("All lines are here, and all are right.")))
        if needs_public_key:
            text = tr("This is from paperkey. It needs the public key, here or in a file.")
            step = Step(tr("Choose the public key…"), self._choose_public_key, "file")
            self._status.addWidget(Notice(Tone.INFO, text, [step]))
        self._mark((), reveal)
        return True

    def _mark(self, rows: tuple[int, ...], reveal: bool) -> None:
        cursors = [QTextCursor(self._text.document().findBlockByNumber(row)) for row in rows]
        if cursors and reveal:
            self._text.setTextCursor(cursors[0])
            self._text.setFocus()
        marks = []
        for cursor in cursors:
            cursor.movePosition(cursor.MoveOperation.EndOfBlock, cursor.MoveMode.KeepAnchor)
            marks.append(QTextEdit.ExtraSelection())
            marks[-1].cursor = cursor
            marks[-1].format.setBackground(_TYPO)
        self._text.setExtraSelections(marks)

    def _choose_public_key(self) -> None:
        choose_file(self, tr("Choose the public key"), lambda path: self._restore([path]))

    def accept(self) -> None:
        self._restore([])

    def _restore(self, public: list[Input]) -> None:
        text, shell = self._text.toPlainText(), self._shell

        def done(restored: Restored) -> None:
            self.done(self.DialogCode.Accepted)
            show_report(shell, restored.report)

        if self._check(reveal=True):
            shell.run(
                tr("Restoring"),
                lambda context: restore_from_paper(context, text, public),
                done,
                writes=True,
                owner=self,
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Cancel) and self._text.document().isModified():
            text = tr("What you have entered will be lost.")
            confirm(self, tr("Stop restoring?"), text, Step(tr("Discard"), self.reject))
        else:
            super().keyPressEvent(event)


def type_paper(shell: Shell, text: str = "") -> None:
    _PaperDialog(shell, text).ask()


def open_paper(shell: Shell, source: Input) -> None:
    shell.run(
        "",
        lambda context: restoring.read_text(context, source),
        lambda text: type_paper(shell, text),
    )
