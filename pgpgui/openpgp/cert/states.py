"""What the view says about each key and identity of a certificate."""

from dataclasses import dataclass
from enum import StrEnum

from pgpgui.language import later, tr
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
    ReasonCode.SUPERSEDED: later("It was replaced."),
    ReasonCode.COMPROMISED: later("It was compromised."),
    ReasonCode.RETIRED: later("It is no longer used."),
    ReasonCode.USER_ID_INVALID: later("It is no longer valid."),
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

    def explained(self, sentence: str) -> str:
        """`sentence` says what was revoked; the reasons that were given follow it."""
        code, comment = self.reason
        sentences = [sentence, tr(_REASONS.get(code, ""))]
        if comment:
            quoted = visible(comment[:SHOWN_CHARACTERS])
            sentences.append(tr("The revocation says: “{comment}”", comment=quoted))
        return " ".join(filter(None, sentences))


@dataclass(frozen=True)
class KeyState:
    public: PublicKey
    is_primary: bool
    binding: Signature | None  # The self-signature in force.
    problem: str | None  # Why the key is invalid, as a sentence that starts with "It".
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
    def why_revoked(self) -> str:
        if self.revocation is None:
            return ""
        if self.is_primary:
            sentence = tr("The key was revoked on {day}.", day=day(self.revocation.time))
        else:
            sentence = tr("The subkey was revoked on {day}.", day=day(self.revocation.time))
        return self.revocation.explained(sentence)

    @property
    def why_invalid(self) -> str:
        lead = tr("The key is not valid.") if self.is_primary else tr("The subkey is not valid.")
        return f"{lead} {self.problem}" if self.problem else ""

    @property
    def complaint(self) -> str | None:
        """Whole sentences, where it is not valid."""
        if self.status == Status.REVOKED:
            return self.why_revoked
        if self.status == Status.EXPIRED and self.is_primary:
            return tr("The key expired on {day}.", day=day(self.expires or 0))
        if self.status == Status.EXPIRED:
            return tr("The subkey expired on {day}.", day=day(self.expires or 0))
        return self.why_invalid or None


@dataclass(frozen=True)
class IdentityState:
    identity: Identity
    binding: Signature | None
    revocation: Revocation | None
    status: Status

    @property
    def text(self) -> str:
        return self.identity.text
