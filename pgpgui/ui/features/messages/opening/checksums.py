"""How the files that a signed list of checksums names have fared."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from pgpgui.language import tr
from pgpgui.openpgp.text import visible
from pgpgui.operations.messages.checking_downloads import Listed
from pgpgui.ui.kit.widgets import Notice, Step, Tone, clear, column, label, shortened
from pgpgui.ui.kit.words import counted
from pgpgui.ui.views.verdict.view import VerdictView


def _quoted(name: str) -> str:
    return f"“{visible(shortened(name, 80))}”"


def _names(listed: Sequence[Listed]) -> str:
    more = tr(" and {number} more", number=len(listed) - 5) if len(listed) > 5 else ""
    return ", ".join(_quoted(each.name) for each in listed[:5]) + more


class SumsView(QWidget):
    """A match is worth only as much as the list's signature, so it follows that verdict."""

    def __init__(self, listed: Sequence[Listed], verdicts: VerdictView, choose: Step) -> None:
        super().__init__()
        self._listed, self._verdicts, self._layout = listed, verdicts, column(self)
        self._choose = choose
        verdicts.judged.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        clear(self._layout)
        matching, bad, absent = (
            [each for each in self._listed if each.matches is state]
            for state in (True, False, None)
        )
        weak = [each for each in matching if each.weak_hash]
        good = [each for each in matching if not each.weak_hash]
        if bad:
            advice = tr("Do not use it; download it again.")
            self._add(Tone.BAD, tr("Not as listed: {}"), bad, advice)
        if matching and not self._verdicts.has_good_signature:
            self._add(
                Tone.WARNING, tr("As listed, but the list has no good signature: {}"), matching
            )
        elif matching:
            if weak:
                advice = tr("The list uses {}, so it catches a damaged file but not a forged one.")
                headline = tr("As listed, but only by a weak checksum: {}")
                self._add(Tone.WARNING, headline, weak, advice.format(weak[0].weak_hash))
            if good:
                self._add(Tone.GOOD, tr("Exactly as in the signed list: {}"), good)
        one, many = tr("1 listed file is not here"), tr("{} listed files are not here")
        missing = tr("{}, and so not checked.").format(counted(len(absent), one, many))
        if absent and (matching or bad):
            self._layout.addWidget(label(missing))
        elif absent:
            notice = Notice(Tone.WARNING, tr("No download was checked"), bold=True)
            text = tr(
                "{missing} The verdict below is only for the list of checksums.", missing=missing
            )
            notice.body.addWidget(label(text))
            notice.add_steps([self._choose])
            self._layout.addWidget(notice)

    def _add(self, tone: Tone, headline: str, listed: Sequence[Listed], advice: str = "") -> None:
        notice = Notice(tone, headline.format(_names(listed)), bold=True)
        renamed = [each for each in listed if each.listed_as][:5]
        for each in renamed:
            text = tr(
                "The list calls {quoted} {quoted2}.",
                quoted=_quoted(each.name),
                quoted2=_quoted(each.listed_as),
            )
            notice.body.addWidget(label(text))
        if advice:
            notice.body.addWidget(label(advice))
        self._layout.addWidget(notice)
