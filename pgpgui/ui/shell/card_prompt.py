"""“Insert your card” and “Touch your card”, which go away by themselves."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from pgpgui.cards.errors import Busy, NoCard
from pgpgui.cards.requests import Waiting
from pgpgui.language import tr
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Step, heading, hint, label, picture


class CardPrompt(Dialog):
    """Rejecting it declines to wait."""

    def __init__(self, parent: QWidget, waiting: Waiting, release: Callable[[], object]) -> None:
        super().__init__(parent, tr("Smart card"), width=460)
        self.body.addWidget(picture("card", 48))
        self.body.addWidget(heading(waiting.lead, 1.1))
        self.setAccessibleDescription(waiting.lead)
        if waiting.obstacle is None:
            self.body.addWidget(hint(tr("It blinks while it waits. Without a touch, it gives up.")))
            return
        self.ok.setText(tr("Cancel"))
        if not isinstance(waiting.obstacle, NoCard):
            self.body.addWidget(label(str(waiting.obstacle)))
        self.body.addWidget(hint(tr("This goes on by itself once the card can be reached.")))
        # With a driver of its own, scdaemon hides the whole reader from the system.
        if isinstance(waiting.obstacle, Busy | NoCard):
            self.add_step(Step(tr("Release it from GnuPG"), release), closes=False)


class CardPrompts:
    """At most one for each task."""

    def __init__(self, parent: QWidget, release: Callable[[], object]) -> None:
        self._parent, self._release = parent, release
        self._shown: dict[object, CardPrompt] = {}

    def show(self, task: object, waiting: Waiting | None, decline: Callable[[], object]) -> None:
        if earlier := self._shown.pop(task, None):
            earlier.accept()
        if waiting:
            prompt = self._shown[task] = CardPrompt(self._parent, waiting, self._release)
            prompt.rejected.connect(lambda: self._shown.pop(task))
            prompt.rejected.connect(decline)
            prompt.ask()
