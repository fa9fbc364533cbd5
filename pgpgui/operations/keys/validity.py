"""How far each user ID in the keyring is confirmed, and whose owners are trusted."""

import hashlib
from collections.abc import Sequence

from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.operations.context import Context
from pgpgui.store import vouches
from pgpgui.store.fields import OWNER_TRUST
from pgpgui.store.keyring import Transaction
from pgpgui.store.summary import Summary
from pgpgui.store.vouches import StoredRecords, Validities
from pgpgui.trust.keys import Key
from pgpgui.trust.levels import OwnerTrust
from pgpgui.trust.web import Web

_TRUSTS = {each.value: each for each in OwnerTrust if each != OwnerTrust.UNKNOWN}


def owner_trusts(store: Transaction) -> dict[str, OwnerTrust]:
    given = {key: str(marks.get(OWNER_TRUST.name)) for key, marks in store.all_marks().items()}
    return {key: _TRUSTS[trust] for key, trust in sorted(given.items()) if trust in _TRUSTS}


def _status(context: Context, summary: Summary) -> Status:
    return (summary.legacy_standing if context.policy.legacy else summary.standing).status


def _stamp(context: Context, store: Transaction, summaries: Sequence[Summary]) -> str | None:
    """Stands for what the result depends on, packets apart. None where nobody is trusted."""
    owners = owner_trusts(store)
    if OwnerTrust.ULTIMATE not in owners.values():
        return None
    words = [str(context.policy), *owners, *owners.values()]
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
        web = Web(records, owner_trusts(store), context.policy, now)
        found = web.validities()
        # Taken anew: another program may have changed an owner's trust since.
        records.keep_result(_stamp(context, store, summaries) or "", now, web.next_change, found)
        return found

    return vouches.with_tables(context.keyring, calculate)
