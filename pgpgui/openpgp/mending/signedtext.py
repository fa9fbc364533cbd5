"""Finding the text and the signature block of a damaged cleartext signed message.

The text is never guessed at. A wrapping is taken off only where the armor lines show that it lay
over the whole message, and only by its exact inverse. What comes out is both checked and shown.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from io import BytesIO
from itertools import islice

from pgpgui.language import later, tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.armor import signedtext as strict
from pgpgui.openpgp.armor.block import Armor, Cleartext, refusal
from pgpgui.openpgp.armor.body import DASHES
from pgpgui.openpgp.armor.damage import CutOff, Mend, Unmendable
from pgpgui.openpgp.armor.writer import Label
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.mending import carriers, markers, signature
from pgpgui.openpgp.mending.budget import LINE_OF_TEXT, Budget
from pgpgui.openpgp.mending.carriers import Carrier
from pgpgui.openpgp.mending.characters import without_wordless, words_in
from pgpgui.openpgp.mending.markers import BEGIN, END, Marker
from pgpgui.openpgp.streams import CHUNK, Source, Spool

_ENDS = 8  # The text may quote other signatures, so several END lines are tried.
_LAYERS = 4  # Of wrappings: a quoted mail as HTML in JSON has two.
_GLANCE = 1 << 14  # The first window, which holds most messages. Each further one is 16 times it.
_LINE_SIZE = 200  # The BEGIN line and its ending, or the signature's last lines, when escaped.
_BEGIN_WORDS = b"BEGINPGPSIGNEDMESSAGE"
_SOUND_BEGIN = b"BEGIN PGP SIGNED MESSAGE" + DASHES
_SOUND_SIGNATURE = re.compile(rb"\n-----BEGIN PGP SIGNATURE-----[ \t\r]*\n")
_ANOTHER_MESSAGE = b"\n" + DASHES + _SOUND_BEGIN
_HEADER = re.compile(rb"[!-9;-~]+:")
_HEADER_LINE = re.compile(rb"(?m)^[!-9;-~]+: .*")
_HASH = re.compile(rb"Hash: *[\w, -]+")
_QUOTED_EQUALS_SIGN = re.compile(rb"=3D(?:[A-Za-z0-9+/]{4}|=|\r?\n)")
_UNQUOTED_EQUALS_SIGN = re.compile(rb"=(?![0-9A-F]{2}|\r?\n)")
_PREFORMATTED = re.compile(rb"<(?:pre|textarea|code)\b[^<>]*>\s*-*\Z")
_BY_LINE_END = (
    (re.compile(rb"=0[AD]"), carriers.QUOTED_PRINTABLE),
    (re.compile(rb"%(?:0[ADad]|25|5[Cc]|3[Cc])"), carriers.URL),
    (re.compile(rb"\\[rn\\u]"), carriers.BACKSLASHES),
    (re.compile(rb"(?i)<br|</(?:p|div)>|&#(?:1[03]|x0?[ad]);"), carriers.HTML),
    (carriers.LINE_ENDINGS.sign, carriers.LINE_ENDINGS),
)
_MOST_MIB = limits.MENDED_CLEARTEXT_SIZE >> 20
_TOO_LONG = later(
    "The signed text was altered on its way, and at over {size} MiB "
    "it is too long to mend; get it as a file."
)
_ALTERED = later(
    "This signed text was altered in a way that cannot be undone; get it again as a file."
)
_JOINED = later(
    "The line breaks of this signed text were lost, so its signature cannot be checked; "
    "get it again as a file."
)


@dataclass(frozen=True)
class _Plain:
    """A stretch of the input that may be the message, with its wrappings taken off."""

    size: int  # In the input.
    before: bytes
    begin_line: bytes  # From the word BEGIN on.
    rest: bytes
    mends: set[Mend]
    signatures: list[Marker]  # The BEGIN lines in `rest` that may be its signature's.


def read(
    source: Source, begin: Marker, spool: Spool, mends: set[Mend], budget: Budget
) -> Armor | None:
    """`source` stands at the word BEGIN. None, with nothing read, where prose only names that."""
    after = source.peek(begin.end + _LINE_SIZE)[begin.end :]
    after = b"\n" if begin.is_sound else carriers.unwrapped(after)
    if not re.match(rb"\W*(?:\n|Hash:)|.*\n\W*Hash:", after):
        return None
    size = _GLANCE
    while True:
        window = source.peek(size)
        sizes = list(_sizes(window, begin, budget))
        is_all = len(window) < size
        has_every_end = len(sizes) == _ENDS and not begin.is_sound
        is_last_try = is_all or has_every_end or size >= limits.MENDED_CLEARTEXT_SIZE
        # A damaged signature line counts only if no sound one follows.
        is_lenient = is_all or (is_last_try and not begin.is_sound)
        regions = (window[:each] for each in sizes)
        if framed := _frame(regions, begin.before, budget, is_lenient=is_lenient):
            plain, signature_line = framed
            budget.earn(source.read(plain.size))
            return _read_framed(plain, signature_line, spool, mends, budget)
        if is_last_try:
            break
        size *= 16
    if begin.is_sound:  # The text stands as it is, and reaches to a sound signature line.
        source.read(begin.end)
        has_signature = _SOUND_SIGNATURE.search(window) is not None
        if is_all and not has_signature:
            raise CutOff
        headers = _read_headers(source, mends)
        if not has_signature and (not headers or _ANOTHER_MESSAGE in window):
            raise Unmendable(tr(_TOO_LONG, size=_MOST_MIB))
        return strict.read_from_text(source, headers, spool)
    if not re.match(rb"(?:.*\n)?\W*Hash:", after):
        return None
    if not markers.first(END, window, budget):
        raise CutOff if is_all else Unmendable(tr(_TOO_LONG, size=_MOST_MIB))
    raise Unmendable(tr(_JOINED) if re.match(rb"[^\w\n]*Hash:", after) else tr(_ALTERED))


def without_html(before: bytes, escaped: Spool, budget: Budget) -> bytes | None:
    """`a &lt; b` becomes `a < b`, for text that follows `<pre>`. It may be sound as it stands."""
    if escaped.size > limits.MENDED_CLEARTEXT_SIZE or not _PREFORMATTED.search(before):
        return None
    budget.spend(escaped.size)
    text = b"".join(escaped)
    return carriers.HTML.undo(text) if carriers.HTML.shows_in(text) else None


def _frame(
    regions: Iterator[bytes], before: bytes, budget: Budget, *, is_lenient: bool
) -> tuple[_Plain, Marker] | None:
    """The message, and its signature's BEGIN line. The sounder such a line, the likelier it is."""
    tried = []
    for region in regions:
        if plain := _unwrapped(before, region, budget):
            if found := _signature_line(plain, _is_sound):
                return plain, found
            tried.append(plain)
    for rule in (_is_alone, _is_not_dash_escaped) if is_lenient else ():
        for plain in tried:
            if found := _signature_line(plain, rule):
                return plain, found
    return None


def _sizes(window: bytes, begin: Marker, budget: Budget) -> Iterator[int]:
    """Where the message may end."""
    start = 0
    sound = _SOUND_SIGNATURE.search(window) if begin.is_sound else None
    if sound and _ANOTHER_MESSAGE not in window[: sound.start()]:
        start = sound.start()
    for end in islice(markers.find((END,), window, budget, start), _ENDS):
        if end.is_sound:
            yield end.end
        else:
            yield end.end + markers.closing_dashes(window[end.end : end.end + markers.DASHES_SIZE])


def _signature_line(plain: _Plain, rule: Callable[[Marker], bool]) -> Marker | None:
    found = next(filter(rule, plain.signatures), None)
    if not found or _ANOTHER_MESSAGE in b"\n" + plain.rest[: found.start]:
        return None
    return found if b"\n" in plain.rest[: found.start] else None


def _is_sound(line: Marker) -> bool:
    return line.is_sound


def _is_alone(line: Marker) -> bool:
    return _is_not_dash_escaped(line) and not markers.lead_of(line.before).strip()


def _is_not_dash_escaped(line: Marker) -> bool:
    return not line.before.rpartition(b"\n")[2].startswith(b"- --")


def _unwrapped(before: bytes, region: bytes, budget: Budget) -> _Plain | None:
    mends: set[Mend] = set()
    size = len(region)
    for _ in range(_LAYERS):
        budget.spend(len(region))
        if not (carrier := _carrier(region)):
            break
        if carrier is carriers.URL and region.startswith(b"BEGIN+PGP"):  # From a web form.
            before, region = before.replace(b"+", b" "), region.replace(b"+", b" ")
        before, region = carrier.undo(before), carrier.undo(region)
        mends.add(carrier.mend)
    begin_line, _, rest = region.partition(b"\n")
    # The line breaks were lost, or this is prose that runs on to a real BEGIN line.
    if b"Hash:" in begin_line or any(markers.find((BEGIN,), begin_line, budget, start=1)):
        return None
    budget.spend(LINE_OF_TEXT * rest.count(b"\n"))
    if (unquoted := _unquoted(rest, markers.lead_of(before))) is not None:
        rest = unquoted
        mends.add(Mend.QUOTING)
    if (single := _undoubled(rest)) is not None:
        rest = single
        mends.add(Mend.LINE_BREAKS)
    found = markers.find((BEGIN,), rest, budget)
    signatures = [each for each in found if each.label == Label.SIGNATURE]
    return _Plain(size, before, begin_line, rest, mends, signatures)


def _carrier(region: bytes) -> Carrier | None:
    """By how the BEGIN line ends, and for mail by the signature's own equals signs."""
    last_lines = _HEADER_LINE.sub(b"", region[-_LINE_SIZE:])
    if _QUOTED_EQUALS_SIGN.search(last_lines) and region.isascii():
        text_end = max(0, region.rfind(b"BEGIN PGP SIGNATURE"))
        if not _UNQUOTED_EQUALS_SIGN.search(region[:text_end]):
            return carriers.QUOTED_PRINTABLE
    line = region[:_LINE_SIZE].partition(b"\n")[0].partition(b"Hash")[0]
    with_ending = region[: len(line) + 1]
    return next((carrier for sign, carrier in _BY_LINE_END if sign.search(with_ending)), None)


def _unquoted(text: bytes, lead: bytes) -> bytes | None:
    """`> Hello` becomes `Hello`, if every line has the BEGIN line's prefix or its quote marks."""
    marks = lead[len(lead.rstrip(b"> \t")) :]
    for prefix in filter(None, dict.fromkeys((lead, marks))):
        if (plain := _without_prefix(text, prefix)) is not None:
            return plain
    return None


def _without_prefix(text: bytes, prefix: bytes) -> bytes | None:
    """Mail programs leave the space out on an empty line, and before an older quote mark."""
    bare, plain = prefix.rstrip(), bytearray()
    for line in BytesIO(text):  # A list of short lines would take forty times their size.
        if line.startswith(prefix):
            plain += line.removeprefix(prefix)
        elif line.rstrip() in (bare, b"") or (bare and line.startswith(bare + b">")):
            plain += line.removeprefix(bare).lstrip(b" \t\r\v\f")
        else:
            return None
    return bytes(plain)


def _undoubled(text: bytes) -> bytes | None:
    r"""`a\n\nb` becomes `a\nb`, if a blank line follows every line, from the BEGIN line on."""
    if not text.lstrip(b"\r").startswith(b"\n"):
        return None
    lines, single = BytesIO(text.rstrip()), bytearray()
    for blank in lines:
        if blank.strip():
            return None
        single += lines.readline()
    return bytes(single)


def _read_framed(
    plain: _Plain, signature_line: Marker, spool: Spool, mends: set[Mend], budget: Budget
) -> Armor:
    mends |= plain.mends
    if plain.begin_line.rstrip(b" \t\r") != _SOUND_BEGIN or not plain.before.endswith(DASHES):
        mends.add(Mend.MARKERS)
    text_end = plain.rest.rindex(b"\n", 0, signature_line.start) + 1
    text = Source([plain.rest[:text_end]])
    headers = _read_headers(text, mends)
    spool.extend(text)
    try:
        _check_begin_line(plain.begin_line, budget)
        armor = _read_signature(plain.rest[text_end:], mends, budget)
    except Unmendable as error:
        # Only whoever reads this message meets the error, so a key after it is still found.
        armor = Armor((), refusal(error))
    html = None if Mend.HTML in plain.mends else without_html(plain.before, spool, budget)
    return armor._replace(cleartext=Cleartext(headers, spool, html))


def _check_begin_line(line: bytes, budget: Budget) -> None:
    if words_in(carriers.unwrap(line, set(), budget, carriers.KEEPING_WORDS)) != _BEGIN_WORDS:
        raise Unmendable(tr(signature.UNSIGNED))


def _read_signature(below_text: bytes, mends: set[Mend], budget: Budget) -> Armor:
    source = Source([below_text])
    armor = signature.read(source, mends, budget)
    if words_in(b"".join(source)):  # The message was taken to reach to a later END line.
        raise Unmendable(tr(signature.UNSIGNED))
    return armor


def _read_headers(source: Source, mends: set[Mend]) -> tuple[bytes, ...]:
    """A line that is no header starts the text, so the signature has to cover it."""
    headers: list[bytes] = []
    for line in source.peek(CHUNK).split(b"\n", limits.ARMOR_HEADERS)[:-1]:
        header, visible = line.strip(), without_wordless(line).strip()
        if visible != header and (not visible or _HASH.fullmatch(visible)):
            header = visible
            mends.add(Mend.CHARACTERS)
        if header and not _HEADER.match(header):
            mends.add(Mend.HEADERS)
            return tuple(headers)
        source.read(len(line) + 1)
        if not header:
            return tuple(headers)
        headers.append(header)
    raise BadData(tr("The signed text lacks the blank line that ends its headers."))
