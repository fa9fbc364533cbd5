"""What a list of keys needs to know about each, so that listing verifies nothing."""

import json
from collections.abc import Callable
from itertools import product
from typing import NamedTuple, Self

from pgpgui.openpgp.cert.selection import encryption_key, signing_key
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import UnusableKey
from pgpgui.openpgp.text import hexadecimal
from pgpgui.trust.addresses import addresses_in

EDITION = 6
"""Raise it whenever the fields below, or the rules behind them, change."""


class Standing(NamedTuple):
    status: Status
    can_encrypt: bool
    can_sign: bool


class UserId(NamedTuple):
    text: str
    status: Status


# Tables, since a list of ten thousand keys spends most of its time in `from_json`.
_STATUSES = {status.value: status for status in Status}
_STANDINGS: dict[tuple[object, ...], Standing] = {
    each: Standing(*each) for each in product(Status, (False, True), (False, True))
}
_NESTED_FIELDS = slice(6, 10)  # Of a `Summary`: those that JSON turns into lists.
_decode = json.JSONDecoder().raw_decode


class Summary(NamedTuple):
    fingerprint: str
    has_secret: bool
    version: int
    algorithm: str
    created: int
    expires: int | None
    subkeys: tuple[str, ...]  # Fingerprints; and key IDs where those are not part of them.
    user_ids: tuple[UserId, ...]  # The primary one first. Unsigned ones only if there is no other.
    standing: Standing
    legacy_standing: Standing
    has_real_secret: bool = False  # Not only placeholders for secrets that are kept elsewhere.
    revision: int = 0  # Changes with the packets, so that a view of the key knows to reload.
    is_on_card: bool = False  # Any of its secrets.

    @classmethod
    def of(cls, view: CertView, revision: int = 0) -> Self:
        """`view` is under the default policy."""
        key, lenient = view.cert.key, view.with_legacy_if_different()
        named = view if view.user_ids else lenient
        names = named.user_ids or [each for each in named.identities if each.identity.is_user_id]
        subkeys = [state.public.hex for state in lenient.subkeys if not state.problem]
        if key.version < 4:
            subkeys.append(hexadecimal(key.key_id))
        primary = lenient.primary if view.primary.problem else view.primary
        standing = _standing(view)
        return cls(
            fingerprint=key.hex,
            has_secret=view.cert.has_secret,
            version=key.version,
            algorithm=key.material.name,
            created=key.created,
            expires=primary.expires,
            subkeys=tuple(subkeys),
            user_ids=tuple(UserId(each.text, each.status) for each in names),
            standing=standing,
            legacy_standing=standing if lenient is view else _standing(lenient),
            has_real_secret=any(not secret.is_stub for secret in view.cert.secrets),
            revision=revision,
            is_on_card=view.cert.has_secret_on_card,
        )

    @classmethod
    def blank(cls, fingerprint: str) -> Self:
        unusable = Standing(Status.INVALID, can_encrypt=False, can_sign=False)
        return cls(fingerprint, False, 0, "", 0, None, (), (), unusable, unusable)

    @property
    def addresses(self) -> set[str]:
        """Those that its holder has signed and not revoked."""
        held = (e.text for e in self.user_ids if e.status in (Status.VALID, Status.EXPIRED))
        return addresses_in(" ".join(held))

    @property
    def search_text(self) -> str:
        """It starts with the primary user ID, for the order, and ends with the fingerprint."""
        names = (each.text for each in self.user_ids)
        return "\n".join((*names, *self.subkeys, self.fingerprint)).casefold()

    def to_json(self) -> str:
        return json.dumps(self, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str, fingerprint: str) -> Self | None:
        """None where it cannot be read, so that it is made again."""
        try:
            fields = _decode(text)[0]
            subkeys, user_ids, standing, legacy_standing = fields[_NESTED_FIELDS]
            fields[_NESTED_FIELDS] = (
                tuple(subkeys),
                tuple([UserId(name, _STATUSES[status]) for name, status in user_ids]),
                _STANDINGS[tuple(standing)],
                _STANDINGS[tuple(legacy_standing)],
            )
            summary = cls(*fields)
            return summary if summary.fingerprint == fingerprint else None
        except (LookupError, TypeError, ValueError):
            return None


def _standing(view: CertView) -> Standing:
    def has(choose: Callable[[CertView], object]) -> bool:
        try:
            choose(view)
        except UnusableKey:
            return False
        return True

    can_sign = bool(view.cert.secrets) and has(signing_key)  # Most keys are spared the search.
    return Standing(view.status, can_encrypt=has(encryption_key), can_sign=can_sign)
