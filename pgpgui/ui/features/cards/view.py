"""Readers, cards and their slots, with all that can be done to a card."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QWidget

from pgpgui.cards.pins import Pin
from pgpgui.cards.state import Slot, State
from pgpgui.language import fill, tr, tr_as
from pgpgui.openpgp.text import visible
from pgpgui.operations.card_stubs import add_stubs
from pgpgui.operations.cards.managing import Survey
from pgpgui.operations.context import Context
from pgpgui.ui.features.cards import changes
from pgpgui.ui.features.cards.generating import NewKeyDialog
from pgpgui.ui.features.cards.watching import Watching, key_in, slot_name
from pgpgui.ui.kit.layouts import FormLayout
from pgpgui.ui.kit.widgets import Notice, Step, Tone, buttons, heading, hint, label
from pgpgui.ui.shell.shell import Shell


class CardsDialog(Watching):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Smart cards"))
        shell.listing_changed.connect(self.look)  # A key that the card lacked may have come.
        self.look()

    def show_cards(self, found: Survey) -> bool:
        if (card := self.chosen(found.cards)) is None:
            return False
        if found.lacks_stubs:
            self.shell.run("", partial(_add_stubs, cards=found.cards), writes=True)
        self.content.addWidget(self._facts(found, card))
        if lacking := [each for each in card.fingerprints if each not in found.owners]:
            self.content.addWidget(self._lacking(card, lacking[0]))
        if not card.fingerprints:
            text = tr(
                "A new card has the PIN 123456 and the admin PIN 12345678. Everyone knows them, so "
                "change both. To put your key on it, choose Key → Move to a card."
            )
            self.content.addWidget(Notice(Tone.WARNING, text))
        self.content.addLayout(buttons(self._steps(found, card)))
        return True

    def _facts(self, found: Survey, card: State) -> QWidget:
        tries = tr(
            "PIN: {pin}. Admin PIN: {admin}. Reset code: {code}.",
            pin=card.tries[Pin.USER] or tr_as("a PIN", "blocked"),
            admin=card.tries[Pin.ADMIN] or tr_as("a PIN", "blocked"),
            code=card.tries[Pin.RESET_CODE] or tr("not set, or blocked"),
        )
        rows = [
            (tr("Reader"), visible(card.reader)),
            (tr("Version"), card.version),
            (tr("Name"), visible(card.name)),
            (tr("Key's URL"), visible(card.url)),
            (tr("Tries left"), tries),
            (tr("Signatures made"), str(card.signatures)),
            *((slot_name(slot), self._slot(found, card, slot)) for slot in Slot),
        ]
        made = QWidget()
        form = FormLayout(made)
        form.setContentsMargins(0, 0, 0, 0)
        form.setHorizontalSpacing(14)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow(heading(card.label, 1.2))
        for name, value in rows:
            if value:
                caption = hint(name)
                caption.setWordWrap(False)
                caption.setAlignment(Qt.AlignmentFlag.AlignTop)
                form.addRow(caption, label(value, selectable=True))
        return made

    def _slot(self, found: Survey, card: State, slot: Slot) -> str:
        held, lines = card.slots[slot], [key_in(self.shell, found, card, slot)]
        kind = held.kind.name if held.kind else tr("Unknown kind")
        if held.is_used and held.touch:
            with_touch, without = tr("{kind}; needs a touch"), tr("{kind}; needs no touch")
            lines.append(fill(with_touch if held.needs_touch else without, kind=kind))
        elif held.is_used:
            lines.append(kind)
        return "\n".join(lines)

    def _lacking(self, card: State, fingerprint: str) -> Notice:
        shell = self.shell
        look_up = partial(shell.handlers.look_up, fingerprint, card.url)
        steps = [
            Step(tr("Import a file…"), shell.actions["import"].trigger, "import"),
            Step(tr("Look up online"), look_up, "network"),
        ]
        text = tr("A card holds only secrets. To use it here, bring its public key.")
        return Notice(Tone.INFO, text, steps)

    def _steps(self, found: Survey, card: State) -> list[Step]:
        def step(text: str, run: Callable[..., object], *more: object) -> Step:
            return Step(text, partial(run, self, card, *more))

        return [
            step(tr("Change PIN…"), changes.change_pin, Pin.USER),
            step(tr("Change admin PIN…"), changes.change_pin, Pin.ADMIN),
            step(tr("Unblock PIN…"), changes.unblock),
            step(tr("Set reset code…"), changes.change_pin, Pin.RESET_CODE),
            step(tr("Name, URL and touch…"), changes.change_settings),
            Step(tr("Make a key on it…"), lambda: NewKeyDialog(self, found, card).ask()),
            step(tr("Factory reset…"), changes.factory_reset, found),
        ]


def _add_stubs(context: Context, cards: list[State]) -> None:
    for card in cards:
        add_stubs(context, card)
