"""The result of checking one signature, with every check that led to it."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from pgpgui.openpgp.cert.states import KeyState
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.text import hexadecimal


class Outcome(Enum):
    """From the best to the worst."""

    GOOD = auto()
    WITNESS = auto()  # A sound timestamp or countersignature, which claims no authorship.
    WEAK = auto()  # It would be good with the legacy switch on.
    EXPIRED = auto()
    KEY_EXPIRED = auto()
    FUTURE = auto()
    NESTED = auto()  # Sound, but over the packets around the content and not the content itself.
    UNKNOWN_KEY = auto()
    UNSUPPORTED = auto()
    INVALID = auto()  # Malformed, or by a key that may not make it.
    REVOKED = auto()
    BAD = auto()


class Topic(Enum):
    FORM = auto()  # Version, type and critical subpackets.
    MATHEMATICS = auto()
    KEY_THEN = auto()  # Its state when it signed.
    KEY_NOW = auto()
    BINDING = auto()
    KEY_FLAGS = auto()
    STRENGTH = auto()
    DATES = auto()
    RECIPIENTS = auto()


class Check(NamedTuple):
    topic: Topic
    outcome: Outcome
    text: str  # A sentence, safe to show.
    is_warning: bool = False  # It passed, and people should hear of it all the same.


def worst_of(checks: Iterable[Check]) -> Check:
    return max(checks, key=lambda check: check.outcome.value)


@dataclass(frozen=True)
class Verdict:
    """`signer` is the key that the signature names; only `is_good` says that it signed."""

    signature: Signature
    checks: tuple[Check, ...]
    signer: CertView | None = None
    key: KeyState | None = None

    @property
    def outcome(self) -> Outcome:
        return worst_of(self.checks).outcome

    @property
    def is_good(self) -> bool:
        return self.outcome is Outcome.GOOD

    @property
    def reason(self) -> str:
        """Why the signature is not good; empty if it is."""
        return "" if self.is_good else worst_of(self.checks).text

    @property
    def warnings(self) -> list[str]:
        return [check.text for check in self.checks if check.is_warning]

    @property
    def content_matches(self) -> bool | None:
        """None where the mathematics could not be checked, or does not vouch for the content."""
        for check in self.checks:
            if check.topic is Topic.MATHEMATICS and check.outcome in (Outcome.GOOD, Outcome.BAD):
                return check.outcome is Outcome.GOOD
        return None

    @property
    def is_by_signer(self) -> bool:
        """Whether the mathematics holds, even of one that does not vouch for the content."""
        is_indirect = any(each.outcome in (Outcome.NESTED, Outcome.WITNESS) for each in self.checks)
        return is_indirect or bool(self.content_matches)

    @property
    def issuer(self) -> str:
        """The fingerprint or key ID that the signature claims; empty if none."""
        return hexadecimal(self.signature.issuers[0]) if self.signature.issuers else ""
