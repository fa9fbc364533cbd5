"""Taking off what stands beside each line of a block, as its BEGIN line shows it."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from pgpgui.openpgp.mending import markers
from pgpgui.openpgp.mending.characters import BASE64, NOT_BASE64
from pgpgui.openpgp.mending.markers import Marker

_SIZE = 200  # A chat's name and time, or a shell's command, is shorter.
_PREFIXES = 6  # The ends of a lead that are tried.
_NUMBER = re.compile(rb"[ \t]*\d+")
_BEFORE_PREFIX = re.compile(rb"\A|[\"'=(]")


class Edge(NamedTuple):
    strip: Callable[[bytes], bytes | None]  # Gives None for a line that lacks this edge.
    is_suffix: bool = False
    has_words: bool = True


def _without_prefix(words: list[bytes], optional: bytes, line: bytes) -> bytes | None:
    """`[12:09] bob: mQIN` becomes `mQIN`. A number, which may vary, stands between the `words`."""
    if not line.startswith(words[0]):
        return None
    at = len(words[0])
    for word in words[1:]:
        number = _NUMBER.match(line, at)
        if not number or not line.startswith(word, number.end()):
            return None
        at = number.end() + len(word)
    return line[at:].removeprefix(optional)


def _without_indented(words: list[bytes], optional: bytes, line: bytes) -> bytes | None:
    return _without_prefix(words, optional, line.lstrip(b" \t"))


def _without_suffix(suffix: bytes, line: bytes) -> bytes | None:
    """`mQIN" >> key.asc` becomes `mQIN`."""
    line = line.rstrip(b" \t\r")
    return line.removesuffix(suffix) if line.endswith(suffix) else None


def _prefixes(lead: bytes) -> Iterator[Edge]:
    """For `lead`, then for its ends: a wrapping may have added to the first line, as `key="` is."""
    for found in islice(_BEFORE_PREFIX.finditer(lead), _PREFIXES):
        prefix = lead[found.end() :]
        if words := prefix.rstrip(NOT_BASE64):
            between_numbers = _NUMBER.split(words.lstrip())
            yield Edge(partial(_without_indented, between_numbers, prefix[len(words) :]))
        elif prefix:
            marks = prefix.rstrip()
            yield Edge(partial(_without_prefix, [marks], prefix[len(marks) :]), has_words=False)


def _suffixes(begin: Marker, rest_of_line: bytes) -> Iterator[Edge]:
    suffix = rest_of_line[markers.dashes_at_start(rest_of_line) :].rstrip()
    # One without letters is dropped anyway, with all else that is not base64.
    if not begin.is_sound and len(suffix) < _SIZE and any(each in BASE64 for each in suffix):
        yield Edge(partial(_without_suffix, suffix), is_suffix=True)


def find(begin: Marker, sample: bytes) -> list[Edge]:
    """Those that most lines have. `sample` is the start of the text after `begin`."""
    first, *others = sample.split(b"\n")
    filled = sum(1 for line in others if line.strip())
    if filled < 2:
        return []

    def fits(edge: Edge) -> bool:
        lines = (first, *others) if edge.is_suffix else others
        return sum(1 for line in lines if edge.strip(line) is not None) > filled / 2

    prefix = next(filter(fits, _prefixes(begin.lead[-_SIZE:])), None)
    suffix = next(filter(fits, _suffixes(begin, first)), None)
    return [each for each in (prefix, suffix) if each]


def remove(edge: Edge, text: bytes) -> bytes:
    lines = text.split(b"\n")
    for at, line in enumerate(lines):
        # The first is the rest of a line: it has no prefix, however much it may look like one.
        if at > 0 or edge.is_suffix:
            bare = edge.strip(line)
            lines[at] = line if bare is None else bare
    return b"\n".join(lines)
