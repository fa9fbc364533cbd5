"""One armored block: as a reader finds it, and as its users get it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pgpgui.openpgp.armor.damage import Mend, sentences
from pgpgui.openpgp.streams import Chunks, Source


class Piece(NamedTuple):
    """Some of a block's data, decoded."""

    data: bytes
    foreign: int = 0  # How many of the octets that were read for it count as not OpenPGP.
    checksum: bytes = b""  # On the last piece: the letters after "=", as they stand.


def refusal(error: Exception) -> Iterator[Piece]:
    """Data that raises `error` when it is read."""
    yield from ()
    raise error


class Cleartext(NamedTuple):
    """Signed text (section 7.1)."""

    headers: tuple[bytes, ...]
    escaped: Chunks  # Still dash-escaped.
    # Where it stands in HTML's <pre>, only a signature can tell whether its markup was signed.
    without_html: bytes | None = None


class Armor(NamedTuple):
    """What stands between a BEGIN and an END line, and the signed text above that, if any."""

    headers: tuple[bytes, ...]
    pieces: Iterator[Piece]
    cleartext: Cleartext | None = None


@dataclass(frozen=True)
class Block:
    """Readable until the next block is asked for."""

    label: str  # Empty for binary input. Only a hint: the packets say what the data is.
    headers: tuple[bytes, ...]
    data: Source
    cleartext: Cleartext | None = None  # `headers` and `data` are then those of its signatures.
    mends: set[Mend] = field(default_factory=set)  # Complete once `data` has been read.

    @property
    def mended(self) -> tuple[str, ...]:
        return sentences(self.mends)

    @property
    def all_headers(self) -> tuple[bytes, ...]:
        return self.cleartext.headers + self.headers if self.cleartext else self.headers

    def header(self, name: str) -> str | None:
        for line in self.all_headers:
            key, _, value = line.decode("latin-1").partition(":")
            if key.strip().lower() == name.lower():
                return value.strip()
        return None
