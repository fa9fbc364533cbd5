"""How the files that a signed list of checksums names have fared."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from pgpgui.language import fill, tr, tr_count
from pgpgui.openpgp.text import visible
from pgpgui.operations.messages.checking_downloads import Listed
from pgpgui.ui.kit.widgets import Notice, Step, Tone, clear, column, label, shortened
from pgpgui.ui.views.key_names import first_few
from pgpgui.ui.views.verdict.view import VerdictView


def _name(name: str) -> str:
    return visible(shortened(name, 80))


def _names(listed: Sequence[Listed]) -> str:
    return first_few([tr("“{file}”", file=_name(each.name)) for each in listed])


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
            self._add(Tone.BAD, tr("Not as listed: {files}"), bad, advice)
        if matching and not self._verdicts.has_good_signature:
            self._add(
                Tone.WARNING, tr("As listed, but the list has no good signature: {files}"), matching
            )
        elif matching:
            if weak:
                advice = tr(
                    "The list uses {algorithm}, so it catches a damaged file but not a forged one.",
                    algorithm=weak[0].weak_hash,
                )
                headline = tr("As listed, but only by a weak checksum: {files}")
                self._add(Tone.WARNING, headline, weak, advice)
            if good:
                self._add(Tone.GOOD, tr("Exactly as in the signed list: {files}"), good)
        missing = tr_count(
            "{count} listed file is not here, and so not checked.",
            "{count} listed files are not here, and so not checked.",
            len(absent),
        )
        if absent and (matching or bad):
            self._layout.addWidget(label(missing))
        elif absent:
            notice = Notice(Tone.WARNING, tr("No download was checked"), bold=True)
            text = tr("The verdict below is only for the list of checksums.")
            notice.body.addWidget(label(f"{missing} {text}"))
            notice.add_steps([self._choose])
            self._layout.addWidget(notice)

    def _add(self, tone: Tone, headline: str, listed: Sequence[Listed], advice: str = "") -> None:
        notice = Notice(tone, fill(headline, files=_names(listed)), bold=True)
        renamed = [each for each in listed if each.listed_as][:5]
        for each in renamed:
            text = tr(
                "In the list, “{file}” is called “{name}”.",
                file=_name(each.name),
                name=_name(each.listed_as),
            )
            notice.body.addWidget(label(text))
        if advice:
            notice.body.addWidget(label(advice))
        self._layout.addWidget(notice)
