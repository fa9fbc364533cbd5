"""What can be wrong with armor, in the words that tell the user."""

from collections.abc import Callable
from enum import StrEnum

from pgpgui.language import tr
from pgpgui.openpgp.errors import BadData, Truncated

Tell = Callable[[str], object]
"""Takes a sentence about what was mended."""


class Mend(StrEnum):
    WIDE = "UTF-16 or UTF-32"
    BYTE_ORDER_MARK = "a byte-order mark"
    BASE64 = "a second layer of base64"
    QUOTED_PRINTABLE = "quoted-printable encoding"
    HTML = "HTML markup"
    ESCAPES = "backslash or other escapes"
    URL = "URL encoding"
    QUOTING = "quoting or indentation"
    LINE_ENDINGS = "unusual line endings"
    LINE_BREAKS = "lost, moved or doubled line breaks"
    MARKERS = "altered dashes or words in the BEGIN or END line"
    NO_MARKER = "a missing BEGIN or END line"
    HEADERS = "broken header lines"
    CHARACTERS = "invisible, typographic or stray characters"
    BLANKS = "blanks at the ends of lines"
    PLUS_SIGNS = "plus signs turned into spaces"
    FOREIGN_LINES = "other lines in its midst"
    # These are sentences of their own.
    AROUND = "Text or stray bytes before or after the OpenPGP block were left out."
    CHECKSUM = "The armor's checksum does not fit the result, so it may still be damaged."
    SECRET_CHECKSUM = (
        "The armor's checksum does not fit this secret key, "  # noqa: S105 - not a password
        "so a character may have been mistyped or changed. "
        "Keep the original until the key has been seen to work."
    )
    UNSIGNED_WORDS = "Words in the signature block are not signed, and were left out."
    UNKNOWN_HEADER = "A header line in the signature block is not signed, and was left out."


_SENTENCES = (
    Mend.SECRET_CHECKSUM,
    Mend.CHECKSUM,
    Mend.UNSIGNED_WORDS,
    Mend.UNKNOWN_HEADER,
    Mend.AROUND,
)


def sentences(mends: set[Mend]) -> tuple[str, ...]:
    notes = [str(each) for each in _SENTENCES if each in mends]
    if kinds := "; ".join(each for each in Mend if each in mends and each not in _SENTENCES):
        return tr(
            "The armored text was altered on its way, and has been mended: {kinds}.", kinds=kinds
        ), *notes
    return tuple(notes)


class Unmendable(BadData):
    """It is OpenPGP data, or was; the sentence says what happened to it."""


class CutOff(Unmendable, Truncated):
    def __init__(self) -> None:
        BadData.__init__(
            self,
            tr(
                "The armored text is cut off before its END line; get a complete copy and try "
                "again."
            ),
        )
