"""The work that one input may cause.

Separate limits multiply: so many layers, times so many passwords, times so many rounds. Whatever
is costly therefore draws on one budget before it is done. Costs are estimates in microseconds,
made from sizes alone, so that an input is accepted or refused alike on every machine.
"""

from collections.abc import Iterator

from pgpgui.language import later, tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.errors import LimitExceeded
from pgpgui.openpgp.streams import Chunks

HASHING = 0.006
"""The cost of one octet under the slowest hash."""

UNPACKING = later("Unpacking this message would take far more work than any real one needs.")


class Budget:
    """What is left of the work that one input may cause."""

    def __init__(self, allowance: float | None = None) -> None:
        self._left = limits.WORK if allowance is None else allowance

    def earn(self, octets: int) -> None:
        """A larger input may take longer."""
        self._left += octets * limits.WORK_PER_OCTET

    def earning(self, chunks: Chunks) -> Iterator[bytes]:
        """The same chunks, each of which earns as it passes."""
        for chunk in chunks:
            self.earn(len(chunk))
            yield chunk

    def spend(self, cost: float, refusal: str) -> None:
        """Takes nothing if it refuses. `refusal` is a sentence that was marked `later`."""
        if cost > self._left:
            raise LimitExceeded(tr(refusal))
        self._left -= cost

    def grant(self, work: float) -> None:
        self._left += work

    def forfeit(self) -> None:
        self._left = 0


class MessageBudgets:
    """For one input, however many messages or mail parts it holds."""

    def __init__(self) -> None:
        self.unpacking = Budget()  # Packets, and what compression holds.
        self.hashing = Budget()  # The content, for many signatures.
        self.checking = Budget()  # The mathematics of signatures.
        self.opening = Budget(limits.PASSPHRASE_WORK)  # Passwords and secret keys.

    def earning(self, chunks: Chunks) -> Iterator[bytes]:
        return self.unpacking.earning(self.hashing.earning(chunks))

    def forfeit(self) -> None:
        """After a failed integrity check: what is left would tell about the plaintext."""
        self.unpacking.forfeit()
        self.hashing.forfeit()
