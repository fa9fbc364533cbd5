"""The dialogs that change a card's PINs and settings, or erase it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QLineEdit

from pgpgui.cards.pins import Pin
from pgpgui.cards.requests import explanation
from pgpgui.cards.state import Slot, State
from pgpgui.language import fill, tr
from pgpgui.operations.cards import managing
from pgpgui.operations.cards.managing import CardSettings, Survey
from pgpgui.operations.context import Context
from pgpgui.ui.features.cards.watching import Consent, Watching
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import Choice, SecretEdit
from pgpgui.ui.kit.widgets import Tone, heading, hint, label, left_to_right


def _run(view: Watching, work: Callable[[Context], None], sentence: str) -> None:
    view.work(work, lambda _: view.tell(Tone.GOOD, sentence))


class _NewPinDialog(Dialog):
    def __init__(self, view: Watching, card: State, pin: Pin, title: str) -> None:
        super().__init__(view, title, tr("Continue"), width=500)
        self._card, self._pin = card, pin
        names = {
            Pin.USER: tr("&New PIN:"),
            Pin.ADMIN: tr("&New admin PIN:"),
            Pin.RESET_CODE: tr("&New reset code:"),
        }
        self.body.addWidget(label(explanation(pin)))
        self.new = self.row(names[pin], SecretEdit())
        self._again = self.row(tr("&Repeat:"), SecretEdit())
        advice = tr("It may hold letters too. The least number of characters is {size}.")
        self.row("", hint(fill(advice, size=pin.shortest)))

    def problem(self) -> str | None:
        if self.new.text() != self._again.text():
            return tr("The two entries differ.")
        return managing.new_pin_problem(self._card, self._pin, self.new.text())


def change_pin(view: Watching, card: State, pin: Pin) -> None:
    title, done = {
        Pin.USER: (tr("Change the PIN"), tr("The PIN was changed.")),
        Pin.ADMIN: (tr("Change the admin PIN"), tr("The admin PIN was changed.")),
        Pin.RESET_CODE: (tr("Set a reset code"), tr("The reset code was set.")),
    }[pin]
    dialog = _NewPinDialog(view, card, pin, title)

    def accepted() -> None:
        _run(view, partial(managing.change_pin, seen=card, pin=pin, new=dialog.new.text()), done)

    dialog.ask(accepted)


def unblock(view: Watching, card: State) -> None:
    dialog = _NewPinDialog(view, card, Pin.USER, tr("Unblock the PIN"))
    ways = (tr("The admin PIN"), Pin.ADMIN), (tr("The reset code"), Pin.RESET_CODE)
    way = dialog.row(tr("&Unblock with:"), Choice(ways))

    def accepted() -> None:
        work = partial(managing.unblock_pin, seen=card, by=way.value(), new=dialog.new.text())
        _run(view, work, tr("The card has its new PIN."))

    dialog.ask(accepted)


class _SettingsDialog(Dialog):
    def __init__(self, view: Watching, card: State) -> None:
        super().__init__(view, tr("Name, URL and touch"), tr("Save"), width=500)
        self._name = self.row(tr("&Name:"), QLineEdit(card.name))
        self._url = self.row(tr("&URL:"), left_to_right(QLineEdit(card.url)))
        self.row("", hint(tr("Where another computer can fetch your public key.")))
        self._touch = {}
        texts = {
            Slot.SIGNATURE: tr("Signing needs a touch"),
            Slot.DECRYPTION: tr("Decryption needs a touch"),
            Slot.AUTHENTICATION: tr("Authentication needs a touch"),
        }
        for slot, held in card.slots.items():
            if held.touch:
                box = QCheckBox(texts[slot])
                box.setChecked(held.needs_touch)
                box.setDisabled(held.is_touch_fixed)
                self._touch[slot] = self.row("", box)

    def settings(self) -> CardSettings:
        touch = {slot: box.isChecked() for slot, box in self._touch.items()}
        return CardSettings(self._name.text().strip(), self._url.text().strip(), touch)

    def problem(self) -> str | None:
        return self.settings().problem


def change_settings(view: Watching, card: State) -> None:
    dialog = _SettingsDialog(view, card)

    def accepted() -> None:
        work = partial(managing.change_settings, seen=card, settings=dialog.settings())
        _run(view, work, tr("The card's settings were saved."))

    dialog.ask(accepted)


class _ResetDialog(Dialog):
    def __init__(self, view: Watching, card: State, found: Survey) -> None:
        super().__init__(view, tr("Factory reset"), tr("Erase the card"))
        self.body.addWidget(heading(tr("Erase the card {card}?", card=card.label), 1.1))
        text = tr(
            "All its OpenPGP keys and settings go, and its PINs become those from the factory. "
            "This cannot be undone."
        )
        self.body.addWidget(label(text))
        used = [slot for slot, held in card.slots.items() if held.is_used]
        self._consent = Consent(view.shell, found, card, used) if used else None
        if self._consent:
            self.body.addWidget(self._consent)
        self.cancel.setDefault(True)

    def problem(self) -> str | None:
        return self._consent.problem if self._consent else None


def factory_reset(view: Watching, card: State, found: Survey) -> None:
    work = partial(managing.factory_reset, seen=card)
    _ResetDialog(view, card, found).ask(lambda: _run(view, work, tr("The card was erased.")))
