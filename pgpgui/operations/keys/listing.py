"""Listing the keyring, and describing one key."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from operator import attrgetter
from typing import Any, TypeVar, cast

from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.identity import split_user_id
from pgpgui.openpgp.text import visible
from pgpgui.operations.context import Context
from pgpgui.operations.keys.namesakes import Namesake, find_namesakes
from pgpgui.operations.keys.validity import validities
from pgpgui.store.fields import DEFAULT_SIGNER, DISABLED, OWNER_TRUST, Field
from pgpgui.store.summary import Standing, Summary
from pgpgui.trust.levels import OwnerTrust, Validity

T = TypeVar("T")


@dataclass(frozen=True)
class Entry:
    """One key of a listing. `label`, `name` and `email` are safe to show."""

    summary: Summary
    standing: Standing  # Under the policy of the listing.
    validities: Mapping[str, Validity]
    marks: Mapping[str, Any]
    search_text: str = field(default="", compare=False, repr=False)  # Made before any keystroke.

    @property
    def fingerprint(self) -> str:
        return self.summary.fingerprint

    @property
    def has_secret(self) -> bool:
        return self.summary.has_secret

    @property
    def status(self) -> Status:
        return self.standing.status

    @property
    def is_claimed(self) -> bool:
        """Made here, or said by the user to be theirs. Anyone can send a secret key."""
        return self.mark(OWNER_TRUST) == OwnerTrust.ULTIMATE

    @property
    def is_usable(self) -> bool:
        return self.status == Status.VALID and not self.mark(DISABLED)

    @property
    def user_id(self) -> str:
        """The primary one, as the key has it."""
        return self.summary.user_ids[0].text if self.summary.user_ids else ""

    @property
    def order(self) -> tuple[bool, str]:
        """Own keys first, then by the primary user ID, with which the search text starts."""
        return not self.summary.has_secret, self.search_text

    @cached_property
    def label(self) -> str:
        return visible(self.user_id[:300]) or self.fingerprint

    @cached_property
    def name(self) -> str:
        return visible(split_user_id(self.user_id)[0][:300])

    @cached_property
    def email(self) -> str:
        return visible(split_user_id(self.user_id)[1][:300])

    def validity(self, user_id: str | None = None) -> Validity:
        """Of one user ID, by default the primary one."""
        return self.validities.get(self.user_id if user_id is None else user_id, Validity.UNKNOWN)

    def mark(self, field: Field[T]) -> T:
        return cast("T", self.marks.get(field.name, field.default))


@dataclass(frozen=True)
class Listing:
    entries: Mapping[str, Entry]  # By fingerprint.
    settings: Mapping[str, Any]
    namesakes: Mapping[str, Namesake] = field(default_factory=dict)  # Only from `list_again`.

    def setting(self, field: Field[T]) -> T:
        return cast("T", self.settings.get(field.name, field.default))

    @cached_property
    def own(self) -> list[Entry]:
        return [entry for entry in self.entries.values() if entry.has_secret]

    @property
    def signers(self) -> list[Entry]:
        """The own keys that can sign, if only as legacy; the default one first."""
        default = self.setting(DEFAULT_SIGNER)
        able = (e for e in self.own if e.summary.legacy_standing.can_sign and not e.mark(DISABLED))
        return sorted(able, key=partial(_rank, default))

    @property
    def own_recipient(self) -> Entry | None:
        """The key that "also for me" means: the default one, else a claimed one if any is."""
        default = self.setting(DEFAULT_SIGNER)
        has_claimed = any(e.is_claimed for e in self.own)
        mine = (e for e in self.own if e.is_claimed or not has_claimed or e.fingerprint == default)
        able = (e for e in mine if e.standing.can_encrypt and e.is_usable)
        return min(able, key=partial(_rank, default), default=None)


def _rank(default: str | None, entry: Entry) -> tuple[bool, bool, bool, int]:
    """The default key first, then claimed ones, then sound signers, then the newest."""
    is_default = entry.fingerprint == default
    return not is_default, not entry.is_claimed, not entry.standing.can_sign, -entry.summary.created


def matcher(query: str) -> Callable[[Entry], bool]:
    """Every word must occur; a fingerprint may come in any spacing."""
    words = [word.removeprefix("0x") for word in query.casefold().split()]

    def matches(entry: Entry) -> bool:
        for word in words:  # noqa: SIM110 - `all` takes three times as long, at every keystroke.
            if word not in entry.search_text:
                return False
        return True

    return matches


def list_keys(context: Context) -> Listing:
    summaries = context.keyring.summaries(context.now())
    confirmed = validities(context, summaries)
    with context.keyring.reading() as store:
        marks, settings = store.all_marks(), store.all_settings()
    entries = {
        key.fingerprint: Entry(
            key,
            key.legacy_standing if context.policy.legacy else key.standing,
            confirmed.get(key.fingerprint, {}),
            marks.get(key.fingerprint, {}),
            "\n".join(
                (*(each.text for each in key.user_ids), key.fingerprint, *key.subkeys)
            ).casefold(),
        )
        for key in summaries
    }
    return Listing(entries, settings)


def list_again(context: Context, previous: Listing) -> Listing:
    """In order, and sharing all that is unchanged, so that a window has little to sort or free."""
    listing = list_keys(context)
    summaries = [entry.summary for entry in listing.entries.values()]
    listing = replace(listing, namesakes=find_namesakes(context, summaries))
    if listing == previous:
        return previous
    pairs = ((previous.entries.get(name), entry) for name, entry in listing.entries.items())
    entries = sorted(
        (old if old and old == new else new for old, new in pairs), key=attrgetter("order")
    )
    return replace(listing, entries={entry.fingerprint: entry for entry in entries})


def describe_key(context: Context, fingerprint: str) -> CertView:
    """A view whose signatures are already checked, so that reading it costs nothing more."""
    view = context.view(fingerprint)
    _ = view.keys, view.identities, view.revokers
    return view
