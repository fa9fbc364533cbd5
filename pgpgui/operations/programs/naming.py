"""Finding keys by the names that gpg takes: a fingerprint, a key ID, an address or a part."""

import re
from collections.abc import Iterable
from typing import NamedTuple, Self

from pgpgui.language import listed, tr
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.errors import UnusableKey
from pgpgui.openpgp.packets.identity import is_address, split_user_id
from pgpgui.openpgp.packets.key import PublicKey, key_id_of
from pgpgui.openpgp.text import hexadecimal
from pgpgui.operations.keys.listing import Entry
from pgpgui.store.fields import DISABLED
from pgpgui.trust.levels import Validity

_DIGITS = re.compile(r"(?:0X)?([0-9A-F]{8}|[0-9A-F]{16}|[0-9A-F]{32}|[0-9A-F]{40}|[0-9A-F]{64})!?")
_LISTED = 5
_VOID = Status.REVOKED, Status.INVALID


class NoSuchKey(UnusableKey):
    pass


class Ambiguous(UnusableKey):
    pass


class Match(NamedTuple):
    entry: Entry
    user_id: str | None  # The best confirmed of those that the name fits.

    @classmethod
    def among(cls, entry: Entry, user_ids: Iterable[str]) -> Self:
        return cls(entry, max(user_ids, key=lambda text: entry.validity(text).rank, default=None))

    @classmethod
    def whole(cls, entry: Entry) -> Self:
        user_ids = entry.summary.user_ids
        return cls.among(entry, (each.text for each in user_ids if each.status == Status.VALID))

    @property
    def validity(self) -> Validity:
        if self.user_id is None:  # A version 6 key needs none, and may still be the user's own.
            return Validity.ULTIMATE if self.entry.is_claimed else Validity.UNKNOWN
        return self.entry.validity(self.user_id)


def _digits(name: str) -> str | None:
    found = _DIGITS.fullmatch(name.upper().replace(" ", ""))
    return found[1] if found else None


def _is_named(fingerprint: str, digits: str) -> bool:
    key_id = hexadecimal(key_id_of(bytes.fromhex(fingerprint)))
    return digits == fingerprint or key_id.endswith(digits)


def _fits(user_id: str, name: str) -> bool:
    """An address must be the whole address: bob@example.org is not jimbob@example.org."""
    if name.startswith("="):
        return user_id == name[1:]
    # Not `casefold`, to which maße.example is masse.example.
    address, name = split_user_id(user_id)[1].lower(), name.lower()
    if name.startswith("@"):
        return name[1:] in address
    if name.startswith("<") and name.endswith(">"):
        return address == name[1:-1]
    return address == name if is_address(name) else name.removeprefix("*") in user_id.lower()


def fitting(entries: Iterable[Entry], name: str, *, usable: bool = False) -> list[Match]:
    """With `usable`, revoked and disabled keys and revoked and unsigned user IDs do not count."""
    entries, name = list(entries), name.strip()
    if digits := _digits(name):
        # Anyone can bind another's key as a subkey, which must not make its fingerprint unclear.
        found = [each for each in entries if each.fingerprint == digits] or [
            entry
            for entry in entries
            if any(_is_named(each, digits) for each in (entry.fingerprint, *entry.summary.subkeys))
        ]
        return [Match.whole(entry) for entry in found]
    if not name.strip("=@*<>"):
        return []
    matches = []
    for entry in entries:
        if usable and (entry.status == Status.REVOKED or entry.mark(DISABLED)):
            continue
        user_ids = [
            each.text
            for each in entry.summary.user_ids
            if _fits(each.text, name) and not (usable and each.status in _VOID)
        ]
        if user_ids:
            matches.append(Match.among(entry, user_ids))
    return matches


def one_key(entries: Iterable[Entry], name: str, *, usable: bool = True) -> Match:
    matches = fitting(entries, name, usable=usable)
    if not matches:
        raise NoSuchKey(tr("No key that can be used for this fits “{name}”.", name=name))
    if matches[1:]:
        fingerprints = listed(each.entry.fingerprint for each in matches[:_LISTED])
        raise Ambiguous(
            tr(
                "Several keys fit “{name}”; name one by its fingerprint: {fingerprints}.",
                name=name,
                fingerprints=fingerprints,
            )
        )
    if usable and matches[0].entry.mark(DISABLED):
        raise UnusableKey(tr("The key of {name} is disabled.", name=matches[0].entry.label))
    return matches[0]


def check_exact(name: str, chosen: PublicKey | None) -> None:
    """With "!", gpg uses that very key or subkey. We choose, so the two must agree."""
    digits = _digits(name)
    if digits and name.strip().endswith("!") and not (chosen and _is_named(chosen.hex, digits)):
        raise UnusableKey(
            tr("The key “{name}” is not the one that would be used; drop the “!”.", name=name)
        )
