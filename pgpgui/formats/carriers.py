"""Taking keys and messages out of other things: documents, contact cards, mail headers, tables
and the output of tools. Each reader gives text with armor in it, for the engine to read."""

import re
from itertools import chain

from pgpgui.formats import bare_packets
from pgpgui.openpgp.armor.body import BEGIN_LINE
from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.mending.encoding import as_text
from pgpgui.openpgp.packets import shape
from pgpgui.openpgp.streams import Chunks, Source

LIMIT = 4 << 20  # Anything longer is read as it stands, but for a mail's headers.

_HEAD = 1 << 16
_CELLS = 100_000
_ZIP = b"PK\3\4"
_SOUND_START = re.compile(rb"\s*-----BEGIN PGP [^\n]*-----\r?\n")
_AUTOCRYPT = re.compile(rb"(?im)^autocrypt:(?:[^\n]|\n[ \t])*?keydata=((?:[^\n;]|\n[ \t])+)")
_END_OF_HEADERS = re.compile(rb"\n\r?\n")
_FOLDS = re.compile(rb"\s*(?:BEGIN:VCARD|dn::? |version: 1)", re.IGNORECASE)  # vCard and LDIF.
_PSQL_RULE = re.compile(rb"(?m)^(?:-{3,}(?:\+-+)*|-\[ RECORD \d+ \][-+]*)\r?$")
_PSQL_SIGN = re.compile(rb"(?m)^\(\d+ rows?\)|^-\[ RECORD |BEGIN PGP [A-Z ]{1,30}----- *\+")
# It stands for all that a reader left out, so that a verdict says that there was more.
_REST = b"The rest of the file.\n"


def unwrapped(chunks: Chunks) -> Chunks:
    """The input as it stands, unless one of the readers finds something in it."""
    source = Source(chunks)
    head = source.peek(_HEAD)
    if shape.starts_well(head) or _SOUND_START.match(head):
        return source
    if key := autocrypt_key(head):
        return chain([key], source)
    data = source.peek(LIMIT)
    found = _carried(data) if len(data) < LIMIT else b""
    return [found] if found else source


def _carried(data: bytes) -> bytes:
    if data.startswith(_ZIP):
        from pgpgui.formats.office import text_of

        text, is_taken_out = text_of(data, LIMIT), True
    else:
        text, is_taken_out = b"".join(as_text(Source([data]))), False
        if b"\0" in text or BEGIN_LINE.search(text):
            return b""  # Sound armor is read strictly, and as it stands.
    if _FOLDS.match(text):
        text, is_taken_out = _unfolded(text), True
    elif (rule := _PSQL_RULE.search(text)) and _PSQL_SIGN.search(text):
        text, is_taken_out = _columns(text, rule), True
    if b"BEGIN PGP" not in text and b"END PGP" not in text:
        return bare_packets.with_armor(text.replace(b"\\/", b"/").replace(b"\\n", b"\n"))
    return _REST + text if is_taken_out else b""


def _unfolded(text: bytes) -> bytes:
    lines = text.replace(b"\r\n", b"\n").replace(b"\n ", b"").replace(b"\n\t", b"")
    return lines.replace(b"\\n", b"\n")


def autocrypt_key(mail: bytes) -> bytes:
    """The sender's key as armor, or nothing. Like any header, anyone may have written it."""
    found = _AUTOCRYPT.search(_END_OF_HEADERS.split(mail[:_HEAD], 1)[0])
    key = bare_packets.decoded(b"".join(found[1].split())) if found else b""
    return armored(Label.PUBLIC_KEY, key, checksum=False) if shape.starts_well(key) else b""


def _columns(text: bytes, rule: re.Match[bytes]) -> bytes:
    """psql ends each line of a value but its last with "+", in the cell's last place."""
    table = text[rule.end() :]
    if table.count(b"\n") + table.count(b"|") > _CELLS:
        return text
    widths = dict(enumerate(map(len, rule[0].strip().split(b"+", _CELLS))))
    columns: dict[int, list[bytes]] = {}
    for row in table.split(b"\n"):
        for number, cell in enumerate(row.removesuffix(b"\r").split(b"|")):
            is_last_line = len(cell) + 1 == widths.get(number)  # Then a "+" is part of the value.
            value = cell if is_last_line else cell.removesuffix(b"+")
            columns.setdefault(number, []).append(value.removeprefix(b" ").rstrip())
    return b"\n".join(chain.from_iterable(columns.values()))
