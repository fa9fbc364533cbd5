"""Naming what happened to a block's lines. Dropping all but base64 has mended that already."""

import re

from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.mending import markers
from pgpgui.openpgp.mending.characters import BASE64

RUN = re.compile(rb"[A-Za-z0-9+/]{32}")  # Longer than any word.

_SAMPLE = 1 << 16  # From the end of the block, which is clear of its headers.
_QUOTES = re.compile(rb"\n[ \t>|#]+")
_STRAY_QUOTES = 2  # So many may be chance, or the END line's alone.
_LONGEST_LINE = 128  # Section 6 allows 76, but some programs write more.
_TRAILING_BLANK = re.compile(rb"[ \t]\r?\n")


def damage_in(text: bytes) -> set[Mend]:
    """`text` reaches from after the BEGIN line to the END line's first word, without escapes."""
    sample = (b"\n" + text[-_SAMPLE:]).rstrip(b"- ").removesuffix(b"-\n")
    sample, quotes = _QUOTES.subn(b"\n", sample)
    found = {Mend.QUOTING} if quotes > _STRAY_QUOTES else set()
    run = RUN.search(sample)
    data = sample[run.start() if run else 0 : len(sample) - markers.dashes_at_end(sample)].strip()
    if data.translate(None, BASE64 + b" \t\r\n"):
        found.add(Mend.CHARACTERS)
    elif _has_moved_breaks([line.strip() for line in data.split(b"\n")]):
        found.add(Mend.LINE_BREAKS)
    elif _TRAILING_BLANK.search(data):
        found.add(Mend.BLANKS)
    return found


def _has_moved_breaks(lines: list[bytes]) -> bool:
    full = lines[1:-2]  # The sample may start within a line; the last two are short anyway.
    is_uneven = len({len(line) for line in full}) > 1 or b"" in lines
    return is_uneven or len(lines[0]) > _LONGEST_LINE or any(b" " in line for line in lines)
