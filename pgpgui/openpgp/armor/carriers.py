"""Undoing the escapes of the formats that carry text: mail, web pages, URLs and source code."""

import binascii
import re
from collections.abc import Callable
from typing import NamedTuple

from pgpgui.openpgp.armor.damage import Mend

_LAYERS = 12


def _utf8(text: str) -> bytes:
    return text.encode(errors="replace")


# A checksum such as "=3DAb" looks like an escape and two more characters.
_NO_CHECKSUM = rb"(?![A-Za-z0-9+/]{2}(?![A-Za-z0-9+/=]))"
_QUOTED = re.compile(rb"=(?:[ \t]*\r?\n|([0-9A-Fa-f]{2})" + _NO_CHECKSUM + rb")")
_IS_QUOTED = re.compile(
    rb"=(?:(?:3[ADad]|2[0BDF]|0[9ADad]|A0|9[67]|[C-Fc-f][0-9A-Fa-f](?==))"
    + _NO_CHECKSUM
    + rb"|\r?\n[^\n]{0,60}?[A-Za-z0-9+/]{24})"
)


def _quoted_printable(text: bytes) -> bytes:
    return _QUOTED.sub(lambda found: binascii.a2b_hex(found[1] or b""), text)


_ESCAPE = re.compile(
    rb"\\(?:(?P<units>u[0-9A-Fa-f]{4}(?:\\u[0-9A-Fa-f]{4})*)|[x'](?P<hex>[0-9A-Fa-f]{2})"
    rb"|(?P<octal>[0-3][0-7]{2})|(?P<break>(?:par|line)\b ?\r?\n?)|(?P<dash>e[nm]dash ?)"
    rb"|(?P<single>[nrt\\\"'/]))"
)
_SINGLES = {b"n": b"\n", b"r": b"\r", b"t": b"\t"}


def _unescape(found: re.Match[bytes]) -> bytes:
    value = found[found.lastgroup or 0]
    match found.lastgroup:
        case "units":
            units = binascii.a2b_hex(value.translate(None, b"\\u"))
            return _utf8(units.decode("utf-16-be", "replace"))
        case "hex" | "octal":
            return bytes([int(value, 16 if found.lastgroup == "hex" else 8)])
        case "break":  # RTF's, as is the dash.
            return b"\n"
        case "dash":
            return b"--"
    return _SINGLES.get(value, value)


def _backslashes(text: bytes) -> bytes:
    return _ESCAPE.sub(_unescape, text)


_PERCENT = re.compile(rb"%([0-9A-Fa-f]{2})")


def _url(text: bytes) -> bytes:
    return _PERCENT.sub(lambda found: binascii.a2b_hex(found[1]), text)


_LINE_TAG = re.compile(rb"(?i)(?:<br\b[^<>]*>(?:</(?:div|p)>)?|</(?:div|p|li|tr)>)(?:\r?\n)?")
_TAG = re.compile(rb"<(?:/?[A-Za-z][\w:-]*(?:\s[^<>]{0,2000})?/?|!--[^<>]*--)>")
_ENTITY = re.compile(rb"&(?:#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6}|[A-Za-z][A-Za-z0-9]{1,30});")


def _html(text: bytes) -> bytes:
    import html  # Its table of names is slow to load.

    text = _TAG.sub(b"", _LINE_TAG.sub(b"\n", text))
    return _ENTITY.sub(lambda found: _utf8(html.unescape(found[0].decode())), text)


_OTHER_BREAK = re.compile(rb"\xe2\x80[\xa8\xa9]|\xc2\x85|\r(?!\r?\n)")
# Strings joined in source code, and line ends as terminals, logs and PowerShell write them.
_JOINT = re.compile(rb"[\"']\s*\+\s*[\"']|\^M(?=\$?\n)|(?:#015)?#012|`r`n|(?<=[^`\s])`n")


class Carrier(NamedTuple):
    mend: Mend
    sign: re.Pattern[bytes]
    undo: Callable[[bytes], bytes]


QUOTED_PRINTABLE = Carrier(Mend.QUOTED_PRINTABLE, _IS_QUOTED, _quoted_printable)
BACKSLASHES = Carrier(Mend.ESCAPES, _ESCAPE, _backslashes)
URL = Carrier(Mend.URL, _PERCENT, _url)
HTML = Carrier(Mend.HTML, re.compile(_TAG.pattern + b"|" + _ENTITY.pattern), _html)
LINE_ENDINGS = Carrier(Mend.LINE_ENDINGS, _OTHER_BREAK, lambda text: _OTHER_BREAK.sub(b"\n", text))
_JOINTS = Carrier(Mend.ESCAPES, _JOINT, lambda text: _JOINT.sub(b"\n", text))

# With the octets that each needs: looking for those is much quicker than a pattern.
_IN_TURN = (
    (QUOTED_PRINTABLE, b"="),
    (URL, b"%"),
    (BACKSLASHES, b"\\"),
    (HTML, b"<&"),
    (_JOINTS, b"\"'^#`"),
    (LINE_ENDINGS, b"\r\xe2\xc2"),
)


def unwrap(text: bytes, mends: set[Mend]) -> bytes:
    """Every layer, in whatever order they came. Only for armor, which has no escapes of its own."""
    for _ in range(_LAYERS):
        for carrier, octets in _IN_TURN:
            if any(octet in text for octet in octets) and carrier.sign.search(text):
                text = carrier.undo(text)
                mends.add(carrier.mend)
                break
        else:
            break
    return text
