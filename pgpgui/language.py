"""Sentences for people, in their language.

Each is whole and names its places: `tr("Saved {name}.", name=name)`. What is stored, or read by
other programs, never comes through here.
"""

import re
from collections.abc import Iterable
from typing import Protocol

_ISOLATE, _END_ISOLATE = "\u2068", "\u2069"
_LEFT_MARK, _RIGHT_MARK = "\u200e", "\u200f"
OUR_MARKS = re.compile("([\u200e\u200f]?\u2068|\u2069)")
_ANY_ISOLATE = re.compile("[\u2066-\u2069]")
_RIGHT_TO_LEFT = re.compile(
    "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefe\U00010800-\U00010fff\U0001e800-\U0001efff]"
)


class Catalogue(Protocol):
    """As `gettext.GNUTranslations`, which falls back to English."""

    def gettext(self, message: str, /) -> str: ...

    def ngettext(self, one: str, many: str, count: int, /) -> str: ...

    def pgettext(self, context: str, message: str, /) -> str: ...


_catalogue: Catalogue | None = None
_isolates = _is_mirrored = False


def use(catalogue: Catalogue | None) -> None:
    """Once, at the start; None is English."""
    global _catalogue, _isolates, _is_mirrored
    _catalogue, _isolates, _is_mirrored = catalogue, False, False


def use_isolates(*, is_mirrored: bool) -> None:
    """For a window, since few terminals know them."""
    global _isolates, _is_mirrored
    _isolates, _is_mirrored = True, is_mirrored


def tr(text: str, /, **values: object) -> str:
    """Without values, any places stay open, to be filled by `fill`."""
    template = _catalogue.gettext(text) if _catalogue and text else text
    return fill(template, **values) if values else template


def tr_count(one: str, many: str, count: int, /, **values: object) -> str:
    """For a sentence that changes with a number, whose place is `{count}`."""
    english = one if count == 1 else many
    template = _catalogue.ngettext(one, many, count) if _catalogue else english
    return fill(template, count=count, **values)


def tr_as(context: str, text: str, /, **values: object) -> str:
    """For a word that can mean several things."""
    return fill(_catalogue.pgettext(context, text) if _catalogue else text, **values)


def later(text: str, /) -> str:
    """Marks a constant for the catalogue. It is made before the language is known: `tr` it."""
    return text


def listed(items: Iterable[str]) -> str:
    """Names or words in a row."""
    parts = [isolated(each, always=_is_mirrored) for each in items]
    row = tr_as("between the items of a list", ", ").join(parts)
    return _anchored(row, _is_mirrored) if len(parts) > 1 else row


def fill(template: str, /, **values: object) -> str:
    """A value keeps its own direction, and cannot reorder the sentence around it."""
    if not _isolates:
        return template.format(**values)
    has_letters = any(map(str.isalpha, re.sub(r"\{\w*\}", "", template)))
    is_mirrored = bool(_RIGHT_TO_LEFT.search(template)) if has_letters else _is_mirrored
    for name, value in values.items():
        if not isinstance(value, int):
            values[name] = isolated(str(value), always=is_mirrored)
    return _anchored(template.format(**values), is_mirrored)


def _anchored(text: str, is_mirrored: bool) -> str:
    """Qt takes a label's direction from its first letter, even from one inside an isolate."""
    before, isolate, after = text.partition(_ISOLATE)
    if not isolate or any(map(str.isalpha, before)):
        return text
    return before + (_RIGHT_MARK if is_mirrored else _LEFT_MARK) + isolate + after


def bare(text: str) -> str:
    """For copying, or a terminal. The marks are all ours, as those of a name are spelt out."""
    return OUR_MARKS.sub("", text)


def isolated(text: str, *, always: bool = False) -> str:
    if not _isolates or not (always or _RIGHT_TO_LEFT.search(text) or _ANY_ISOLATE.search(text)):
        return text
    return f"{_ISOLATE}{with_sound_isolates(text)}{_END_ISOLATE}"


def with_sound_isolates(text: str) -> str:
    """Spells them all out, unless they are nested as `fill` nests them."""
    depth = 0
    for found in _ANY_ISOLATE.findall(text):
        depth += 1 if found == _ISOLATE else -1
        if depth < 0 or found not in (_ISOLATE, _END_ISOLATE):
            break
    else:
        if not depth and _isolates:
            return text
    return _ANY_ISOLATE.sub(lambda found: f"<U+{ord(found[0]):04X}>", text)
