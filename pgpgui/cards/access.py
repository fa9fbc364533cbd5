"""Waiting for the right card, and spending its PIN tries with care."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol, TypeVar

from pgpgui.cards import pins
from pgpgui.cards.card import Card, opened, scan
from pgpgui.cards.errors import Busy, CardError, NoCard, Refused, WrongPin
from pgpgui.cards.pins import Pin
from pgpgui.cards.requests import PinWanted, Waiting, blocked
from pgpgui.cards.state import Slot, State
from pgpgui.language import tr

T = TypeVar("T")
_Presenting = Callable[[Card, str], object]  # Gives the card a PIN, other than by `verify`.

_POLL_SECONDS = 0.5
_NOT_TOUCHED = (0x6600, 0x6982, 0x6985)  # Makers differ.


class Holder(Protocol):
    """The person who has the card. Where they decline, these raise."""

    def pin(self, wanted: PinWanted) -> str: ...

    def judged(self, wanted: PinWanted, text: str, *, is_right: bool) -> None:
        """Says what the card made of the answer to `pin`."""

    def wait(self, waiting: Waiting | None) -> None:
        """Called again and again while it lasts, and with None at the end."""


@dataclass(frozen=True)
class Sought:
    name: str  # Of the key; empty where a certain card is sought.
    fits: Callable[[State], bool]

    @classmethod
    def same_as(cls, seen: State) -> "Sought":
        return cls("", lambda state: state.aid == seen.aid)


@dataclass
class _Given:
    wanted: PinWanted
    text: str
    is_proved: bool = False


class Access:
    """For one operation. The user is asked first, and only then is the card held, briefly.

    A PIN goes only to the card that it was typed for, and again only if that card accepted it.
    """

    def __init__(self, holder: Holder) -> None:
        self._holder = holder
        self._given: dict[tuple[bytes, Pin], _Given] = {}
        self._wrong: dict[tuple[bytes, Pin], set[str]] = {}

    def find(self, sought: Sought) -> State:
        try:
            while True:
                try:
                    found = list(scan().values())
                except CardError as error:
                    found = [error]
                for each in found:
                    if isinstance(each, State) and sought.fits(each):
                        return each
                self._holder.wait(Waiting(sought.name, _obstacle(found)))
                time.sleep(_POLL_SECONDS)
        finally:
            self._holder.wait(None)

    def prepare(self, sought: Sought, pin: Pin) -> State:
        """Has the card at hand and its PIN typed, and sends nothing."""
        state = self.find(sought)
        if not state.tries[pin]:
            raise CardError(blocked(pin))
        if (state.aid, pin) not in self._given:
            self._given[state.aid, pin] = self._ask(state, pin, sought.name)
        return state

    def _ask(self, state: State, pin: Pin, key_name: str) -> _Given:
        wrong = self._wrong.get((state.aid, pin), set())
        problem = tr("The card did not accept that.") if wrong else ""
        while True:
            wanted = PinWanted(pin, state.aid, state.label, key_name, state.tries[pin], problem)
            text = self._holder.pin(wanted)
            if text in wrong:
                problem = tr("The card has refused that already, so it was not sent again.")
            elif not (problem := length_problem(state, pin, text)):
                return _Given(wanted, text)

    def present(self, sought: Sought, pin: Pin, how: _Presenting | None = None) -> None:
        self.run(sought, pin, lambda _: None, how)

    def run(
        self, sought: Sought, pin: Pin, act: Callable[[Card], T], how: _Presenting | None = None
    ) -> T:
        """`act` follows a PIN that the card has accepted."""
        present = how or (lambda card, text: card.verify(pin, text))
        while True:
            place = (seen := self.prepare(sought, pin)).aid, pin
            try:
                with opened(seen.reader) as card:
                    if card.state.aid != seen.aid or not sought.fits(card.state):
                        continue
                    given = self._given.pop(place)  # So that it is gone whatever goes wrong.
                    if card.state.tries[pin] < given.wanted.tries:
                        continue  # Another program used some, so the user has not been warned.
                    try:
                        present(card, given.text)
                    except (WrongPin, Refused) as refusal:  # Either may have cost a try.
                        self._wrong.setdefault(place, set()).add(given.text)
                        self._holder.judged(given.wanted, given.text, is_right=False)
                        if isinstance(refusal, WrongPin):
                            continue
                        raise CardError(str(refusal)) from None  # `decrypt` hides a `Refused`.
                    if not given.is_proved:
                        self._holder.judged(given.wanted, given.text, is_right=True)
                    self._given[place] = _Given(given.wanted, given.text, is_proved=True)
                    return act(card)
            except (NoCard, Busy):  # Since it was last seen, and before anything was sent.
                continue

    def put_keys(self, seen: State, write: Callable[[Card], T]) -> T:
        """A card whose PIN is lost could not use new keys, so it keeps those that it has."""
        self.present(Sought.same_as(seen), Pin.USER)

        def act(card: Card) -> T:
            card.pin_to_keep = self._given[seen.aid, Pin.USER].text
            return write(card)

        return self.run(Sought.same_as(seen), Pin.ADMIN, act)

    @contextmanager
    def touch(self, card: Card, slot: Slot, key_name: str) -> Iterator[None]:
        if not card.state.slots[slot].needs_touch:
            yield
            return
        self._holder.wait(Waiting(key_name, None))
        try:
            yield
        except Refused as refusal:
            if refusal.status in _NOT_TOUCHED:
                raise CardError(tr("The card was not touched in time.")) from None
            raise
        finally:
            self._holder.wait(None)


def _obstacle(found: list[State | CardError]) -> CardError:
    """The one that the user can best act on."""
    if busy := next((each for each in found if isinstance(each, Busy)), None):
        return busy
    if any(isinstance(each, State) for each in found):
        return CardError(tr("The card that is inserted is another one."))
    errors = (e for e in found if isinstance(e, CardError) and not isinstance(e, NoCard))
    return next(errors, NoCard())


def length_problem(state: State, pin: Pin, text: str) -> str:
    size = len(text.encode(errors="replace"))
    if size < pin.shortest:
        return tr("That is too short: the least number of characters is {size}.", size=pin.shortest)
    if size > state.longest[pin] and not pins.is_hashed(state.kdf):
        return tr("That is longer than this card allows.")
    return ""
