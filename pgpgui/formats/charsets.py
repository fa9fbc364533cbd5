"""Text as people read it: which character set its octets are in."""

import codecs
from dataclasses import dataclass, field
from typing import Self

from pgpgui.openpgp.mending.encoding import marked_encoding

_ASCII = bytes(range(128))
# What programs mean by these names, where Python knows less or nothing by them.
_AS_USED = {
    "gb2312": "gb18030",
    "iso-8859-8-i": "iso-8859-8",
    "ks_c_5601-1987": "cp949",
    "shift_jis": "cp932",
    "windows-31j": "cp932",
    "windows-874": "cp874",
}
_FALLBACK = "iso8859-1"  # It gives every octet a character.


@dataclass(frozen=True)
class Text:
    """The octets are the truth; the encoding only says how to show them."""

    content: bytes = field(repr=False)
    encoding: str = "utf-8"

    @classmethod
    def of(cls, content: bytes, charset: str | None = None) -> Self:
        """Nothing signs `charset`, so it may not change what UTF-8 or the ASCII letters say."""
        claimed = (charset or "").lower().removeprefix("x-")
        claimed = _AS_USED.get(claimed, claimed)
        hinted = claimed if reads_as(_ASCII, claimed) == _ASCII.decode() else None
        # ISO 2022 has seven bits, but the text itself announces each shift.
        shifted = claimed if claimed.startswith("iso-2022") and b"\x1b$" in content else None
        names = filter(None, (marked_encoding(content), shifted, "utf-8", hinted))
        fitting = (name for name in names if reads_as(content, name) is not None)
        return cls(content, codecs.lookup(next(fitting, _FALLBACK)).name)

    @property
    def string(self) -> str:
        return self.content.decode(self.encoding, "backslashreplace")

    @property
    def is_readable(self) -> bool:
        return "\0" not in self.string


def reads_as(content: bytes, encoding: str) -> str | None:
    try:
        if "escape" not in codecs.lookup(encoding).name:  # Python's own, and no character sets.
            return content.decode(encoding)
    except (LookupError, ValueError):
        pass
    return None
