"""One armored block, and joining those that were split into parts."""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field

from pgpgui.openpgp import limits
from pgpgui.openpgp.armor.damage import Mend, sentences
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.streams import CHUNK, Chunks, Source, Spool

_PART = re.compile(r"(.*), PART (\d+)(?:/(\d+))?")


@dataclass(frozen=True)
class Block:
    """Readable until the next block is asked for."""

    label: str  # Empty for binary input. Only a hint: the packets say what the data is.
    headers: tuple[bytes, ...]
    data: Source
    cleartext: Chunks | None = None  # Still dash-escaped; `data` then holds its signatures.
    signature_headers: tuple[bytes, ...] = ()  # Below signed text.
    mends: set[Mend] = field(default_factory=set)  # Complete once `data` has been read.

    @property
    def mended(self) -> tuple[str, ...]:
        return sentences(self.mends)

    def header(self, name: str) -> str | None:
        for line in self.headers + self.signature_headers:
            key, _, value = line.decode("latin-1").partition(":")
            if key.strip().lower() == name.lower():
                return value.strip()
        return None


@dataclass
class _Split:
    headers: tuple[bytes, ...]
    total: int = 0
    mends: set[Mend] = field(default_factory=set)
    parts: dict[int, Spool] = field(default_factory=dict)


class Parts:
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
        split.mends |= block.mends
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
            data = Source(chunk for part in ordered for chunk in part)
            yield Block(label, split.headers, data, mends=split.mends)
