"""What a card asks of its holder, in the words that the window and the commands share."""

from dataclasses import dataclass

from pgpgui.cards.errors import Busy, CardError
from pgpgui.cards.pins import Pin
from pgpgui.language import fill, tr, tr_count


@dataclass(frozen=True)
class PinWanted:
    pin: Pin
    aid: bytes
    card: str  # Its maker and serial number.
    key_name: str
    tries: int
    problem: str = ""  # With the answer before this one.

    @property
    def lead(self) -> str:
        text = {
            Pin.USER: tr("Enter the PIN of the card {card}."),
            Pin.ADMIN: tr("Enter the admin PIN of the card {card}."),
            Pin.RESET_CODE: tr("Enter the reset code of the card {card}."),
        }[self.pin]
        return fill(text, card=self.card)

    @property
    def tries_left(self) -> str:
        """With what follows the last, once it has come to that."""
        if self.tries > 1:
            return tr_count("{count} try is left.", "{count} tries are left.", self.tries)
        return {
            Pin.USER: tr(
                "This is the last try. If it is wrong, the PIN is blocked until you give the "
                "admin PIN or the reset code."
            ),
            Pin.ADMIN: tr(
                "This is the last try. If it is wrong, the card's settings and keys can never be "
                "changed again, unless you erase it."
            ),
            Pin.RESET_CODE: tr("This is the last try. If it is wrong, the reset code is blocked."),
        }[self.pin]


@dataclass(frozen=True)
class Waiting:
    key_name: str  # Empty where a certain card is wanted, whatever keys it has.
    obstacle: CardError | None  # None where the card is there, and wants a touch.

    @property
    def lead(self) -> str:
        if self.obstacle is None:
            return tr("Touch your card.")
        if isinstance(self.obstacle, Busy):
            return tr("Your card cannot be reached.")
        if self.key_name:
            return tr("Insert your card with the key of {name}.", name=self.key_name)
        return tr("Insert your card again.")


def explanation(pin: Pin) -> str:
    return {
        Pin.USER: tr(
            "The PIN is for daily use: it lets the card sign and decrypt. It is not the "
            "passphrase of your key, and not the admin PIN."
        ),
        Pin.ADMIN: tr(
            "The admin PIN is for changing the card: it puts keys there, and unblocks the PIN. "
            "It is not the PIN that you sign with."
        ),
        Pin.RESET_CODE: tr(
            "The reset code unblocks the PIN, and can do nothing else. A card has none until you "
            "set one."
        ),
    }[pin]


def blocked(pin: Pin) -> str:
    return {
        Pin.USER: tr(
            "The card's PIN is blocked. Unblock it under Smart cards, with the admin PIN or the "
            "reset code."
        ),
        Pin.ADMIN: tr(
            "The card's admin PIN is blocked. Only a factory reset, which erases its keys, "
            "brings it back."
        ),
        Pin.RESET_CODE: tr("The card has no reset code, or it is blocked."),
    }[pin]
