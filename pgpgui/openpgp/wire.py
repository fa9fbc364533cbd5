"""Numbers and strings inside a packet body (RFC 9580 section 3)."""

from pgpgui.language import tr
from pgpgui.openpgp.errors import BadData


class Cursor:
    """Reads fields in order. `strict` demands exact bit counts, as version 6 packets do."""

    def __init__(self, data: bytes, *, strict: bool = False) -> None:
        self.data = data
        self.at = 0
        self.strict = strict

    @property
    def left(self) -> int:
        return len(self.data) - self.at

    def take(self, size: int) -> bytes:
        start, self.at = self.at, self.at + size
        if size < 0 or self.at > len(self.data):
            raise BadData(tr("The data is damaged: a field runs past the end of its packet."))
        return self.data[start : self.at]

    def number(self, size: int = 1) -> int:
        return int.from_bytes(self.take(size))

    def counted(self, count_size: int = 1) -> bytes:
        """Octets that follow their count, which itself takes `count_size` octets."""
        return self.take(self.number(count_size))

    def mpi_octets(self) -> bytes:
        """Those of a multiprecision integer, which follow their count in bits (section 3.2)."""
        bits = self.number(2)
        octets = self.take((bits + 7) // 8)
        if self.strict and int.from_bytes(octets).bit_length() != bits:
            raise BadData(tr("The data is damaged: a number has the wrong bit count."))
        return octets

    def mpi(self) -> int:
        return int.from_bytes(self.mpi_octets())

    def rest(self) -> bytes:
        return self.take(self.left)

    def end(self) -> None:
        if self.left:
            raise BadData(tr("The data is damaged: a packet is longer than its fields."))


def octets(value: int) -> bytes:
    return value.to_bytes((value.bit_length() + 7) // 8)


def mpi(value: int | bytes) -> bytes:
    number = value if isinstance(value, int) else int.from_bytes(value)
    return number.bit_length().to_bytes(2) + octets(number)


def counted(data: bytes, count_size: int = 1) -> bytes:
    return len(data).to_bytes(count_size) + data


def fits_count(data: bytes, count_size: int) -> bool:
    return len(data).bit_length() <= 8 * count_size


def checksum(data: bytes) -> bytes:
    """The two-octet checksum of secret numbers and session keys (section 5.5.3)."""
    return (sum(data) % 65536).to_bytes(2)


def xor(left: bytes, right: bytes) -> bytes:
    """`left` XOR the start of `right`."""
    return (int.from_bytes(left) ^ int.from_bytes(right[: len(left)])).to_bytes(len(left))
