"""What a refresh brought, with new revocations first."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from pgpgui.language import fill, tr, tr_count
from pgpgui.openpgp.text import grouped
from pgpgui.operations.exchange.refreshing import Refreshed
from pgpgui.operations.keys.merging import Change
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Notice, Tone, badge, column, heading, hint, label, scrolled
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.shell import Shell

_SHOWN = 50  # Of each kind, apart from revocations, which are all shown.


def _outcome(each: Refreshed) -> str:
    """With a place for how many keys share it."""
    if each.revocations:
        return tr("With a new revocation: {count}.")
    if each.change == Change.UPDATED:
        return tr("Updated: {count}.")
    if not each.is_complete or each.change == Change.REFUSED:
        return tr("Not fully checked: {count}.")
    return tr("Unchanged: {count}.") if each.change else tr("Not found: {count}.")


def show_news(shell: Shell, report: Sequence[Refreshed], problems: Sequence[str]) -> None:
    """A notice where there is nothing to remark on, else a dialog."""
    counts = Counter(map(_outcome, report))
    totals = " ".join(fill(outcome, count=count) for outcome, count in counts.items())
    revoked = [each for each in report if each.revocations]
    updated = [each for each in report if each.change == Change.UPDATED and not each.revocations]
    if not (revoked or updated or problems):
        tone = Tone.GOOD if all(each.change == Change.UNCHANGED for each in report) else Tone.INFO
        text = " ".join((tr("Nothing new was found."), totals)).strip()
        if len(report) == 1 and report[0].is_complete and not report[0].change:
            text = tr("The key was not found in any place that was asked.")
        shell.notify(text, tone=tone)
        return
    dialog, content = Dialog(shell.window, tr("Refresh results")), QWidget()
    layout = column(content)
    for each in revoked:
        layout.addWidget(_card(Tone.BAD, each))
    for problem in problems[:_SHOWN]:
        layout.addWidget(badge(Badge("warning", problem)))
    for each in updated[:_SHOWN]:
        layout.addWidget(_card(Tone.INFO, each))
    if left := len(problems[_SHOWN:]) + len(updated[_SHOWN:]):
        layout.addWidget(hint(tr_count("and {count} more", "and {count} more", left)))
    layout.addStretch()
    dialog.body.addWidget(heading(totals, 1.1))
    dialog.body.addWidget(scrolled(content, tr("Refresh results")), 1)
    dialog.resize(660, 420)
    dialog.ask()


def _card(tone: Tone, each: Refreshed) -> Notice:
    card = Notice(tone, each.name, bold=True)
    card.body.addWidget(hint(grouped(each.fingerprint)))
    for line in (*each.revocations, *each.news) or (tr("It has new signatures."),):
        card.body.addWidget(label(line, selectable=True))
    return card
