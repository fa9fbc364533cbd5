"""Turning what keys and messages say into text that is safe to show."""

import re
from datetime import UTC, datetime, timedelta

from pgpgui.language import OUR_MARKS, with_sound_isolates

# Controls, line separators, bidi marks and overrides, and zero-width characters. The joiners
# U+200C and U+200D stay: Persian, Indic scripts and emoji need them.
_HIDDEN = (
    r"\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f"
    r"\u2028-\u202e\u2060-\u2069\ud800-\udfff\ufeff"
)
_HIDDEN_IN_LINE = re.compile(rf"[{_HIDDEN}\t\r\n]")
_HIDDEN_IN_TEXT = re.compile(rf"[{_HIDDEN}]|\r(?!\n)")


def decode(data: bytes) -> str:
    """UTF-8, or else Latin-1, which is what programs before RFC 2440 mostly wrote."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def visible(text: str, *, multiline: bool = False) -> str:
    """Spell out the characters that could reorder, hide or fake what a person reads."""
    pattern = _HIDDEN_IN_TEXT if multiline else _HIDDEN_IN_LINE
    return pattern.sub(lambda found: f"<U+{ord(found[0]):04X}>", text)


def readable(sentence: object) -> str:
    """As `visible`, for a sentence of ours, whose places `tr` may have isolated."""
    parts = OUR_MARKS.split(with_sound_isolates(str(sentence)))
    parts[::2] = map(visible, parts[::2])
    return "".join(parts)


def moment(timestamp: int) -> datetime:
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=timestamp)


def day(timestamp: int) -> str:
    return moment(timestamp).date().isoformat()


def iso_time(timestamp: int) -> str:
    return f"{moment(timestamp):%Y-%m-%dT%H:%M:%SZ}"


def hexadecimal(identifier: bytes) -> str:
    return identifier.hex().upper()


def grouped(fingerprint: str) -> str:
    """In groups of four digits, as people compare them."""
    return " ".join(fingerprint[at : at + 4] for at in range(0, len(fingerprint), 4))
