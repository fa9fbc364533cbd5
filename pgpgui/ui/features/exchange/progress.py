"""A dialog that stays open while a server is asked."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from pgpgui.language import tr
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.text import readable
from pgpgui.operations.context import Context
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Step, button, label
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.shell.tasks import Task

T = TypeVar("T")


class Working(QWidget):
    """A progress row, since a modal dialog blocks the window's own. Closing it cancels too."""

    stopped = Signal()

    def __init__(self, shell: Shell, dialog: Dialog) -> None:
        super().__init__()
        self._shell, self._dialog = shell, dialog
        self._task: Task | None = None
        self._title, bar = label(wrap=False), QProgressBar()
        bar.setAccessibleName(tr("Progress"))
        bar.setRange(0, 0)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._title)
        row.addWidget(bar, 1)
        row.addWidget(button(Step(tr("Stop"), self.stop)))
        self.hide()
        dialog.finished.connect(self.stop)

    @property
    def is_busy(self) -> bool:
        return self._task is not None

    def stop(self) -> None:
        if self._task:
            self._task.cancel()
            self.stopped.emit()
        self._task = None
        self.hide()

    def run(self, title: str, work: Callable[[Context], T], done: Callable[[T], object]) -> None:
        """In place of the task before, whose result is dropped. An error shows in the dialog."""

        def finished() -> None:
            if task is self._task:
                self._task = None
                self.hide()

        def succeeded(result: T) -> None:
            if not task.cancelled.is_set():
                done(result)

        def failed(error: PgpError) -> None:
            if not task.cancelled.is_set():
                self._dialog.show_problem(readable(error))

        self.stop()
        self._dialog.show_problem(None)
        self._title.setText(title)
        self.show()
        task: Task = self._shell.run(
            "",
            work,
            succeeded,
            owner=self,
            failed=failed,
            finished=finished,
        )
        self._task = task
