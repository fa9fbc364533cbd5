"""What can be looked up: an e-mail address, a fingerprint or a long key ID."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from pgpgui.language import tr
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets.identity import split_user_id

_FINGERPRINT_DIGITS = (32, 40, 64)  # Of version 3, version 4, and later keys.


class By(Enum):
    ADDRESS = auto()
    FINGERPRINT = auto()
    KEY_ID = auto()


@dataclass(frozen=True)
class Query:
    by: By
    text: str  # An address as it was typed, or upper-case digits.

    @classmethod
    def parse(cls, typed: str) -> "Query":
        text = re.sub(r"(?i)^(mailto|openpgp4fpr):", "", typed.strip())
        address = split_user_id(text)[1]
        if address and address.isprintable():
            return cls(By.ADDRESS, address)
        digits = re.sub(r"[\s:]", "", text).upper().removeprefix("0X")
        length = len(digits) if re.fullmatch(r"[0-9A-F]+", digits) else 0
        if length in _FINGERPRINT_DIGITS:
            return cls(By.FINGERPRINT, digits)
        if length == 16:
            return cls(By.KEY_ID, digits)
        if length == 8:
            raise BadData(tr("Anyone can copy a key ID of 8 digits; enter 16, or the fingerprint."))
        raise BadData(tr("Enter an e-mail address, a whole fingerprint, or a key ID of 16 digits."))


def folded(address: str) -> str:
    """With ASCII letters in lower case, as in WKD. Folding others would let look-alikes match."""
    return address.encode().lower().decode()


def address_in(user_id: str) -> str:
    """Folded; empty where there is none."""
    return folded(split_user_id(user_id)[1])
