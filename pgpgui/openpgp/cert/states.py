"""What the view says about each key and identity of a certificate."""

from dataclasses import dataclass
from enum import StrEnum

from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.packets.subpackets import KeyFlags, ReasonCode
from pgpgui.openpgp.text import day, visible

DAY = 86400
SHOWN_CHARACTERS = 200  # Of a name or comment within a sentence.

_REASONS: dict[int, str] = {
    ReasonCode.SUPERSEDED: "it was replaced",
    ReasonCode.COMPROMISED: "it was compromised",
    ReasonCode.RETIRED: "it is no longer used",
    ReasonCode.USER_ID_INVALID: "it is no longer valid",
}


class Status(StrEnum):
    VALID = "valid"
    EXPIRED = "expired"
    REVOKED = "revoked"
    INVALID = "invalid"


@dataclass(frozen=True)
class Revocation:
    signature: Signature
    by: PublicKey

    @property
    def time(self) -> int:
        return self.signature.created

    @property
    def reason(self) -> sub.Reason:
        return self.signature.get(sub.REASON) or sub.Reason(ReasonCode.NONE)

    @property
    def is_hard(self) -> bool:
        """Whether the key may have been in other hands, so that no date can be believed.

        Section 5.2.3.31 keeps old signatures valid only where it was superseded or retired.
        """
        return self.reason.code not in (ReasonCode.SUPERSEDED, ReasonCode.RETIRED)

    def applies(self, time: int) -> bool:
        return self.is_hard or self.time <= time

    def __str__(self) -> str:
        code, comment = self.reason
        text = f"revoked on {day(self.time)}"
        if code in _REASONS:
            text += f" because {_REASONS[code]}"
        if comment:
            text += f" (“{visible(comment[:SHOWN_CHARACTERS])}”)"
        return text


@dataclass(frozen=True)
class KeyState:
    public: PublicKey
    is_primary: bool
    binding: Signature | None  # The self-signature in force.
    problem: str | None  # Why the key is invalid, as a clause: "it has no valid self-signature".
    flags: KeyFlags
    expires: int | None
    revocation: Revocation | None
    secret: SecretKey | None
    status: Status
    lacks_back_signature: bool = False

    @property
    def can_sign(self) -> bool:
        return KeyFlags.SIGN in self.flags

    @property
    def can_encrypt(self) -> bool:
        return bool(self.flags & KeyFlags.ENCRYPT)

    @property
    def has_real_secret(self) -> bool:
        return self.secret is not None and not self.secret.is_stub

    @property
    def is_on_card(self) -> bool:
        return self.secret is not None and self.secret.is_on_card

    @property
    def has_usable_secret(self) -> bool:
        return self.has_real_secret or self.is_on_card

    def is_expired(self, time: int) -> bool:
        return self.expires is not None and self.expires <= time

    @property
    def complaint(self) -> str | None:
        """What completes "the key ..." where it is not valid."""
        if self.status == Status.REVOKED:
            return f"was {self.revocation}"
        if self.status == Status.EXPIRED:
            return f"expired on {day(self.expires or 0)}"
        return f"is not valid: {self.problem}" if self.problem else None


@dataclass(frozen=True)
class IdentityState:
    identity: Identity
    binding: Signature | None
    revocation: Revocation | None
    status: Status

    @property
    def text(self) -> str:
        return self.identity.text
