"""The packets and their fields as a model. A packet is decoded when it comes into sight."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from pgpgui.language import tr
from pgpgui.openpgp.dissect.entries import KEY_TAGS, SECRET_TAGS, Entry
from pgpgui.openpgp.dissect.fields import Field, Role
from pgpgui.openpgp.packets.framing import ENCRYPTED_TAGS, Tag
from pgpgui.ui.features.trust.inspector.colours import tint
from pgpgui.ui.features.trust.inspector.hexview import TONES
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
_Data = Qt.ItemDataRole
_TOP = QModelIndex()
_GROUP = 500  # Qt asks about every row of a level, so more packets than this are put in groups.
_ICONS: dict[int, str] = {
    **dict.fromkeys(KEY_TAGS, "key"),
    **dict.fromkeys(SECRET_TAGS, "own-key"),
    **dict.fromkeys(ENCRYPTED_TAGS, "encrypt"),
    **dict.fromkeys((Tag.PUBLIC_KEY_SESSION_KEY, Tag.PASSWORD_SESSION_KEY), "key"),
    **dict.fromkeys((Tag.SIGNATURE, Tag.ONE_PASS_SIGNATURE), "sign"),
    **dict.fromkeys((Tag.USER_ID, Tag.USER_ATTRIBUTE), "person"),
    Tag.COMPRESSED: "folder",
}


class Node:
    """An entry, whose fields come before the entries inside it; or one of those fields."""

    __slots__ = ("_children", "entry", "field", "inner", "parent", "row")

    def __init__(self, entry: Entry, parent: "Node | None", field: Field | None = None) -> None:
        self.entry, self.parent, self.field, self.row = entry, parent, field, 0
        self.inner: list[Node] = []
        self._children: list[Node] | None = None

    @property
    def children(self) -> list["Node"]:
        if self._children is None:
            fields = self.field.children if self.field else self.entry.fields
            self._children = [*(Node(self.entry, self, each) for each in fields), *self.inner]
            for row, child in enumerate(self._children):
                child.row = row
        return self._children

    @property
    def texts(self) -> tuple[str, str]:
        if self.field:
            return self.field.name, self.field.value
        return self.entry.title, self.entry.summary


def _grouped(parent: Node) -> list[Node]:
    groups = []
    for start in range(0, len(parent.inner), _GROUP):
        members = parent.inner[start : start + _GROUP]
        title = tr("Packets {first} to {last}", first=start + 1, last=start + len(members))
        group = Node(Entry(members[0].entry.depth, title, members[0].entry.layer), parent)
        group.inner = members
        for each in members:
            each.parent = group
        groups.append(group)
    return groups


class PacketTree:
    """It has nothing of Qt, so that a worker can build it."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.root = Node(Entry(-1, "", ""), None)
        self.nodes: dict[Entry, Node] = {}
        path = [self.root]
        for entry in entries:
            del path[entry.depth + 1 :]
            self.nodes[entry] = node = Node(entry, path[-1])
            path[-1].inner.append(node)
            path.append(node)
        self.holders = [node for node in self.nodes.values() if node.inner]
        for node in (self.root, *self.holders):
            if len(node.inner) > _GROUP:
                node.inner = _grouped(node)
                self.nodes.update((group.entry, group) for group in node.inner)


class PacketModel(QAbstractItemModel):
    def __init__(self, tree: PacketTree, parent: QObject) -> None:
        super().__init__(parent)
        self.root, self.nodes = tree.root, tree.nodes

    def node(self, index: Index) -> Node:
        found: Node = index.internalPointer() if index.isValid() else self.root
        return found

    def index_of(self, node: Node) -> QModelIndex:
        if node.parent is None:
            return QModelIndex()
        _ = node.parent.children  # Which numbers the rows.
        return self.createIndex(node.row, 0, node)

    def index(self, row: int, column: int, parent: Index = _TOP) -> QModelIndex:
        children = self.node(parent).children
        is_there = 0 <= row < len(children)
        return self.createIndex(row, column, children[row]) if is_there else QModelIndex()

    def parent(self, child: Index = _TOP) -> QModelIndex:  # type: ignore[override]  # Qt overloads it.
        return self.index_of(self.node(child).parent or self.root)

    def hasChildren(self, parent: Index = _TOP) -> bool:
        node = self.node(parent)
        if node.field:
            return bool(node.field.children)
        return bool(node.entry.header or node.inner or node.entry.extra)

    def rowCount(self, parent: Index = _TOP) -> int:
        return len(self.node(parent).children) if parent.column() < 1 else 0

    def columnCount(self, parent: Index = _TOP) -> int:
        return 2

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return (tr("Packet or field"), tr("Value"))[section] if role == _Data.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        node, is_name = self.node(index), index.column() == 0
        if role == _Data.DisplayRole:
            return node.texts[index.column()]
        if role == _Data.ToolTipRole:
            return tooltip(node.texts[index.column()])
        if role == _Data.BackgroundRole:
            tone = TONES.get(node.field.role if node.field else node.entry.role)
            return tint(tone, 0.13) if tone else None
        if role == _Data.FontRole and is_name and not node.field:
            font = QFont()
            font.setBold(True)
            return font
        if role == _Data.DecorationRole and is_name and (name := _icon_name(node)):
            return icon(name)
        return None


def _icon_name(node: Node) -> str | None:
    if node.field:
        return {Role.DAMAGE: "bad", Role.SECRET: "encrypt"}.get(node.field.role)
    if node.entry.damage:
        return "bad"
    return _ICONS.get(node.entry.header.tag, "file") if node.entry.header else "notepad"
