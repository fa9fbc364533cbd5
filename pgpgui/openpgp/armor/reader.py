"""Finding the blocks in armored or binary input."""

import binascii
import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field

import pybase64

from pgpgui.openpgp import limits
from pgpgui.openpgp.armor import encoding
from pgpgui.openpgp.armor.writer import Label
from pgpgui.openpgp.errors import BadData, LimitExceeded, Truncated
from pgpgui.openpgp.streams import CHUNK, Chunks, Source, Spool

# At the start of a line only: GnuPG disarms its revocation files with a colon there.
_BEGIN = re.compile(rb"^[ \t]*-----BEGIN PGP ([A-Z0-9 ,/]{1,40})-----[ \t\r]*\n", re.MULTILINE)
_BEGIN_SIGNATURE = re.compile(rb"^-----BEGIN PGP SIGNATURE-----[ \t\r]*\n", re.MULTILINE)
_TAIL = re.compile(rb"[=\s]*[^\s-]{0,8}\s*-----END PGP [A-Z0-9 ,/]{1,40}-----")
_PART = re.compile(r"(.*), PART (\d+)(?:/(\d+))?")
_DAMAGED = "The armored text is damaged; copy it again from its source."


@dataclass(frozen=True)
class Block:
    """Readable until the next block is asked for."""

    label: str  # Empty for binary input. Only a hint: the packets say what the data is.
    headers: tuple[bytes, ...]
    data: Source
    cleartext: Chunks | None = None  # Still dash-escaped; `data` then holds its signatures.

    def header(self, name: str) -> str | None:
        for line in self.headers:
            key, _, value = line.decode("latin-1").partition(":")
            if key.strip().lower() == name.lower():
                return value.strip()
        return None


def blocks(chunks: Chunks) -> Iterator[Block]:
    """Every block in turn; those that were split into parts come last."""
    source = Source(chunks)
    if encoding.is_binary(source):
        yield Block("", (), source)
        return
    source = encoding.as_text(source)
    with ExitStack() as spools:
        parts = _Parts(spools)
        while label := _next_label(source):
            if label == Label.CLEARTEXT:
                with Spool() as text:
                    yield _read_cleartext(source, text)
                continue
            block = Block(label, _read_headers(source), Source(_decode(source)))
            if not parts.keep(block):
                yield block
        yield from parts.joined()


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


def _line_ahead(source: Source) -> bytes:
    line, feed, _ = _lines_ahead(source, 128).partition(b"\n")
    return line + feed


def _next_label(source: Source) -> str | None:
    while window := _lines_ahead(source):
        found = _BEGIN.search(window)
        source.read(found.end() if found else len(window))
        if found:
            return found[1].decode()
    return None


def _read_headers(source: Source) -> tuple[bytes, ...]:
    """Base64 has no colon, so the blank line after the headers is not needed to find the data."""
    headers: list[bytes] = []
    for _ in range(limits.ARMOR_HEADERS):
        line = _line_ahead(source)
        if not line or (line.strip() and b":" not in line):
            return tuple(headers)
        source.read(len(line))
        if line.strip():
            headers.append(line.strip())
    raise LimitExceeded("The armor has too many header lines.")


def _decode(source: Source) -> Iterator[bytes]:
    """The checksum is skipped: RFC 9580 forbids rejecting anything because of it."""
    carry, ended = b"", False
    while not ended:
        window = source.peek(CHUNK)
        if not window:
            raise Truncated
        stops = [at for at in (window.find(b"="), window.find(b"-")) if at >= 0]
        ended = bool(stops)
        text = carry + source.read(min(stops, default=len(window))).translate(None, b" \t\r\n")
        whole = len(text) if ended else len(text) & ~3
        text, carry = text[:whole] + b"=" * (-whole % 4), text[whole:]
        try:
            yield pybase64.b64decode(text, validate=True)
        except binascii.Error:
            raise BadData(_DAMAGED) from None
    rest = source.peek(512)
    tail = _TAIL.match(rest)
    if not tail:
        raise Truncated if len(rest) < 48 else BadData(_DAMAGED)
    source.read(tail.end())


def _read_cleartext(source: Source, text: Spool) -> Block:
    headers: list[bytes] = []
    while line := source.read(len(_line_ahead(source))).strip():
        if _BEGIN_SIGNATURE.match(line + b"\n") or len(headers) == limits.ARMOR_HEADERS:
            raise BadData("The signed text lacks the blank line that ends its headers.")
        headers.append(line)
    while window := _lines_ahead(source):
        found = _BEGIN_SIGNATURE.search(window)
        text.write(source.read(found.start() if found else len(window)))
        if found:
            source.read(len(found[0]))
            _read_headers(source)
            return Block(Label.CLEARTEXT, tuple(headers), Source(_decode(source)), text)
    raise Truncated


@dataclass
class _Split:
    headers: tuple[bytes, ...]
    total: int = 0
    parts: dict[int, Spool] = field(default_factory=dict)


class _Parts:
    """Collects "PART X/Y" and "PART X" blocks (RFC 2440 section 6.2), in any order."""

    def __init__(self, spools: ExitStack) -> None:
        self._spools = spools
        self._count = 0
        self._messages: dict[tuple[str, str | None], _Split] = {}

    def keep(self, block: Block) -> bool:
        part = _PART.fullmatch(block.label)
        if not part:
            return False
        number, total = int(part[2]), int(part[3] or 0)
        self._count += 1
        if max(number, total, self._count) > limits.ARMOR_PARTS:
            raise LimitExceeded(f"The message has more than {limits.ARMOR_PARTS} parts.")
        split = self._messages.setdefault((part[1], block.header("MessageID")), _Split(()))
        split.headers += block.headers
        split.total = max(split.total, total, number)
        spool = self._spools.enter_context(Spool(CHUNK))
        spool.extend(block.data)
        held = split.parts.setdefault(number, spool)
        if held is not spool and list(held) != list(spool):
            raise BadData(f"There are two different parts numbered {number}.")
        return True

    def joined(self) -> Iterator[Block]:
        for (label, _), split in self._messages.items():
            numbers = range(1, split.total + 1)
            if missing := [str(number) for number in numbers if number not in split.parts]:
                raise BadData(
                    f"The message comes in parts, and these are missing: {', '.join(missing[:20])}."
                    " Open all of its parts together."
                )
            ordered = [split.parts[number] for number in numbers]
            yield Block(label, split.headers, Source(chunk for part in ordered for chunk in part))
