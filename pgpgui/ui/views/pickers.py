"""Choosing keys: one of the user's own to sign with, or any by typing."""

from collections.abc import Callable
from itertools import islice

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCompleter, QLineEdit

from pgpgui.language import listed, tr
from pgpgui.openpgp.cert.states import Status
from pgpgui.operations.keys.listing import Entry, Listing
from pgpgui.operations.messages.encrypting import Addressee
from pgpgui.store.catalogue import matching
from pgpgui.ui.kit import words
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.resources import icon
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import key_label

_OFFERED = 40


def signer_choice(listing: Listing) -> Choice[str]:
    """Of fingerprints. It is empty where the user has no key that signs."""
    return Choice((key_label(entry, short=True), entry.fingerprint) for entry in listing.signers)


class KeyFinder(QLineEdit):
    """Completes names, addresses and fingerprints among the keys for which `fits` holds."""

    picked = Signal(object)  # An `Addressee`.

    def __init__(
        self,
        shell: Shell,
        fits: Callable[[Entry], bool],
        remark: Callable[[Entry], str] = lambda _: "",
    ) -> None:
        super().__init__()
        self._shell, self._fits, self._remark = shell, fits, remark
        self.matches: list[Addressee] = []
        self._model = QStandardItemModel(self)
        self._completer = QCompleter(self._model, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(self)
        activated = self._completer.activated[QModelIndex]  # type: ignore[index]  # An overload.
        activated.connect(lambda index: self._pick(index.row()))
        if popup := self._completer.popup():
            popup.setAccessibleName(tr("Matching keys"))
        self.setPlaceholderText(tr("Type a name, an e-mail address or a fingerprint"))
        self.textEdited.connect(self.suggest)

    def _contenders(self) -> list[Entry]:
        """Keys that nothing confirms rank by name, so only the first of those are decoded."""
        listing, query = self._shell.listing, self.text()
        ahead = {each.search_text: each for each in (*listing.own, *listing.vouched_for)}
        first = (ahead[text] for text in matching(list(ahead), query))
        rest = (each for each in listing.search(query) if each.search_text not in ahead)
        return [*filter(self._fits, first), *islice(filter(self._fits, rest), _OFFERED)]

    def suggest(self) -> None:
        typed = self.text().casefold().split()
        found = self._contenders() if typed else ()
        pairs = [(entry, _matching_user_id(entry, typed)) for entry in found]
        pairs.sort(key=_best_confirmed_then_by_name)
        self.matches = [Addressee(entry.fingerprint, name) for entry, name in pairs[:_OFFERED]]
        self._model.clear()
        for entry, name in pairs[:_OFFERED]:
            state = words.validity_badge(entry.validity(name))
            if entry.summary.legacy_standing.status != Status.VALID:
                state = words.status_badge(entry.status)
            text = f"{key_label(entry, name)} – {state.text}"
            if remark := self._remark(entry):
                state, text = words.Badge("warning", remark), listed((text, remark))
            self._model.appendRow(QStandardItem(icon(state.icon), text))
        if self.matches and self.isVisible():
            self._completer.complete()
        elif popup := self._completer.popup():
            popup.hide()

    def _pick(self, row: int) -> None:
        chosen = self.matches[row]
        self.clear()
        self.suggest()
        self.picked.emit(chosen)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self._completer.popup()
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or not self.text():
            super().keyPressEvent(event)
        elif popup and popup.isVisible() and popup.currentIndex().isValid():
            self._pick(popup.currentIndex().row())
        elif len(self.matches) == 1:  # Among several, only the user can say which is meant.
            self._pick(0)


def _best_confirmed_then_by_name(match: tuple[Entry, str | None]) -> tuple[int, str]:
    entry, user_id = match
    return -entry.validity(user_id).rank, entry.user_id.casefold()


def _matching_user_id(entry: Entry, typed: list[str]) -> str | None:
    live = (each.text for each in entry.summary.user_ids if each.status == Status.VALID)
    return next((text for text in live if all(word in text.casefold() for word in typed)), None)
