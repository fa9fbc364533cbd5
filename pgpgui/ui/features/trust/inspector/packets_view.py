"""The Packets view: a tree beside the octets."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTreeView, QVBoxLayout, QWidget

from pgpgui.language import tr, tr_count
from pgpgui.openpgp.dissect.entries import Entry
from pgpgui.openpgp.dissect.fields import Role
from pgpgui.openpgp.dissect.report import lines
from pgpgui.operations.trust.inspecting import Dissection
from pgpgui.ui.features.trust.inspector.hexview import HexView
from pgpgui.ui.features.trust.inspector.packet_tree import Node, PacketModel, PacketTree
from pgpgui.ui.kit.widgets import Notice, Step, Tone, column, hint
from pgpgui.ui.views.direction import keep_cells_in_order

_COPIED = 2000
_UNFOLDED = 200


class PacketsView(QWidget):
    def __init__(
        self, dissection: Dissection, nested: PacketTree, opening: Sequence[Step] = ()
    ) -> None:
        """`opening` are the ways to open encrypted data that stayed closed."""
        super().__init__()
        self._entries = dissection.entries
        self.model = PacketModel(nested, self)
        self.tree, self.octets, self._place = QTreeView(), HexView(), hint()
        self.tree.setAccessibleName(tr("Packets"))
        self.tree.setUniformRowHeights(True)
        self.tree.setIndentation(16)
        keep_cells_in_order(self.tree)
        self.tree.setModel(self.model)
        self.tree.setColumnWidth(0, 340)
        self.tree.selectionModel().currentChanged.connect(lambda: self._follow())
        self.octets.clicked.connect(self._select_octet)
        right, splitter = QWidget(), QSplitter(Qt.Orientation.Horizontal)
        beside = column(right)
        beside.addWidget(self.octets, 1)
        splitter.addWidget(self.tree)
        splitter.addWidget(right)
        splitter.setChildrenCollapsible(False)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([600, self.octets.width_for(8)])
        layout = QVBoxLayout(self)
        for notice in self._notices(dissection, opening):
            layout.addWidget(notice)
        layout.addWidget(splitter, 1)
        layout.addWidget(self._place)
        for node in nested.holders[:_UNFOLDED]:
            self.tree.expand(self.model.index_of(node))
        packets = [entry for entry in self._entries[:3] if entry.header]
        if self._entries:
            self.select((packets or self._entries)[0], unfold=len(packets) == 1)

    def _notices(self, dissection: Dissection, opening: Sequence[Step]) -> list[Notice]:
        found = []
        if damaged := dissection.damaged:
            text = " ".join((tr("This data is damaged."), str(damaged.damage)))
            step = Step(tr("Show where"), lambda: self.select(damaged))
            found.append(Notice(Tone.BAD, text, [step] if len(self._entries) > 1 else []))
        if not dissection.is_complete:
            text = tr_count(
                "This is the first {count} packet; “pgpgui-keys inspect” prints them all.",
                "These are the first {count} packets; “pgpgui-keys inspect” prints them all.",
                len(self._entries),
            )
            found.append(Notice(Tone.INFO, text))
        if opening:
            found.append(Notice(Tone.INFO, tr("The encrypted data is not opened."), opening))
        return found

    def select(self, entry: Entry, *, unfold: bool = True) -> None:
        node = self.model.nodes[entry]
        self._select(node)
        if unfold:
            self.tree.expand(self.model.index_of(node))
            for child in node.children:
                if child.field and child.field.role in (Role.HASHED, Role.UNHASHED):
                    self.tree.expand(self.model.index_of(child))
            self.tree.scrollTo(self.model.index_of(node), QTreeView.ScrollHint.PositionAtTop)

    def select_packet(self, body: bytes) -> None:
        for entry in self._entries:
            if entry.header and entry.size == len(body) and entry.data.endswith(body):
                self.select(entry)
                return

    def _select(self, node: Node) -> None:
        self.tree.setCurrentIndex(self.model.index_of(node))
        self.tree.scrollTo(self.model.index_of(node))

    def _select_octet(self, at: int) -> None:
        node = self.model.nodes[self.model.node(self.tree.currentIndex()).entry]
        while inner := [n for n in node.children if n.field and n.field.start <= at < n.field.end]:
            node = inner[0]
        self._select(node)

    def _follow(self) -> None:
        node = self.model.node(self.tree.currentIndex())
        entry, field = node.entry, node.field
        self.octets.show_field(entry, field)
        if entry.header is None:
            self._place.setText(entry.summary)
            return
        start = entry.offset + (field.start if field else 0)
        place = tr(
            "{field}: at offset {offset} ({hex}). Counted in: {layer}.",
            field=node.texts[0],
            offset=start,
            hex="0x" + format(start, "X"),
            layer=entry.layer,
        )
        if entry.size is None or (entry.size > len(entry.data) and not entry.is_delicate):
            place += " " + tr("Only the start of this packet is shown.")
        if any(each.role is Role.HASHED for each in entry.fields):
            place += " " + tr("Hashed subpackets are green, unhashed ones amber.")
        self._place.setText(place)

    def report(self) -> str:
        rest = len(self._entries) - _COPIED
        more = (
            tr_count("… and {count} more packet", "… and {count} more packets", rest) + "\n"
            if rest > 0
            else ""
        )
        return "".join(lines(self._entries[:_COPIED])) + more
