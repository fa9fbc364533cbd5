"""The sound form of a cleartext signed message (section 7.1).

Each octet from the BEGIN line to the END line is armor syntax or is handed on as text, which the
signature has to cover. `message.cleartext` judges the headers above the text.
"""

import re
from typing import NamedTuple

from pgpgui.language import tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.armor import body
from pgpgui.openpgp.armor.block import Armor, Cleartext, refusal
from pgpgui.openpgp.armor.damage import CutOff
from pgpgui.openpgp.errors import LimitExceeded
from pgpgui.openpgp.streams import CHUNK, Source, Spool

# Section 6.2.2 defines these but for MessageID, which is RFC 4880's.
HEADER_KEYS = (b"Version", b"Comment", b"Hash", b"Charset", b"MessageID")

_GLANCE = 4096  # Most signatures, and many messages, are no longer.
_SIGNATURE_LINE = re.compile(rb"(?m)^-----BEGIN PGP SIGNATURE-----[ \t\r]*\n")
_AFTER_TEXT = re.compile(rb"(?m)^-----BEGIN PGP (?:SIGNATURE|SIGNED MESSAGE)-----[ \t\r]*\n")
_AFTER_DATA = re.compile(rb"\n-----(?:BEGIN|END) PGP [A-Z ]+-----")
# With these, a header could hide or overwrite lines where the message is shown.
CONTROL = re.compile(rb"[\x00-\x08\x0a-\x1f\x7f]")


class SignatureBlock(NamedTuple):
    armor: Armor
    end: int


def read(source: Source, start: int, spool: Spool) -> Armor | None:
    """The message whose BEGIN line ends at `start`. None, with nothing read, if it is unsound."""
    headers = body.parse_headers(source.peek(CHUNK), start)
    if not headers or not b"".join(headers.lines).isascii():
        return None
    if _ends_unsoundly(source, headers.end):
        return None
    source.read(headers.end)
    return read_from_text(source, headers.lines, spool)


def _ends_unsoundly(source: Source, start: int) -> bool:
    """As far as can be seen ahead. Text that reaches further could not be mended anyway."""
    if after_text := _look_ahead(source, _AFTER_TEXT, start):
        return _signature_ahead(source, after_text.start()) is None
    return len(source.peek(limits.MENDED_CLEARTEXT_SIZE)) < limits.MENDED_CLEARTEXT_SIZE


def read_from_text(source: Source, headers: tuple[bytes, ...], spool: Spool) -> Armor:
    """The rest of a message whose headers have been read."""
    _read_text(source, spool)
    cleartext = Cleartext(headers, spool)
    if not (signature := _signature_ahead(source, 0)):
        return Armor((), refusal(body.UnsoundRest()), cleartext)
    source.read(signature.end)
    return signature.armor._replace(cleartext=cleartext)


def _read_text(source: Source, spool: Spool) -> None:
    """Leaves the source at the signature's BEGIN line."""
    blanks = 0
    while lines := _lines_ahead(source):
        blanks = blanks + len(lines) if lines.isspace() else 0
        if blanks > limits.FOREIGN_TEXT:
            raise LimitExceeded(
                tr("This is not OpenPGP data, or it has an overlong run of blanks.")
            )
        # Looking for the words is many times faster than the expression.
        found = _SIGNATURE_LINE.search(lines) if b"BEGIN PGP SIGNATURE" in lines else None
        spool.write(source.read(found.start() if found else len(lines)))
        check_size(spool.size)
        if found:
            return
    raise CutOff


def check_size(size: int) -> None:
    if size > limits.CLEARTEXT_SIZE:
        raise LimitExceeded(
            tr(
                "Clearsigned text cannot be longer than {size} GiB; a detached signature has no "
                "such limit.",
                size=limits.CLEARTEXT_SIZE >> 30,
            )
        )


def _lines_ahead(source: Source) -> bytes:
    """Whole lines, without consuming them."""
    size = CHUNK
    while len(window := source.peek(size)) == size:
        if b"\n" in window:
            return window[: window.rindex(b"\n") + 1]
        if size >= limits.LINE_LENGTH:
            raise LimitExceeded(tr("This is not OpenPGP data, or it has an overlong line."))
        size *= 4
    return window


def _look_ahead(source: Source, pattern: re.Pattern[bytes], start: int) -> re.Match[bytes] | None:
    """The window grows with the distance, so that many short messages cost no more than a long."""
    reach = _GLANCE
    while True:
        window = source.peek(start + reach)
        if found := pattern.search(window, start):
            return found
        if len(window) < start + reach or reach >= limits.MENDED_CLEARTEXT_SIZE:
            return None
        reach *= 4


def _signature_ahead(source: Source, start: int) -> SignatureBlock | None:
    last_line = _look_ahead(source, _AFTER_DATA, start)
    return parse_signature(source.peek(last_line.end()), start) if last_line else None


def parse_signature(text: bytes, start: int) -> SignatureBlock | None:
    """The signature block at `start`, if it is sound and all in `text`."""
    if not (begin := _SIGNATURE_LINE.match(text, start)):
        return None
    headers = body.parse_headers(text, begin.end())
    if not headers or any(map(CONTROL.search, headers.lines)):
        return None
    decoded = body.decode_start(text, headers.end, is_all=True)
    if not decoded or decoded.end_label != b"SIGNATURE":
        return None
    piece = decoded._replace(end=decoded.end - start).piece
    return SignatureBlock(Armor(headers.lines, iter([piece])), decoded.end)


def is_known_header(line: bytes) -> bool:
    return line.partition(b":")[0] in HEADER_KEYS
