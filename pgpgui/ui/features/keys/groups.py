"""Named groups of recipients."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from pgpgui.language import fill, isolated, tr, tr_count
from pgpgui.openpgp.text import visible
from pgpgui.operations.keys.housekeeping import delete_group, group_name_problem, save_group
from pgpgui.operations.keys.listing import Entry
from pgpgui.store.fields import DISABLED, GROUPS
from pgpgui.ui.kit.dialog import Dialog, confirm
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.kit.widgets import Step, button, buttons, hint, label
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import key_label
from pgpgui.ui.views.pickers import KeyFinder
from pgpgui.ui.views.recipients import recipient_badge


class _GroupDialog(Dialog):
    def __init__(self, shell: Shell, parent: QWidget, name: str | None, more: Iterable[str]):
        super().__init__(parent, tr("New group") if name is None else tr("Group"), tr("Save"))
        self._shell, self._old_name = shell, name
        held = shell.listing.setting(GROUPS).get(name or "", [])
        self._members = list(dict.fromkeys([*held, *more]))
        self._name = self.row(tr("&Name:"), QLineEdit(name or ""))
        self._finder = self.row(tr("&Add a key:"), KeyFinder(shell, self._is_candidate))
        shell.divert_data(self._finder)
        self._list = self.row(tr("&Members:"), QListWidget())
        self._list.setMinimumHeight(160)
        self._list.setIconSize(QSize(16, 16))
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # The key's state is at the end.
        self._remove = button(Step(tr("Remove from the group"), self._remove_chosen, "close"))
        self.form.addRow(label(), self._remove)
        self._finder.picked.connect(lambda picked: self._add(picked.fingerprint))
        self._list.currentRowChanged.connect(lambda row: self._remove.setEnabled(row >= 0))
        self._fill()

    def _is_candidate(self, entry: Entry) -> bool:
        return entry.fingerprint not in self._members and not entry.mark(DISABLED)

    def _add(self, fingerprint: str) -> None:
        self._members.append(fingerprint)
        self._fill()

    def _remove_chosen(self) -> None:
        del self._members[self._list.currentRow()]
        self._fill()

    def _fill(self) -> None:
        self._list.clear()
        for row, fingerprint in enumerate(self._members):
            entry = self._shell.listing.entries.get(fingerprint)
            name, state = (
                key_label(entry) if entry else visible(fingerprint),
                recipient_badge(entry),
            )
            self._list.addItem(f"{isolated(name, always=self.isRightToLeft())} – {state.text}")
            self._list.item(row).setIcon(icon(state.icon))
        self._remove.setEnabled(False)

    def problem(self) -> str | None:
        if typed := self._finder.text().strip():
            return tr("“{text}” is not a member yet: pick a key for it, or clear it.", text=typed)
        others = (each for each in self._shell.listing.setting(GROUPS) if each != self._old_name)
        empty = None if self._members else tr("A group needs at least one key.")
        return group_name_problem(self._name.text(), others) or empty

    def save(self) -> None:
        shell, name, members, old = self._shell, self._name.text(), self._members, self._old_name
        text = tr("Saved the group “{name}”. It is offered when you choose recipients.")
        shell.run(
            "",
            lambda context: save_group(context, name, members, replacing=old),
            lambda _: shell.notify(fill(text, name=visible(name.strip()))),
            writes=True,
        )


def _edit(shell: Shell, parent: QWidget, name: str | None, more: Iterable[str] = ()) -> None:
    dialog = _GroupDialog(shell, parent, name, more)
    dialog.ask(dialog.save)


def add_to_group(shell: Shell, fingerprints: Sequence[str]) -> None:
    groups = shell.listing.setting(GROUPS)
    if not groups:
        _edit(shell, shell.window, None, fingerprints)
        return
    dialog = Dialog(shell.window, tr("Add to a group"), tr("Next"), width=420)
    options = [*((visible(name), name) for name in groups), (tr("A new group"), None)]
    choice = dialog.row(tr("&Group:"), Choice[str | None](options))
    dialog.ask(lambda: _edit(shell, shell.window, choice.value(), fingerprints))


class _GroupsDialog(Dialog):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.window, tr("Groups"), width=460)
        self._shell, self._list = shell, QListWidget()
        self._names: list[str] = []
        self._list.setAccessibleName(tr("Groups"))
        self._list.setMinimumHeight(200)
        self.body.addWidget(label(tr("A group adds all its keys as recipients in one click.")))
        self._none = hint(tr("You have no groups yet. Click New to make one."))
        self.body.addWidget(self._none)
        self.body.addWidget(self._list, 1)
        row = buttons([Step(tr("New…"), lambda: _edit(shell, self, None), "add")])
        self._for_one = [
            button(Step(tr("Edit…"), self._edit, "edit")),
            button(Step(tr("Delete…"), self._delete, "delete")),
        ]
        for each in self._for_one:
            row.addWidget(each)
        self.body.addLayout(row)
        self._list.itemDoubleClicked.connect(self._edit)
        shell.listing_changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        groups, row = self._shell.listing.setting(GROUPS), self._list.currentRow()
        self._names = list(groups)
        self._none.setVisible(not groups)
        self._list.clear()
        for name, members in groups.items():
            line = tr_count(
                "{name} ({count} key)", "{name} ({count} keys)", len(members), name=visible(name)
            )
            self._list.addItem(line)
        self._list.setCurrentRow(min(max(row, 0), len(groups) - 1))
        for each in self._for_one:
            each.setEnabled(bool(groups))

    def _edit(self) -> None:
        _edit(self._shell, self, self._names[self._list.currentRow()])

    def _delete(self) -> None:
        shell, name = self._shell, self._names[self._list.currentRow()]
        step = Step(
            tr("Delete"),
            lambda: shell.run("", lambda context: delete_group(context, name), writes=True),
        )
        title = tr("Delete the group “{name}”?", name=visible(name))
        confirm(self, title, tr("Its keys stay in the keyring."), step)


def manage_groups(shell: Shell) -> None:
    _GroupsDialog(shell).ask()
