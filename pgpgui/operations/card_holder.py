"""Asking the user for a card and its PINs."""

from pgpgui.cards.errors import CardError
from pgpgui.cards.pins import FACTORY, Pin
from pgpgui.cards.requests import PinWanted, Waiting
from pgpgui.language import fill, tr
from pgpgui.operations.context import Context, Declined, Need, Question
from pgpgui.store.fields import PASSPHRASE_MINUTES


def _entry(aid: bytes) -> str:
    """In the memory of passphrases, under a name that no key has."""
    return f"PIN of {aid.hex()}"  # In English: a name to look it up by.


def forget_pin(context: Context, aid: bytes) -> None:
    context.memory.forget(_entry(aid))


def release_from_gnupg(_context: Context) -> None:
    """GnuPG starts scdaemon again when it next needs the card."""
    from pgpgui.exchange.gnupg.program import stop_scdaemon

    if not stop_scdaemon():
        raise CardError(tr("GnuPG was not found on this computer."))


class User:
    """A `Holder` for one operation. Who has declined once is not asked again."""

    def __init__(self, context: Context, need: Need, *, warns: bool = True) -> None:
        self._context, self._need, self._warns = context, need, warns
        self._declined: dict[object, Declined] = {}
        self._remember_for = 0  # Seconds, if the card accepts what was just typed.
        self._was_typed = False

    def pin(self, wanted: PinWanted) -> str:
        context, may_remember = self._context, wanted.pin is Pin.USER and bool(wanted.key_name)
        self._remember_for, self._was_typed = 0, False
        remembered = context.memory.recall(_entry(wanted.aid))
        if may_remember and remembered and wanted.tries > 2 and not wanted.problem:
            return remembered[0]
        with context.keyring.reading() as store:
            minutes = store.setting(PASSPHRASE_MINUTES) if may_remember else 0
        if wanted.aid not in self._declined:
            name, is_retry = wanted.key_name or wanted.card, bool(wanted.problem)
            answer = context.ask(
                Question(name, is_retry=is_retry, minutes=minutes, need=self._need, pin=wanted)
            )
            context.check()
            if answer:
                self._remember_for, self._was_typed = 60 * minutes * answer.remember, True
                return answer.passphrase
        sentence = tr("The card {card} needs its PIN.", card=wanted.card)
        raise self._declined.setdefault(
            wanted.aid, Declined(f"{sentence} {wanted.problem}".strip())
        )

    def judged(self, wanted: PinWanted, text: str, *, is_right: bool) -> None:
        context = self._context
        if wanted.pin is Pin.USER and (self._was_typed or not is_right):
            forget_pin(context, wanted.aid)
        if is_right and self._remember_for:
            context.memory.remember(_entry(wanted.aid), text, self._remember_for)
        if is_right and self._warns and self._was_typed and text == FACTORY.get(wanted.pin):
            warning = tr(
                "The card {card} still has a PIN from the factory, which everyone knows. Change "
                "its PIN and admin PIN under Smart cards."
            )
            context.on_warning(fill(warning, card=wanted.card))

    def wait(self, waiting: Waiting | None) -> None:
        if waiting is None or waiting.obstacle is None:
            self._context.waiting(waiting)
            return
        self._context.check()
        if waiting.key_name in self._declined or not self._context.waiting(waiting):
            declined = Declined(f"{waiting.lead} {waiting.obstacle}")
            raise self._declined.setdefault(waiting.key_name, declined)
