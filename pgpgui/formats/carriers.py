"""Taking keys and messages out of other things: documents, contact cards, mail headers, tables
and the output of tools. Each reader gives text with armor in it, for the engine to read."""

import re
from itertools import chain, zip_longest

from pgpgui.formats import bare_packets
from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.mending.encoding import as_text
from pgpgui.openpgp.packets import shape
from pgpgui.openpgp.streams import Chunks, Source

LIMIT = 4 << 20  # Anything longer is read as it stands, but for a mail's headers.

_HEAD = 1 << 16
_ZIP = b"PK\3\4"
_SOUND_START = re.compile(rb"\s*-----BEGIN PGP [^\n]*-----\r?\n")
_AUTOCRYPT = re.compile(rb"(?im)^autocrypt:(?:[^\n]|\n[ \t])*?keydata=((?:[^\n;]|\n[ \t])+)")
_END_OF_HEADERS = re.compile(rb"\n\r?\n")
_FOLDS = re.compile(rb"\s*(?:BEGIN:VCARD|dn::? |version: 1)", re.IGNORECASE)  # vCard and LDIF.
_PSQL_RULE = re.compile(rb"(?m)^(?:-{3,}(?:\+-+)*|-\[ RECORD \d+ \][-+]*)\r?$")


def unwrapped(chunks: Chunks) -> Chunks:
    """The input as it stands, unless one of the readers finds something in it."""
    source = Source(chunks)
    head = source.peek(_HEAD)
    if shape.starts_well(head) or _SOUND_START.match(head):
        return source
    if key := autocrypt_key(head):
        return chain([key], source)
    data = source.peek(LIMIT)
    if len(data) == LIMIT:
        return source
    if data.startswith(_ZIP):
        from pgpgui.formats.office import text_of

        original, text = b"", text_of(data, LIMIT)
    else:
        original = text = b"".join(as_text(Source([data])))
    if b"\0" in text:
        return source
    if _FOLDS.match(text):
        text = re.sub(rb"\r?\n[ \t]", b"", text).replace(b"\\n", b"\n")
    elif rule := _PSQL_RULE.search(text):
        text = _columns(text, rule)
    if b"BEGIN PGP" not in text and b"END PGP" not in text:
        found = bare_packets.with_armor(text.replace(b"\\/", b"/").replace(b"\\n", b"\n"))
        return [found] if found else source
    return source if text == original else [text]


def autocrypt_key(mail: bytes) -> bytes:
    """The sender's key as armor, or nothing. Like any header, anyone may have written it."""
    found = _AUTOCRYPT.search(_END_OF_HEADERS.split(mail[:_HEAD], 1)[0])
    key = bare_packets.decoded(b"".join(found[1].split())) if found else b""
    return armored(Label.PUBLIC_KEY, key, checksum=False) if shape.starts_well(key) else b""


def _columns(text: bytes, rule: re.Match[bytes]) -> bytes:
    """psql ends each line of a value but its last with "+", in the cell's last place."""
    rows = [line.split(b"|") for line in text[rule.end() :].splitlines()]
    if not any(cell.endswith(b"+") for row in rows for cell in row) or max(map(len, rows)) > 64:
        return text
    widths = chain(map(len, rule[0].strip().split(b"+")), [0] * 64)
    columns = zip(zip_longest(*rows, fillvalue=b""), widths, strict=False)
    cells = (
        cell if len(cell) == width - 1 else cell.removesuffix(b"+")
        for column, width in columns
        for cell in column
    )
    return b"\n".join(cell.removeprefix(b" ").rstrip() for cell in cells)
