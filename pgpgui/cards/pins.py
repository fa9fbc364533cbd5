"""The card's three passwords, and the octets that it wants for one (section 4.3)."""

from enum import Enum

from pgpgui.cards import tlv
from pgpgui.cards.errors import CardError
from pgpgui.language import tr
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.crypto.s2k import repeated_digest


class Pin(Enum):
    """In the order of the card's status octets."""

    USER = 0
    RESET_CODE = 1
    ADMIN = 2

    @property
    def shortest(self) -> int:
        return 6 if self is Pin.USER else 8


FACTORY = {Pin.USER: "123456", Pin.ADMIN: "12345678"}

# In the KDF data object (section 4.3.2).
_ALGORITHM, _HASH, _COUNT = 0x81, 0x82, 0x83
_SALTS = {Pin.USER: 0x84, Pin.RESET_CODE: 0x85, Pin.ADMIN: 0x86}
_NONE, _ITERATED_AND_SALTED = 0, 3
_TEMPLATE = 0xF9


def _settings(kdf: bytes) -> dict[int, bytes]:
    return tlv.decode(kdf, _TEMPLATE)


def is_hashed(kdf: bytes) -> bool:
    return int.from_bytes(_settings(kdf).get(_ALGORITHM, b"")) != _NONE


def encoded(pin: Pin, text: str, kdf: bytes) -> bytes:
    """Exactly as typed. A setting that we do not know is refused, since a guess costs a try."""
    typed = text.encode(errors="replace")
    if not is_hashed(kdf):
        return typed
    settings = _settings(kdf)
    algorithm, hash_id, count = (
        int.from_bytes(settings.get(tag, b"")) for tag in (_ALGORITHM, _HASH, _COUNT)
    )
    salt = settings.get(_SALTS[pin]) or settings.get(_SALTS[Pin.USER])
    is_known = algorithm == _ITERATED_AND_SALTED and hash_id in (hashes.SHA256, hashes.SHA512)
    if not is_known or not salt or not 0 < count < 1 << 32:
        raise CardError(tr("The card wants its PIN hashed in an unknown way, so none was sent."))
    return repeated_digest(hashes.get(hash_id), salt + typed, count)
