"""Hashing a document once for all of its signatures."""

from enum import Enum, auto
from typing import NamedTuple

from pgpgui.language import later
from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import HASHING, Budget
from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.errors import LimitExceeded, Unsupported
from pgpgui.openpgp.message.lines import RETURNS, LineFeeds, TrimmedLines, crlf
from pgpgui.openpgp.packets.onepass import OnePass
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.policy import Policy

_TRIMMING = 12  # At worst, trimming the lines of a text costs as much as so many hashes of it.

_HASHING = later(
    "Hashing for this many signatures would take far more work than any real one needs."
)


class Form(Enum):
    """What a signature may have been computed over (section 5.2.4)."""

    BINARY = auto()
    TEXT = auto()  # With CR LF line endings.
    GNUPG_TEXT = auto()  # Without any CR at the end of a line; it seldom differs from TEXT.
    TRIMMED_TEXT = auto()  # As PGP 2 to 5 signed text: without trailing blanks.
    NESTED = auto()  # The packets of an inner signed message.


class _Hashing(NamedTuple):
    """Signatures that agree in these share a hasher."""

    form: Form
    hash_id: int
    salt: bytes


class DocumentHashes:
    """Call `expect` for every signature before the first `update`.

    Hashes past the first `free` draw on `budget`. When that is spent they are given up, and the
    others go on: anyone can add signatures.
    """

    def __init__(
        self,
        policy: Policy,
        budget: Budget | None = None,
        *,
        detached: bool = False,
        free: int = limits.FREE_HASHES,
    ) -> None:
        self._policy, self._detached = policy, detached
        self._budget, self._free = budget or Budget(), free
        self._hashers: dict[_Hashing, hashes.Hasher] = {}
        self._lines: dict[Form, LineFeeds | TrimmedLines] = {
            Form.TEXT: LineFeeds(),
            Form.GNUPG_TEXT: TrimmedLines(RETURNS),
            Form.TRIMMED_TEXT: TrimmedLines(),
        }

    def _forms(self, signature: Signature | OnePass) -> list[Form]:
        if signature.type != SignatureType.TEXT:
            return [Form.BINARY]
        # Outside legacy mode, trimming is worth a hash only to explain an evidently old signature.
        looks_old = self._policy.is_weak_hash(signature.hash_id) or (
            isinstance(signature, Signature) and signature.version < 4
        )
        could_be_old = signature.algorithm in algorithms.BEFORE_CURVES and signature.version < 5
        forms = [Form.TEXT]
        if self._detached:
            forms.append(Form.GNUPG_TEXT)
        if could_be_old and (self._policy.legacy or looks_old):
            forms.append(Form.TRIMMED_TEXT)
        return forms

    def expect(self, signature: Signature | OnePass) -> None:
        for form in self._forms(signature):
            try:
                hasher = hashes.get(signature.hash_id).new()
            except Unsupported:
                return  # The verdict names the hash.
            hasher.update(signature.salt)
            self._hashers[_Hashing(form, signature.hash_id, signature.salt)] = hasher

    def update(self, data: bytes) -> None:
        self._pay_for(data)
        forms = {each.form for each in self._hashers} - {Form.BINARY}
        formed = {form: crlf(self._lines[form].update(data)) for form in forms}
        formed[Form.BINARY] = data
        for hashing, hasher in self._hashers.items():
            hasher.update(formed[hashing.form])

    def _pay_for(self, data: bytes) -> None:
        is_trimming = any(each.form is Form.TRIMMED_TEXT for each in self._hashers)
        surplus = len(self._hashers) + (_TRIMMING if is_trimming else 0) - self._free
        if surplus <= 0:
            return
        try:
            self._budget.spend(surplus * len(data) * HASHING, _HASHING)
        except LimitExceeded:
            # Unsalted hashes stay, then the innermost: nobody can add one inside encryption.
            cheap = [each for each in reversed(self._hashers) if each.form is not Form.TRIMMED_TEXT]
            unsalted = [each for each in cheap if not each.salt]
            salted = [each for each in cheap if each.salt]
            kept = (unsalted + salted)[: self._free]
            self._hashers = {each: self._hashers[each] for each in kept}

    def results(self, signature: Signature) -> dict[Form, hashes.Hasher]:
        """The finished hashers that this signature may match, the standard one first."""
        found: dict[Form, hashes.Hasher] = {}
        for form in self._forms(signature):
            hasher = self._hashers.get(_Hashing(form, signature.hash_id, signature.salt))
            if hasher is None and not found:
                break  # Without the standard one, a good signature would seem bad.
            if hasher is not None:
                found[form] = hasher.copy()
                if form in self._lines:
                    found[form].update(self._lines[form].finish())
        return found
