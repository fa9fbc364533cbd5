"""The headers and data of one block. Sound armor goes the quick way; the rest is mended."""

import binascii
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

import pybase64

from pgpgui.openpgp import limits
from pgpgui.openpgp.armor import markers
from pgpgui.openpgp.armor.carriers import unwrap
from pgpgui.openpgp.armor.damage import CutOff, Mend
from pgpgui.openpgp.armor.markers import Marker
from pgpgui.openpgp.errors import LimitExceeded
from pgpgui.openpgp.streams import CHUNK, Source

if TYPE_CHECKING:
    from pgpgui.openpgp.armor.mending import Mender

_HEADERS = re.compile(rb"((?:[!-9;-~]+:[^\n]*\n)*)[ \t\r]*\n")
_CHARSET = re.compile(rb"\bCharset: ?[\w.:-]+")
_TAIL = re.compile(
    rb"(={0,2})\r?\n?(?:=[A-Za-z0-9+/]{4}\r?\n)?(?<=\n)-----END PGP [A-Z0-9 ,/]{1,40}-----"
)
_TAIL_SIZE = 128
_GLANCE = 4096


def read(
    source: Source, begin: Marker, mends: set[Mend]
) -> tuple[tuple[bytes, ...], Iterator[bytes]] | None:
    """`source` stands just after `begin`. None where that is only named in prose."""
    head = source.peek(_GLANCE)
    if begin.is_sound:
        found = _HEADERS.match(head) or _HEADERS.match(source.peek(CHUNK))
        if found and b"-----END PGP" not in found[1]:
            headers = tuple(line.strip() for line in found[1].splitlines())
            if len(headers) > limits.ARMOR_HEADERS:
                raise LimitExceeded("The armor has too many header lines.")
            source.read(found.end())
            return headers, _decode(source, begin, mends)
    mender = _mender(source, begin, mends)
    if not begin.is_sound and not mender.holds_data:
        return None
    plain = unwrap(head, set())
    headers = (*_CHARSET.findall(plain), *re.findall(rb"\bMessageID: ?\S+", plain))
    return headers, iter(mender)


def _mender(source: Source, begin: Marker | None, mends: set[Mend], carry: bytes = b"") -> "Mender":
    from pgpgui.openpgp.armor.mending import Mender  # Sound armor does not pay even for this.

    return Mender(source, begin, mends, carry)


def _has_even_lines(head: bytes) -> bool:
    """A stray word on a line of its own is base64 too."""
    lines = re.split(rb"[=-]", head, maxsplit=1)[0].rstrip().split(b"\n")
    return len({len(line) for line in lines[:-1]}) <= 1 and len(lines[-1]) <= len(lines[0])


def _sound_part(window: bytes, carry: bytes) -> tuple[bytes, bytes, int, bool] | None:
    """The data, the letters left over, the octets used, and whether the block has ended."""
    ahead = len(window) if len(window) < CHUNK else CHUNK - _TAIL_SIZE
    stops = [at for at in (window.find(b"=", 0, ahead), window.find(b"-", 0, ahead)) if at >= 0]
    stop = min(stops, default=ahead)
    tail = _TAIL.match(window, stop) if stops else None
    if not tail and (stops or len(window) < CHUNK):
        return None
    text = carry + window[:stop].replace(b"\n", b"")
    if b"\r" in text:
        text = text.replace(b"\r", b"")
    whole = len(text) if tail else len(text) & ~3
    padding = b"=" * (-whole % 4)
    if tail and tail[1] not in (b"", padding):
        return None
    try:
        data = pybase64.b64decode(text[:whole] + padding, validate=True)
    except binascii.Error:
        return None
    return data, text[whole:], tail.end() if tail else stop, tail is not None


def _decode(source: Source, begin: Marker, mends: set[Mend]) -> Iterator[bytes]:
    """The checksum is skipped: RFC 9580 forbids rejecting anything because of it."""
    carry, has_ended, is_first = b"", False, True
    while not has_ended:
        window = source.peek(CHUNK)
        if not window:
            raise CutOff
        is_uneven = is_first and not _has_even_lines(window[:_GLANCE])
        part = None if is_uneven else _sound_part(window, carry)
        if part is None:
            yield from _mender(source, begin if is_first else None, mends, carry)
            return
        data, carry, used, has_ended = part
        source.read(used)
        is_first = False
        yield data


def is_followed_by_text(source: Source) -> bool:
    after = source.peek(256)
    following = markers.first("BEGIN", after)
    return has_text(after[: following.start] if following else after)


def has_text(between: bytes) -> bool:
    """More than the blanks, quote marks, escapes and dashes that belong to the blocks."""
    rest = between.strip(b" \t\r\n->")
    if rest:
        rest = unwrap(rest, set()).translate(None, b" \t\r\n>")
    return markers.dashes_in(rest) < len(rest) or len(rest) > 32
