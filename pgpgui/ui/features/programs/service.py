"""Answering other programs' calls while the setting is on."""

import queue
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, Qt, Signal

from pgpgui.language import fill, tr
from pgpgui.operations.context import Answer, Cancelled, Context, Need, Question
from pgpgui.operations.programs.claims import Claim
from pgpgui.operations.programs.serving import Served, serve
from pgpgui.system.channel import Line, Switchboard
from pgpgui.ui.features.programs.question import ProgramDialog, claimed, come_forward
from pgpgui.ui.kit.widgets import Tone
from pgpgui.ui.shell.shell import Shell

_GLANCE_SECONDS = 0.1


class Service(QObject):
    _posted = Signal(object)

    def __init__(self, shell: Shell) -> None:
        """Raises `OSError` if it cannot listen."""
        super().__init__(shell)
        self._shell = shell
        self._dialogs: dict[Line, ProgramDialog] = {}
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)
        self._switchboard = Switchboard(
            shell.context.keyring.home, lambda line: self._posted.emit(lambda: self._take(line))
        )

    def _call(self, function: Callable[[], object]) -> None:
        function()

    def close(self) -> None:
        self._switchboard.close()
        for dialog in list(self._dialogs.values()):
            dialog.reject()

    def _take(self, line: Line) -> None:
        def work(context: Context) -> Served | None:
            return serve(context, line, lambda *asked: self._ask(context, line, *asked))

        def finished() -> None:
            line.close()  # The task may have been cancelled before it began.
            if dialog := self._dialogs.get(line):
                dialog.reject()

        self._shell.run("", work, self._tell, failed=lambda _: None, finished=finished)

    def _ask(self, context: Context, line: Line, question: Question, claim: Claim) -> Answer | None:
        """On a worker, until the user answers or the program stops waiting."""
        answers: queue.SimpleQueue[Answer | None] = queue.SimpleQueue()

        def show() -> None:
            dialog = self._dialogs[line] = ProgramDialog(question, claim, can_remember=True)
            dialog.finished.connect(lambda: self._dialogs.pop(line, None))
            dialog.accepted.connect(lambda: answers.put(dialog.answer()))
            dialog.rejected.connect(lambda: answers.put(None))
            come_forward(dialog)

        self._posted.emit(show)
        while not line.has_news() and not context.cancelled.is_set():
            with suppress(queue.Empty):
                return answers.get(timeout=_GLANCE_SECONDS)
        raise Cancelled

    def _tell(self, served: Served | None) -> None:
        if served:
            leads = {
                Need.SIGN: tr("A program signed with the key of {name}."),
                Need.DECRYPT: tr("A program decrypted with the key of {name}."),
            }
            text = f"{fill(leads[served.need], name=served.key_name)} {claimed(served.claim)}"
            self._shell.banners.put("served", Tone.INFO, text, lasting=False)
