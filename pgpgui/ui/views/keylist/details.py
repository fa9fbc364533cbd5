"""The pane beside the table: an overview of the selected key, and the tabs that features add."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from pgpgui.language import tr, tr_count
from pgpgui.openpgp.cert.view import CertView
from pgpgui.operations.keys.listing import Entry, describe_key
from pgpgui.ui.kit.widgets import clear, column, heading, hint, scrolled, tab_widget
from pgpgui.ui.shell.hooks import Detail, Panel
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.shell.tasks import Task


class DetailsPane(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._entry: Entry | None = None
        self._listing = shell.listing
        self._detail: Detail | None = None
        self._task: Task | None = None
        self._title, self._empty = heading(scale=1.25), hint()
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._tabs = tab_widget(tr("Details of the key"))
        panels = shell.hooks.panels
        self._sections = [panel for panel in panels if not panel.tab]
        first = Panel("overview", self._overview, tr("Overview"))
        self._pages = [(panel, QVBoxLayout()) for panel in (first, *panels) if panel.tab]
        for panel, page in self._pages:
            page.setContentsMargins(0, 0, 0, 0)
            holder = QWidget()
            holder.setLayout(page)
            self._tabs.addTab(holder, panel.tab)
        layout = column(self)
        layout.setContentsMargins(6, 10, 6, 8)
        layout.addWidget(self._title)
        layout.addWidget(self._tabs, 1)
        layout.addWidget(self._empty, 1)
        self.setMinimumWidth(280)
        self._tabs.currentChanged.connect(self._fill_tab)
        shell.selection_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        selection = self._shell.selection
        entry = selection[0] if len(selection) == 1 else None
        several = tr_count(
            "{count} key is selected.\nThe Key menu acts on all of them.",
            "{count} keys are selected.\nThe Key menu acts on all of them.",
            len(selection),
        )
        nothing = tr("Select a key to see its details,\nor drop a file here.")
        self._empty.setText(several if selection else nothing)
        listing = self._shell.listing  # Panels also show settings, and what other keys say.
        if entry and entry is self._entry and listing is self._listing:
            return
        self._entry, self._listing = entry, listing
        if self._task:
            self._task.cancel()
        if entry is None:
            self._show(None)
            return

        def loaded(view: CertView) -> None:
            if entry is self._entry and listing is self._listing:
                self._show(Detail(entry, view))

        # The old key's buttons must not be taken for the new one's while it loads.
        self._tabs.setEnabled(self._detail is not None and self._is_of(self._detail, entry))
        self._task = self._shell.run(
            "",
            lambda context: describe_key(context, entry.fingerprint),
            loaded,
            failed=lambda error: self._show(None, str(error)),
        )

    @staticmethod
    def _is_of(detail: Detail, entry: Entry) -> bool:
        return detail.entry.fingerprint == entry.fingerprint

    def _show(self, detail: Detail | None, problem: str = "") -> None:
        self._detail = detail
        if (focused := self.window().focusWidget()) and self._tabs.isAncestorOf(focused):
            self._tabs.tabBar().setFocus()  # Its button is about to go.
        for _, page in self._pages:
            clear(page)
        if problem:
            self._empty.setText(problem)
        self._empty.setVisible(detail is None)
        self._title.setVisible(detail is not None)
        self._tabs.setVisible(detail is not None)
        self._tabs.setEnabled(True)
        if detail:
            self._title.setText(detail.entry.name or detail.entry.email or tr("(no name)"))
            self._fill_tab()

    def _fill_tab(self) -> None:
        panel, page = self._pages[self._tabs.currentIndex()]
        if self._detail and not page.count() and (made := panel.make(self._detail)):
            page.addWidget(made)

    def _overview(self, detail: Detail) -> QWidget:
        content = QWidget()
        layout = QVBoxLayout(content)
        layout.setSpacing(10)
        for panel in self._sections:
            if made := panel.make(detail):
                layout.addWidget(made)
        layout.addStretch()
        return scrolled(content, tr("Overview"))
