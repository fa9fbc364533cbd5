"""What an import did with each key."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from pgpgui.language import fill, listed, tr, tr_as, tr_count
from pgpgui.openpgp.text import grouped, readable
from pgpgui.operations.keys.merging import Change, Imported
from pgpgui.ui.kit.dialog import Dialog, tell
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import Notice, Step, Tone, heading, label, shortened
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.direction import keep_cells_in_order
from pgpgui.ui.views.namesakes import namesake_warning


def _badge(change: Change) -> Badge:
    return {
        Change.NEW: Badge("good", tr_as("an imported key", "New")),
        Change.UPDATED: Badge("refresh", tr_as("an imported key", "Updated")),
        Change.UNCHANGED: Badge("disabled", tr_as("an imported key", "Unchanged")),
        Change.REFUSED: Badge("bad", tr_as("an imported key", "Refused")),
    }[change]


def _is_second(shell: Shell, imported: Imported) -> bool:
    other = shell.listing.namesakes.get(imported.fingerprint)
    return imported.change != Change.REFUSED and other is not None and other.came_first


def _with_warning(shell: Shell, imported: Imported) -> Imported:
    warning = namesake_warning(shell.listing, imported.fingerprint)
    return replace(imported, detail=f"{warning} {imported.detail}".strip())


def _remark(imported: Imported) -> str:
    news = tr("Changes: {changes}.", changes=listed(imported.news)) if imported.news else ""
    return readable(f"{news} {imported.detail}".strip())


def _total(change: Change, count: int) -> str:
    return {
        # Translators: these four count the keys of an import, and stand in a row.
        Change.NEW: tr_count("{count} new", "{count} new", count),
        Change.UPDATED: tr_count("{count} updated", "{count} updated", count),
        Change.UNCHANGED: tr_count("{count} unchanged", "{count} unchanged", count),
        Change.REFUSED: tr_count("{count} refused", "{count} refused", count),
    }[change]


def show_report(
    shell: Shell, report: Sequence[Imported], notes: Sequence[str] = (), last: Sequence[Step] = ()
) -> None:
    """A notice for one key with nothing to remark on, else a table. `last` steps close that."""
    kept = [each.fingerprint for each in report if each.change != Change.REFUSED]
    if len(set(kept)) == 1:
        shell.select(kept[0])
    report = [_with_warning(shell, each) if _is_second(shell, each) else each for each in report]
    steps = [step for offer in shell.hooks.imported for step in offer(report)]
    only = report[0] if len(report) == 1 and not notes else None
    if only and not kept:
        text = fill("{name}: {why}", name=only.name, why=only.detail) if only.name else only.detail
        tell(shell.window, Tone.BAD, tr("Nothing was imported"), readable(text))
    elif only:
        sentence = {
            Change.NEW: tr("Imported the key of {name}."),
            Change.UPDATED: tr("Updated the key of {name}."),
            Change.UNCHANGED: tr("The key of {name} was already here, and is unchanged."),
        }[only.change]
        sentence = fill(sentence, name=shortened(only.name, 120))
        tone = Tone.WARNING if only.detail else Tone.GOOD
        shell.notify(f"{sentence} {_remark(only)}".strip(), [*steps, *last], tone)
    else:
        dialog = _ReportDialog(shell, report, notes)
        for step in steps:
            dialog.add_step(step, closes=False)
        for step in last:
            dialog.add_step(step)
        dialog.show()


class _ReportDialog(Dialog):
    def __init__(self, shell: Shell, report: Sequence[Imported], notes: Sequence[str]) -> None:
        super().__init__(shell.window, tr("Import results"))
        counts = Counter(each.change for each in report)
        totals = (_total(each, counts[each]) for each in Change if counts[each])
        self.body.addWidget(heading(listed(totals) or tr("No keys were found"), 1.1))
        for note in notes:
            self.body.addWidget(label(note))
        seconds = {each.fingerprint for each in report if _is_second(shell, each)}
        if seconds:
            one = tr("One of these is a second key for its address, and may be someone else's.")
            many = tr_count(
                "{count} of these is a second key for its address, and may be someone else's.",
                "{count} of these are second keys for their addresses, and may be someone else's.",
                len(seconds),
            )
            self.body.addWidget(Notice(Tone.WARNING, one if len(seconds) == 1 else many))
        # Refused keys come first, then second keys, then others with a remark.
        rows = sorted(
            report,
            key=lambda e: (e.change != Change.REFUSED, e.fingerprint not in seconds, not e.detail),
        )
        table, remark = QTreeWidget(), label(selectable=True)
        table.setAccessibleName(tr("Result for each key"))
        table.setHeaderLabels([tr("Result"), tr("Key"), tr("Remark")])
        table.setRootIsDecorated(False)
        keep_cells_in_order(table)
        table.setUniformRowHeights(True)
        badges, items = {change: _badge(change) for change in Change}, []
        for each in rows:
            items.append(QTreeWidgetItem([badges[each.change].text, each.name, _remark(each)]))
            items[-1].setIcon(0, icon(badges[each.change].icon))
            if each.fingerprint in seconds:
                items[-1].setIcon(2, icon("warning"))
        table.addTopLevelItems(items)
        table.setColumnWidth(0, 120)
        table.setColumnWidth(1, 330)

        def explain() -> None:
            chosen = rows[table.currentIndex().row()]
            remark.setText(f"{grouped(chosen.fingerprint)}\n{_remark(chosen)}".strip())

        table.currentItemChanged.connect(explain)
        table.setCurrentIndex(table.model().index(0, 0))
        self.body.addWidget(table, 1)
        self.body.addWidget(remark)
        self.resize(820, 440)
