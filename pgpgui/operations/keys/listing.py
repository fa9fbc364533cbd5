"""Listing the keyring, and describing one key."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice, takewhile
from operator import attrgetter
from typing import Any, Self, TypeVar, cast

from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.identity import split_user_id
from pgpgui.openpgp.text import visible
from pgpgui.operations.context import Context
from pgpgui.operations.keys.namesakes import Namesake, find_namesakes
from pgpgui.operations.keys.validity import validities
from pgpgui.store.catalogue import Catalogue, fingerprint_in, matching
from pgpgui.store.database import FILE_NAME
from pgpgui.store.fields import DEFAULT_SIGNER, DISABLED, OWNER_TRUST, Field
from pgpgui.store.soundness import state_of
from pgpgui.store.summary import Standing, Summary
from pgpgui.store.vouches import Validities
from pgpgui.trust.levels import OwnerTrust, Validity

T = TypeVar("T")

_PROOFREAD = 500  # Keys at the head of the list. A garbled summary below is mended once it is met.


@dataclass(frozen=True)
class Entry:
    """One key of a listing. `label`, `name` and `email` are safe to show."""

    summary: Summary
    standing: Standing  # Under the policy of the listing.
    validities: Mapping[str, Validity]
    marks: Mapping[str, Any]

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
    def search_text(self) -> str:
        return self.summary.search_text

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


@dataclass(frozen=True, repr=False)
class Entries(Mapping[str, Entry]):
    """In the catalogue's order. Each is made when it is first asked for, from memory alone."""

    catalogue: Catalogue
    validities: Validities
    marks: Mapping[str, Mapping[str, Any]]
    is_legacy: bool
    _made: dict[str, Entry] = field(default_factory=dict, compare=False)

    def __len__(self) -> int:
        return len(self.catalogue.search_texts)

    def __iter__(self) -> Iterator[str]:
        return self.catalogue.fingerprints()

    def __getitem__(self, fingerprint: str) -> Entry:
        if fingerprint not in self.catalogue.summaries:
            raise KeyError(fingerprint)
        if fingerprint not in self._made:
            self._made[fingerprint] = self.make(fingerprint)
        return self._made[fingerprint]

    def make(self, fingerprint: str) -> Entry:
        key = self.catalogue.summary(fingerprint)
        standing = key.legacy_standing if self.is_legacy else key.standing
        return Entry(
            key, standing, self.validities.get(fingerprint, {}), self.marks.get(fingerprint, {})
        )

    def _sources(self, name: str) -> object:
        summary = self.catalogue.summaries.get(name)
        return summary, self.validities.get(name), self.marks.get(name), self.is_legacy

    def take_over(self, older: Self) -> None:
        """Those that it has made and that are unchanged."""
        for name, entry in older._made.copy().items():  # The window may be adding to them.
            if self._sources(name) == older._sources(name):
                self._made[name] = entry


@dataclass(frozen=True)
class Listing:
    entries: Mapping[str, Entry]  # By fingerprint; those with a secret first.
    settings: Mapping[str, Any]
    namesakes: Mapping[str, Namesake] = field(default_factory=dict)  # Only from `list_again`.
    catalogue: Catalogue = field(default_factory=Catalogue, compare=False, repr=False)

    def search(self, query: str) -> Iterator[Entry]:
        """In order."""
        found = matching(self.catalogue.search_texts, query)
        return (self.entries[fingerprint_in(text)] for text in found)

    def setting(self, field: Field[T]) -> T:
        return cast("T", self.settings.get(field.name, field.default))

    @cached_property
    def own(self) -> list[Entry]:
        return list(takewhile(attrgetter("has_secret"), self.entries.values()))

    @property
    def vouched_for(self) -> list[Entry]:
        """The keys with a user ID whose validity is more than unknown."""
        names = self.entries.validities if isinstance(self.entries, Entries) else ()
        return [self.entries[name] for name in names if name in self.entries]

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


Ahead = Callable[[], Listing]
"""Waits for a listing that was begun earlier."""


def _rank(default: str | None, entry: Entry) -> tuple[bool, bool, bool, int]:
    """The default key first, then claimed ones, then sound signers, then the newest."""
    is_default = entry.fingerprint == default
    return not is_default, not entry.is_claimed, not entry.standing.can_sign, -entry.summary.created


def _entries(context: Context, catalogue: Catalogue) -> Entries:
    confirmed = validities(context)
    with context.keyring.reading() as store:
        return Entries(catalogue, confirmed, store.all_marks(), context.policy.legacy)


def _listed(context: Context, entries: Entries) -> Listing:
    with context.keyring.reading() as store:
        return Listing(entries, store.all_settings(), catalogue=entries.catalogue)


def list_keys(context: Context) -> Listing:
    return _listed(context, _entries(context, context.keyring.catalogue(context.now())))


def list_again(context: Context, previous: Listing) -> Listing:
    """For a window: it decodes little, and shares with `previous` all that is unchanged."""
    garbled = previous.catalogue.unreadable.copy()

    def proofread(held: Catalogue) -> Iterable[str]:
        return (*islice(held.fingerprints(), _PROOFREAD), *filter(held.summaries.get, garbled))

    catalogue = context.keyring.catalogue(context.now(), proofread)
    entries = _entries(context, catalogue)
    listing = replace(_listed(context, entries), namesakes=find_namesakes(context, catalogue))
    if listing == previous:
        return previous
    if isinstance(previous.entries, Entries):
        entries.take_over(previous.entries)
    return listing


def list_ahead(context: Context) -> Ahead:
    """On a second core, while a window is still loading."""
    from concurrent.futures import ThreadPoolExecutor

    path = context.keyring.home / FILE_NAME
    state = state_of(path)
    begun = ThreadPoolExecutor(1).submit(list_again, context, Listing({}, {}))

    def finish() -> Listing:
        listing = begun.result()
        return listing if state_of(path) == state else list_again(context, listing)

    return finish


def each_key(context: Context) -> Iterator[Entry]:
    """By fingerprint, holding one at a time."""
    entries = _entries(context, context.keyring.catalogue(context.now()))
    return map(entries.make, sorted(entries.catalogue.summaries))


def describe_key(context: Context, fingerprint: str) -> CertView:
    """A view whose signatures are already checked, so that reading it costs nothing more."""
    view = context.view(fingerprint)
    _ = view.keys, view.identities, view.revokers
    return view
