"""Judging a signature over a document: the mathematics, then the key, the policy and the clock."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from pgpgui.openpgp.budget import Budget, MessageBudgets
from pgpgui.openpgp.cert.cost import metered
from pgpgui.openpgp.cert.model import Lookup
from pgpgui.openpgp.cert.states import KeyState
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.errors import LimitExceeded, Unsupported
from pgpgui.openpgp.message.hashing import DocumentHashes, Form
from pgpgui.openpgp.message.verdict import Check, Outcome, Topic, Verdict
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import DETACHED_METADATA, DOCUMENT_TYPES, Signature
from pgpgui.openpgp.policy import Policy
from pgpgui.openpgp.streams import Chunks
from pgpgui.openpgp.text import day, hexadecimal, moment

_GOOD = Outcome.GOOD
_CHECKING = "Checking this signature"
_NESTED = (
    "This signature covers a signed message as a whole, as a countersignature does. "
    "It does not show that the signer wrote, or even saw, the content."
)


class OpenedWith(Enum):
    NOTHING = auto()  # It was not encrypted.
    KEY = auto()
    PASSWORD = auto()
    SESSION_KEY = auto()


@dataclass(frozen=True)
class Reader:
    """Who has opened the innermost encryption around a signature."""

    opened_with: OpenedWith = OpenedWith.NOTHING
    # Of the certificate whose key opened it; or else of the intended recipients that are ours.
    fingerprints: frozenset[bytes] = frozenset()


@dataclass(frozen=True)
class Evidence:
    """A signature and what was seen around it. It can be judged again when a key arrives."""

    signature: Signature
    digests: Mapping[Form, bytes] = field(repr=False)
    objection: str | None = None  # Why the framing rules this signature out.
    reader: Reader = field(default_factory=Reader)
    types: Container[int] = DOCUMENT_TYPES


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
    for chunk in data:
        document.update(chunk)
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
        """Signatures that name no one key are costly, and must not use up the others' budget."""
        places = range(len(evidence))
        order = sorted(places, key=lambda at: len(evidence[at].signature.issuer_ids) != 1)
        verdicts = {at: self.judge(evidence[at]) for at in order}
        return tuple(verdicts[at] for at in places)

    def judge(self, evidence: Evidence) -> Verdict:
        """Key IDs collide, so every key that fits is tried and the best verdict stands."""
        signature = evidence.signature
        form = _check_form(evidence)
        try:
            verdicts = [self._judge_with(evidence, form, *each) for each in self._keys(signature)]
        except LimitExceeded as error:
            unchecked = Check(Topic.MATHEMATICS, Outcome.UNSUPPORTED, str(error))
            return Verdict(signature, (form, unchecked))
        matching = [verdict for verdict in verdicts if verdict.is_by_signer]
        if not signature.issuers:
            verdicts = matching  # It names no key, so none is to blame.
        if verdicts:
            return min(matching or verdicts, key=_rank)
        if form.outcome is not _GOOD:
            return Verdict(signature, (form,))
        name = f" {hexadecimal(signature.issuers[0])}" if signature.issuers else ""
        missing = f"The key{name} that made this signature is not here; get it from its owner."
        return Verdict(signature, (form, Check(Topic.MATHEMATICS, Outcome.UNKNOWN_KEY, missing)))

    def _keys(self, signature: Signature) -> Iterator[tuple[CertView, PublicKey]]:
        """Those that it may be by. An unsigned subkey is no part of its certificate."""
        for key_id in signature.issuer_ids or [b""]:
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
        key = next(state for state in view.keys if state.public == public)
        weaknesses = []
        if view.primary.problem or key.problem or key.lacks_back_signature:
            lenient = view.with_legacy()
            same = next(state for state in lenient.keys if state.public == public)
            if not lenient.primary.problem and same.can_sign:
                view, key = lenient, same
                weaknesses.append("a key whose self-signature is missing or uses MD5")
        checks = [form]
        if form.outcome is _GOOD:
            mathematics, matched = _check_mathematics(evidence, public)
            checks.append(mathematics)
            if matched is Form.TRIMMED_TEXT:
                weaknesses.append("the rule of PGP 2 to 5 that ignores blanks at line ends")
            if matched:
                checks += self._check_key(signature, view, key)
                checks.append(self._check_strength(signature, view, public, weaknesses))
                checks.append(self._check_dates(signature))
                checks += _check_recipients(evidence)
        return Verdict(signature, tuple(checks), view, key)

    def _check_key(self, signature: Signature, view: CertView, key: KeyState) -> Iterator[Check]:
        chain = {"key": view.primary} if key.is_primary else {"key": view.primary, "subkey": key}
        yield self._check_key_then(signature.created, chain)
        since = [
            f"The {noun} {state.complaint}." for noun, state in chain.items() if state.complaint
        ]
        yield Check(Topic.KEY_NOW, _GOOD, " ".join(since) or "The key is valid now.", bool(since))
        if not key.is_primary:
            if key.lacks_back_signature:
                text = "The subkey has not signed its primary key, so it may be someone else's."
                yield Check(Topic.BINDING, Outcome.INVALID, text)
            elif not key.problem:
                yield Check(Topic.BINDING, _GOOD, "The subkey belongs to the primary key.")
        if key.can_sign:
            yield Check(Topic.KEY_FLAGS, _GOOD, "The key is meant for signing.")
        elif not key.problem:  # Else it has no flags to speak of, and has failed above.
            yield Check(Topic.KEY_FLAGS, Outcome.INVALID, "The key is not meant for signing.")

    def _check_key_then(self, time: int, chain: Mapping[str, KeyState]) -> Check:
        found = [(_GOOD, "The key was valid when it signed.")]
        for noun, state in chain.items():
            if state.revocation and state.revocation.applies(time):
                found.append((Outcome.REVOKED, f"The {noun} was {state.revocation}."))
            elif state.problem:
                future = state.public.created > self.time + self.policy.clock_skew
                outcome = Outcome.FUTURE if future else Outcome.INVALID
                found.append((outcome, f"The {noun} is not valid: {state.problem}."))
            elif time + self.policy.clock_skew < state.public.created:
                found.append((Outcome.INVALID, f"The signature is older than its {noun}."))
            elif state.is_expired(time):
                text = f"The {noun} had expired, on {day(state.expires or 0)}, when it signed."
                found.append((Outcome.KEY_EXPIRED, text))
        return Check(Topic.KEY_THEN, *max(found, key=lambda each: each[0].value))

    def _check_strength(
        self, signature: Signature, view: CertView, key: PublicKey, others: list[str]
    ) -> Check:
        hash_name = hashes.name(signature.hash_id)
        if signature.hash_is_too_short(key):
            text = f"The hash {hash_name} is too short for {key.material.name}."
            return Check(Topic.STRENGTH, Outcome.INVALID, text)
        found = [f"the hash {hash_name}"] if self.policy.is_weak_hash(signature.hash_id) else []
        found += filter(None, map(self.policy.key_weakness, dict.fromkeys((key, view.cert.key))))
        if not found and not others:
            return Check(Topic.STRENGTH, _GOOD, f"{key.material.name} with {hash_name} is sound.")
        text = f"The signature relies on {' and '.join(found + others)}, so it could be forged."
        legacy = self.policy.legacy
        return Check(Topic.STRENGTH, _GOOD if legacy else Outcome.WEAK, text, is_warning=legacy)

    def _check_dates(self, signature: Signature) -> Check:
        if signature.created > self.time + self.policy.clock_skew:
            text = (
                f"The signature is dated {moment(signature.created):%Y-%m-%d %H:%M} UTC, in the "
                "future; this computer's clock or the signer's is wrong."
            )
            return Check(Topic.DATES, Outcome.FUTURE, text)
        if signature.is_expired(self.time):
            text = f"The signature expired on {day(signature.expires or 0)}."
            return Check(Topic.DATES, Outcome.EXPIRED, text)
        return Check(Topic.DATES, _GOOD, "The signature has not expired.")


def _rank(verdict: Verdict) -> tuple[bool, int]:
    """A stranger's invalid claim on a subkey must not hide its owner's revocation."""
    return verdict.outcome is Outcome.INVALID, verdict.outcome.value


def _check_form(evidence: Evidence) -> Check:
    signature = evidence.signature
    if not 2 <= signature.version <= 6:
        return Check(Topic.FORM, Outcome.UNSUPPORTED, signature.unreadable)
    if problem := evidence.objection or signature.defect:
        return Check(Topic.FORM, Outcome.INVALID, problem)
    if signature.type not in evidence.types:
        text = f"A signature of type 0x{signature.type:02X} does not vouch for this content."
        return Check(Topic.FORM, Outcome.INVALID, text)
    if not algorithms.is_supported(signature.algorithm):
        text = f"The signature algorithm {algorithms.name(signature.algorithm)} is not supported."
        return Check(Topic.FORM, Outcome.UNSUPPORTED, text)
    if signature.hash_id not in hashes.HASHES:
        text = f"The hash algorithm {hashes.name(signature.hash_id)} is not supported."
        return Check(Topic.FORM, Outcome.UNSUPPORTED, text)
    if not evidence.digests:
        text = "The signature was not checked: there are too many for content of this size."
        return Check(Topic.FORM, Outcome.UNSUPPORTED, text)
    return Check(Topic.FORM, _GOOD, "The signature is well formed, with nothing critical unknown.")


def _check_mathematics(evidence: Evidence, key: PublicKey) -> tuple[Check, Form | None]:
    try:
        for form, digest in evidence.digests.items():
            if evidence.signature.matches(key, digest):
                if form is Form.NESTED:
                    return Check(Topic.MATHEMATICS, Outcome.NESTED, _NESTED), form
                return Check(Topic.MATHEMATICS, _GOOD, "The content is as it was signed."), form
    except Unsupported as error:
        return Check(Topic.MATHEMATICS, Outcome.UNSUPPORTED, str(error)), None
    text = "The content was changed after it was signed, or the signature is forged."
    return Check(Topic.MATHEMATICS, Outcome.BAD, text), None


def intended_recipients(signature: Signature) -> set[bytes]:
    return {each.fingerprint for each in signature.all(sub.INTENDED_RECIPIENT)}


def _check_recipients(evidence: Evidence) -> Iterator[Check]:
    """Section 5.2.3.36: a recipient must not be able to pass the message off as sent to another."""
    intended, reader = intended_recipients(evidence.signature), evidence.reader
    if not intended:
        return
    if intended & reader.fingerprints:
        yield Check(Topic.RECIPIENTS, _GOOD, "The signer meant this message for you.")
    elif reader.opened_with is OpenedWith.SESSION_KEY:  # Whose holder opens another's mail.
        text = "The signer meant this for certain keys; a session key cannot show that it is yours."
        yield Check(Topic.RECIPIENTS, _GOOD, text, is_warning=True)
    elif reader.opened_with is OpenedWith.PASSWORD:
        text = "The signer encrypted this to someone else, who may have put the password on it."
        yield Check(Topic.RECIPIENTS, Outcome.INVALID, text)
    else:
        text = "The signer encrypted this to someone else, who has passed it on."
        yield Check(Topic.RECIPIENTS, Outcome.INVALID, text)
