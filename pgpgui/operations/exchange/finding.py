"""Looking for a key on the network. Nothing is imported until the user has seen it."""

from dataclasses import dataclass
from typing import NamedTuple

from pgpgui.exchange.answers import Answer
from pgpgui.exchange.errors import NetworkError
from pgpgui.exchange.query import Query
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.operations.context import Context
from pgpgui.operations.exchange import network
from pgpgui.operations.exchange.network import Place


@dataclass(frozen=True)
class Candidate:
    cert: Cert  # All that the places sent of it.
    view: CertView  # Together with the keyring's copy, which may know of a revocation.
    places: tuple[Place, ...]
    is_held: bool


class Findings(NamedTuple):
    candidates: list[Candidate]  # Valid ones first, then in the order of the places.
    failures: list[tuple[Place, NetworkError]]  # "Not found" is among them.


def look_up(context: Context, query: Query, also: str = "") -> Findings:
    """Asks every place, since any one of them may be alone in having a revocation."""
    places = network.places(context).and_also(also).to_ask(query)
    answers: dict[Place, Answer] = {}
    failures: dict[Place, NetworkError] = {}
    with network.connect(context) as web:
        for index, place in enumerate(places):
            context.progress(index, len(places))
            try:
                answers[place] = place.fetch(web, query)
            except NetworkError as error:
                failures[place] = error
    # Only now, since one place may have sent a key, and another nothing but its revocation.
    all_sent = [cert for answer in answers.values() for cert in answer.certs]
    found: list[tuple[Place, Cert]] = []
    for place, answer in answers.items():
        try:
            certs = network.keys_in(context, answer, place, query, all_sent)
        except NetworkError as error:
            failures[place] = error
        else:
            found += [(place, cert) for cert in certs]
    candidates = [
        _candidate(context, cert, [place for place, each in found if each.key == cert.key])
        for cert in merge_all(cert for _, cert in found)
    ]
    candidates.sort(key=lambda each: each.view.status == Status.VALID, reverse=True)
    return Findings(candidates, [(each, failures[each]) for each in places if each in failures])


def _candidate(context: Context, cert: Cert, places: list[Place]) -> Candidate:
    with context.keyring.reading() as store:
        held = [store.get(cert.fingerprint)] if store.packets(cert.fingerprint) else []
    view = context.view(merge_all([cert, *held])[0].without_secrets())
    _ = view.keys, view.identities  # Checked here, and not on the window's thread.
    return Candidate(cert, view, tuple(places), bool(held))
