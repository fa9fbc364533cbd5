"""How far each user ID in the keyring is confirmed, and whose owners are trusted."""

import hashlib
from collections.abc import Callable
from dataclasses import replace

from pgpgui.openpgp.cert.states import Status
from pgpgui.operations.context import Context
from pgpgui.store import vouches
from pgpgui.store.fields import CONFIRMED, OWNER_TRUST, is_portable
from pgpgui.store.keyring import Transaction
from pgpgui.store.summary import EDITION, Summary
from pgpgui.store.vouches import StoredRecords, Validities
from pgpgui.trust.keys import Key
from pgpgui.trust.levels import OwnerTrust
from pgpgui.trust.web import Name, Web

_TRUSTS = {each.value: each for each in OwnerTrust if each != OwnerTrust.UNKNOWN}


def owner_trusts(store: Transaction) -> dict[str, OwnerTrust]:
    given = {key: str(marks.get(OWNER_TRUST.name)) for key, marks in store.all_marks().items()}
    return {key: _TRUSTS[trust] for key, trust in sorted(given.items()) if trust in _TRUSTS}


def marked_names(store: Transaction, as_of: int | None = None) -> dict[Name, int]:
    """The names that the user confirmed without a key, and when."""
    return {
        Name(key, user_id): time
        for key, marks in sorted(store.all_marks().items())
        if CONFIRMED.name in marks and is_portable(CONFIRMED.name, marks[CONFIRMED.name])
        for user_id, time in marks[CONFIRMED.name].items()
        if as_of is None or time <= as_of
    }


def _status(context: Context, summary: Summary) -> Status:
    return (summary.legacy_standing if context.policy.legacy else summary.standing).status


def _stamp(context: Context, store: Transaction) -> str | None:
    """Stands for what the result depends on, but packets and time. None if no path can start."""
    owners, marked = owner_trusts(store), marked_names(store)
    if OwnerTrust.ULTIMATE not in owners.values() and not marked:
        return None
    words = [str(EDITION), str(context.policy), *owners, *owners.values(), *map(ascii, marked)]
    return hashlib.sha256("\n".join(words).encode()).hexdigest()


def current_records(
    context: Context, store: Transaction, note_end: Callable[[int | None], object] = lambda _: None
) -> StoredRecords:
    """`note_end` is told until when the state of each key that is looked at holds."""
    now = context.now()

    def key(fingerprint: str) -> Key:
        summary, good_until = store.summary(fingerprint, now)
        note_end(good_until)
        live = (each.text for each in summary.user_ids if each.status == Status.VALID)
        return Key(_status(context, summary), frozenset(live))

    return StoredRecords(store, key, context.check)


def validities(context: Context) -> Validities:
    now = context.now()
    with context.keyring.reading() as store:
        stamp = _stamp(context, store)
        held = vouches.last_result(store, stamp, now) if stamp else {}
    if held is not None:
        return held

    def calculate(store: Transaction) -> Validities:
        ends: list[int | None] = []
        records = current_records(replace(context, clock=lambda: now), store, ends.append)
        web = Web(records, owner_trusts(store), marked_names(store), context.policy, now)
        found = web.validities()
        until = min(filter(None, (*ends, web.next_change)), default=None)
        # Taken anew: another program may have changed an owner's trust or a mark since.
        records.keep_result(_stamp(context, store) or "", now, until, found)
        return found

    return vouches.with_tables(context.keyring, calculate)
