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

DECRYPTING = 1.5
"""The cost of one octet under the slowest cipher, Twofish."""

UNPACKING = "Unpacking this message"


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

    def spending(self, chunks: Chunks, cost_per_octet: float, what: str) -> Iterator[bytes]:
        for chunk in chunks:
            self.spend(len(chunk) * cost_per_octet, what)
            yield chunk

    def grant(self, work: float) -> None:
        self._left += work

    def forfeit(self) -> None:
        self._left = 0


class MessageBudgets:
    """For one input, however many messages or mail parts it holds."""

    def __init__(self) -> None:
        self.unpacking = Budget()
        self.hashing = Budget()
        self.checking = Budget()
        self.opening = Budget(limits.PASSPHRASE_WORK)

    def earning(self, chunks: Chunks) -> Iterator[bytes]:
        return self.unpacking.earning(self.hashing.earning(chunks))

    def forfeit(self) -> None:
        """After a failed integrity check: what is left would tell about the plaintext."""
        self.unpacking.forfeit()
        self.hashing.forfeit()
