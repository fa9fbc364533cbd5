"""Owner trust and certifications in words for people."""

from pgpgui.language import tr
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
            tr("Unknown"),
            tr("What they confirm does not count, unless they were made an introducer."),
        ),
        OwnerTrust.NEVER: (
            tr("Never"),
            tr("What this person confirms never counts, whoever vouches for them."),
        ),
        OwnerTrust.MARGINAL: (
            tr("Marginal"),
            tr("A key is confirmed when three people with this trust have confirmed it."),
        ),
        OwnerTrust.FULL: (tr("Full"), tr("Every key that this person confirms is confirmed.")),
        OwnerTrust.ULTIMATE: (
            tr("Ultimate (my own key)"),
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
    return domain_of(expression) or f"“{visible(expression[:80])}”"


def terms(certification: Certification) -> list[str]:
    """What sets a certification apart from a plain one."""
    found = [] if certification.is_exportable else [tr("local")]
    if certification.depth:
        amount = tr("full") if certification.amount >= FULL_AMOUNT else tr("partial")
        found.append(
            tr("{amount} introducer, depth {depth}", amount=amount, depth=certification.depth)
        )
    if certification.expressions:
        scopes = tr(" or ").join(map(scope, certification.expressions))
        found.append(tr("only for {scopes}", scopes=scopes))
    elif certification.expressions is not None:
        found.append(tr("for nobody, as its limit cannot be read"))
    if certification.expires:
        found.append(tr("until {day}", day=local_day(certification.expires)))
    if not certification.is_revocable:
        found.append(tr("cannot be withdrawn"))
    return found
