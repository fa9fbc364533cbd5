"""A user ID's algorithm preferences, key server and notations."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QWidget,
)

from pgpgui.language import tr
from pgpgui.openpgp.cert.edit.preferences import SOUND, Changes, set_preferences
from pgpgui.openpgp.cert.states import IdentityState
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import aead, ciphers, hashes
from pgpgui.openpgp.packets import compressed
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.text import decode, visible
from pgpgui.ui.features.keys.editing.identities import title_of
from pgpgui.ui.features.keys.editing.workflow import can_change, run_edit
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Step, column, heading, hint, icon_button, label, left_to_right
from pgpgui.ui.shell.shell import Shell

_NOTATION = re.compile(r"([^\s=@]+@[^\s=@]+)\s*=\s*(.*)")
_SERVER = re.compile(r"[a-z]+://\S+")
_LONGEST_NOTATIONS = 8000  # GnuPG refuses a signature with over 10,000 octets of subpackets.


def _cipher_name(number: int) -> str:
    return ciphers.CIPHERS[number].name if number in ciphers.CIPHERS else f"#{number}"


def _suite_name(suite: tuple[int, int]) -> str:
    cipher, mode = suite
    mode_name = aead.MODES[mode].name if mode in aead.MODES else f"#{mode}"
    return f"{_cipher_name(cipher)} {mode_name}"


def algorithm_lists(view: CertView) -> list[tuple[sub.Kind[Any], str, Callable[[Any], str]]]:
    """Each kind of list, its title, and what names an entry."""
    lists: list[tuple[sub.Kind[Any], str, Callable[[Any], str]]] = [
        (sub.CIPHERS, tr("Ciphers"), _cipher_name),
        (sub.HASHES, tr("Hashes"), hashes.name),
        (sub.COMPRESSIONS, tr("Compression"), lambda n: tr(compressed.NAMES.get(n, f"#{n}"))),
    ]
    if view.cert.key.version == 6:
        lists.append((sub.AEAD_SUITES, tr("AEAD"), _suite_name))
    return lists


def notation_line(notation: sub.Notation) -> str:
    value = decode(notation.value) if notation.is_text else notation.value.hex()
    return f"{notation.name}={value}"


def _is_editable(notation: sub.Notation) -> bool:
    """Whether it would come back from a line of text as it is."""
    line = notation_line(notation)
    return visible(line) == line and _read_notation(line) == notation


def _read_notation(line: str) -> sub.Notation | None:
    found = _NOTATION.fullmatch(line.strip())
    return sub.Notation(found[1], found[2].encode(errors="replace")) if found else None


class _Ranking(QWidget):
    """Algorithms to tick, and to put in order."""

    def __init__(
        self, title: str, chosen: Sequence[Any], offered: Sequence[Any], name: Callable[[Any], str]
    ) -> None:
        super().__init__()
        self._values, self._list = list(dict.fromkeys((*chosen, *offered))), QListWidget()
        self._list.setAccessibleName(title)
        self._list.setMinimumWidth(140)
        for value in self._values:
            item = QListWidgetItem(name(value), self._list)
            item.setCheckState(
                Qt.CheckState.Checked if value in chosen else Qt.CheckState.Unchecked
            )
        self._list.setCurrentRow(0)
        top, layout = QHBoxLayout(), column(self)
        top.addWidget(label(title), 1)
        up, down = tr("{label}: move up", label=title), tr("{label}: move down", label=title)
        for text, by, icon in ((up, -1, "up"), (down, 1, "down")):
            top.addWidget(icon_button(Step(text, partial(self._move, by), icon)))
        layout.addLayout(top)
        layout.addWidget(self._list)
        self.at_first = self.value()

    def _move(self, by: int) -> None:
        at = self._list.currentRow()
        if at >= 0 and 0 <= at + by < len(self._values):
            self._values.insert(at + by, self._values.pop(at))
            self._list.insertItem(at + by, self._list.takeItem(at))
            self._list.setCurrentRow(at + by)

    def value(self) -> tuple[Any, ...]:
        return tuple(
            value
            for at, value in enumerate(self._values)
            if self._list.item(at).checkState() == Qt.CheckState.Checked
        )


class _PreferencesDialog(Dialog):
    def __init__(self, parent: QWidget, view: CertView, state: IdentityState) -> None:
        super().__init__(parent, tr("Preferences of the user ID"), tr("Save"), width=720)
        self.body.addWidget(heading(title_of(state.identity)))
        self.body.addWidget(label(tr("Senders use the first ticked algorithm that they support.")))
        self._rankings = {
            kind: _Ranking(title, view.preference(kind, state.text) or (), SOUND[kind], name)
            for kind, title, name in algorithm_lists(view)
        }
        row = QHBoxLayout()
        for ranking in self._rankings.values():
            row.addWidget(ranking)
        self.body.addLayout(row, 1)
        binding = state.binding
        self._held_server = (binding.get(sub.KEY_SERVER) if binding else None) or ""
        self._server = self.row(tr("&Key server:"), left_to_right(QLineEdit(self._held_server)))
        self._server.setPlaceholderText(tr("Where updates of the key are found: hkps://…"))
        self._server.setMaxLength(1000)
        self._held = binding.all(sub.NOTATION) if binding else []
        lines = "\n".join(map(notation_line, filter(_is_editable, self._held)))
        self._notations = self.row(tr("&Notations:"), left_to_right(QPlainTextEdit(lines)))
        self._notations.setTabChangesFocus(True)
        self._notations.setFixedHeight(5 * self.fontMetrics().height())
        self.row("", hint(tr("Public statements, one to a line, as name@your.domain=value.")))
        self.resize(720, 480)

    def _typed(self) -> list[sub.Notation | None]:
        lines = self._notations.toPlainText().split("\n")
        return [_read_notation(line) for line in lines if line.strip()]

    def problem(self) -> str | None:
        server = self._server.text().strip()
        for kind in (sub.CIPHERS, sub.HASHES):
            if self._rankings[kind].at_first and not self._rankings[kind].value():
                return tr("Tick at least one cipher and one hash.")
        if server not in ("", self._held_server) and not _SERVER.fullmatch(server):
            return tr("The key server should look like hkps://keys.example.org.")
        if None in self._typed():
            return tr("Write each notation as name@your.domain=value.")
        if len(self._notations.toPlainText().encode(errors="replace")) > _LONGEST_NOTATIONS:
            return tr("The notations are too long for other programs to read.")
        return None

    def changes(self) -> Changes:
        """Only what the user has changed."""
        found: dict[sub.Kind[Any], Sequence[Any]] = {
            kind: [ranking.value()]
            for kind, ranking in self._rankings.items()
            if ranking.value() != ranking.at_first
        }
        if (server := self._server.text().strip()) != self._held_server:
            found[sub.KEY_SERVER] = [server] if server else []
        if self._typed() != list(filter(_is_editable, self._held)):
            kept = [each for each in self._held if not _is_editable(each)]
            found[sub.NOTATION] = [*kept, *self._typed()]
        return found


def change_preferences(shell: Shell, view: CertView, state: IdentityState) -> None:
    def accepted() -> None:
        if changes := dialog.changes():
            change = partial(set_preferences, identity=state.identity, changes=changes)
            done = tr("The preferences were saved.")
            run_edit(shell, view, tr("Saving the preferences"), change, done)

    if can_change(shell, view):
        dialog = _PreferencesDialog(shell.window, view, state)
        dialog.ask(accepted)
