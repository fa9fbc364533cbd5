"""Finding the text and the signature block of a clearsigned message.

The text is never guessed at. A wrapping is taken off only where the armor lines show that it lay
over the whole message, and only by its exact inverse. What comes out is both checked and shown.
"""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from pgpgui.openpgp import limits
from pgpgui.openpgp.armor import body, carriers, markers
from pgpgui.openpgp.armor.carriers import Carrier
from pgpgui.openpgp.armor.damage import CutOff, Mend, Unmendable
from pgpgui.openpgp.armor.markers import Marker
from pgpgui.openpgp.armor.writer import Label
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.streams import CHUNK, Source, Spool

_MENDABLE = 4 << 20  # Past this, the armor lines must be sound.
_TRIES = 8
_SIGNATURE = re.compile(rb"\n-----(?=BEGIN PGP SIGNATURE-----[ \t\r]*\n)")
_ANOTHER = b"\n-----BEGIN PGP SIGNED MESSAGE-----"
_UNSEEN = re.compile(rb"\xc2\xa0|\xe2\x80[\x80-\x8a\xaf]|\xc3\x82|" + markers.INVISIBLE)
_HEADER = re.compile(rb"[!-9;-~]+:")
_HASH = re.compile(rb"Hash: *([\w, -]+)")
_QUOTED_SIGNATURE = re.compile(rb"=3D(?:[A-Za-z0-9+/]{4}|=|\r?\n)")
_PREFORMATTED = re.compile(rb"<(?:pre|textarea|code)\b[^<>]*>\s*-*\Z")
_BY_LINE_END = (
    (re.compile(rb"=0[AD]"), carriers.QUOTED_PRINTABLE),
    (re.compile(rb"%(?:0[ADad]|25|5[Cc]|3[Cc])"), carriers.URL),
    (re.compile(rb"\\[rn\\u]"), carriers.BACKSLASHES),
    (re.compile(rb"(?i)<br|</(?:p|div)>|&#(?:1[03]|x0?[ad]);"), carriers.HTML),
    (carriers.LINE_ENDINGS.sign, carriers.LINE_ENDINGS),
)
_TOO_LONG = (
    "The signed text was altered on its way, and at over 4 MiB it is too long to mend; "
    "get it as a file."
)
_ALTERED = "This signed text was altered in a way that cannot be undone; get it again as a file."
_JOINED = (
    "The line breaks of this signed text were lost, so its signature cannot be checked; "
    "get it again as a file."
)


class Signed(NamedTuple):
    headers: tuple[bytes, ...]
    signature_headers: tuple[bytes, ...]
    signatures: Iterator[bytes]


def read(source: Source, begin: Marker, text: Spool, mends: set[Mend]) -> Signed | None:
    """`source` stands at the word BEGIN. None where that is only named in prose."""
    after = source.peek(begin.end - begin.start + 200)[begin.end - begin.start :]
    after = b"\n" if begin.is_sound else carriers.unwrap(after, set())
    if not re.match(rb"\W*(?:\n|Hash:)", after):
        return None
    size = 1 << 14
    while True:
        window = source.peek(size)
        is_all = len(window) < size or size >= _MENDABLE
        rules = [_is_sound, _is_alone, _is_unescaped] if is_all else [_is_sound]
        if begin.is_sound and len(window) >= _MENDABLE:
            rules = rules[:1]
        for rule in rules:
            for end in _ends(window, begin):
                found: set[Mend] = set()
                if framed := _frame(begin, window[:end], found, rule):
                    source.read(end)
                    source.read(markers.dashes_in(source.peek(64)))
                    mends |= found
                    return _read_framed(*framed, text, mends)
        if is_all:
            break
        size *= 16
    if begin.is_sound:
        source.read(begin.end - begin.start)
        return _read_streamed(source, text, mends)
    if not re.match(rb"\W*Hash:", after):
        return None
    if not markers.first("END", window):
        raise Unmendable(_TOO_LONG) if len(window) >= _MENDABLE else CutOff
    raise Unmendable(_ALTERED if re.match(rb"\W*\n", after) else _JOINED)


def _ends(window: bytes, begin: Marker) -> Iterator[int]:
    """The text may quote other signatures, so each END line is tried in turn."""
    sound = _SIGNATURE.search(window) if begin.is_sound else None
    start = sound.start() if sound and _ANOTHER not in window[: sound.start()] else 0
    for end in islice(markers.find("END", window, start), _TRIES):
        yield end.end + markers.dashes_in(window[end.end : end.end + 5]) * (not end.is_sound)


def _is_sound(signature: Marker) -> bool:
    return signature.is_sound


def _is_alone(signature: Marker) -> bool:
    return _is_unescaped(signature) and not markers.lead_of(signature.before).strip()


def _is_unescaped(signature: Marker) -> bool:
    return not signature.before.rpartition(b"\n")[2].startswith(b"- --")


def _carrier(before: bytes, region: bytes) -> Carrier | None:
    """By how the BEGIN line ends, and for mail by the signature's own equals signs."""
    if _QUOTED_SIGNATURE.search(region[-200:]) and region.isascii():
        start = max(0, region.rfind(b"BEGIN PGP SIGNATURE"))
        if not re.search(rb"=(?![0-9A-F]{2}|\r?\n)", region[:start]):
            return carriers.QUOTED_PRINTABLE
    line = region[:160].partition(b"\n")[0].partition(b"Hash")[0]
    for sign, carrier in _BY_LINE_END:
        if sign.search(region[: len(line) + 1]):
            return carrier
    return carriers.HTML if _PREFORMATTED.search(before) else None


def _unwrapped(before: bytes, region: bytes, mends: set[Mend]) -> tuple[bytes, bytes]:
    for _ in range(4):
        if not (carrier := _carrier(before, region)):
            break
        if carrier is carriers.URL and region.startswith(b"BEGIN+PGP"):
            before, region = before.replace(b"+", b" "), region.replace(b"+", b" ")
        before, region = carrier.undo(before), carrier.undo(region)
        mends.add(carrier.mend)
    return before, region


def _unquoted(lines: list[bytes], lead: bytes) -> list[bytes] | None:
    """Mail programs leave the space out on an empty line, and before an older quote mark."""
    bare, plain = lead.rstrip(), []
    for line in lines:
        if line.startswith(lead):
            plain.append(line[len(lead) :])
        elif line.rstrip() in (bare, b"") or (bare and line.startswith(bare + b">")):
            plain.append(line[len(bare) :].lstrip())
        else:
            return None
    return plain


def _frame(
    begin: Marker, region: bytes, mends: set[Mend], rule: Callable[[Marker], bool]
) -> tuple[bytes, Marker, bytes] | None:
    """The headers with the text, the signature's BEGIN line, and what follows that."""
    before, region = _unwrapped(begin.before, region, mends)
    first, _, rest = region.partition(b"\n")
    if b"Hash:" in first or markers.first("BEGIN", first, 1):
        return None
    lead = markers.lead_of(before)
    for prefix in filter(None, (lead, lead[len(lead.rstrip(b"> \t")) :])):
        if lines := _unquoted(rest.split(b"\n"), prefix):
            rest = b"\n".join(lines)
            mends.add(Mend.QUOTING)
            break
    if rest.lstrip(b"\r").startswith(b"\n"):
        lines = rest.rstrip().split(b"\n")
        if not any(line.strip() for line in lines[::2]):
            rest = b"\n".join(lines[1::2])
            mends.add(Mend.LINE_BREAKS)
    found = (each for each in markers.find("BEGIN", rest) if each.label == Label.SIGNATURE)
    signature = next(filter(rule, found), None)
    if not signature or _ANOTHER in b"\n" + rest[: signature.start]:
        return None
    own = markers.first("BEGIN", first + b"\n", before=before)
    if not own or _UNSEEN.sub(b"", first[own.end :]).strip(b" \t\r")[:1].isalnum():
        return None
    if not own.has_sound_words:
        mends.add(Mend.MARKERS)
    text = rest[: rest.rfind(b"\n", 0, signature.start) + 1]
    return (text, signature, rest[signature.end :]) if text else None


def _read_framed(
    escaped: bytes, begin: Marker, rest: bytes, text: Spool, mends: set[Mend]
) -> Signed:
    lines = Source([escaped])
    headers = _read_headers(lines, mends)
    text.extend(lines)
    return _with_signatures(headers, Source([rest]), begin, mends)


def _with_signatures(
    headers: tuple[bytes, ...], source: Source, begin: Marker, mends: set[Mend]
) -> Signed:
    if not (block := body.read(source, begin, mends)):
        raise Unmendable("The signature below this text is damaged; copy it again from its source.")
    return Signed(headers, *block)


def _lines_ahead(source: Source, size: int = CHUNK) -> bytes:
    """Whole lines, about `size` octets of them, without consuming them."""
    while True:
        window = source.peek(size)
        if len(window) < size:
            return window
        if end := window.rfind(b"\n") + 1:
            return window[:end]
        if size >= limits.LINE_LENGTH:
            raise LimitExceeded("This is not OpenPGP data, or it has an overlong line.")
        size *= 4


def _read_headers(source: Source, mends: set[Mend]) -> tuple[bytes, ...]:
    """A line that is no header starts the text, so the signature has to cover it."""
    headers: list[bytes] = []
    while len(headers) < limits.ARMOR_HEADERS:
        line, feed, _ = _lines_ahead(source, 128).partition(b"\n")
        if not feed:
            break
        header, plain = line.strip(), _UNSEEN.sub(b"", line).strip()
        if plain != header and (not plain or _HASH.fullmatch(plain)):
            header = plain
            mends.add(Mend.CHARACTERS)
        if header and not _HEADER.match(header):
            mends.add(Mend.HEADERS)
            return tuple(headers)
        source.read(len(line) + 1)
        if not header:
            return tuple(headers)
        headers.append(header)
    if not source.peek(1) and not headers:
        raise CutOff
    raise BadData("The signed text lacks the blank line that ends its headers.")


def _read_streamed(source: Source, text: Spool, mends: set[Mend]) -> Signed:
    if len(source.peek(CHUNK)) < CHUNK and not _SIGNATURE.search(b"\n" + source.peek(CHUNK)):
        raise CutOff
    headers = _read_headers(source, mends)
    while window := _lines_ahead(source):
        found = _SIGNATURE.search(b"\n" + window)
        text.write(source.read(found.start() if found else len(window)))
        if found and (begin := markers.first("BEGIN", window[found.start() :])):
            source.read(begin.end)
            return _with_signatures(headers, source, begin, mends)
    raise CutOff
