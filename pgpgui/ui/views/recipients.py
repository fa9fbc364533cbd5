"""Choosing whom to encrypt to."""

from collections.abc import Iterable, Iterator
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from pgpgui.language import tr, tr_as
from pgpgui.openpgp.cert.states import Status
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.messages.encrypting import Addressee
from pgpgui.store.fields import DISABLED, GROUPS, RECENT_RECIPIENTS
from pgpgui.ui.kit import widgets, words
from pgpgui.ui.kit.widgets import Notice, Step, Tone, clear, column, literal, shortened
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import key_label
from pgpgui.ui.views.namesakes import namesake_warning
from pgpgui.ui.views.pickers import KeyFinder

_SHORTCUTS = 6


def recipient_badge(entry: Entry | None, user_id: str | None = None) -> Badge:
    if entry is None:
        return Badge("bad", tr("Not in the keyring"))
    if entry.mark(DISABLED):
        return Badge("disabled", tr("Disabled"))
    if entry.standing.can_encrypt:
        return words.validity_badge(entry.validity(user_id))
    if entry.summary.legacy_standing.can_encrypt:
        return Badge("warning", tr_as("a key that only the legacy mode accepts", "Legacy only"))
    if entry.status == Status.VALID:
        return Badge("bad", tr("Cannot encrypt"))
    return words.status_badge(entry.status)


class RecipientPicker(QWidget):
    changed = Signal()

    def __init__(self, shell: Shell, preset: Iterable[Addressee] = ()) -> None:
        super().__init__()
        self._shell = shell
        self._chosen = {each.fingerprint: each for each in preset}
        self.finder = KeyFinder(shell, self._is_candidate, self._remark)
        shell.divert_data(self.finder)
        self.finder.setAccessibleName(tr("Add a recipient"))
        self._rows, self._offers = column(), column()
        self._rows.setSpacing(2)
        layout = column(self)
        layout.addWidget(self.finder)
        layout.addLayout(self._offers)
        layout.addLayout(self._rows)
        self.setFocusProxy(self.finder)
        self.finder.picked.connect(self.add)
        self.finder.textEdited.connect(self._fill_offers)
        shell.listing_changed.connect(self._relist)
        self._fill()

    @property
    def chosen(self) -> tuple[Addressee, ...]:
        return tuple(self._chosen.values())

    def _is_candidate(self, entry: Entry) -> bool:
        return entry.fingerprint not in self._chosen and not entry.mark(DISABLED)

    def _remark(self, entry: Entry) -> str:
        other = self._shell.listing.namesakes.get(entry.fingerprint)
        return tr("second key for this address") if other and other.came_first else ""

    def add(self, *addressees: Addressee) -> None:
        self._chosen.update((each.fingerprint, each) for each in addressees)
        self._fill()

    def _remove(self, fingerprint: str) -> None:
        del self._chosen[fingerprint]
        self.finder.setFocus()  # The pressed button is about to go.
        self._fill()

    def _relist(self) -> None:
        self.finder.suggest()
        self._fill()

    def _fill(self) -> None:
        clear(self._rows)
        for each in self._chosen.values():
            entry = self._shell.listing.entries.get(each.fingerprint)
            state = recipient_badge(entry, each.user_id)
            name = key_label(entry, each.user_id) if entry else each.fingerprint
            run = partial(self._remove, each.fingerprint)
            remove = Step(tr("Remove {name}", name=name), run, "close")
            row = QHBoxLayout()
            row.addWidget(widgets.label(name), 1)
            row.addWidget(widgets.picture(state.icon))
            row.addWidget(widgets.label(state.text, wrap=False))
            row.addWidget(widgets.icon_button(remove))
            self._rows.addLayout(row)
            if warning := namesake_warning(self._shell.listing, each.fingerprint):
                self._rows.addWidget(Notice(Tone.WARNING, warning))
        self._fill_offers()
        self.changed.emit()

    def _fill_offers(self) -> None:
        clear(self._offers)
        typed, steps = self.finder.text().strip(), list(self._shortcuts())
        if typed and not self.finder.matches and not steps:
            steps = [step for offer in self._shell.hooks.unknown_recipient for step in offer(typed)]
            self._offers.addWidget(Notice(Tone.INFO, tr("No key here matches."), steps))
        elif steps:
            self._offers.addLayout(widgets.buttons(steps))

    def _shortcuts(self) -> Iterator[Step]:
        """Recent recipients, and the groups whose name fits what is typed."""
        listing, typed = self._shell.listing, self.finder.text().strip().casefold()
        recent = (listing.entries.get(each) for each in listing.setting(RECENT_RECIPIENTS))
        usable = [e for e in recent if e and e.is_usable and e.fingerprint not in self._chosen]
        for entry in [] if typed else usable[:_SHORTCUTS]:
            text = literal(shortened(entry.name or entry.label, 24))
            yield Step(text, partial(self.add, Addressee(entry.fingerprint)), "add")
        groups = listing.setting(GROUPS)
        for name in [name for name in groups if typed in name.casefold()][:_SHORTCUTS]:
            members = groups[name]
            if not self._chosen.keys() >= set(members):
                yield Step(literal(shortened(name, 24)), partial(self._add_group, members), "group")

    def _add_group(self, members: list[str]) -> None:
        self.finder.clear()
        self.finder.suggest()
        self.add(*map(Addressee, members))

    def problem(self) -> str | None:
        if typed := self.finder.text().strip():
            return tr(
                "“{typed}” is not a recipient yet: pick a key for it, or clear it.", typed=typed
            )
        for each in self.chosen:
            entry = self._shell.listing.entries.get(each.fingerprint)
            if entry and entry.mark(DISABLED):
                return tr(
                    "The key of {name} is disabled; enable it, or remove it.", name=entry.label
                )
        return None
