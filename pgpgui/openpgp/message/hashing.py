"""Hashing a document once for all of its signatures."""

from enum import Enum, auto

from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import HASHING, Budget
from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.errors import Unsupported
from pgpgui.openpgp.message.lines import RETURNS, LineFeeds, TrimmedLines, crlf
from pgpgui.openpgp.packets.onepass import OnePass
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.policy import Policy


class Form(Enum):
    BINARY = auto()
    TEXT = auto()
    GNUPG_TEXT = auto()  # Without any CR at the end of a line; it seldom differs from TEXT.
    TRIMMED_TEXT = auto()  # As PGP 2 to 5 signed text: without trailing blanks.
    NESTED = auto()  # The packets of an inner signed message.


class DocumentHashes:
    """Call `expect` for every signature before the first `update`."""

    def __init__(self, policy: Policy, *, detached: bool = False) -> None:
        self._policy, self._detached, self._budget = policy, detached, Budget()
        self._hashers: dict[Form, dict[tuple[int, bytes], hashes.Hasher]] = {}
        self._lines: dict[Form, LineFeeds | TrimmedLines] = {
            Form.TEXT: LineFeeds(),
            Form.GNUPG_TEXT: TrimmedLines(RETURNS),
            Form.TRIMMED_TEXT: TrimmedLines(),
        }

    def _forms(self, signature: Signature | OnePass) -> list[Form]:
        if signature.type != SignatureType.TEXT:
            return [Form.BINARY]
        # Without the switch it is worth a second hash only to explain an evidently old signature.
        looks_old = self._policy.is_weak_hash(signature.hash_id) or (
            isinstance(signature, Signature) and signature.version < 4
        )
        could_be_old = signature.algorithm in algorithms.BEFORE_CURVES and signature.version < 5
        forms = [Form.TEXT, Form.GNUPG_TEXT] if self._detached else [Form.TEXT]
        trimmed = could_be_old and (self._policy.legacy or looks_old)
        return [*forms, Form.TRIMMED_TEXT] if trimmed else forms

    def expect(self, signature: Signature | OnePass) -> None:
        for form in self._forms(signature):
            try:
                hasher = hashes.get(signature.hash_id).new()
            except Unsupported:
                return  # The verdict names the hash.
            hasher.update(signature.salt)
            self._hashers.setdefault(form, {})[signature.hash_id, signature.salt] = hasher

    def update(self, data: bytes) -> None:
        surplus = sum(map(len, self._hashers.values())) - limits.FREE_HASHES
        if surplus > 0:
            self._budget.spend(surplus * len(data) * HASHING, "Checking this many signatures")
        for form, hashers in self._hashers.items():
            formed = data if form is Form.BINARY else crlf(self._lines[form].update(data))
            for hasher in hashers.values():
                hasher.update(formed)

    def results(self, signature: Signature) -> dict[Form, hashes.Hasher]:
        """The finished hashers that this signature may match, the standard one first."""
        found = {}
        for form in self._forms(signature):
            if hasher := self._hashers.get(form, {}).get((signature.hash_id, signature.salt)):
                found[form] = hasher.copy()
                if form in self._lines:
                    found[form].update(self._lines[form].finish())
        return found
