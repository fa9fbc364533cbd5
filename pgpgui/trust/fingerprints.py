"""Comparing a fingerprint that a person was given with a key's."""

import re
import unicodedata
from enum import Enum, auto

from pgpgui.language import tr
from pgpgui.openpgp.errors import BadData

_SHORT_KEY_ID = 8  # Digits.
_LABEL = re.compile(r"^(OPENPGP\dFPR|(PRIMARY)?(KEY)?FINGERPRINT|0X)")


class Comparison(Enum):
    EMPTY = auto()
    BEGUN = auto()  # Right so far.
    KEY_ID = auto()  # Only its end, which can be forged.
    SAME = auto()
    DIFFERENT = auto()


def digits(typed: str) -> str:
    """Without spacing, punctuation, or the label that other programs put before it."""
    letters = filter(str.isalnum, unicodedata.normalize("NFKC", typed))
    return _LABEL.sub("", "".join(letters).upper())


def compare(typed: str, fingerprint: str) -> Comparison:
    given = digits(typed)
    if not given:
        return Comparison.EMPTY
    if given == fingerprint:
        return Comparison.SAME
    if fingerprint.startswith(given):
        return Comparison.BEGUN
    is_key_id = len(given) >= _SHORT_KEY_ID and fingerprint.endswith(given)
    return Comparison.KEY_ID if is_key_id else Comparison.DIFFERENT


def require_same(typed: str, fingerprint: str) -> None:
    if compare(typed, fingerprint) is not Comparison.SAME:
        raise BadData(tr("The fingerprint that you were given is not this key's."))
