"""Reading a packet while noting where each field lies and what it says."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum, auto

from pgpgui.language import tr, tr_count
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.text import decode, hexadecimal, visible

_SHOWN_OCTETS = 32
_SHOWN_START = 16  # The octets that are shown of anything longer, and of an MPI.
_SHOWN_CHARACTERS = 1000


class Role(Enum):
    PLAIN = auto()
    HASHED = auto()
    UNHASHED = auto()
    SECRET = auto()
    DAMAGE = auto()


@dataclass(slots=True)
class Field:
    """`start` and `end` count from the packet's first octet. `value` is safe to show."""

    name: str
    value: str = ""
    start: int = 0
    end: int = 0
    role: Role = Role.PLAIN
    children: list["Field"] = field(default_factory=list)

    def walk(self, depth: int = 0) -> Iterator[tuple[int, "Field"]]:
        yield depth, self
        for child in self.children:
            yield from child.walk(depth + 1)


def amount(size: int) -> str:
    return tr_count("{number} octet", "{number} octets", size, number=f"{size:,}")


def as_hex(data: bytes) -> str:
    if len(data) > _SHOWN_OCTETS:
        return f"{hexadecimal(data[:_SHOWN_START])}… ({amount(len(data))})"
    return hexadecimal(data) or tr("(empty)")


def as_text(data: bytes) -> str:
    text = decode(data)
    ellipsis = "…" if len(text) > _SHOWN_CHARACTERS else ""
    return tr("“{text}”", text=visible(text[:_SHOWN_CHARACTERS]) + ellipsis)


class Reader:
    """`is_delicate` says that secret octets may be near: then what fits no field is hidden."""

    def __init__(self, data: bytes, start: int, *, is_delicate: bool) -> None:
        self.data, self.at, self.end, self.is_delicate = data, start, len(data), is_delicate
        self.fields: list[Field] = []
        self.summary = ""
        self.hidden_from: int | None = None
        self._role = Role.PLAIN

    @property
    def left(self) -> int:
        return self.end - self.at

    def ahead(self) -> bytes:
        return self.data[self.at : self.end]

    def _need(self, name: str, size: int) -> None:
        if not 0 <= size <= self.left:
            raise BadData(
                tr_count(
                    "“{field}” needs {number} octet; there is room for {left}.",
                    "“{field}” needs {number} octets; there is room for {left}.",
                    size,
                    field=name,
                    number=f"{size:,}",
                    left=f"{self.left:,}",
                )
            )

    def octets(self, name: str, size: int, show: Callable[[bytes], str] = as_hex) -> bytes:
        self._need(name, size)
        data = self.data[self.at : self.at + size]
        self.fields.append(Field(name, show(data), self.at, self.at + size, self._role))
        self.at += size
        return data

    def number(self, name: str, size: int = 1, show: Callable[[int], str] = str) -> int:
        return int.from_bytes(self.octets(name, size, lambda data: show(int.from_bytes(data))))

    def counted(self, name: str, show: Callable[[bytes], str] = as_hex) -> bytes:
        self._need(name, 1)
        return self.octets(name, 1 + self.data[self.at], lambda data: show(data[1:]))[1:]

    def mpi(self, name: str) -> None:
        """A multiprecision integer (section 3.2)."""
        self._need(name, 2)
        bits = int.from_bytes(self.data[self.at : self.at + 2])

        def show(data: bytes) -> str:
            number = data[2:]
            ellipsis = "…" if len(number) > _SHOWN_START else ""
            digits = hexadecimal(number[:_SHOWN_START]) + ellipsis
            return tr_count("{count} bit: {digits}", "{count} bits: {digits}", bits, digits=digits)

        self.octets(name, 2 + (bits + 7) // 8, show)

    def rest(self, name: str, show: Callable[[bytes], str] = as_hex) -> bytes:
        return self.octets(name, self.left, show)

    def derived(self, name: str, value: str, start: int) -> None:
        """What is not written there, but follows from the octets since `start`."""
        self.fields.append(Field(name, value, start, self.at, self._role))

    def secret(self, name: str, value: str) -> None:
        """Takes all that is left as one field, whose octets are neither shown nor kept."""
        self.fields.append(Field(name, value, self.at, self.end, Role.SECRET))
        if self.hidden_from is None:
            self.hidden_from = self.at
        self.at = self.end

    def unexplained(self, name: str) -> None:
        if self.left and self.is_delicate:
            self.secret(name, tr("hidden, as it may be secret ({size})", size=amount(self.left)))
        elif self.left:
            self.rest(name)

    @contextmanager
    def group(self, name: str, role: Role | None = None) -> Iterator[Field]:
        made = Field(name, "", self.at, self.at, role or self._role)
        self.fields.append(made)
        outer = self.fields, self._role
        self.fields, self._role = made.children, made.role
        try:
            yield made
        finally:
            made.end = self.at
            self.fields, self._role = outer

    @contextmanager
    def within(self, name: str, size: int) -> Iterator[None]:
        """The next `size` octets. Damage among them is noted, and reading goes on after them."""
        self._need(name, size)
        outer, self.end = self.end, self.at + size
        try:
            yield
            if self.left:
                raise BadData(
                    tr_count(
                        "The last field is followed by {number} octet more.",
                        "The last field is followed by {number} octets more.",
                        self.left,
                        number=f"{self.left:,}",
                    )
                )
        except BadData as error:
            self.fields.append(Field(tr("Damaged"), str(error), self.at, self.end, Role.DAMAGE))
            self.unexplained(tr("Not understood"))
        self.at, self.end = self.end, outer
