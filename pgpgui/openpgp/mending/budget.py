"""The work that mending one input may take, counted in octets looked at."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pgpgui.language import tr
from pgpgui.openpgp.errors import LimitExceeded

# What one step costs, as so many octets of searching.
MARKER = 2048  # Reading what may be a BEGIN or END line.
MARKER_OCTET = 64  # And each octet of one that is damaged, where the patterns backtrack.
LINE_OF_TEXT = 8  # Copying a line of signed text.
LINE = 64  # Tidying a line of base64. This also bounds the memory that a list of lines takes.
START = 64  # Trying whether packets start at one letter.

_FULL = 32 << 20  # A second or two, and enough for the largest signed text that is mended.
_EARNED_PER_OCTET = 64  # Over twice what the most wasteful damage that is mended costs.


class BudgetSpent(LimitExceeded):
    def __init__(self) -> None:
        super().__init__(
            tr(
                "This text is too damaged, or has too much that only looks like armor, to be "
                "mended. Copy the key or message again from its source, or get it as a file."
            )
        )


class Budget:
    """Data that has been recovered earns the work for more, so damaged armor can be of any size."""

    def __init__(self, times: int = 1) -> None:
        self._left = self._full = times * _FULL
        self._shared = _shared.get()

    def spend(self, work: int) -> None:
        if self._shared:
            self._shared.spend(work)
        self._left -= work
        if self._left < 0:
            raise BudgetSpent

    def spend_on_lines(self, text: bytes) -> None:
        self.spend(LINE * text.count(b"\n"))

    def earn(self, data: bytes) -> None:
        if self._shared:
            self._shared.earn(data)
        self._left = min(self._full, self._left + _EARNED_PER_OCTET * len(data))


_shared = ContextVar[Budget | None]("shared", default=None)


def for_all_parts() -> Budget:
    """For a mail, whose parts are each read by themselves, and more than once."""
    return Budget(times=3)


@contextmanager
def sharing(budget: Budget) -> Iterator[None]:
    """Every budget that is made within draws on this one too, or they would multiply."""
    token = _shared.set(budget)
    try:
        yield
    finally:
        _shared.reset(token)
