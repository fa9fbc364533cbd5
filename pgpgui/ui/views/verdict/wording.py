"""A verdict in words for people."""

from dataclasses import dataclass

from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.message.verdict import Outcome, Verdict
from pgpgui.openpgp.text import grouped, visible
from pgpgui.operations.keys.listing import Listing
from pgpgui.trust.levels import Validity
from pgpgui.ui.kit import words
from pgpgui.ui.kit.widgets import Tone
from pgpgui.ui.kit.words import Badge, tr


@dataclass(frozen=True)
class Wording:
    tone: Tone
    headline: str
    content: Badge  # Is the content unchanged?
    identity: Badge  # Do we know whose key this is?
    advice: str = ""


def signer_of(verdict: Verdict, listing: Listing) -> tuple[str | None, Validity]:
    """The best confirmed of the key's user IDs, so that one name never borrows another's trust."""
    entry = listing.entries.get(verdict.signer.fingerprint) if verdict.signer else None
    if entry is None:
        return None, Validity.UNKNOWN
    live = [each.text for each in entry.summary.user_ids if each.status == Status.VALID]
    best = max(live, key=lambda name: entry.validity(name).rank, default=None)
    return best, entry.validity(best)


def signer_name(verdict: Verdict, user_id: str | None) -> str:
    """`user_id` is the one that `signer_of` chose."""
    if user_id:
        return visible(user_id[:200])
    return verdict.signer.name if verdict.signer else ""


def _content(verdict: Verdict) -> Badge:
    if verdict.is_by_signer and not verdict.content_matches:
        return Badge("unknown", tr("This signature says nothing about the content itself."))
    if verdict.content_matches is None:
        return Badge("unknown", tr("Whether the content is unchanged could not be checked."))
    if not verdict.content_matches:
        return Badge("bad", tr("The content is not what was signed."))
    if not verdict.is_good:
        return Badge("warning", tr("The content fits the signature, which cannot be relied on."))
    when = words.local_time(verdict.signature.created)
    return Badge("good", tr("The content is unchanged since it was signed, dated {}.").format(when))


def _identity(verdict: Verdict, name: str, validity: Validity) -> Badge:
    if verdict.signer is None:
        if not verdict.issuer:
            return Badge("unknown", tr("The signature does not say which key made it."))
        return Badge("unknown", tr("It names the key {}.").format(grouped(verdict.issuer)))
    key = grouped(verdict.signer.fingerprint)
    if not verdict.is_by_signer:
        return Badge("unknown", tr("It claims to be by {}.\nKey: {}").format(name, key))
    sentence = {
        Validity.UNKNOWN: tr("The key says that it belongs to {}; that is not confirmed."),
        Validity.MARGINAL: tr("That the key belongs to {} is only partly confirmed."),
        Validity.FULL: tr("The key is confirmed to belong to {}."),
        Validity.ULTIMATE: tr("The key is your own: {}."),
    }[validity].format(name)
    return Badge(words.validity_badge(validity).icon, tr("{}\nKey: {}").format(sentence, key))


def _failure(outcome: Outcome) -> tuple[Tone, str, str]:
    again = tr("Ask the sender to sign it again.")
    return {
        Outcome.WEAK: (Tone.WARNING, tr("Weak signature"), tr("Rely on it only if it is old.")),
        Outcome.EXPIRED: (Tone.WARNING, tr("Expired signature"), again),
        Outcome.KEY_EXPIRED: (
            Tone.WARNING,
            tr("Signed with an expired key"),
            tr("A newer copy of the key may have been renewed."),
        ),
        Outcome.FUTURE: (Tone.WARNING, tr("Signature dated in the future"), ""),
        Outcome.NESTED: (Tone.WARNING, tr("Countersignature, not on the content"), ""),
        Outcome.UNKNOWN_KEY: (Tone.WARNING, tr("Signed with a key that you do not have"), ""),
        Outcome.UNSUPPORTED: (Tone.WARNING, tr("This signature cannot be checked"), ""),
        Outcome.INVALID: (Tone.BAD, tr("Invalid signature"), again),
        Outcome.REVOKED: (Tone.BAD, tr("Signed with a revoked key"), tr("Do not rely on it.")),
        Outcome.BAD: (Tone.BAD, tr("Bad signature"), tr("Do not use it; get a fresh copy.")),
    }[outcome]


def describe(verdict: Verdict, listing: Listing) -> Wording:
    user_id, validity = signer_of(verdict, listing)
    name = signer_name(verdict, user_id)
    parts = _content(verdict), _identity(verdict, name, validity)
    if not verdict.is_good:
        tone, headline, advice = _failure(verdict.outcome)
        # An unknown key's reason would only repeat the fingerprint.
        missing = tr("Get the key from its owner; this verdict updates when you import it.")
        reason = missing if verdict.outcome is Outcome.UNKNOWN_KEY else visible(verdict.reason)
        return Wording(tone, headline, *parts, f"{reason} {advice}".strip())
    if validity.is_confirmed:
        return Wording(Tone.GOOD, tr("Good signature from {}").format(name), *parts)
    advice = tr("To be sure who signed, compare the key's fingerprint with its owner's.")
    return Wording(Tone.INFO, tr("Good signature from an unconfirmed key"), *parts, advice)
