"""What an empty keyring shows."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from pgpgui.language import tr
from pgpgui.ui.kit.widgets import button, clear, column, heading, hint, label, picture
from pgpgui.ui.shell.shell import Shell


class Welcome(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._steps = shell, QHBoxLayout()
        self._purpose = tr("With a key of your own, you can sign and receive encrypted files.")
        layout = column(self)
        layout.setSpacing(14)
        layout.addStretch(2)
        for line in (
            picture("pgpgui", 88),
            heading(tr("Welcome to pgpgui"), 1.7),
            label(self._purpose),
        ):
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
            layout.addWidget(line)
        layout.addLayout(self._steps)
        tip = hint(tr("You can also drop a key, a message or any file on this window."))
        tip.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout.addWidget(tip)
        layout.addStretch(3)

    def showEvent(self, event: QShowEvent) -> None:
        clear(self._steps)
        self._steps.addStretch()
        for step in (step for offer in self._shell.hooks.welcome for step in offer()):
            made = button(step)
            made.setMinimumSize(made.sizeHint().width() + 24, 38)
            self._steps.addWidget(made)
            if self._steps.count() == 2:  # The first button, after the stretch.
                made.setAccessibleDescription(self._purpose)
                QTimer.singleShot(0, made, made.setFocus)
        self._steps.addStretch()
        super().showEvent(event)
