"""Refreshing keys: plan whom to ask, fetch, and then merge and say what is new."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from pgpgui.exchange.errors import NetworkError, NotFound, Offline, Unavailable
from pgpgui.exchange.query import By, Query
from pgpgui.exchange.servers import Hkp, KeyFile, preferred
from pgpgui.exchange.wkd import Directory
from pgpgui.language import tr
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.states import KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import split_user_id
from pgpgui.openpgp.text import day, readable, visible
from pgpgui.operations.context import Context
from pgpgui.operations.exchange import network
from pgpgui.operations.exchange.network import Place
from pgpgui.operations.keys.merging import Change, import_cert


class Request(NamedTuple):
    fingerprint: str
    place: Place
    query: Query


class Plan(NamedTuple):
    """A key's maker chooses its directories and preferred server, and sees who asks there."""

    servers: list[Request]
    directories: list[Request]
    preferred: list[Request]


class Fetched(NamedTuple):
    certs: Mapping[str, list[Cert]]  # By fingerprint, for every key that was asked about.
    unanswered: set[str]  # Keys about which some place could not be asked.
    problems: list[str]


@dataclass(frozen=True)
class Refreshed:
    """Its texts are safe to show."""

    fingerprint: str
    name: str
    change: Change | None  # None where no place sent the key.
    is_complete: bool  # Whether every place answered.
    revocations: tuple[str, ...] = ()  # Those that are new.
    news: tuple[str, ...] = ()


def plan_refresh(context: Context, fingerprints: Sequence[str]) -> Plan:
    """Touches no network."""
    places, plan = network.places(context), Plan([], [], [])
    for index, name in enumerate(fingerprints):
        context.progress(index, len(fingerprints))
        view, query = context.view(name).with_legacy(), Query(By.FINGERPRINT, name)
        plan.servers.extend(Request(name, server, query) for server in places.servers)
        live = (each.text for each in view.user_ids if each.status != Status.REVOKED)
        for address in dict.fromkeys(split_user_id(text)[1] for text in live):
            if directory := places.directory(address):
                plan.directories.append(Request(name, directory, Query(By.ADDRESS, address)))
        server = _preferred(view)
        if server and server not in places.servers:
            plan.preferred.append(Request(name, server, query))
    return plan


def _preferred(view: CertView) -> Hkp | KeyFile | None:
    with suppress(BadData):  # LDAP, for one.
        if address := view.preference(sub.KEY_SERVER):
            return preferred(address)
    return None


def fetch_updates(context: Context, requests: Sequence[Request]) -> Fetched:
    certs: dict[str, list[Cert]] = {each.fingerprint: [] for each in requests}
    unanswered: set[str] = set()
    problems: Counter[str] = Counter()
    given_up: dict[Place, str] = {}
    with network.connect(context) as web:
        for index, (name, place, query) in enumerate(requests):
            context.progress(index, len(requests))
            problem = given_up.get(place)
            try:
                found = [] if problem else network.fetch(context, web, place, query)
            except NotFound:
                continue
            except (NetworkError, Offline) as error:
                found, problem = [], str(error)
                if isinstance(error, Unavailable | Offline):
                    given_up[place] = problem
            # A refresh never adds a key, even one with the same address.
            certs[name] += [cert for cert in found if cert.fingerprint == name]
            if problem:
                problems[problem] += 1
                if not isinstance(place, Directory):  # Most domains have none.
                    unanswered.add(name)
    return Fetched(certs, unanswered, [readable(text) for text, _ in problems.most_common()])


def apply_updates(context: Context, fetched: Fetched) -> list[Refreshed]:
    """New revocations come first. A key that was deleted in the meantime stays deleted."""
    with context.keyring.writing() as store:

        def view(name: str) -> CertView:
            context.check()
            made = CertView(store.get(name), context.policy, context.now(), store.lookup)
            _ = made.keys, made.identities  # Now, before the keyring changes.
            return made

        before = {name: view(name) for name in fetched.certs if store.packets(name)}
        changes = {
            name: import_cert(context, store, cert).change
            for name in before
            for cert in merge_all(fetched.certs[name])
        }
        report = []
        for name, old in before.items():
            change = changes.get(name)
            new = view(name) if change == Change.UPDATED else old
            report.append(
                Refreshed(
                    fingerprint=name,
                    name=new.name,
                    change=change,
                    is_complete=name not in fetched.unanswered,
                    revocations=tuple(_revocations(old, new)),
                    news=tuple(_news(old, new)),
                )
            )
    return sorted(report, key=_place_in_report)


def _place_in_report(refreshed: Refreshed) -> int:
    if refreshed.revocations:
        return 0
    return 1 if refreshed.change == Change.UPDATED else 2


def _new_expiry(key: KeyState) -> str:
    subkey = key.public.hex[-16:]
    if not key.expires:
        if key.is_primary:
            return tr("The key now never expires.")
        return tr("The subkey {subkey} now never expires.", subkey=subkey)
    when = day(key.expires)
    if key.is_primary:
        return tr("The key now has the expiry date {day}.", day=when)
    return tr("The subkey {subkey} now has the expiry date {day}.", subkey=subkey, day=when)


def _revocations(old: CertView, new: CertView) -> Iterator[str]:
    known = [each.revocation for each in old.keys] + [each.revocation for each in old.identities]
    for key in new.keys:
        if key.revocation and key.revocation not in known:
            subkey, when = key.public.hex[-16:], day(key.revocation.time)
            named = tr("The subkey {subkey} was revoked on {day}.", subkey=subkey, day=when)
            yield key.why_revoked if key.is_primary else key.revocation.explained(named)
    for name in new.user_ids:
        if name.revocation and name.revocation not in known:
            text, when = visible(name.text[:200]), day(name.revocation.time)
            named = tr("The user ID {user_id} was revoked on {day}.", user_id=text, day=when)
            yield name.revocation.explained(named)


def _news(old: CertView, new: CertView) -> Iterator[str]:
    keys = {each.public: each for each in old.keys}
    names = {each.text for each in old.user_ids}
    for key in (each for each in new.keys if not each.revocation):
        if key.public not in keys:
            yield tr("The subkey {subkey} is new.", subkey=key.public.hex[-16:])
        elif key.expires != keys[key.public].expires:
            yield _new_expiry(key)
    for name in new.user_ids:
        if name.text not in names and not name.revocation:
            yield tr("The user ID {user_id} is new.", user_id=visible(name.text[:200]))
