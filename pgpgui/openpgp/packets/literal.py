"""The fields before the content of a literal data packet (section 5.9)."""

from dataclasses import dataclass
from typing import Self

from pgpgui.openpgp.streams import Source
from pgpgui.openpgp.wire import counted

EYES_ONLY = b"_CONSOLE"  # As a name (RFC 4880 section 5.9).


@dataclass(frozen=True)
class Literal:
    """Only a version 5 signature covers these, so they are no more than hints."""

    format: bytes = b"b"
    name: bytes = b""  # Never a path.
    date: int = 0

    @classmethod
    def read(cls, body: Source) -> Self:
        format_ = body.exactly(1)
        name = body.exactly(body.exactly(1)[0])
        return cls(format_, name, date=int.from_bytes(body.exactly(4)))

    @property
    def is_text(self) -> bool:
        # The local modes "l" and "1" define no conversion, so they are left as they are.
        return self.format in (b"t", b"u")

    @property
    def for_eyes_only(self) -> bool:
        return self.name == EYES_ONLY

    def __bytes__(self) -> bytes:
        return self.format + counted(self.name) + self.date.to_bytes(4)
