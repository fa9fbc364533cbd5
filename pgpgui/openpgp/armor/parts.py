"""Joining "PART X/Y" and "PART X" blocks (RFC 2440 section 6.2), which may come in any order."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from pgpgui.language import listed, tr, tr_count
from pgpgui.openpgp import limits
from pgpgui.openpgp.armor.block import Block
from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.streams import Source

_PART = re.compile(r"(?P<label>.*), PART (?P<number>\d+)(?:/(?P<total>\d+))?")
_MISSING_SHOWN = 20  # More numbers than this would not be read.


def is_part(label: str) -> bool:
    return _PART.fullmatch(label) is not None


@dataclass
class _Split:
    headers: dict[bytes, None] = field(default_factory=dict)  # In order, each once.
    total: int = 0
    mends: set[Mend] = field(default_factory=set)
    parts: dict[int, bytes] = field(default_factory=dict)


class Parts:
    def __init__(self) -> None:
        self._count = 0
        self._room = limits.ARMOR_PARTS_SIZE
        self._messages: dict[tuple[str, str | None], _Split] = {}

    def keep(self, block: Block) -> bool:
        """False for a block that is no part."""
        part = _PART.fullmatch(block.label)
        if not part:
            return False
        number, total = int(part["number"]), int(part["total"] or 0)
        self._count += 1
        if max(number, total, self._count) > limits.ARMOR_PARTS:
            raise LimitExceeded(
                tr_count(
                    "The message has more than {count} part.",
                    "The message has more than {count} parts.",
                    limits.ARMOR_PARTS,
                )
            )
        data = block.data.read(self._room + 1)
        self._room -= len(data) + sum(map(len, block.headers))
        if self._room < 0:
            size = limits.ARMOR_PARTS_SIZE >> 20
            raise LimitExceeded(tr("The message's parts hold more than {size} MiB.", size=size))
        split = self._messages.setdefault((part["label"], block.header("MessageID")), _Split())
        split.headers.update(dict.fromkeys(block.headers))
        if len(split.headers) > limits.ARMOR_HEADERS:
            raise LimitExceeded(tr("The armor has too many header lines."))
        split.total = max(split.total, total, number)
        split.mends |= block.mends
        if split.parts.setdefault(number, data) != data:
            raise BadData(tr("There are two different parts numbered {number}.", number=number))
        return True

    def joined(self) -> Iterator[Block]:
        for (label, _), split in self._messages.items():
            numbers = range(1, split.total + 1)
            if missing := [str(number) for number in numbers if number not in split.parts]:
                shown = listed(missing[:_MISSING_SHOWN])
                raise BadData(
                    tr(
                        "The message comes in parts, and these are missing: {numbers}. Open all of "
                        "its parts together.",
                        numbers=shown,
                    )
                )
            data = Source([split.parts[number] for number in numbers])
            yield Block(label, tuple(split.headers), data, mends=split.mends)
