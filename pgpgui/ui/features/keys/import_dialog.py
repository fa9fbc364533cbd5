"""What a file of keys holds, with a tick for each key, before any of it is imported."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from pgpgui.language import isolated, listed, tr, tr_as, tr_count
from pgpgui.openpgp.text import grouped, readable
from pgpgui.operations.keys.merging import Change, Imported
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Step, heading, label
from pgpgui.ui.shell.shell import Shell

_TICKED, _CLEAR = Qt.CheckState.Checked, Qt.CheckState.Unchecked


def _remark(line: Imported) -> str:
    return readable(" ".join(filter(None, (listed(line.news), line.detail))))


class ImportDialog(Dialog):
    def __init__(self, shell: Shell, lines: Sequence[Imported]) -> None:
        super().__init__(shell.window, tr("Import keys"), tr("Import"))
        changes = {
            Change.NEW: tr_as("a key to import", "New"),
            Change.UPDATED: tr_as("a key to import", "Changed"),
            Change.UNCHANGED: tr("Already here"),
            Change.REFUSED: tr("Unusable"),
        }
        many = tr_count("Import this {count} key?", "Import these {count} keys?", len(lines))
        title = tr("Import this key?") if len(lines) == 1 else many
        self.body.addWidget(heading(title, 1.1))
        # Secret keys come first, then those with a remark, such as that they are revoked.
        self._lines = sorted(lines, key=lambda each: (not each.has_secret, not each.detail))
        table, remark = QTreeWidget(), label(selectable=True)
        table.setAccessibleName(tr("Keys to import"))
        table.setHeaderLabels(
            [
                tr("Key"),
                tr_as("column: whether the keyring has it", "Here"),
                tr("Kind"),
                tr("Remark"),
            ]
        )
        table.setRootIsDecorated(False)
        table.setUniformRowHeights(True)
        kinds = {True: tr("Secret key"), False: tr("Public key")}
        self._items = [
            QTreeWidgetItem(
                [
                    isolated(each.name, always=self.isRightToLeft()),
                    changes[each.change],
                    kinds[each.has_secret],
                    _remark(each),
                ]
            )
            for each in self._lines
        ]
        self._tick(_TICKED)
        table.addTopLevelItems(self._items)
        table.setColumnWidth(0, 330)

        def explain() -> None:
            line = self._lines[table.currentIndex().row()]
            remark.setText(f"{grouped(line.fingerprint)}\n{_remark(line)}".strip())

        table.currentItemChanged.connect(explain)
        table.setCurrentIndex(table.model().index(0, 0))
        self.body.addWidget(table, 1)
        self.body.addWidget(remark)
        if len(lines) > 1:
            self.add_step(Step(tr("Tick &all"), lambda: self._tick(_TICKED)), closes=False)
            self.add_step(Step(tr("Tick &none"), lambda: self._tick(_CLEAR)), closes=False)
        self.resize(820, min(260 + 22 * len(lines), 460))

    def _tick(self, state: Qt.CheckState) -> None:
        for item in self._items:
            item.setCheckState(0, state)

    @property
    def chosen(self) -> set[str]:
        rows = zip(self._lines, self._items, strict=True)
        return {line.fingerprint for line, item in rows if item.checkState(0) == _TICKED}

    def problem(self) -> str | None:
        return None if self.chosen else tr("Tick at least one key, or cancel.")
