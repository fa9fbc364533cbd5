"""One row, with progress and a cancel button, for each task that takes a while."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from pgpgui.language import tr
from pgpgui.ui.kit.widgets import Step, button, column, discard, label
from pgpgui.ui.shell.tasks import Task, TaskRunner

_DELAY_MS = 200


class _Row(QWidget):
    def __init__(self, task: Task) -> None:
        super().__init__()
        self.bar = QProgressBar()
        self.bar.setAccessibleName(task.title)
        self.bar.setRange(0, 0)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 4, 10, 4)
        row.addWidget(label(task.title, wrap=False))
        row.addWidget(self.bar, 1)
        row.addWidget(button(Step(tr("Cancel"), task.cancel)))


class ProgressRows(QWidget):
    def __init__(self, runner: TaskRunner) -> None:
        super().__init__()
        self._layout = column(self)
        self._rows: dict[Task, _Row] = {}
        runner.started.connect(self._add)
        runner.progressed.connect(self._update)
        runner.ended.connect(self._remove)

    def _add(self, task: Task) -> None:
        if task.title:
            row = self._rows[task] = _Row(task)
            row.hide()
            self._layout.addWidget(row)
            QTimer.singleShot(_DELAY_MS, row, lambda: row.setVisible(task in self._rows))

    def _update(self, task: Task, share: float) -> None:
        if row := self._rows.get(task):
            row.bar.setMaximum(0 if share < 0 else 1000)
            row.bar.setValue(int(1000 * min(share, 1)))

    def _remove(self, task: Task) -> None:
        if row := self._rows.pop(task, None):
            discard(row)
