"""A card, with nobody there to ask."""

from collections.abc import Sequence

from pgpgui.cards.errors import CardError
from pgpgui.cards.requests import PinWanted, Waiting
from pgpgui.cli.sop.command import warn
from pgpgui.language import fill, tr
from pgpgui.openpgp.errors import KeyLocked


class Unattended:
    """A `Holder` that sends the one password that was given, once, and never as the last try."""

    def __init__(self, passwords: Sequence[str]) -> None:
        self._passwords = passwords

    def pin(self, wanted: PinWanted) -> str:
        if wanted.problem:
            raise KeyLocked(f"{wanted.problem} {wanted.tries_left}")
        if len(self._passwords) != 1:
            text = tr("The card {card} needs its PIN, in one --with-key-password.")
            raise KeyLocked(fill(text, card=wanted.card))
        if wanted.tries == 1:
            text = tr("The card {card} has one try left, so no PIN was sent. Use the window.")
            raise KeyLocked(fill(text, card=wanted.card))
        return self._passwords[0]

    def judged(self, wanted: PinWanted, text: str, *, is_right: bool) -> None:
        """Nothing outlasts the command."""

    def wait(self, waiting: Waiting | None) -> None:
        if waiting and waiting.obstacle:
            raise CardError(f"{waiting.lead} {waiting.obstacle}")
        if waiting:
            warn([waiting.lead])
