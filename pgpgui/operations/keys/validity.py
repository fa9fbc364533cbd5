"""How far each user ID in the keyring is confirmed, and whose owners are trusted."""

import hashlib
from collections.abc import Sequence

from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.operations.context import Context
from pgpgui.store import vouches
from pgpgui.store.fields import CONFIRMED, OWNER_TRUST, is_portable
from pgpgui.store.keyring import Transaction
from pgpgui.store.summary import Summary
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


def _stamp(context: Context, store: Transaction, summaries: Sequence[Summary]) -> str | None:
    """Stands for what the result depends on, packets apart. None where no path can start."""
    owners, marked = owner_trusts(store), marked_names(store)
    if OwnerTrust.ULTIMATE not in owners.values() and not marked:
        return None
    words = [str(context.policy), *owners, *owners.values(), *map(ascii, marked)]
    for key in summaries:
        words += key.fingerprint, _status(context, key)
        for user_id in key.user_ids:
            words += user_id
    return hashlib.sha256("\n".join(words).encode()).hexdigest()


def current_records(
    context: Context, store: Transaction, summaries: Sequence[Summary]
) -> StoredRecords:
    known = {each.fingerprint: each for each in summaries}

    def key(fingerprint: str) -> Key:
        if summary := known.get(fingerprint):
            live = (each.text for each in summary.user_ids if each.status == Status.VALID)
            return Key(_status(context, summary), frozenset(live))
        cert = store.get(fingerprint)
        return Key.of(CertView(cert, context.policy, context.now(), store.lookup))

    return StoredRecords(store, key, context.check)


def validities(context: Context, summaries: Sequence[Summary]) -> Validities:
    now = context.now()
    with context.keyring.reading() as store:
        stamp = _stamp(context, store, summaries)
        held = vouches.last_result(store, stamp, now) if stamp else {}
    if held is not None:
        return held

    def calculate(store: Transaction) -> Validities:
        records = current_records(context, store, summaries)
        web = Web(records, owner_trusts(store), marked_names(store), context.policy, now)
        found = web.validities()
        # Taken anew: another program may have changed an owner's trust or a mark since.
        records.keep_result(_stamp(context, store, summaries) or "", now, web.next_change, found)
        return found

    return vouches.with_tables(context.keyring, calculate)
