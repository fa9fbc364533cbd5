"""The verdict cards of one message, which follow every change of the keyring."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from pgpgui.language import tr
from pgpgui.openpgp.message.reader import Report
from pgpgui.openpgp.message.verdict import Outcome, Verdict
from pgpgui.openpgp.text import readable
from pgpgui.operations.context import Context
from pgpgui.ui.kit.speech import speak
from pgpgui.ui.kit.widgets import Notice, Step, Tone, badge, clear, column, label
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.namesakes import namesake_warning
from pgpgui.ui.views.verdict.wording import describe


class VerdictView(QWidget):
    """Place it outside the area that shows the content, which could imitate it."""

    judged = Signal()

    def __init__(self, shell: Shell, report: Report, *, legacy: bool = False) -> None:
        super().__init__()
        self._shell, self.report, self._legacy = shell, report, legacy
        self._layout, self._round = column(self), 0
        self._headlines: list[str] = []
        self._said: list[str] = []
        if report.evidence:
            shell.listing_changed.connect(self._judge_again)
        self._fill()

    @property
    def has_good_signature(self) -> bool:
        return any(verdict.is_good for verdict in self.report.verdicts)

    def _judge_again(self) -> None:
        self._round += 1
        this_round, evidence = self._round, self.report.evidence

        def judge(context: Context) -> tuple[Verdict, ...]:
            return context.verifier().judge_all(evidence)

        def show(verdicts: tuple[Verdict, ...]) -> None:
            if this_round == self._round:
                self.report = replace(self.report, verdicts=verdicts)
                self._fill()
                self.judged.emit()

        self._shell.run("", judge, show, legacy=self._legacy, owner=self)

    def _accept_legacy(self) -> None:
        self._legacy = True
        self._judge_again()

    def _offered(self, verdict: Verdict | None) -> list[Step]:
        return [step for offer in self._shell.hooks.verdict for step in offer(self.report, verdict)]

    def _fill(self) -> None:
        clear(self._layout)
        self._headlines = []
        for note in self.report.notes:
            self._layout.addWidget(Notice(Tone.WARNING, readable(note)))
        for verdict in self.report.verdicts:
            self._layout.addWidget(self._card(verdict))
        if not self.report.verdicts:
            is_secret = bool(self.report.encryption)
            card = Notice(Tone.INFO if is_secret else Tone.WARNING, tr("Not signed"), bold=True)
            text = tr("It was encrypted, but that does not tell who wrote it.")
            card.body.addWidget(label(text if is_secret else tr("It was not encrypted either.")))
            card.add_steps(self._offered(None))
            self._layout.addWidget(card)
            self._headlines.append(tr("Not signed"))
        if self.isVisible():
            self._say()

    def showEvent(self, event: QShowEvent) -> None:
        self._say()  # Reading a new dialog, Orca skips labels as short as “Bad signature”.
        super().showEvent(event)

    def _say(self) -> None:
        if self._headlines != self._said:
            self._said = self._headlines
            speak(self, "\n".join(self._headlines))

    def _card(self, verdict: Verdict) -> Notice:
        wording = describe(verdict, self._shell.listing)
        self._headlines.append(wording.headline)
        card = Notice(wording.tone, wording.headline, bold=True)
        warnings = (Badge("warning", readable(text)) for text in verdict.warnings)
        for line in (wording.content, wording.identity, *warnings):
            card.body.addWidget(badge(line))
        signer = verdict.signer.fingerprint if verdict.signer and verdict.is_by_signer else ""
        if warning := namesake_warning(self._shell.listing, signer):
            card.body.addWidget(badge(Badge("warning", warning)))
        if wording.advice:
            card.body.addWidget(label(wording.advice))
        steps = []
        if verdict.outcome is Outcome.WEAK:
            steps.append(Step(tr("Check as legacy"), self._accept_legacy))
        if verdict.outcome in (Outcome.UNKNOWN_KEY, Outcome.KEY_EXPIRED):
            steps.append(
                Step(tr("Import the key…"), self._shell.actions["import"].trigger, "import")
            )
        card.add_steps(steps + self._offered(verdict))
        return card
