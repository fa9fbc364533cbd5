"""What an empty keyring shows."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from pgpgui.language import tr
from pgpgui.ui.kit.widgets import button, clear, column, heading, hint, label, picture
from pgpgui.ui.shell.shell import Shell

_IN_A_ROW = 3  # More would not fit a small screen in every language.


class Welcome(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._steps = shell, column()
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
        offers = [button(step) for offer in self._shell.hooks.welcome for step in offer()]
        for some in (offers[:_IN_A_ROW], offers[_IN_A_ROW:]):
            row = QHBoxLayout()
            row.addStretch()
            for made in some:
                made.setMinimumSize(made.sizeHint().width() + 24, 38)
                row.addWidget(made)
            row.addStretch()
            self._steps.addLayout(row)
        for first in offers[:1]:
            first.setAccessibleDescription(self._purpose)
            QTimer.singleShot(0, first, first.setFocus)
        super().showEvent(event)
