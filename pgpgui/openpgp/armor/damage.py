"""What can be wrong with armor, in the words that tell the user."""

from collections.abc import Callable
from enum import StrEnum

from pgpgui.language import later, tr
from pgpgui.openpgp.errors import BadData, Truncated

Tell = Callable[[str], object]
"""Takes a sentence about what was mended."""


class Mend(StrEnum):
    # Translators: this and the next are listed after "and has been mended:".
    WIDE = later("UTF-16 or UTF-32")
    BYTE_ORDER_MARK = later("a byte-order mark")
    BASE64 = later("a second layer of base64")
    QUOTED_PRINTABLE = later("quoted-printable encoding")
    HTML = later("HTML markup")
    ESCAPES = later("backslash or other escapes")
    URL = later("URL encoding")
    QUOTING = later("quoting or indentation")
    LINE_ENDINGS = later("unusual line endings")
    LINE_BREAKS = later("lost, moved or doubled line breaks")
    MARKERS = later("altered dashes or words in the BEGIN or END line")
    NO_MARKER = later("a missing BEGIN or END line")
    HEADERS = later("broken header lines")
    CHARACTERS = later("invisible, typographic or stray characters")
    BLANKS = later("blanks at the ends of lines")
    PLUS_SIGNS = later("plus signs turned into spaces")
    FOREIGN_LINES = later("other lines in its midst")
    # These are sentences of their own.
    AROUND = later("Text or stray bytes before or after the OpenPGP block were left out.")
    CHECKSUM = later("The armor's checksum does not fit the result, so it may still be damaged.")
    SECRET_CHECKSUM = later(
        "The armor's checksum does not fit this secret key, "
        "so a character may have been mistyped or changed. "
        "Keep the original until the key has been seen to work."
    )
    UNSIGNED_WORDS = later("Words in the signature block are not signed, and were left out.")
    UNKNOWN_HEADER = later("A header line in the signature block is not signed, and was left out.")


_SENTENCES = (
    Mend.SECRET_CHECKSUM,
    Mend.CHECKSUM,
    Mend.UNSIGNED_WORDS,
    Mend.UNKNOWN_HEADER,
    Mend.AROUND,
)


def sentences(mends: set[Mend]) -> tuple[str, ...]:
    notes = [tr(each.value) for each in _SENTENCES if each in mends]
    found = (tr(each.value) for each in Mend if each in mends and each not in _SENTENCES)
    if kinds := "; ".join(found):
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
