"""Undoing the escapes of the formats that carry text: mail, web pages, URLs and source code."""

import binascii
import re
from collections.abc import Callable
from typing import NamedTuple

from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.mending.budget import Budget

_LAYERS = 12  # Each of the six carriers twice.

_Found = re.Match[bytes]


class Carrier(NamedTuple):
    mend: Mend
    needs: bytes  # One of these octets: looking for them is much quicker than any pattern.
    sign: re.Pattern[bytes]
    undo: Callable[[bytes], bytes]

    def shows_in(self, text: bytes) -> bool:
        return any(octet in text for octet in self.needs) and bool(self.sign.search(text))


def replaced(pattern: re.Pattern[bytes], by: Callable[[_Found], bytes], text: bytes) -> bytes:
    """As `pattern.sub`, which takes over a hundred octets of memory for each match."""
    result, done = bytearray(), 0
    for found in pattern.finditer(text):
        result += text[done : found.start()]
        result += by(found)
        done = found.end()
    return bytes(result) + text[done:]


def _line_feed(_: _Found) -> bytes:
    return b"\n"


def _octet(found: _Found) -> bytes:
    return binascii.a2b_hex(found["hex"] or b"")


def _utf8(text: str) -> bytes:
    return text.encode(errors="replace")


# A checksum such as "=3DAb" looks like an escape and two more characters.
_NO_CHECKSUM = rb"(?![A-Za-z0-9+/]{2}(?![A-Za-z0-9+/=]))"
_QUOTED = re.compile(rb"=(?:[ \t]*\r?\n|(?P<hex>[0-9A-Fa-f]{2})" + _NO_CHECKSUM + rb")")
# An escape of a character that armor has or gains, or a soft line break with more data after it.
_IS_QUOTED = re.compile(
    rb"=(?:(?:3[ADad]|2[0BDF]|0[9ADad]|A0|9[67]|[C-Fc-f][0-9A-Fa-f](?==))"
    + _NO_CHECKSUM
    + rb"|\r?\n[^\n]{0,60}?[A-Za-z0-9+/]{24})"
)


def _undo_quoted_printable(text: bytes) -> bytes:
    """`=3DnjUN` becomes `=njUN`."""
    return replaced(_QUOTED, _octet, text)


_PERCENT = re.compile(rb"%(?P<hex>[0-9A-Fa-f]{2})")


def _undo_url(text: bytes) -> bytes:
    """`BEGIN%20PGP` becomes `BEGIN PGP`."""
    return replaced(_PERCENT, _octet, text)


_ESCAPE = re.compile(
    rb"\\(?:(?P<utf16>u[Dd][89ABab][0-9A-Fa-f]{2}\\u[Dd][C-Fc-f][0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4})"
    rb"|[x'](?P<hex>[0-9A-Fa-f]{2})|(?P<octal>[0-3][0-7]{2})"
    rb"|(?P<rtf_break>(?:par|line)\b ?\r?\n?)|(?P<rtf_dash>e[nm]dash ?)|(?P<single>[nrt\\\"'/]))"
)
_SINGLES = {b"n": b"\n", b"r": b"\r", b"t": b"\t"}


def _unescape(found: _Found) -> bytes:
    match found.lastgroup:
        case "utf16":
            units = binascii.a2b_hex(found["utf16"].translate(None, b"\\u"))
            return _utf8(units.decode("utf-16-be", "replace"))
        case "hex":
            return _octet(found)
        case "octal":
            return bytes([int(found["octal"], 8)])
        case "rtf_break":
            return b"\n"
        case "rtf_dash":
            return b"--"
    return _SINGLES.get(found["single"], found["single"])


def _undo_backslashes(text: bytes) -> bytes:
    r"""`ab\/cd\u002B` becomes `ab/cd+`, and `\n` a line feed."""
    return replaced(_ESCAPE, _unescape, text)


_LINE_TAG = re.compile(rb"(?i)(?:<br\b[^<>]*>(?:</(?:div|p)>)?|</(?:div|p|li|tr)>)(?:\r?\n)?")
_TAG = re.compile(rb"<(?:/?[A-Za-z][\w:-]*(?:\s[^<>]{0,2000})?/?|!--[^<>]*--)>")
_BARE_TAG = re.compile(
    rb"(?i)</?(?:html|body|div|p|br|wbr|pre|code|span|tt|b|i|li|tr|td)"
    rb"(?: dir=\"(?:ltr|auto)\")? ?/?>"
)
_ENTITY = re.compile(rb"&(?:#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6}|[A-Za-z][A-Za-z0-9]{1,30});")


def _undo_entities(text: bytes) -> bytes:
    import html  # Its table of names is slow to load.

    return replaced(_ENTITY, lambda found: _utf8(html.unescape(found[0].decode())), text)


def _undo_html(text: bytes) -> bytes:
    """`<b>ab&#43;</b><br>` becomes `ab+` and a line feed."""
    return _undo_entities(replaced(_TAG, lambda _: b"", replaced(_LINE_TAG, _line_feed, text)))


def _undo_bare_html(text: bytes) -> bytes:
    """`<p>ab&#43;</p>` becomes `ab+` and a line feed, but `<Pay Eve>` stays."""

    def without(tag: _Found) -> bytes:
        return b"\n" if _LINE_TAG.fullmatch(tag[0]) else b""

    return _undo_entities(replaced(_BARE_TAG, without, text))


_JOINT = re.compile(rb"[\"']\s*\+\s*[\"']|\^M(?=\$?\n)|(?:#015)?#012|`r`n|(?<=[^`\s])`n")


def _undo_joints(text: bytes) -> bytes:
    """`" + "` in source code, a terminal's `^M`, syslog's `#012` and PowerShell's become feeds."""
    return replaced(_JOINT, _line_feed, text)


_OTHER_BREAK = re.compile(rb"\xe2\x80[\xa8\xa9]|\xc2\x85|\r(?!\r?\n)")


def _undo_line_endings(text: bytes) -> bytes:
    """A lone CR, NEL, U+2028 and U+2029 become line feeds."""
    return replaced(_OTHER_BREAK, _line_feed, text)


QUOTED_PRINTABLE = Carrier(Mend.QUOTED_PRINTABLE, b"=", _IS_QUOTED, _undo_quoted_printable)
URL = Carrier(Mend.URL, b"%", _PERCENT, _undo_url)
BACKSLASHES = Carrier(Mend.ESCAPES, b"\\", _ESCAPE, _undo_backslashes)
HTML = Carrier(Mend.HTML, b"<&", re.compile(_TAG.pattern + b"|" + _ENTITY.pattern), _undo_html)
LINE_ENDINGS = Carrier(Mend.LINE_ENDINGS, b"\r\xe2\xc2", _OTHER_BREAK, _undo_line_endings)
_JOINTS = Carrier(Mend.ESCAPES, b"\"'^#`", _JOINT, _undo_joints)
_BARE_HTML = HTML._replace(
    sign=re.compile(_BARE_TAG.pattern + b"|" + _ENTITY.pattern), undo=_undo_bare_html
)

ALL = QUOTED_PRINTABLE, URL, BACKSLASHES, HTML, _JOINTS, LINE_ENDINGS
KEEPING_WORDS = QUOTED_PRINTABLE, URL, BACKSLASHES, _BARE_HTML, _JOINTS, LINE_ENDINGS


def unwrap(
    text: bytes, mends: set[Mend], budget: Budget, carriers: tuple[Carrier, ...] = ALL
) -> bytes:
    """Every layer, in whatever order they came. Only for armor, which has no escapes of its own."""
    for _ in range(_LAYERS):
        budget.spend(len(text))
        carrier = next((each for each in carriers if each.shows_in(text)), None)
        if not carrier:
            break
        text = carrier.undo(text)
        mends.add(carrier.mend)
    return text


def unwrapped(sample: bytes, carriers: tuple[Carrier, ...] = ALL) -> bytes:
    """For a look at a sample of fixed size, which the caller has paid for."""
    return unwrap(sample, set(), Budget(), carriers)
