"""Search and filter above the table and the details pane; or a welcome, if there are no keys."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSplitter, QStackedWidget, QWidget

from pgpgui.language import tr, tr_as, tr_count
from pgpgui.openpgp.cert.states import Status
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import Notice, Step, Tone, clear, column, hint
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.keylist.details import DetailsPane
from pgpgui.ui.views.keylist.model import Filter
from pgpgui.ui.views.keylist.table import KeyTable
from pgpgui.ui.views.keylist.welcome import Welcome


def _filters() -> list[tuple[str, Filter]]:
    return [
        (tr("All keys"), None),
        (tr("My keys"), lambda entry: entry.has_secret),
        (tr_as("which keys to list", "Usable"), lambda entry: entry.is_usable),
        (tr_as("which keys to list", "Expired"), lambda entry: entry.status == Status.EXPIRED),
        (tr_as("which keys to list", "Revoked"), lambda entry: entry.status == Status.REVOKED),
    ]


class Browser(QStackedWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self.search, self.filter, self.table = QLineEdit(), Choice(_filters()), KeyTable(shell)
        self._count, self._no_match = hint(), column()
        self._splitter, self._welcome = QSplitter(Qt.Orientation.Horizontal), Welcome(shell)
        self._splitter.addWidget(self._list_side())
        self._splitter.addWidget(DetailsPane(shell))
        self._splitter.setChildrenCollapsible(False)
        self._splitter.setStretchFactor(0, 1)
        self._splitter.setSizes([840, 430])
        if isinstance(saved := shell.state.value("splitter"), QByteArray):
            self._splitter.restoreState(saved)
        self.addWidget(self._splitter)
        self.addWidget(self._welcome)
        shell.divert_data(self.search)
        self.search.textChanged.connect(self._apply_search)
        self.search.returnPressed.connect(self._enter_table)
        down = QShortcut(Qt.Key.Key_Down, self.search, self._enter_table)
        down.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.filter.currentIndexChanged.connect(self._apply_filter)
        shell.listing_changed.connect(self._relist)
        shell.selection_wanted.connect(self._reveal)
        shell.closing.connect(lambda: shell.state.setValue("splitter", self._splitter.saveState()))

    def _list_side(self) -> QWidget:
        self.search.setAccessibleName(tr("Search"))
        self.search.setPlaceholderText(tr("Search by name, e-mail or fingerprint"))
        self.search.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.setClearButtonEnabled(True)
        self.filter.setAccessibleName(tr("Filter"))
        self._count.setWordWrap(False)
        top = QHBoxLayout()
        top.addWidget(self.search, 1)
        top.addWidget(self.filter)
        top.addWidget(self._count)
        side = QWidget()
        layout = column(side)
        layout.setContentsMargins(6, 8, 6, 8)
        layout.addLayout(top)
        layout.addLayout(self._no_match)
        layout.addWidget(self.table, 1)
        return side

    def focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _enter_table(self) -> None:
        keys = self.table.keys
        self.table.select([keys.entry(0).fingerprint] if keys.rowCount() else [])
        self.table.setFocus()

    def _relist(self) -> None:
        entries = self._shell.listing.entries
        self.table.keys.set_listing(self._shell.listing)
        self.setCurrentWidget(self._splitter if entries else self._welcome)
        self._show_count()

    def _apply_search(self) -> None:
        self.table.keys.set_query(self.search.text())
        self._show_count()

    def _apply_filter(self) -> None:
        self.table.keys.set_filter(self.filter.value())
        self._show_count()

    def _show_all(self) -> None:
        self.search.clear()
        self.filter.setCurrentIndex(0)

    def _show_count(self) -> None:
        shown, total = self.table.keys.rowCount(), len(self._shell.listing.entries)
        whole = tr_count("{count} key", "{count} keys", total)
        part = tr_count("{shown} of {count} key", "{shown} of {count} keys", total, shown=shown)
        self._count.setText(whole if shown == total else part)
        clear(self._no_match)
        if total and not shown:
            steps, typed = [Step(tr("Show all keys"), self._show_all)], self.search.text().strip()
            for offer in self._shell.hooks.unknown_recipient if typed else ():
                steps += offer(typed)
            self._no_match.addWidget(Notice(Tone.INFO, tr("No key here matches."), steps))

    def _reveal(self, fingerprints: list[str]) -> None:
        if len(self.table.keys.rows_of(fingerprints)) < len(set(fingerprints)):
            self._show_all()
        self.table.select(fingerprints)
        self.table.scrollTo(self.table.currentIndex())
