"""How far a name is confirmed, and how far its owner is trusted to confirm others."""

from enum import StrEnum


class Validity(StrEnum):
    """From the lowest to the highest."""

    UNKNOWN = "unknown"
    MARGINAL = "marginal"
    FULL = "full"
    ULTIMATE = "ultimate"

    @property
    def rank(self) -> int:
        return list(Validity).index(self)

    @property
    def is_confirmed(self) -> bool:
        return self in (Validity.FULL, Validity.ULTIMATE)


class OwnerTrust(StrEnum):
    UNKNOWN = "unknown"
    NEVER = "never"
    MARGINAL = "marginal"
    FULL = "full"
    ULTIMATE = "ultimate"
