"""Owner trust and certifications in words for people."""

from pgpgui.language import tr, tr_as
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.text import visible
from pgpgui.trust.certification import FULL_AMOUNT, Certification
from pgpgui.trust.expressions import domain_of
from pgpgui.trust.levels import OwnerTrust
from pgpgui.ui.kit.words import local_day


def owner_trusts() -> dict[OwnerTrust, tuple[str, str]]:
    """A name for each, and what it means."""
    return {
        OwnerTrust.UNKNOWN: (
            tr_as("owner trust", "Unknown"),
            tr("What they confirm does not count, unless they were made an introducer."),
        ),
        OwnerTrust.NEVER: (
            tr_as("owner trust", "Never"),
            tr("What this person confirms never counts, whoever vouches for them."),
        ),
        OwnerTrust.MARGINAL: (
            tr_as("owner trust", "Marginal"),
            tr("A key is confirmed when three people with this trust have confirmed it."),
        ),
        OwnerTrust.FULL: (
            tr_as("owner trust", "Full"),
            tr("Every key that this person confirms is confirmed."),
        ),
        OwnerTrust.ULTIMATE: (
            tr_as("owner trust", "Ultimate (my own key)"),
            tr("The key is yours. It needs no confirming, and all that it confirms counts."),
        ),
    }


def levels() -> dict[SignatureType, str]:
    return {
        SignatureType.GENERIC: tr("I would rather not say (0x10)"),
        SignatureType.PERSONA: tr("Not at all; this confirms nothing (0x11)"),
        SignatureType.CASUAL: tr("Casually, such as by phone (0x12)"),
        SignatureType.POSITIVE: tr("Carefully, such as in person with a passport (0x13)"),
    }


def scope(expression: str) -> str:
    return domain_of(expression) or tr("“{text}”", text=visible(expression[:80]))


def terms(certification: Certification) -> list[str]:
    """What sets a certification apart from a plain one."""
    found = [] if certification.is_exportable else [tr_as("a certification", "local")]
    if certification.depth:
        full = tr("full introducer, depth {depth}", depth=certification.depth)
        partly = tr("partial introducer, depth {depth}", depth=certification.depth)
        found.append(full if certification.amount >= FULL_AMOUNT else partly)
    if certification.expressions:
        scopes = tr_as("between alternatives", " or ").join(map(scope, certification.expressions))
        found.append(tr("only for {domains}", domains=scopes))
    elif certification.expressions is not None:
        found.append(tr("for nobody, as its limit cannot be read"))
    if certification.expires:
        found.append(tr("until {day}", day=local_day(certification.expires)))
    if not certification.is_revocable:
        found.append(tr("cannot be withdrawn"))
    return found
