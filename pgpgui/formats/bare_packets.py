"""Keys and messages that tools print without armor, in base64 or hexadecimal, amid other text."""

import base64
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate

from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets import framing, shape
from pgpgui.openpgp.packets.framing import SESSION_TAGS, Tag
from pgpgui.openpgp.streams import Source

# Lines of base64 are long, but for the last. Hexadecimal digits are among its letters.
_RUN = re.compile(rb"[\w+/]{16,}(?:\s+[\w+/]{16,})*(?:\s+[\w+/]+)?=*", re.ASCII)
_HEX = re.compile(rb"(?:0?x)?([0-9a-fA-F]+)")
_WORK = 1 << 20  # Letters that are decoded. Tools print a password or a key, not a file.
_KEY_PARTS = Tag.USER_ID, Tag.USER_ATTRIBUTE, Tag.PUBLIC_SUBKEY, Tag.SECRET_SUBKEY, Tag.SIGNATURE
_KEYS: dict[int, Label] = {Tag.PUBLIC_KEY: Label.PUBLIC_KEY, Tag.SECRET_KEY: Label.SECRET_KEY}


def decoded(letters: bytes) -> bytes:
    if digits := _HEX.fullmatch(letters):
        return b"" if len(digits[1]) % 2 else bytes.fromhex(digits[1].decode())
    letters = letters.rstrip(b"=")
    if len(letters) % 4 == 1:  # One letter is no octet.
        letters = letters[:-1]
    with suppress(ValueError):
        return base64.b64decode(letters + b"==")
    return b""


def with_armor(text: bytes) -> bytes:
    """The text with armor in place of each key or message in base64 or hexadecimal, if any is."""
    pieces, done, at, work = [], 0, 0, 0
    while run := next(
        (e for e in _RUN.finditer(text, at) if shape.starts_well(_start_of(e))), None
    ):
        at, work = run.end(), work + len(run[0])
        if work > _WORK:
            return b""
        if found := _packets_in(run[0]):
            size, armor = found
            pieces += [text[done : run.start()], b"\n", armor]
            done = at = run.start() + size
    is_bare = len(pieces) == 3 and not (pieces[0] + text[done:]).strip()
    if not pieces or (is_bare and not _HEX.fullmatch(text.split()[0])):
        return b""  # Base64 by itself is armor that has lost its lines, which the mender tells.
    return b"".join(pieces) + text[done:]


def _start_of(run: re.Match[bytes]) -> bytes:
    return decoded(run[0].split(maxsplit=1)[0])


def _packets_in(run: bytes) -> tuple[int, bytes] | None:
    """How much of the run is a whole key or message, and its armor. A word may follow that."""
    words = list(re.finditer(rb"\S+", run))
    if _HEX.fullmatch(words[0][0]):
        words = [each for each in words if _HEX.fullmatch(each[0])]
        parts = [decoded(each[0]) for each in words]
        data, sizes = b"".join(parts), list(accumulate(map(len, parts)))
    else:
        data = decoded(b"".join(each[0] for each in words))
        sizes = [count * 3 // 4 for count in accumulate(len(e[0].rstrip(b"=")) for e in words)]
    word_ends = {size: word.end() for size, word in zip(sizes, words, strict=True)}
    for size, label in reversed(list(_wholes(data))):
        if size in word_ends:
            return word_ends[size], armored(label, data[:size], checksum=False)
    return None


def _wholes(data: bytes) -> Iterator[tuple[int, Label]]:
    """The sizes at which a key or an encrypted message could end. Chance fakes neither."""
    source, first = Source([data]), None
    with suppress(BadData):
        while header := framing.read_header(source):
            first, is_sound = first or header.tag, shape.starts_well(header.raw + source.peek(3))
            for _ in framing.body_chunks(source, header):
                pass
            if first in _KEYS and header.tag in (first, *_KEY_PARTS):
                if header.tag == Tag.SIGNATURE and is_sound:
                    yield source.position, _KEYS[first]
            elif first not in SESSION_TAGS or header.tag not in SESSION_TAGS:
                is_data = header.tag in framing.ENCRYPTED_TAGS and (is_sound or header.length)
                if first in SESSION_TAGS and is_data:
                    yield source.position, Label.MESSAGE
                return
