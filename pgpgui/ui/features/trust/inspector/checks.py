"""A verdict as one sentence and a list of checks, and who can open a message."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pgpgui.language import fill, tr, tr_as, tr_count
from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.dissect import names
from pgpgui.openpgp.dissect.entries import Envelope
from pgpgui.openpgp.message.verdict import Check, Outcome, Topic, Verdict
from pgpgui.openpgp.text import grouped, hexadecimal, readable
from pgpgui.operations.keys.listing import Listing
from pgpgui.trust.levels import Validity
from pgpgui.ui.kit import words
from pgpgui.ui.kit.widgets import Tone
from pgpgui.ui.views.key_names import key_label
from pgpgui.ui.views.verdict.wording import describe, signer_name, signer_of, whose_key

_RECIPIENTS = 100


class Row(NamedTuple):
    icon: str
    topic: str
    result: str
    text: str

    def __str__(self) -> str:
        return f"  {self.topic}: {f'[{self.result}] ' if self.result else ''}{self.text}"


@dataclass(frozen=True)
class Card:
    tone: Tone
    headline: str
    sentence: str
    advice: str
    facts: str
    rows: list[Row]

    def __str__(self) -> str:
        lines = self.headline, self.sentence, self.advice, self.facts, *map(str, self.rows)
        return "\n".join(filter(None, lines)) + "\n"


def _sentence(verdict: Verdict, name: str, validity: Validity) -> str:
    if verdict.outcome is Outcome.WITNESS:
        return readable(verdict.reason)
    if verdict.content_matches is None:
        content = tr("The content could not be checked.")
    elif not verdict.content_matches:
        content = tr("The content is not what was signed.")
    elif verdict.is_good:
        content = tr("The content is unchanged.")
    else:
        content = tr("The content fits a signature that cannot be relied on.")
    if verdict.signer is None:
        maker = tr("It is not known whose key signed it.")
    elif not verdict.content_matches:
        maker = tr("Nothing shows that it comes from {name}.", name=name)
    else:
        maker = whose_key(name, validity)
    return f"{content} {maker}"


def _row(topic: str, check: Check) -> Row:
    text = readable(check.text)
    if check.outcome in (Outcome.GOOD, Outcome.WITNESS):
        if check.is_warning:
            return Row("warning", topic, tr_as("result of a check", "Note"), text)
        return Row("good", topic, tr_as("result of a check", "Passed"), text)
    if check.outcome in (Outcome.UNKNOWN_KEY, Outcome.UNSUPPORTED):
        return Row("unknown", topic, tr_as("result of a check", "Not checked"), text)
    return Row("bad", topic, tr_as("result of a check", "Failed"), text)


def _rows(verdict: Verdict, is_past: bool) -> Iterator[Row]:
    made = {check.topic: check for check in verdict.checks}
    topics = {
        Topic.MATHEMATICS: tr("Mathematics"),
        Topic.KEY_THEN: tr("Key when it signed"),
        Topic.KEY_NOW: tr("Key at the chosen time") if is_past else tr("Key now"),
        Topic.BINDING: tr("Subkey binding"),
        Topic.KEY_FLAGS: tr("Key flags"),
        Topic.STRENGTH: tr("Algorithm strength"),
        Topic.DATES: tr("Date and expiry"),
        Topic.FORM: tr("Critical subpackets"),
    }
    if Topic.RECIPIENTS in made:
        topics[Topic.RECIPIENTS] = tr("Intended recipients")
    for topic, title in topics.items():
        if topic in made:
            yield _row(title, made[topic])
        elif topic is Topic.BINDING and verdict.key and verdict.key.is_primary:
            yield Row(
                "disabled",
                title,
                tr_as("result of a check", "Not needed"),
                tr("It names the primary key itself."),
            )
        else:
            yield Row("disabled", title, tr_as("result of a check", "Not checked"), "")


def _facts(verdict: Verdict) -> str:
    signature = verdict.signature
    if signature.unreadable:
        return ""
    kind = verdict.key.public.material.name if verdict.key else algorithms.name(signature.algorithm)
    facts = tr(
        "{type}, version {version}, {algorithm} with {hash}, dated {time}",
        type=names.signature_type(signature.type),
        version=signature.version,
        algorithm=kind,
        hash=hashes.name(signature.hash_id),
        time=words.local_time(signature.created),
    )
    key = verdict.signer.fingerprint if verdict.signer else verdict.issuer
    lines = [facts, tr("Key: {fingerprint}", fingerprint=grouped(key))] if key else [facts]
    if verdict.key and not verdict.key.is_primary:
        lines.append(tr("Subkey: {fingerprint}", fingerprint=grouped(verdict.key.public.hex)))
    return "\n".join(lines)


def signature_card(verdict: Verdict, signers: Listing, *, is_past: bool) -> Card:
    is_early = is_past and verdict.outcome is Outcome.FUTURE
    wording = describe(verdict, signers)
    user_id, validity = signer_of(verdict, signers)
    name = signer_name(verdict, user_id)
    rows = list(_rows(verdict, is_past))
    if verdict.signer and verdict.content_matches:
        state = words.validity_badge(validity)
        rows.append(Row(state.icon, tr("Whose key (validity)"), state.text, name))
    advice = wording.advice
    if verdict.outcome is Outcome.FUTURE and not is_past:
        advice += " " + tr("Check the clock, or ask the sender to sign it again.")
    headline = tr("Not yet signed at that time") if is_early else wording.headline
    sentence = _sentence(verdict, name, validity)
    return Card(wording.tone, headline, sentence, advice, _facts(verdict), rows)


def _recipient(recipient: bytes, listing: Listing) -> Row:
    topic, name = tr("Can open it"), hexadecimal(recipient)
    if not recipient:
        return Row("unknown", topic, "", tr("A hidden recipient"))
    # By fingerprints alone: a user ID can hold any digits.
    holders = [
        entry
        for entry in listing.search(name)
        if any(name in key for key in (entry.fingerprint, *entry.summary.subkeys))
    ]
    if not holders:
        return Row(
            "unknown",
            topic,
            "",
            tr("The key {fingerprint}, which is not here", fingerprint=grouped(name)),
        )
    icon = "own-key" if any(each.has_secret for each in holders) else "key"
    return Row(
        icon, topic, "", tr_as("between alternatives", ", or ").join(map(key_label, holders))
    )


def envelope_card(envelope: Envelope, listing: Listing) -> Card:
    rows = [_recipient(each, listing) for each in envelope.recipients[:_RECIPIENTS]]
    if (rest := len(envelope.recipients) - _RECIPIENTS) > 0:
        rows.append(
            Row(
                "key",
                tr("Can open it"),
                "",
                tr_count("{count} more key", "{count} more keys", rest),
            )
        )
    if envelope.passwords:
        one = tr("Anyone who has its password")
        many = tr_count(
            "Anyone who has one of {count} password",
            "Anyone who has one of {count} passwords",
            envelope.passwords,
        )
        rows.append(Row("person", tr("Can open it"), "", one if envelope.passwords == 1 else many))
    cipher = envelope.cipher or tr("Named inside; it shows once the message is opened")
    rows.append(Row("encrypt", tr("Cipher"), "", cipher))
    is_open, topic = envelope.session_key is not None, tr("Integrity protection")
    if envelope.protection is None:
        rows.append(Row("bad", topic, "", tr("None: it could have been altered unnoticed")))
    else:
        kind = "MDC (SHA-1)" if envelope.protection == "MDC" else f"AEAD ({envelope.protection})"
        text = tr("{algorithm}; the check passed") if is_open else tr("{algorithm}; not checked")
        rows.append(Row("good" if is_open else "unknown", topic, "", fill(text, algorithm=kind)))
    return Card(
        Tone.INFO if envelope.protection else Tone.WARNING,
        tr("Encrypted, and opened") if is_open else tr("Encrypted, and not opened"),
        readable(envelope.failure or ""),
        "",
        tr("The recipients are those that the message names; only opening it proves one."),
        rows,
    )
