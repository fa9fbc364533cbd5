"""Moving a key to a card: a backup, the copy and its test, and only then the removal."""

from functools import partial

from pgpgui.cards.state import State
from pgpgui.language import fill, listed, tr
from pgpgui.operations.cards import moving
from pgpgui.operations.cards.managing import Survey
from pgpgui.operations.cards.moving import Copied, Plan
from pgpgui.ui.features.cards.watching import Consent, Watching, slot_name
from pgpgui.ui.kit.dialog import message
from pgpgui.ui.kit.widgets import Notice, Step, Tone, heading, hint, label
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import fingerprint_end


def move_to_card(shell: Shell, fingerprint: str) -> None:
    def begin(plan: Plan) -> None:
        if plan.is_backed_up:
            _CopyDialog(shell, plan).ask()
            return
        text = tr(
            "A card never gives its keys out again. If it is lost or breaks, only a backup opens "
            "what was encrypted to you, so that comes first."
        )
        again = partial(move_to_card, shell, fingerprint)
        entry = shell.listing.entries[fingerprint]
        dialog = message(shell.window, Tone.INFO, tr("Step 1 of 3: back up"), text, tr("Back up…"))
        dialog.ask(lambda: shell.handlers.back_up_keys([entry], again))

    shell.run("", partial(moving.plan_move, fingerprint=fingerprint), begin)


class _CopyDialog(Watching):
    def __init__(self, shell: Shell, plan: Plan, earlier: tuple[Copied, ...] = ()) -> None:
        super().__init__(shell, tr("Move to a card"), tr("Copy to the card"))
        self._plan, self._earlier = plan, earlier
        self._card: State | None = None
        self._consent: Consent | None = None
        self.ok.setEnabled(False)
        self.body.insertWidget(0, heading(tr("Step 2 of 3: copy and test"), 1.1))
        self.body.insertWidget(1, label(plan.name))
        if earlier:
            self.rejected.connect(lambda: _offer_removal(shell, earlier, []))
        self.look()

    def show_cards(self, found: Survey) -> bool:
        filled = {each.card.aid for each in self._earlier}
        card = self._card = self.chosen([each for each in found.cards if each.aid not in filled])
        self.ok.setEnabled(card is not None)
        if card is None:
            if found.cards:
                self.content.addWidget(label(tr("This card has the key. Take the card out.")))
            return False
        self.content.addWidget(heading(card.label))
        for slot, key in self._plan.slots.items():
            which = f"{key.material.name}, {fingerprint_end(key.hex)}"
            self.content.addWidget(label(tr("{slot}: {key}", slot=slot_name(slot), key=which)))
        lost = [
            slot
            for slot, key in self._plan.slots.items()
            if card.slots[slot].is_used and card.slots[slot].fingerprint != key.hex
        ]
        self._consent = Consent(self.shell, found, card, lost) if lost else None
        if self._consent:
            self.content.addWidget(self._consent)
        text = tr(
            "You will need the key's passphrase, and the card's PIN and admin PIN. On a new card "
            "those are 123456 and 12345678. Nothing is removed from this computer yet."
        )
        self.content.addWidget(hint(text))
        return True

    def accept(self) -> None:
        problem = self._consent.problem if self._consent else None
        self.show_problem(problem)
        if self._card and not problem:
            self.work(partial(moving.copy_to_card, plan=self._plan, seen=self._card), self._copied)

    def _copied(self, copied: Copied) -> None:
        super().accept()
        _offer_removal(self.shell, (*self._earlier, copied), self.warnings)


def _offer_removal(shell: Shell, copies: tuple[Copied, ...], warnings: list[str]) -> None:
    plan = copies[-1].plan
    text = tr(
        "The key works on {cards}: each part was tested by a real signature or decryption.\n\n"
        "While the secret is also on this computer, pgpgui uses that and not the card. If you "
        "remove it, only the card and your backup have it. Fill any spare card first.",
        cards=listed(each.card.label for each in copies),
    )
    title = tr("Step 3 of 3: remove the secret from this computer?")
    dialog = message(shell.window, Tone.GOOD, title, text, tr("Remove the secret"))
    if plan.staying:
        names = listed(fingerprint_end(key.public.hex) for key in plan.staying)
        staying = tr("The card has no slot left for these parts, so they stay here: {keys}.")
        dialog.body.addWidget(Notice(Tone.INFO, fill(staying, keys=names)))
    for warning in warnings:
        dialog.body.addWidget(Notice(Tone.WARNING, warning))
    dialog.add_step(Step(tr("Another card…"), lambda: _CopyDialog(shell, plan, copies).ask()))
    dialog.cancel.setText(tr("Keep it here"))
    dialog.cancel.setDefault(True)

    def removed(_: None) -> None:
        text = tr("Your key is on the card. Keep your backup: later ones will lack these secrets.")
        shell.notify(text, [Step(tr("Smart cards…"), shell.actions["cards"].trigger, "card")])

    remove = partial(moving.remove_from_computer, copied=copies[0])
    dialog.ask(lambda: shell.run(tr("Removing the secret"), remove, removed, writes=True))
