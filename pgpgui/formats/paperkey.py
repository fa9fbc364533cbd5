"""The printouts of paperkey, which Kleopatra makes too: a key's secret parts and nothing else.

Each numbered line has octets in hexadecimal and their CRC-24, and the last the CRC-24 of all.
"""

import re
from collections.abc import Iterator

from pgpgui.formats.paper import BadLines, Line, complaint
from pgpgui.language import tr
from pgpgui.openpgp.armor.checksum import Checksum
from pgpgui.openpgp.errors import BadData, Unsupported
from pgpgui.openpgp.wire import Cursor

_LINE = re.compile(r"[\s>]*(\d{1,4}) ?:(.{6,400})")
_LOOK_ALIKES = str.maketrans("OIL|", "0111", " \t\xa0")
_DIGITS = re.compile(r"(?:[0-9A-F]{2}){3,}")
_CHECK = 3
_FORMAT, _KEY_VERSION, _FINGERPRINT = 0, 4, 20


def _lines(text: str) -> Iterator[Line]:
    """The last line's data is its checksum, which nothing on that line can check."""
    for row, typed in enumerate(text.upper().split("\n")):
        if found := _LINE.fullmatch(typed.strip("\ufeff\f\r ")):
            digits = found[2].translate(_LOOK_ALIKES)
            octets = bytes.fromhex(digits) if _DIGITS.fullmatch(digits) else b""
            data, check = octets[:-_CHECK], octets[-_CHECK:]
            is_good = bool(octets) and (not data or Checksum(data).octets == check)
            yield Line(row, int(found[1]), octets if is_good else None)


def has_lines(text: str) -> bool:
    return sum(1 for line in _lines(text) if len(line.data or b"") > _CHECK) >= 2


def decode(text: str) -> dict[bytes, bytes]:
    """What follows the public fields in each secret key packet, by fingerprint; primary first."""
    lines = list(_lines(text))
    good = {line.number: line.data for line in lines if line.data}
    closing = [number for number, data in good.items() if len(data) == _CHECK]
    last = max(closing, default=max((line.number for line in lines), default=0) + 1)
    if not closing and any(line.number == last - 1 and not line.data for line in lines):
        last -= 1  # The line with a typo may be the last.
    if lacking := [number for number in range(1, last + 1) if number not in good]:
        raise complaint(lines, lacking)
    data = b"".join(good[number][:-_CHECK] for number in range(1, last))
    if Checksum(data).octets != good[last]:
        raise BadLines(
            tr(
                "Line {number} has a typo, or the lines come from different printouts.", number=last
            ),
            [line.row for line in lines if line.number == last],
        )
    return dict(_secrets(Cursor(data)))


def _secrets(cursor: Cursor) -> Iterator[tuple[bytes, bytes]]:
    is_known = cursor.number() == _FORMAT
    while True:
        if not is_known or cursor.number() != _KEY_VERSION:
            raise Unsupported(tr("This printout is from a newer paperkey; restore it with that."))
        fingerprint, tail = cursor.take(_FINGERPRINT), cursor.take(cursor.number(2))
        if not tail:
            raise BadData(tr("The printout holds no secret for one of its keys."))
        yield fingerprint, tail
        if not cursor.left:
            return
