"""A verdict in words for people."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pgpgui.language import fill, tr
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.message.verdict import Outcome, Verdict
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.text import decode, grouped, readable, visible
from pgpgui.operations.keys.listing import Listing
from pgpgui.trust.levels import Validity
from pgpgui.ui.kit import words
from pgpgui.ui.kit.widgets import Tone, shortened
from pgpgui.ui.kit.words import Badge

_NOTATIONS_SHOWN = 5  # The inspector has them all.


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


def eyes_only_note() -> str:
    return tr(
        "The sender asks that this not be saved. “For your eyes only” is a request: "
        "nothing enforces it, and it does not show that nobody else has a copy."
    )


def _content(verdict: Verdict) -> Badge:
    if verdict.outcome is Outcome.WITNESS:
        when = words.local_time(verdict.signature.created)
        dated = tr("It is dated {time}.", time=when)
        return Badge("info", f"{readable(verdict.reason)} {dated}")
    if verdict.is_by_signer and _witnessing(verdict.signature):
        return Badge("warning", tr("It fits what it was made for, but cannot be relied on."))
    if verdict.is_by_signer and not verdict.content_matches:
        return Badge("unknown", tr("This signature says nothing about the content itself."))
    if verdict.content_matches is None:
        return Badge("unknown", tr("Whether the content is unchanged could not be checked."))
    if not verdict.content_matches:
        return Badge("bad", tr("The content is not what was signed."))
    if not verdict.is_good:
        return Badge("warning", tr("The content fits the signature, which cannot be relied on."))
    when = words.local_time(verdict.signature.created)
    return Badge(
        "good", tr("The content is unchanged since it was signed, dated {time}.", time=when)
    )


def whose_key(name: str, validity: Validity) -> str:
    sentence = {
        Validity.UNKNOWN: tr("The key says that it belongs to {name}; that is not confirmed."),
        Validity.MARGINAL: tr("That the key belongs to {name} is only partly confirmed."),
        Validity.FULL: tr("The key is confirmed to belong to {name}."),
        Validity.ULTIMATE: tr("The key is your own: {name}."),
    }[validity]
    return fill(sentence, name=name)


def _identity(verdict: Verdict, name: str, validity: Validity) -> Badge:
    if verdict.signer is None:
        if not verdict.issuer:
            return Badge("unknown", tr("The signature does not say which key made it."))
        return Badge(
            "unknown", tr("It names the key {fingerprint}.", fingerprint=grouped(verdict.issuer))
        )
    key = tr("Key: {fingerprint}", fingerprint=grouped(verdict.signer.fingerprint))
    if not verdict.is_by_signer:
        claim = tr("It claims to be by {name}.", name=name)
        return Badge("unknown", f"{claim}\n{key}")
    return Badge(words.validity_badge(validity).icon, f"{whose_key(name, validity)}\n{key}")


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


def _witnessing(signature: Signature) -> tuple[str, str] | None:
    """The headline of a timestamp or a countersignature, and what it does and does not prove."""
    if signature.type == SignatureType.TIMESTAMP:
        return tr("Timestamp, not a signature of authorship"), tr(
            "A timestamp says that its maker had this content at that time, by their own clock. "
            "It does not show who wrote it, or that anyone approves of it."
        )
    if signature.type == SignatureType.NOTARY:
        return tr("Countersignature, not on the content"), tr(
            "A countersignature says that its maker saw another signature at that time, by their "
            "own clock. It does not show that the other is good, or that they saw the content."
        )
    return None


def _stated(signature: Signature) -> Iterator[str]:
    """Notations without a domain are programs' own notes."""
    if signature.expires:
        yield tr("The signer set it to expire on {day}.", day=words.local_day(signature.expires))
    url = signature.get(sub.POLICY_URL)
    notations = [each for each in signature.all(sub.NOTATION) if each.is_text and "@" in each.name]
    if url:
        yield tr("The signer's policy: “{url}”", url=visible(shortened(url, 200)))
    for each in notations[:_NOTATIONS_SHOWN]:
        text = shortened(f"{each.name}={decode(each.value)}", 200)
        yield tr("The signer's notation: “{text}”", text=visible(text))
    if len(notations) > _NOTATIONS_SHOWN:
        # Translators: “Inspect” is the button below; it shows more notations.
        yield tr("Inspect shows {count} more.", count=len(notations) - _NOTATIONS_SHOWN)
    if url or notations:
        yield tr("That is only what the signer says; none of it was fetched or checked.")


def describe(verdict: Verdict, listing: Listing) -> Wording:
    wording, witnessing = _judged(verdict, listing), _witnessing(verdict.signature)
    lines = [wording.advice, witnessing[1] if witnessing else ""]
    if verdict.is_by_signer:
        lines += _stated(verdict.signature)
    return replace(wording, advice="\n".join(filter(None, lines)))


def _judged(verdict: Verdict, listing: Listing) -> Wording:
    user_id, validity = signer_of(verdict, listing)
    name = signer_name(verdict, user_id)
    parts = _content(verdict), _identity(verdict, name, validity)
    if verdict.outcome is Outcome.WITNESS and (witnessing := _witnessing(verdict.signature)):
        return Wording(Tone.INFO, witnessing[0], *parts)
    if not verdict.is_good:
        tone, headline, advice = _failure(verdict.outcome)
        # An unknown key's reason would only repeat the fingerprint.
        missing = tr("Get the key from its owner; this verdict updates when you import it.")
        reason = missing if verdict.outcome is Outcome.UNKNOWN_KEY else readable(verdict.reason)
        return Wording(tone, headline, *parts, f"{reason} {advice}".strip())
    if validity.is_confirmed:
        # Translators: "good" means that it verifies. Use that word for no other verdict.
        return Wording(Tone.GOOD, tr("Good signature from {name}", name=name), *parts)
    advice = tr("To be sure who signed, compare the key's fingerprint with its owner's.")
    return Wording(Tone.INFO, tr("Good signature from an unconfirmed key"), *parts, advice)
