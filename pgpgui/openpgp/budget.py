"""The work that one input may cause.

Separate limits multiply: so many layers, times so many passwords, times so many rounds. Whatever
is costly therefore draws on one budget before it is done. Costs are estimates in microseconds,
made from sizes alone, so that an input is accepted or refused alike on every machine.
"""

from collections.abc import Iterator

from pgpgui.openpgp import limits
from pgpgui.openpgp.errors import LimitExceeded
from pgpgui.openpgp.streams import Chunks

HASHING = 0.006
"""The cost of one octet under the slowest hash."""


class Budget:
    def __init__(self, allowance: float | None = None) -> None:
        self._left = limits.WORK if allowance is None else allowance

    def earn(self, octets: int) -> None:
        """A larger input may take longer."""
        self._left += octets * limits.WORK_PER_OCTET

    def earning(self, chunks: Chunks) -> Iterator[bytes]:
        for chunk in chunks:
            self.earn(len(chunk))
            yield chunk

    def spend(self, cost: float, what: str) -> None:
        """Takes nothing if it refuses. `what` starts the sentence: "Checking this key"."""
        if cost > self._left:
            raise LimitExceeded(f"{what} would take far more work than any real one needs.")
        self._left -= cost
