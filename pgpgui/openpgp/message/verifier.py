"""Judging a signature over a document: the mathematics, then the key, the policy and the clock."""

import math
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pgpgui.language import fill, later, tr
from pgpgui.openpgp.budget import Budget, MessageBudgets
from pgpgui.openpgp.cert.cost import metered
from pgpgui.openpgp.cert.model import Lookup
from pgpgui.openpgp.cert.states import KeyState
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.errors import LimitExceeded, Unsupported
from pgpgui.openpgp.message.hashing import DocumentHashes, Form
from pgpgui.openpgp.message.recipients import EncryptedContext, check_recipients
from pgpgui.openpgp.message.verdict import Check, Outcome, Topic, Verdict, worst_of
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import (
    DETACHED_METADATA,
    DOCUMENT_TYPES,
    Signature,
    SignatureType,
)
from pgpgui.openpgp.policy import Policy
from pgpgui.openpgp.streams import CHUNK, Chunks, in_background, regroup
from pgpgui.openpgp.text import day, hexadecimal, moment

_GOOD = Outcome.GOOD
_EVERY_KEY = b""  # What a `Lookup` takes in place of a key ID, where none is named.
_CHECKING = later("Checking this signature would take far more work than any real one needs.")
_NESTED = later(
    "This signature covers a signed message as a whole, as a countersignature does. "
    "It does not show that the signer wrote, or even saw, the content."
)
_WITNESSED: dict[int, str] = {
    SignatureType.TIMESTAMP: later("The content is as it was when the timestamp was made."),
    SignatureType.NOTARY: later("The signature is as it was when it was countersigned."),
}


@dataclass(frozen=True)
class Evidence:
    """A signature and what was seen around it. It can be judged again when a key arrives."""

    signature: Signature
    digests: Mapping[Form, bytes] = field(repr=False)
    objection: str | None = None  # Why the framing rules this signature out.
    context: EncryptedContext | None = None  # None where it was not encrypted.
    types: Container[int] = DOCUMENT_TYPES  # The signature types that may vouch for this content.


def digests_of(
    signature: Signature, hashers: Mapping[Form, hashes.Hasher], metadata: bytes = DETACHED_METADATA
) -> dict[Form, bytes]:
    return {form: signature.digest(hasher, metadata) for form, hasher in hashers.items()}


def detached_evidence(
    signatures: Sequence[Signature], data: Chunks, policy: Policy, budget: Budget | None = None
) -> list[Evidence]:
    document = DocumentHashes(policy, budget, detached=True)
    for signature in signatures:
        document.expect(signature)
    # Reading and hashing overlap. With smaller pieces Linux often keeps both on one core.
    for _ in in_background(document.update, regroup(data, 4 * CHUNK)):
        pass
    return [Evidence(each, digests_of(each, document.results(each))) for each in signatures]


class Verifier:
    """For one input: it looks each key up once, and all its messages share the budgets."""

    def __init__(self, lookup: Lookup, policy: Policy, time: int) -> None:
        self.lookup, self.policy, self.time = lookup, policy, time
        self.budgets = MessageBudgets()
        self._budget = self.budgets.checking
        self._find = metered(lookup, self._budget)
        self._views: dict[PublicKey, CertView] = {}

    def judge_all(self, evidence: Sequence[Evidence]) -> tuple[Verdict, ...]:
        """In order. Those that name one key get the budget first: the others may try many."""
        first = {
            index: self.judge(each)
            for index, each in enumerate(evidence)
            if len(each.signature.issuer_ids) == 1
        }
        return tuple(first.get(index) or self.judge(each) for index, each in enumerate(evidence))

    def judge(self, evidence: Evidence) -> Verdict:
        """Key IDs collide, so every key that fits is tried and the best verdict stands."""
        signature = evidence.signature
        form = _check_form(evidence)
        try:
            verdicts = [
                self._judge_with(evidence, form, view, key)
                for view, key in self._possible_signers(signature)
            ]
        except LimitExceeded as error:
            unchecked = Check(Topic.MATHEMATICS, Outcome.UNSUPPORTED, str(error))
            return Verdict(signature, (form, unchecked))
        matching = [verdict for verdict in verdicts if verdict.is_by_signer]
        if not signature.issuers:
            verdicts = matching  # It names no key, so none is to blame.
        if verdicts:
            return min(matching or verdicts, key=_best_first)
        if form.outcome is not _GOOD:
            return Verdict(signature, (form,))
        if signature.issuers:
            missing = tr(
                "The key {key_id} that made this signature is not here; get it from its owner.",
                key_id=hexadecimal(signature.issuers[0]),
            )
        else:
            missing = tr("The key that made this signature is not here; get it from its owner.")
        return Verdict(signature, (form, Check(Topic.MATHEMATICS, Outcome.UNKNOWN_KEY, missing)))

    def _possible_signers(self, signature: Signature) -> Iterator[tuple[CertView, PublicKey]]:
        """An unsigned subkey is no part of its certificate."""
        for key_id in signature.issuer_ids or [_EVERY_KEY]:
            for cert in self._find(key_id):
                new = CertView(cert, self.policy, self.time, self.lookup)
                view = self._views.setdefault(cert.key, new)
                self._budget.spend(len(view.keys), _CHECKING)
                yield from (
                    (view, key.public) for key in view.keys if signature.may_be_by(key.public)
                )

    def judge_other(self, signature: Signature, type_: int, content: bytes = b"") -> Verdict:
        """For standalone, timestamp and notary signatures; the last covers `notarized()`."""
        (evidence,) = detached_evidence([signature], [content], self.policy)
        return self.judge(Evidence(signature, evidence.digests, types=(type_,)))

    def _judge_with(
        self, evidence: Evidence, form: Check, view: CertView, public: PublicKey
    ) -> Verdict:
        signature = evidence.signature
        self._budget.spend(public.material.check_cost * len(evidence.digests), _CHECKING)
        key = _state_of(view, public)
        weaknesses = []
        if view.primary.problem or key.problem or key.lacks_back_signature:
            lenient = view.with_legacy()
            lenient_key = _state_of(lenient, public)
            if not lenient.primary.problem and lenient_key.can_sign:
                view, key = lenient, lenient_key
                weaknesses.append(tr("The key's self-signature is missing, or uses MD5."))
        checks = [form]
        if form.outcome is _GOOD:
            mathematics, matched = _check_mathematics(evidence, public)
            checks.append(mathematics)
            if matched is Form.TRIMMED_TEXT:
                weaknesses.append(
                    tr("It fits only by the rule of PGP 2 to 5 that ignores blanks at line ends.")
                )
            if matched:
                checks += self._check_key(signature, view, key)
                checks.append(self._check_strength(signature, view, public, weaknesses))
                checks.append(self._check_dates(signature))
                checks += check_recipients(signature, evidence.context)
        return Verdict(signature, tuple(checks), view, key)

    def _check_key(self, signature: Signature, view: CertView, key: KeyState) -> Iterator[Check]:
        chain = [view.primary] if key.is_primary else [view.primary, key]
        yield self._check_key_then(signature.created, chain)
        if complaints := [state.complaint for state in chain if state.complaint]:
            yield Check(Topic.KEY_NOW, _GOOD, " ".join(complaints), is_warning=True)
        elif self.policy.hindsight:
            yield Check(Topic.KEY_NOW, _GOOD, tr("The key was valid at the chosen time."))
        else:
            yield Check(Topic.KEY_NOW, _GOOD, tr("The key is valid now."))
        if not key.is_primary:
            if key.lacks_back_signature:
                text = tr("The subkey has not signed its primary key, so it may be someone else's.")
                yield Check(Topic.BINDING, Outcome.INVALID, text)
            elif not key.problem:
                yield Check(Topic.BINDING, _GOOD, tr("The subkey belongs to the primary key."))
        if key.can_sign:
            yield Check(Topic.KEY_FLAGS, _GOOD, tr("The key is meant for signing."))
        elif not key.problem:  # Else it has no flags to speak of, and has failed above.
            yield Check(Topic.KEY_FLAGS, Outcome.INVALID, tr("The key is not meant for signing."))

    def _check_key_then(self, time: int, chain: list[KeyState]) -> Check:
        """The worst that held for the key or its primary key at `time`, when it signed."""
        found = [(_GOOD, tr("The key was valid when it signed."))]
        for state in chain:
            if state.revocation and state.revocation.applies(time):
                found.append((Outcome.REVOKED, state.why_revoked))
            elif state.problem:
                future = state.public.created > self.time + self.policy.clock_skew
                outcome = Outcome.FUTURE if future else Outcome.INVALID
                found.append((outcome, state.why_invalid))
            elif time + self.policy.clock_skew < state.public.created:
                found.append((Outcome.INVALID, tr("The signature is older than its key.")))
            elif state.is_expired(time):
                text = tr("The subkey had expired, on {day}, when it signed.")
                if state.is_primary:
                    text = tr("The key had expired, on {day}, when it signed.")
                found.append((Outcome.KEY_EXPIRED, fill(text, day=day(state.expires or 0))))
        checks = (Check(Topic.KEY_THEN, outcome, text) for outcome, text in found)
        return worst_of(checks)

    def _check_strength(
        self, signature: Signature, view: CertView, key: PublicKey, known_weaknesses: list[str]
    ) -> Check:
        hash_name = hashes.name(signature.hash_id)
        if signature.hash_is_too_short(key):
            text = tr(
                "The hash {hash} is too short for {kind}.",
                hash=hash_name,
                kind=key.material.name,
            )
            return Check(Topic.STRENGTH, Outcome.INVALID, text)
        weaknesses = []
        if self.policy.is_weak_hash(signature.hash_id):
            weaknesses.append(tr("It uses the weak hash {hash}.", hash=hash_name))
        primary = view.cert.key  # A subkey is no stronger than the key that binds it.
        for each in [key] if key == primary else [key, primary]:
            if weakness := self.policy.key_weakness(each):
                weaknesses.append(tr("It relies on a weak key.") + f" {weakness}")
        weaknesses += known_weaknesses
        if not weaknesses:
            return Check(
                Topic.STRENGTH,
                _GOOD,
                tr("{kind} with {hash} is sound.", kind=key.material.name, hash=hash_name),
            )
        text = " ".join([tr("The signature could be forged."), *weaknesses])
        if self.policy.legacy:
            return Check(Topic.STRENGTH, _GOOD, text, is_warning=True)
        return Check(Topic.STRENGTH, Outcome.WEAK, text)

    def _check_dates(self, signature: Signature) -> Check:
        if signature.created > self.time + self.policy.clock_skew:
            text = tr(
                "The signature is dated {time} UTC, in the future; this computer's clock or the "
                "signer's is wrong.",
                time=f"{moment(signature.created):%Y-%m-%d %H:%M}",
            )
            if self.policy.hindsight:
                text = tr("The signature is dated after the chosen time.")
            return Check(Topic.DATES, Outcome.FUTURE, text)
        if signature.is_expired(self.time):
            text = tr("The signature expired on {day}.", day=day(signature.expires or 0))
            return Check(Topic.DATES, Outcome.EXPIRED, text)
        return Check(Topic.DATES, _GOOD, tr("The signature has not expired."))


def _state_of(view: CertView, public: PublicKey) -> KeyState:
    return next(state for state in view.keys if state.public == public)


def _best_first(verdict: Verdict) -> float:
    """Invalid comes last: a stranger's claim on a subkey must not hide its owner's revocation."""
    return math.inf if verdict.outcome is Outcome.INVALID else verdict.outcome.value


def _check_form(evidence: Evidence) -> Check:
    signature = evidence.signature
    if not 2 <= signature.version <= 6:
        return Check(Topic.FORM, Outcome.UNSUPPORTED, signature.unreadable)
    if problem := evidence.objection or signature.defect:
        return Check(Topic.FORM, Outcome.INVALID, problem)
    if signature.type not in evidence.types:
        text = tr(
            "A signature of type 0x{type} does not vouch for this content.",
            type=f"{signature.type:02X}",
        )
        return Check(Topic.FORM, Outcome.INVALID, text)
    if not algorithms.is_supported(signature.algorithm):
        text = tr(
            "The signature algorithm {algorithm} is not supported.",
            algorithm=algorithms.name(signature.algorithm),
        )
        return Check(Topic.FORM, Outcome.UNSUPPORTED, text)
    if signature.hash_id not in hashes.HASHES:
        text = tr(
            "The hash algorithm {hash} is not supported.", hash=hashes.name(signature.hash_id)
        )
        return Check(Topic.FORM, Outcome.UNSUPPORTED, text)
    if not evidence.digests:
        text = tr("The signature was not checked: there are too many for content of this size.")
        return Check(Topic.FORM, Outcome.UNSUPPORTED, text)
    return Check(
        Topic.FORM, _GOOD, tr("The signature is well formed, with nothing critical unknown.")
    )


def _check_mathematics(evidence: Evidence, key: PublicKey) -> tuple[Check, Form | None]:
    """Also gives the form of the content that the signature matches, if any."""
    try:
        for form, digest in evidence.digests.items():
            if evidence.signature.matches(key, digest):
                if form is Form.NESTED:
                    return Check(Topic.MATHEMATICS, Outcome.NESTED, tr(_NESTED)), form
                if text := _WITNESSED.get(evidence.signature.type):
                    return Check(Topic.MATHEMATICS, Outcome.WITNESS, tr(text)), form
                return Check(Topic.MATHEMATICS, _GOOD, tr("The content is as it was signed.")), form
    except Unsupported as error:
        return Check(Topic.MATHEMATICS, Outcome.UNSUPPORTED, str(error)), None
    text = tr("The content was changed after it was signed, or the signature is forged.")
    return Check(Topic.MATHEMATICS, Outcome.BAD, text), None
