"""Making a key on a card."""

from functools import partial

from PySide6.QtWidgets import QLineEdit

from pgpgui.cards.kinds import FOR_NEW_KEYS
from pgpgui.cards.state import State
from pgpgui.language import tr
from pgpgui.operations.cards.generating import SLOTS, NewCardKey, generate_on_card
from pgpgui.operations.cards.managing import Survey
from pgpgui.operations.keys.creating import user_id_problem
from pgpgui.ui.features.cards.watching import Consent, Watching
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import Choice, ExpiryField
from pgpgui.ui.kit.widgets import Notice, Tone, left_to_right


class NewKeyDialog(Dialog):
    def __init__(self, view: Watching, found: Survey, card: State) -> None:
        super().__init__(view, tr("Make a key on the card"), tr("Create"))
        self._view, self._card = view, card
        warning = tr(
            "No backup of this key is possible. If the card is lost or breaks, all that was "
            "encrypted to it is lost too. It is safer to make a key here and move it to the card."
        )
        self.body.addWidget(Notice(Tone.WARNING, warning))
        self._name = self.row(tr("&Name:"), QLineEdit(card.name))
        self._email = self.row(tr("&E-mail:"), left_to_right(QLineEdit()))
        self._expiry = self.row(tr("E&xpires:"), ExpiryField())
        self._family = self.row(tr("&Kind:"), Choice((name, name) for name in FOR_NEW_KEYS))
        used = [slot for slot in SLOTS if card.slots[slot].is_used]
        self._consent = Consent(view.shell, found, card, used) if used else None
        if self._consent:
            self.body.addWidget(self._consent)
        self.accepted.connect(self._create)

    def problem(self) -> str | None:
        problem = user_id_problem(self._name.text(), self._email.text())
        return problem or (self._consent.problem if self._consent else None)

    def _create(self) -> None:
        view = self._view
        request = NewCardKey(
            self._name.text(), self._email.text(), self._expiry.value(), self._family.value()
        )

        def done(fingerprint: str) -> None:
            view.shell.select(fingerprint)
            text = tr(
                "Your key is ready. Export its public key and keep that: without it, the card is "
                "of no use on another computer."
            )
            view.tell(Tone.GOOD, text)

        view.work(partial(generate_on_card, seen=self._card, request=request), done)
