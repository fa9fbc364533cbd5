"""The commands of the OpenPGP application (section 7.2), on a card that is connected."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pgpgui.cards import pins, readers, tlv
from pgpgui.cards.apdu import SHORT_REPLY, Channel
from pgpgui.cards.errors import CardError, Refused, WrongPin
from pgpgui.cards.kinds import Kind, secret_numbers
from pgpgui.cards.pins import Pin
from pgpgui.cards.state import (
    ATTRIBUTES,
    CREATED,
    FINGERPRINT,
    KDF,
    RESET_CODE,
    TOUCH,
    YUBICO,
    Slot,
    State,
    read_state,
)
from pgpgui.language import tr
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import UnlockedKey

_OPENPGP = bytes.fromhex("D27600012401")
_SELECT, _TERMINATE, _ACTIVATE = map(bytes.fromhex, ("A40400", "E60000", "440000"))
_SIGN, _DECIPHER, _AUTHENTICATE = map(bytes.fromhex, ("2A9E9A", "2A8086", "880000"))
_IMPORT, _GENERATE = map(bytes.fromhex, ("DB3FFF", "478000"))
_UNBLOCK_BY_CODE, _UNBLOCK_AS_ADMIN = map(bytes.fromhex, ("2C0081", "2C0281"))
_VERIFY, _CHANGE_PIN, _GET, _PUT = map(bytes.fromhex, ("2000", "2400", "CA", "DA"))

# The one PIN has two references: one for the signature slot, and one for the other two.
_REFERENCES = {Pin.USER: b"\x81", Pin.ADMIN: b"\x83"}
_USER_ELSEWHERE = b"\x82"
_SLOT_TAGS = {Slot.SIGNATURE: 0xB6, Slot.DECRYPTION: 0xB8, Slot.AUTHENTICATION: 0xA4}
_ALGORITHM_LIST = 0xFA
_KEY_TO_IMPORT, _NUMBER_SIZES, _NUMBERS = 0x4D, 0x7F48, 0x5F48

_YUBIKEY_FIRMWARE = bytes.fromhex("F10000")
_FIRST_WITH_ROCA, _LAST_WITH_ROCA = bytes([4, 2, 0]), bytes([4, 3, 4])  # CVE-2017-15361.

_TERMINATED = (0x6285, 0x6985)  # The second is some YubiKeys'.
_NO_SUCH_OBJECT = 0x6A88
_COUNTER_WARNING = 0x63  # The first octet of a status that follows a wrong PIN.
_OTHER_WRONG_PIN = (0x6982, 0x6983)


class Card:
    def __init__(self, reader: str, link: readers.Link) -> None:
        self._channel, self._admin_pin = Channel(link), ""
        self.pin_to_keep = ""  # Through new keys.
        try:
            self._channel.send(_SELECT, _OPENPGP)
        except Refused as refusal:
            if refusal.status not in _TERMINATED:
                raise CardError(tr("This is not an OpenPGP card.")) from None
            self._channel.send(_ACTIVATE)  # A factory reset was cut short; the keys are gone.
            self._channel.send(_SELECT, _OPENPGP)
        self.state: State = read_state(reader, self.get)
        self._channel.takes_extended = self.state.takes_extended

    def get(self, tag: int) -> bytes:
        """Empty where the card has no such data object, for which cards give many a status."""
        try:
            return self._channel.send(_GET + tag.to_bytes(2), reply_size=SHORT_REPLY)
        except Refused as refusal:
            if tag == KDF and refusal.status != _NO_SUCH_OBJECT:
                raise  # To take it for "none" would cost a try.
            return b""

    def put(self, tag: int, value: bytes) -> None:
        self._channel.send(_PUT + tag.to_bytes(2), value)

    # PINs

    def _encoded(self, pin: Pin, text: str) -> bytes:
        return pins.encoded(pin, text, self.state.kdf)

    def _send_pin(self, command: bytes, data: bytes) -> None:
        self._channel.link.has_sent_pin = True
        try:
            self._channel.send(command, data)
        except Refused as refusal:
            if refusal.status >> 8 == _COUNTER_WARNING or refusal.status in _OTHER_WRONG_PIN:
                raise WrongPin(str(refusal)) from None
            raise

    def verify(self, pin: Pin, text: str, slot: Slot = Slot.SIGNATURE) -> None:
        is_elsewhere = pin is Pin.USER and slot is not Slot.SIGNATURE
        reference = _USER_ELSEWHERE if is_elsewhere else _REFERENCES[pin]
        self._send_pin(_VERIFY + reference, self._encoded(pin, text))
        if pin is Pin.ADMIN:
            self._admin_pin = text

    def change_pin(self, pin: Pin, old: str, new: str) -> None:
        # The card cuts the data where its own PIN ends. An old one that is typed with a character
        # too many would pass, and that character would become the start of the new one.
        self.verify(pin, old)
        both = self._encoded(pin, old) + self._encoded(pin, new)
        self._channel.send(_CHANGE_PIN + _REFERENCES[pin], both)

    def unblock_by_code(self, code: str, new: str) -> None:
        both = self._encoded(Pin.RESET_CODE, code) + self._encoded(Pin.USER, new)
        self._send_pin(_UNBLOCK_BY_CODE, both)
        self.verify(Pin.USER, new)  # As in `change_pin`, but a code cannot be verified first.

    def unblock_as_admin(self, new: str) -> None:
        self._channel.send(_UNBLOCK_AS_ADMIN, self._encoded(Pin.USER, new))

    def set_reset_code(self, code: str) -> None:
        self.put(RESET_CODE, self._encoded(Pin.RESET_CODE, code))

    def reset(self) -> None:
        """A card lets anyone erase it once its PINs are blocked (section 7.2.16)."""
        if not self.state.can_reset:  # Blocking the PINs would then ruin it for good.
            raise CardError(tr("This card cannot be reset."))
        for pin in (Pin.USER, Pin.ADMIN):
            for _ in range(self.state.tries[pin]):
                with suppress(WrongPin):
                    self.verify(pin, secrets.token_hex(pin.shortest))
        self._channel.send(_TERMINATE)
        self._channel.send(_ACTIVATE)

    # Using a key

    def compute(self, slot: Slot, data: bytes, reply_size: int) -> bytes:
        commands = {Slot.SIGNATURE: _SIGN, Slot.DECRYPTION: _DECIPHER}
        return self._channel.send(commands.get(slot, _AUTHENTICATE), data, reply_size)

    # Putting a key there, after the admin PIN

    def _offered(self, slot: Slot) -> list[bytes]:
        """The attributes that the slot can have; none where the card does not say."""
        with suppress(CardError):  # Some YubiKeys state a wrong length for this list.
            entries = list(tlv.items(self.get(_ALGORITHM_LIST)))
            if entries and entries[0][0] == _ALGORITHM_LIST:
                entries = list(tlv.items(entries[0][1]))
            return [value for tag, value in entries if tag == ATTRIBUTES + slot.value]
        return []

    def require_room(self, slot: Slot, kind: Kind) -> None:
        """So that a card which is sure to refuse one key loses none to the others."""
        offered = list(map(Kind.read, self._offered(slot)))
        # Some YubiKeys list X25519 under the wrong algorithm.
        if offered and kind not in offered and not (kind.name == "X25519" and None in offered):
            raise _cannot_hold(kind)

    def require_sound_generator(self, kind: Kind) -> None:
        if kind.bits and self.state.maker == YUBICO:
            firmware = self._channel.send(_YUBIKEY_FIRMWARE, reply_size=SHORT_REPLY)
            if _FIRST_WITH_ROCA <= firmware <= _LAST_WITH_ROCA:
                text = tr(
                    "The RSA keys that this YubiKey makes can be broken (ROCA). Make a key here "
                    "and move it to the card."
                )
                raise CardError(text)

    def _prepare(self, slot: Slot, kind: Kind) -> bytes:
        """Returns the slot's attributes. Changing them may erase its key."""
        tag, held = ATTRIBUTES + slot.value, self.state.slots[slot]
        if held.kind == kind:
            return held.attributes
        offered = (each for each in self._offered(slot) if Kind.read(each) == kind)
        try:
            self.put(tag, next(offered, kind.attributes(held.attributes)))
        except Refused:
            raise _cannot_hold(kind) from None
        try:
            self._channel.send(_VERIFY + _REFERENCES[Pin.ADMIN])  # With no PIN, it only asks.
        except Refused:  # GnuPG expects a card to have forgotten it.
            self.verify(Pin.ADMIN, self._admin_pin)
        return read_state(self.state.reader, self.get).slots[slot].attributes

    def _keep_pin(self) -> None:
        """A Gnuk returns to the factory's PIN with each key. Setting it again costs no try."""
        if self.state.may_be_gnuk and self.pin_to_keep not in ("", pins.FACTORY[Pin.USER]):
            try:
                self.unblock_as_admin(self.pin_to_keep)
            except Refused:  # Its PIN was its admin PIN too, so that has gone as well.
                text = tr(
                    "The card has returned to the PINs from the factory, 123456 and 12345678. Try "
                    "again with those, and then change them."
                )
                raise CardError(text) from None

    def _record(self, slot: Slot, key: PublicKey) -> None:
        self._keep_pin()
        self.put(FINGERPRINT + slot.value, key.fingerprint)
        self.put(CREATED + slot.value, key.created.to_bytes(4))
        held = self.state.slots[slot]
        if held.needs_touch and self.get(TOUCH + slot.value) != held.touch:
            self.put(TOUCH + slot.value, held.touch)  # A YubiKey forgets it with the old key.

    def import_key(self, slot: Slot, key: UnlockedKey) -> None:
        numbers = secret_numbers(key, self._prepare(slot, Kind.of(key.public)))
        sizes = b"".join(tlv.header(tag, len(value)) for tag, value in numbers.items())
        template = tlv.encode(_SLOT_TAGS[slot], b"") + tlv.encode(_NUMBER_SIZES, sizes)
        template += tlv.encode(_NUMBERS, b"".join(numbers.values()))
        self._channel.send(_IMPORT, tlv.encode(_KEY_TO_IMPORT, template))
        self._record(slot, key.public)

    def generate_key(self, slot: Slot, kind: Kind, created: int) -> PublicKey:
        self._prepare(slot, kind)
        room = kind.size + 32 if kind.bits else SHORT_REPLY  # The modulus, the exponent and tags.
        reply = self._channel.send(_GENERATE, tlv.encode(_SLOT_TAGS[slot], b""), room)
        key = kind.public_key(reply, created)
        self._record(slot, key)
        return key


def _cannot_hold(kind: Kind) -> CardError:
    return CardError(tr("This card cannot hold {algorithm} keys.", algorithm=kind.name))


@contextmanager
def opened(reader: str) -> Iterator[Card]:
    with readers.connected(reader) as link:
        yield Card(reader, link)


def scan() -> dict[str, State | CardError]:
    """What is in each reader. Raises where there is no service to ask."""
    found: dict[str, State | CardError] = {}
    for reader in readers.names():
        try:
            with opened(reader) as card:
                found[reader] = card.state
        except CardError as error:
            found[reader] = error
    return found
