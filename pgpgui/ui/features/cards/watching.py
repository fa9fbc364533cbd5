"""A dialog that shows the inserted cards, and waits for one if there is none."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QProgressBar

from pgpgui.cards.errors import Busy, NoCard
from pgpgui.cards.state import Slot, State
from pgpgui.language import tr, tr_as
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.text import readable, visible
from pgpgui.operations.cards.managing import Survey, survey
from pgpgui.operations.context import Context
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.widgets import Notice, Step, Tone, clear, column, hint, label
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import name_over_fingerprint

T = TypeVar("T")

_POLL_MILLISECONDS = 1000


def slot_name(slot: Slot) -> str:
    return {
        Slot.SIGNATURE: tr_as("use of a key", "Signing"),
        Slot.DECRYPTION: tr("Decryption"),
        Slot.AUTHENTICATION: tr("Authentication"),
    }[slot]


def key_in(shell: Shell, found: Survey, card: State, slot: Slot) -> str:
    """Whose it is, and its fingerprint."""
    fingerprint = card.slots[slot].fingerprint
    if not fingerprint:
        return (
            tr("A key with no fingerprint")
            if card.slots[slot].is_used
            else tr_as("a slot of a card", "Empty")
        )
    entry = shell.listing.entries.get(found.owners.get(fingerprint, ""))
    owner = entry.label if entry else tr("A key that is not in your keyring")
    return name_over_fingerprint(owner, fingerprint)


class Consent(Notice):
    """Names each key that would be destroyed."""

    def __init__(self, shell: Shell, found: Survey, card: State, slots: Iterable[Slot]) -> None:
        super().__init__(Tone.BAD, tr("These keys on the card will be destroyed:"), bold=True)
        for slot in slots:
            text = tr("{slot}: {key}", slot=slot_name(slot), key=key_in(shell, found, card, slot))
            self.body.addWidget(label(text))
        loss = tr("Without a backup or a spare card, what was encrypted to them is lost for good.")
        self.body.addWidget(label(loss))
        self.box = QCheckBox(tr("&Destroy these keys"))
        self.body.addWidget(self.box)

    @property
    def problem(self) -> str | None:
        return None if self.box.isChecked() else tr("Tick “Destroy these keys” to go on.")


class Watching(Dialog):
    """A subclass fills `content` in `show_cards`."""

    def __init__(self, shell: Shell, title: str, accept: str = "") -> None:
        super().__init__(shell.window, title, accept, width=640)
        self.shell, self.content, self._notices = shell, column(), column()
        self.content.setSpacing(10)
        self._bar = QProgressBar(maximum=0)
        self._bar.setAccessibleName(tr("Progress"))
        self._bar.hide()
        for layout in (self._notices, self.content):
            self.body.addLayout(layout)
        self.body.addStretch()
        self.body.addWidget(self._bar)
        self._shown: str | None = None
        self._aid = b""
        self.warnings: list[str] = []  # Of the last `work`.
        self._timer = QTimer(self, singleShot=True, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._look)
        self.add_step(Step(tr("Look again"), self.look, "refresh"), closes=False)

    def show_cards(self, found: Survey) -> bool:
        """False if none is of use, so that the dialog goes on looking."""
        raise NotImplementedError

    def chosen(self, cards: list[State]) -> State | None:
        """Among several, the user picks one."""
        if len(cards) < 2:
            return next(iter(cards), None)
        choice = Choice((each.label, each.aid) for each in cards)
        choice.setAccessibleName(tr("Card"))
        choice.choose(self._aid)

        def pick() -> None:
            self._aid = choice.value()
            self.look()

        choice.currentIndexChanged.connect(pick)
        self.content.addWidget(choice)
        return cards[choice.currentIndex()]

    def look(self) -> None:
        self._shown = None
        self._look()

    def _look(self) -> None:
        self.shell.run("", survey, self._take, owner=self)

    def _take(self, found: Survey) -> None:
        seen = repr(found)  # Errors do not compare.
        if self._bar.isVisible():
            return
        if seen != self._shown:
            self._shown = seen
            clear(self.content)
            if self.show_cards(found):
                self._timer.stop()
                return
            self._show_readers(found)
        self._timer.start()

    def _show_readers(self, found: Survey) -> None:
        release = Step(tr("Release it from GnuPG"), self.shell.release_card)
        for reader, error in found.readers.items():
            if isinstance(error, PgpError) and not isinstance(error, NoCard):
                steps = [release] if isinstance(error, Busy) else []
                self.content.addWidget(Notice(Tone.WARNING, str(error), steps))
            if reader:
                self.content.addWidget(hint(tr("Reader: {name}", name=visible(reader))))
        if not found.readers:  # With a driver of its own, scdaemon hides the whole reader.
            text = tr("No reader was found. If one is plugged in, GnuPG may be holding it.")
            self.content.addWidget(Notice(Tone.INFO, text, [release]))
        self.content.addWidget(label(tr("Insert a card. It will appear here by itself.")))

    def tell(self, tone: Tone, text: str) -> None:
        self._notices.addWidget(Notice(tone, text))

    def work(self, work: Callable[[Context], T], done: Callable[[T], object]) -> None:
        """The dialog stays, says what went wrong, and takes no other order meanwhile."""
        warnings: list[str] = []

        def finished() -> None:
            self._set_busy(False)
            self.warnings = list(dict.fromkeys(warnings))
            for text in self.warnings:
                self.tell(Tone.WARNING, text)

        def failed(error: PgpError) -> None:
            self.tell(Tone.BAD, readable(error))

        def perform(context: Context) -> T:
            return work(replace(context, on_warning=warnings.append))

        clear(self._notices)
        self._timer.stop()
        self._set_busy(True)
        self.shell.run("", perform, done, writes=True, owner=self, failed=failed, finished=finished)

    def _set_busy(self, is_busy: bool) -> None:
        self._bar.setVisible(is_busy)
        for widget in self.findChildren(QAbstractButton):
            if widget.window() is self:
                widget.setDisabled(is_busy)
        if not is_busy:
            self.look()  # Even a failure may have used a try, or changed a slot.

    def reject(self) -> None:
        if not self._bar.isVisible():  # A card cannot be stopped halfway.
            super().reject()
