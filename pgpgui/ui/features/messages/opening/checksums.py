"""How the files that a signed list of checksums names have fared."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from pgpgui.openpgp.text import visible
from pgpgui.operations.messages.checking_downloads import Listed
from pgpgui.ui.kit.widgets import Notice, Tone, clear, column, label, shortened
from pgpgui.ui.kit.words import counted, tr
from pgpgui.ui.views.verdict.view import VerdictView


def _names(listed: Sequence[Listed]) -> str:
    more = tr(" and {} more").format(len(listed) - 5) if len(listed) > 5 else ""
    return ", ".join(f"“{visible(shortened(each.name, 80))}”" for each in listed[:5]) + more


class SumsView(QWidget):
    """A match is worth only as much as the list's signature, so it follows that verdict."""

    def __init__(self, listed: Sequence[Listed], verdicts: VerdictView) -> None:
        super().__init__()
        self._listed, self._verdicts, self._layout = listed, verdicts, column(self)
        verdicts.judged.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        clear(self._layout)
        good, bad, absent = (
            [each for each in self._listed if each.matches is state]
            for state in (True, False, None)
        )
        if bad:
            notice = Notice(Tone.BAD, tr("Not as listed: {}").format(_names(bad)), bold=True)
            notice.body.addWidget(label(tr("Do not use it; download it again.")))
            self._layout.addWidget(notice)
        if good and self._verdicts.has_good_signature:
            text = tr("Exactly as in the signed list: {}").format(_names(good))
            self._layout.addWidget(Notice(Tone.GOOD, text, bold=True))
        elif good:
            text = tr("As listed, but the list has no good signature: {}").format(_names(good))
            self._layout.addWidget(Notice(Tone.WARNING, text, bold=True))
        if absent:
            one, many = tr("1 listed file is not here"), tr("{} listed files are not here")
            text = tr("{}, and so not checked.").format(counted(len(absent), one, many))
            self._layout.addWidget(label(text) if good or bad else Notice(Tone.INFO, text))
