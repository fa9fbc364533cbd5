"""What a program says that it wants signed or opened."""

import re
from enum import StrEnum
from typing import NamedTuple

from pgpgui.openpgp.text import decode, visible

SAMPLE = 1 << 16  # How much of the content `claim_for` wants to see.
_SHOWN = 160
_COMMIT = re.compile(rb"tree [0-9a-f]{40,64}\n")
_TAG = re.compile(rb"object [0-9a-f]{40,64}\ntype [a-z]+\ntag ([^\n]+)\n")


class Thing(StrEnum):
    INPUT = "input"
    FILE = "file"
    COMMIT = "commit"
    TAG = "tag"


class Claim(NamedTuple):
    thing: Thing = Thing.INPUT
    name: str = ""

    @property
    def shown(self) -> str:
        """A path's end says most, and a sentence's start."""
        if len(self.name) <= _SHOWN:
            return visible(self.name)
        is_file = self.thing is Thing.FILE
        return visible(f"…{self.name[-_SHOWN:]}" if is_file else f"{self.name[:_SHOWN]}…")


def claim_for(known: Claim, head: bytes) -> Claim:
    """git gives what it wants signed on standard input."""
    if known.thing is Thing.INPUT:
        if _COMMIT.match(head):
            subject = head.partition(b"\n\n")[2].partition(b"\n")[0]
            return Claim(Thing.COMMIT, decode(subject[: 8 * _SHOWN]))
        if tag := _TAG.match(head):
            return Claim(Thing.TAG, decode(tag[1][: 8 * _SHOWN]))
    return known
