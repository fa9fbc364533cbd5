"""The text of a Word (.docx) or OpenDocument (.odt) file."""

import io
import zipfile
import zlib
from xml.parsers import expat

_DOCUMENTS = "word/document.xml", "content.xml"
_MARKUP_PER_CHARACTER = 8
# Both formats always use these prefixes. Word keeps deleted text in other elements.
_HOLDS_TEXT = "w:t", "text:p", "text:h"
_HIDES_TEXT = "text:tracked-changes", "office:annotation", "mc:Fallback"
_ENDS_LINE = "w:p", "w:br", "w:cr", "text:p", "text:h", "text:line-break"
_CHARACTERS = {"w:tab": "\t", "w:noBreakHyphen": "-", "text:tab": "\t", "text:s": " "}
_MOST_SPACES = 100
# What zipfile and expat raise besides their own errors, as for an encrypted member.
_ODDITIES = ValueError, LookupError, EOFError, RuntimeError, OverflowError


def text_of(data: bytes, limit: int) -> bytes:
    """Empty for any other archive, and for a damaged one."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = next(each for each in archive.infolist() if each.filename in _DOCUMENTS)
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                return b""  # zipfile would unpack any other without a limit.
            with archive.open(member) as document:
                return _Reader().read(document.read(limit * _MARKUP_PER_CHARACTER))[:limit]
    except (StopIteration, zipfile.BadZipFile, zlib.error, expat.ExpatError, *_ODDITIES):
        return b""


class _Reader:
    def __init__(self) -> None:
        self._text = io.StringIO()
        self._holding = self._hiding = 0

    def read(self, xml: bytes) -> bytes:
        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = _refuse  # Its entities could expand without end.
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.Parse(xml, True)
        return self._text.getvalue().encode()

    def _write(self, text: str) -> None:
        if not self._hiding:
            self._text.write(text)

    def _characters(self, text: str) -> None:
        if self._holding:
            self._write(text)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._holding += 1 if name in _HOLDS_TEXT else 0
        self._hiding += 1 if name in _HIDES_TEXT else 0
        if name in _CHARACTERS and "w:pos" not in attributes:  # That would set a tab stop.
            self._write(_CHARACTERS[name] * min(int(attributes.get("text:c", 1)), _MOST_SPACES))

    def _end(self, name: str) -> None:
        if name in _ENDS_LINE:
            self._write("\n")
        self._holding -= 1 if name in _HOLDS_TEXT else 0
        self._hiding -= 1 if name in _HIDES_TEXT else 0


def _refuse(*_: object) -> None:
    raise ValueError("No such document has a DOCTYPE.")
