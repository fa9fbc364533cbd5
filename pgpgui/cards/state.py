"""What a card says of itself, before any PIN (section 4.4.1)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum

from pgpgui.cards import tlv
from pgpgui.cards.errors import CardError, Garbled
from pgpgui.cards.kinds import Kind
from pgpgui.cards.pins import Pin
from pgpgui.language import tr
from pgpgui.openpgp.packets.key import V4_FINGERPRINT_SIZE
from pgpgui.openpgp.text import decode, hexadecimal

# Tags. Where each slot has one, the second and third follow the first.
NAME, URL, RESET_CODE, KDF = 0x5B, 0x5F50, 0xD3, 0xF9
ATTRIBUTES, FINGERPRINT, CREATED, TOUCH = 0xC1, 0xC7, 0xCE, 0xD6
_APPLICATION, _DISCRETIONARY, _HOLDER, _SECURITY = 0x6E, 0x73, 0x65, 0x7A
_AID, _HISTORICAL, _CAPABILITIES, _PIN_STATUS = 0x4F, 0x5F52, 0xC0, 0xC4
_FINGERPRINTS, _KEY_INFORMATION, _COUNTER = 0xC5, 0xDE, 0x93

_HAS_KDF = 0x01  # In the extended capabilities (section 4.4.3.7).
_CARD_CAPABILITIES, _EXTENDED_LENGTHS = 0x73, 0x40  # In the historical bytes (section 6).
_LIFE_CYCLES_WITH_RESET = (3, 5)
YUBICO, _GNUK = 0x0006, 0xF517
_UNREGISTERED = 0xFF00  # And above: most Gnuks, such as the Nitrokey Start.
_MAKERS = {0x0005: "ZeitControl", YUBICO: "YubiKey", 0x000F: "Nitrokey", _GNUK: "Gnuk"}


class Slot(Enum):
    SIGNATURE = 0
    DECRYPTION = 1
    AUTHENTICATION = 2


@dataclass(frozen=True)
class Held:
    """What is in one slot."""

    fingerprint: str  # Empty if none was written.
    is_used: bool
    attributes: bytes
    touch: bytes  # The policy, then the kind of button; empty where the card has none.

    @property
    def kind(self) -> Kind | None:
        return Kind.read(self.attributes)

    @property
    def needs_touch(self) -> bool:
        return any(self.touch[:1])

    @property
    def is_touch_fixed(self) -> bool:
        """Until the key is replaced. The second value is Yubico's."""
        return self.touch[:1] in (b"\2", b"\4")


@dataclass(frozen=True)
class State:
    reader: str
    aid: bytes  # Holds the version, the maker and the serial number (section 4.2.1).
    slots: Mapping[Slot, Held]
    tries: Mapping[Pin, int]
    longest: Mapping[Pin, int]
    signatures: int
    name: str
    url: str
    kdf: bytes
    takes_extended: bool
    can_reset: bool

    @property
    def version(self) -> str:
        return f"{self.aid[6]}.{self.aid[7]}"

    @property
    def maker(self) -> int:
        return int.from_bytes(self.aid[8:10])

    @property
    def may_be_gnuk(self) -> bool:
        return self.maker == _GNUK or self.maker >= _UNREGISTERED

    @property
    def label(self) -> str:
        return f"{_MAKERS.get(self.maker, f'{self.maker:04X}')} {hexadecimal(self.aid[10:14])}"

    @property
    def fingerprints(self) -> list[str]:
        return [held.fingerprint for held in self.slots.values() if held.fingerprint]


def read_state(reader: str, get: Callable[[int], bytes]) -> State:
    """`get` gives a data object, empty where the card has no such."""
    data = tlv.decode(get(_APPLICATION), _APPLICATION, _DISCRETIONARY)

    def field(tag: int, size: int = 0) -> bytes:
        value = data[tag] if tag in data else get(tag)
        if len(value) < size:
            raise Garbled
        return value

    aid, status, historical = field(_AID, 16), field(_PIN_STATUS, 7), field(_HISTORICAL)
    if aid[6] < 2:
        raise CardError(tr("This OpenPGP card is of version 1, which is too old."))
    fingerprints, size = field(_FINGERPRINTS, 3 * V4_FINGERPRINT_SIZE), V4_FINGERPRINT_SIZE
    origins = data.get(_KEY_INFORMATION, b"")[1::2]  # Zero for an empty slot.

    def held(index: int) -> Held:
        fingerprint = fingerprints[index * size : (index + 1) * size]
        return Held(
            fingerprint=hexadecimal(fingerprint) if any(fingerprint) else "",
            is_used=any(fingerprint) or any(origins[index : index + 1]),
            attributes=field(ATTRIBUTES + index, 1),
            touch=field(TOUCH + index),
        )

    surname, _, given = decode(tlv.decode(get(_HOLDER), _HOLDER).get(NAME, b"")).partition("<<")
    return State(
        reader=reader,
        aid=aid,
        slots={slot: held(slot.value) for slot in Slot},
        tries={pin: status[4 + pin.value] for pin in Pin},
        longest={pin: status[1 + pin.value] & 0x7F for pin in Pin},
        signatures=int.from_bytes(tlv.decode(get(_SECURITY), _SECURITY).get(_COUNTER, b"")),
        name=f"{given} {surname}".replace("<", " ").strip(),
        url=decode(get(URL)),
        kdf=field(KDF) if field(_CAPABILITIES, 1)[0] & _HAS_KDF else b"",
        takes_extended=_takes_extended(historical),
        can_reset=len(historical) > 3 and historical[-3] in _LIFE_CYCLES_WITH_RESET,
    )


def _takes_extended(historical: bytes) -> bool:
    """Between a category and three status octets, each entry has its tag and length in one."""
    entries = historical[1:-3]
    while len(entries) > 3 and entries[0] != _CARD_CAPABILITIES:
        entries = entries[1 + (entries[0] & 0x0F) :]
    return len(entries) > 3 and bool(entries[3] & _EXTENDED_LENGTHS)
