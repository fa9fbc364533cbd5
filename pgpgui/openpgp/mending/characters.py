"""What word processors, PDF files and wrong character sets make of armor's own characters."""

import re
from functools import cache

from pgpgui.openpgp.mending.carriers import replaced

LETTERS = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
BASE64 = LETTERS + b"="
NOT_BASE64 = bytes(set(range(256)) - set(BASE64))
BLANKS = b" \t\r\n\v\f"
# Soft hyphens, zero-width and direction marks, and byte-order marks, in UTF-8.
INVISIBLE = rb"\xc2\xad|\xe2\x80[\x8b-\x8f\xaa-\xae]|\xe2\x81[\xa0-\xa9]|\xef\xbb\xbf"

_FULL_WIDTH = 0xFEE0  # From an ASCII character to its full-width form.
_LIGATURES = {"\ufb00": b"ff", "\ufb01": b"fi", "\ufb02": b"fl", "\ufb03": b"ffi", "\ufb04": b"ffl"}
_LOOKALIKES = {
    **{chr(_FULL_WIDTH + octet).encode(): bytes([octet]) for octet in BASE64},
    **{ligature.encode(): letters for ligature, letters in _LIGATURES.items()},
    "×".encode(): b"x",
}
_LOOKALIKE = re.compile(rb"\xef[\xac\xbc\xbd].|\xc3\x97")

# Dashes, spaces, invisible characters and the replacement character: none can spell anything.
_WORDLESS = (
    *(*range(0x2010, 0x2016), 0x2212, 0x2500, 0x2E3A, 0x2E3B, 0xFE58, 0xFE63, 0xFF0D),
    *(0xA0, *range(0x2000, 0x200B), 0x202F, 0x3000),
    *(0xAD, *range(0x200B, 0x2010), *range(0x202A, 0x202F), *range(0x2060, 0x206A), 0xFEFF),
    0xFFFD,
)
_MISREAD_AS = "cp1252", "latin-1", "cp1251", "cp437", "cp850", "mac-roman"
_IN_WINDOWS_1252 = b"\x96\x97\xa0\xad"  # Both dashes, the no-break space and the soft hyphen.
# Quote marks, escapes and the like, and what is written for a dash that cannot be encoded.
_PUNCTUATION = b"-+/=>|#*\"'\\$?_~"


def without_lookalikes(text: bytes) -> bytes:
    """The ligature `ﬁ` becomes `fi`, a full-width letter its plain one, and `×` an `x`."""
    return replaced(_LOOKALIKE, lambda found: _LOOKALIKES.get(found[0], found[0]), text)


@cache
def _wordless() -> re.Pattern[bytes]:
    """Each in UTF-8, and after that was misread once or twice: `—` may have become `â€”`."""
    forms = {chr(each).encode() for each in _WORDLESS}
    for encoding in _MISREAD_AS:
        for each in _WORDLESS:
            once = chr(each).encode().decode(encoding, "replace").encode()
            forms |= {once, once.decode(encoding, "replace").encode()}
    longest_first = b"|".join(map(re.escape, sorted(forms, key=len, reverse=True)))
    # The look-ahead spares ASCII the long list.
    return re.compile(b"(?=[\x80-\xff])(?:%s|[%s])" % (longest_first, _IN_WINDOWS_1252))


def without_wordless(text: bytes) -> bytes:
    """`Hash:\\xa0SHA256` becomes `Hash:SHA256`. ASCII stays as it is."""
    return text if text.isascii() else replaced(_wordless(), lambda _: b"", text)


def words_in(text: bytes) -> bytes:
    """All that could say something: `> —–BEGIN PGP` gives `BEGINPGP`, and `Ж: 1` gives `Ж:1`."""
    return without_wordless(text).translate(None, BLANKS + _PUNCTUATION)
