"""Explaining a key's validity and judging signatures, now or as of an earlier time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.message.verdict import Verdict
from pgpgui.openpgp.message.verifier import Evidence, Verifier
from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import Entry, Listing
from pgpgui.operations.keys.validity import current_records, marked_names, owner_trusts, validities
from pgpgui.store import vouches
from pgpgui.store.keyring import Transaction
from pgpgui.store.summary import Summary
from pgpgui.store.vouches import StoredRecords
from pgpgui.trust import past
from pgpgui.trust.explanation import Explanation, explain
from pgpgui.trust.keys import Key
from pgpgui.trust.levels import OwnerTrust
from pgpgui.trust.web import Name, Web

T = TypeVar("T")


@dataclass(frozen=True)
class KeyReport:
    view: CertView
    user_ids: Sequence[str]
    explanation: Explanation
    owners: Mapping[str, OwnerTrust]


@dataclass(frozen=True)
class Judgement:
    verdicts: Sequence[Verdict]
    signers: Listing  # Only the keys that signed, as they stood at that time.


def _view(context: Context, store: Transaction, cert: Cert, time: int | None) -> CertView:
    if time is None:
        return CertView(cert, context.policy, context.now(), store.lookup)
    policy = replace(context.policy, hindsight=True)
    return CertView(past.as_of(cert, time), policy, time, store.lookup)


def _in_web(
    context: Context, time: int | None, work: Callable[[Transaction, StoredRecords, Web], T]
) -> T:
    """Owner trust has no history, so today's stands for the past as well."""

    def run(store: Transaction) -> T:
        def key_then(fingerprint: str) -> Key:
            context.check()
            return Key.of(_view(context, store, store.get(fingerprint), time))

        if time is None:
            records = current_records(context, store)
        else:
            records = StoredRecords(store, key_then, context.check)
        moment = context.now() if time is None else time
        web = Web(records, owner_trusts(store), marked_names(store, time), context.policy, moment)
        return work(store, records, web)

    return vouches.with_tables(context.keyring, run)


def explain_key(
    context: Context, fingerprint: str, user_id: str | None = None, time: int | None = None
) -> KeyReport:
    """Without a user ID, the best confirmed one."""

    def work(store: Transaction, records: StoredRecords, web: Web) -> KeyReport:
        cert = store.get(fingerprint)
        today = _view(context, store, cert, None).with_legacy()
        user_ids = list(dict.fromkeys(each.text for each in today.user_ids)) or [""]
        best = max(user_ids, key=lambda text: web.validity(Name(fingerprint, text)).rank)
        chosen = user_id if user_id is not None and user_id in user_ids else best
        view = _view(context, store, cert, time)
        _ = view.keys, view.identities  # While the keyring is open.
        return KeyReport(view, user_ids, explain(web, cert, chosen, records.keys_with), web.owners)

    return _in_web(context, time, work)


def judge(context: Context, evidence: Sequence[Evidence], time: int | None = None) -> Judgement:
    verifier = context.verifier()
    if time is not None:

        def lookup(key_id: bytes) -> list[Cert]:
            return [past.as_of(cert, time) for cert in context.keyring.lookup(key_id)]

        verifier = Verifier(lookup, replace(context.policy, hindsight=True), time)
    verdicts = verifier.judge_all(evidence)
    signers = [Summary.of(each.signer) for each in verdicts if each.signer]
    confirmed: vouches.Validities = {}
    if signers and time is None:
        confirmed = validities(context)
    elif signers:
        confirmed = _in_web(context, time, lambda _store, _records, web: web.validities())
    entries = {
        key.fingerprint: Entry(key, key.standing, confirmed.get(key.fingerprint, {}), {})
        for key in signers
    }
    return Judgement(verdicts, Listing(entries, {}))
