"""Seeing what is on the cards, and changing their PINs and settings."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from pgpgui.cards.access import Access, Sought, length_problem
from pgpgui.cards.card import Card, opened, scan
from pgpgui.cards.errors import CardError
from pgpgui.cards.pins import FACTORY, Pin
from pgpgui.cards.state import NAME, TOUCH, URL, Slot, State
from pgpgui.language import tr
from pgpgui.operations.card_holder import User, forget_pin
from pgpgui.operations.card_stubs import lacking_stubs, owners
from pgpgui.operations.context import Context, Need

_LONGEST_NAME, _LONGEST_URL = 39, 254


@dataclass(frozen=True)
class Survey:
    readers: Mapping[str, State | CardError]
    owners: Mapping[str, str]  # From a fingerprint on a card to that of its key in the keyring.
    lacks_stubs: bool

    @property
    def cards(self) -> list[State]:
        return [each for each in self.readers.values() if isinstance(each, State)]


def survey(context: Context) -> Survey:
    try:
        readers = scan()
    except CardError as error:  # There is no service, or no reader.
        readers = {"": error}
    cards = [each for each in readers.values() if isinstance(each, State)]
    with context.keyring.reading() as store:
        owned = (each for card in cards for each in owners(context, store, card))
        known = {key.hex: cert.fingerprint for cert, key in owned}
        return Survey(readers, known, any(lacking_stubs(context, store, card) for card in cards))


def require_as_seen(card: Card, seen: State) -> None:
    """The user has agreed to lose the keys that they were shown, and no others."""

    def keys(state: State) -> list[tuple[str, bool]]:
        return [(held.fingerprint, held.is_used) for held in state.slots.values()]

    if card.state.aid != seen.aid or keys(card.state) != keys(seen):
        raise CardError(tr("The card's keys are no longer those shown, so nothing was changed."))


def _access(context: Context) -> Access:
    return Access(User(context, Need.CHANGE))


def _as_admin(context: Context, seen: State, act: Callable[[Card], object]) -> None:
    _access(context).run(Sought.same_as(seen), Pin.ADMIN, act)


def new_pin_problem(seen: State, pin: Pin, text: str) -> str:
    if text in FACTORY.values():
        return tr("That is a PIN from the factory, which everyone knows.")
    return length_problem(seen, pin, text)


def _require_sound(seen: State, pin: Pin, text: str) -> None:
    if problem := new_pin_problem(seen, pin, text):
        raise CardError(problem)


def change_pin(context: Context, seen: State, pin: Pin, new: str) -> None:
    _require_sound(seen, pin, new)
    if pin is Pin.RESET_CODE:
        _as_admin(context, seen, lambda card: card.set_reset_code(new))
        return
    # The PIN that is being replaced needs no warning, even if it is the factory's.
    access = Access(User(context, Need.CHANGE, warns=False))
    access.present(Sought.same_as(seen), pin, lambda card, old: card.change_pin(pin, old, new))
    forget_pin(context, seen.aid)


def unblock_pin(context: Context, seen: State, by: Pin, new: str) -> None:
    _require_sound(seen, Pin.USER, new)
    if by is Pin.ADMIN:
        _as_admin(context, seen, lambda card: card.unblock_as_admin(new))
    else:
        sought = Sought.same_as(seen)
        _access(context).present(sought, by, lambda card, code: card.unblock_by_code(code, new))
    forget_pin(context, seen.aid)


@dataclass(frozen=True)
class CardSettings:
    name: str
    url: str
    touch: Mapping[Slot, bool]

    @property
    def problem(self) -> str:
        if len(self.name) > _LONGEST_NAME or len(self.url.encode()) > _LONGEST_URL:
            return tr("That is longer than this card allows.")
        if not self.name.isprintable() or any(e == "<" or ord(e) > 0xFF for e in self.name):
            return tr("A card can store a name only in Western European letters, and without <.")
        return ""


def change_settings(context: Context, seen: State, settings: CardSettings) -> None:
    """Writes only what differs, so that another program's spelling of the name stays."""
    if settings.problem:
        raise CardError(settings.problem)

    def write(card: Card) -> None:
        if settings.name != seen.name:
            card.put(NAME, "<".join(settings.name.split()).encode("latin-1"))
        if settings.url != seen.url:
            card.put(URL, settings.url.encode())
        for slot, is_wanted in settings.touch.items():
            if is_wanted != seen.slots[slot].needs_touch:
                card.put(TOUCH + slot.value, bytes([is_wanted]) + seen.slots[slot].touch[1:])

    _as_admin(context, seen, write)


def factory_reset(context: Context, seen: State) -> None:
    with opened(_access(context).find(Sought.same_as(seen)).reader) as card:
        require_as_seen(card, seen)
        card.reset()
    forget_pin(context, seen.aid)
