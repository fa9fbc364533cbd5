"""The Trust view: the verdict on one user ID, its paths, and all of its certifications."""

from collections.abc import Iterable

from PySide6.QtCore import QMimeData, Qt, Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QTreeView,
    QVBoxLayout,
    QWidget,
)

from pgpgui.language import bare, tr
from pgpgui.openpgp.text import visible
from pgpgui.trust.explanation import Edge, Finding
from pgpgui.ui.features.trust.inspector.certification_table import FindingsModel
from pgpgui.ui.features.trust.inspector.graph import TrustGraph
from pgpgui.ui.features.trust.inspector.graph_layout import choose_edges
from pgpgui.ui.features.trust.inspector.trust_wording import Story
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.widgets import Notice, Step, Tone, button, clear, column, hint, label, tab_widget
from pgpgui.ui.views.direction import in_order, keep_cells_in_order


class _Paths(QPlainTextEdit):
    def createMimeDataFromSelection(self) -> QMimeData:
        data = QMimeData()
        data.setText(bare(self.textCursor().selection().toPlainText()))
        return data


class TrustView(QWidget):
    wanted = Signal(str, object)  # A key and one of its user IDs, or None for the best.
    packet_wanted = Signal(object)  # With a signature.

    def __init__(self, back: Step) -> None:
        super().__init__()
        self._story: Story | None = None
        self._edges: list[Edge] = []
        self._user_id: Choice[str] = Choice()
        self._user_id.setAccessibleName(tr("User ID"))
        self._user_id.currentIndexChanged.connect(lambda: self._switch())
        self.back, self._verdict, self._remark = button(back), column(), hint()
        self.graph, self._text = TrustGraph(), _Paths()
        self._parts = tab_widget(tr("Ways to show the paths"))
        self.graph.key_clicked.connect(lambda key: self.wanted.emit(key, None))
        self.graph.edge_clicked.connect(self._mark)
        self.graph.rest_clicked.connect(lambda: self._parts.setCurrentIndex(2))
        self._text.setAccessibleName(tr("Paths as text"))
        self._text.setReadOnly(True)
        drawing = QWidget()
        inside = QVBoxLayout(drawing)
        inside.setContentsMargins(4, 4, 4, 4)
        inside.addWidget(self.graph, 1)
        inside.addWidget(self._remark)
        self._parts.addTab(drawing, tr("Graph"))
        self._parts.addTab(self._text, tr("As text"))
        self._parts.addTab(self._table_page(), "")
        top, layout = QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.back)
        top.addWidget(label(tr("User ID:"), wrap=False))
        top.addWidget(self._user_id, 1)
        layout.addLayout(top)
        layout.addLayout(self._verdict)
        layout.addWidget(self._parts, 1)

    def _table_page(self) -> QWidget:
        page, self._filter, self.table = QWidget(), QLineEdit(), QTreeView()
        self._filter.setAccessibleName(tr("Search the certifications"))
        self._filter.setPlaceholderText(tr("Search the certifications"))
        self._filter.setClearButtonEnabled(True)
        self._filter.textChanged.connect(lambda: self._fill_table())
        self.model = FindingsModel(self)
        self.table.setAccessibleName(tr("Certifications"))
        self.table.setRootIsDecorated(False)
        self.table.setUniformRowHeights(True)
        self.table.setAlternatingRowColors(True)
        self.table.setModel(self.model)
        keep_cells_in_order(self.table)
        for at, width in enumerate((300, 360, 100)):
            self.table.setColumnWidth(at, width)
        self._draw_it = button(Step(tr("Draw its path"), self._draw_current, "network"))
        self._show_it = button(Step(tr("Show its packet"), self._show_current, "inspect"))
        self.table.activated.connect(lambda: self._draw_current())
        self.table.selectionModel().currentChanged.connect(lambda: self._enable())
        row, layout = QHBoxLayout(), QVBoxLayout(page)
        layout.setContentsMargins(4, 6, 4, 4)
        for widget in (self._filter, self._draw_it, self._show_it):
            row.addWidget(widget)
        layout.addLayout(row)
        self._none = hint()
        layout.addWidget(self._none)
        layout.addWidget(self.table, 1)
        return page

    def show_story(self, story: Story, steps: Iterable[Step]) -> None:
        self._story, explanation = story, story.explanation
        self._user_id.blockSignals(True)
        self._user_id.offer((in_order(visible(text[:200])), text) for text in story.report.user_ids)
        self._user_id.choose(explanation.name.user_id)
        self._user_id.blockSignals(False)
        notice = Notice(story.tone, story.headline, bold=True)
        for text in filter(None, (story.advice, story.key_state)):
            notice.body.addWidget(label(text, selectable=True))
        for step in steps:
            notice.row.addWidget(button(step), 0, Qt.AlignmentFlag.AlignTop)
        self._show(notice)
        self._parts.setTabText(2, tr("Certifications ({count})", count=len(explanation.findings)))
        self._fill_table()
        self._draw(None)

    def show_problem(self, text: str) -> None:
        self._story = None
        self._show(Notice(Tone.WARNING, text))

    def _show(self, notice: Notice) -> None:
        clear(self._verdict)
        self._verdict.addWidget(notice)
        for widget in (self._parts, self._user_id):
            widget.setEnabled(self._story is not None)

    def _switch(self) -> None:
        if self._story:
            self.wanted.emit(self._story.explanation.name.fingerprint, self._user_id.value())

    def _fill_table(self) -> None:
        if self._story:
            self.model.fill(self._story, self._filter.text())
            nobody = tr("Nobody else has certified this user ID.")
            has_some = self._story.explanation.findings
            self._none.setText(tr("No certification matches.") if has_some else nobody)
            self._none.setVisible(not self.model.rows)
            self.table.setCurrentIndex(self.model.index(0, 0))
            self._enable()

    def _current(self) -> Finding | None:
        index = self.table.currentIndex()
        return self.model.rows[index.row()] if index.isValid() else None

    def _enable(self) -> None:
        self._draw_it.setEnabled(_can_be_drawn(self._current()))
        self._show_it.setEnabled(self._current() is not None)

    def _draw_current(self) -> None:
        if _can_be_drawn(self._current()):
            self._draw(self._current())
            self._parts.setCurrentIndex(0)

    def _show_current(self) -> None:
        if finding := self._current():
            self.packet_wanted.emit(finding.signature)

    def _draw(self, wanted: Finding | None) -> None:
        if story := self._story:
            self._edges = choose_edges(story.explanation, wanted)
            self.graph.draw(story, self._edges, story.explanation.path(wanted) if wanted else ())
            self._text.setPlainText(story.paths(self._edges) or story.headline)
            legend = tr(
                "An arrow is a certification, with its kind and weight; one full or three marginal "
                "ones confirm. Click a key or a label."
            )
            self._remark.setText(legend if self._edges else "")

    def _mark(self, edge: Edge) -> None:
        if self._story:
            self.graph.draw(self._story, self._edges, [edge])
            self._remark.setText(self._story.edge_text(edge))

    def report(self) -> str:
        return self._story.as_text(self._edges) if self._story else ""


def _can_be_drawn(finding: Finding | None) -> bool:
    """An arrow must stand for a certification that is verified and in force."""
    return finding is not None and bool(finding.grant or finding.obstacle)
