"""The network settings, and the one way in which operations get to a server."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Protocol, Self, TypeVar

from pgpgui.exchange.answers import Answer, matching, only_for
from pgpgui.exchange.errors import BadAnswer, Offline
from pgpgui.exchange.query import By, Query
from pgpgui.exchange.servers import Hkp, KeyFile, Vks, base_url, preferred
from pgpgui.exchange.web import Web
from pgpgui.exchange.wkd import Directory, domain_of
from pgpgui.language import tr
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.packets.key import key_id_of
from pgpgui.operations.context import Context
from pgpgui.store.fields import HKP_SERVERS, OFFLINE, USE_WKD, VKS_SERVERS, Field

T = TypeVar("T")


Place = Directory | Vks | Hkp | KeyFile


class Settings(Protocol):
    """A transaction, or a listing."""

    def setting(self, field: Field[T]) -> T: ...


@dataclass(frozen=True)
class Places:
    """Where the user has chosen to look for keys."""

    servers: tuple[Vks | Hkp, ...]
    uses_wkd: bool
    also: tuple[Hkp | KeyFile, ...] = ()

    @classmethod
    def of(cls, settings: Settings) -> Self:
        verifying = (Vks(base_url(each)) for each in settings.setting(VKS_SERVERS))
        others = (Hkp(base_url(each)) for each in settings.setting(HKP_SERVERS))
        return cls(tuple(dict.fromkeys((*verifying, *others))), settings.setting(USE_WKD))

    def and_also(self, address: str) -> Self:
        """One that a card names, if it can be used."""
        with suppress(BadData):
            return replace(self, also=(preferred(address),)) if address else self
        return self

    def directory(self, address: str) -> Directory | None:
        domain = domain_of(address) if self.uses_wkd and "@" in address else None
        return Directory(domain) if domain else None

    def to_ask(self, query: Query) -> list[Place]:
        directory = self.directory(query.text)
        return [*self.also, *([directory] if directory else ()), *self.servers]


def places(context: Context) -> Places:
    with context.keyring.reading() as store:
        return Places.of(store)


def connect(context: Context) -> Web:
    """The offline switch is read before each request, so it also stops work that is under way."""

    def permit() -> None:
        with context.keyring.reading() as store:
            if store.setting(OFFLINE):
                raise Offline

    return Web(permit, context.check)


def fetch(context: Context, web: Web, place: Place, query: Query) -> list[Cert]:
    """The public keys at `place` that answer `query`; it raises rather than find none."""
    return keys_in(context, place.fetch(web, query), place, query)


def keys_in(
    context: Context, answer: Answer, place: Place, query: Query, others: Sequence[Cert] = ()
) -> list[Cert]:
    """`others` came from other places, and may be what a revocation in this answer is for."""

    def view(cert: Cert) -> CertView:
        context.check()
        return context.view(cert).with_legacy()

    @cache
    def held() -> set[bytes]:
        with context.keyring.reading() as store:
            return {key_id_of(bytes.fromhex(each)) for each in store.fingerprints()}

    copies = _held_copies(context, answer, query)
    try:
        certs = matching(answer, query, [*copies, *others], view, lambda key_id: key_id in held())
    except LimitExceeded as error:  # One place's answer must not stop the others from counting.
        lead = tr("The answer of {host} was dropped.", host=place.host)
        raise BadAnswer(f"{lead} {error}") from error
    if not isinstance(place, Directory):
        return certs
    identities = {cert.key: {each.identity for each in view(cert).identities} for cert in copies}
    return [only_for(cert, query.text, identities.get(cert.key, ())) for cert in certs]


def _held_copies(context: Context, answer: Answer, query: Query) -> list[Cert]:
    """The keys in the keyring that this answer may be about."""
    key_ids = {cert.key.key_id for cert in answer.certs}
    key_ids.update(key_id for each in answer.revocations for key_id in each.issuer_ids)
    if query.by is By.KEY_ID:
        key_ids.add(bytes.fromhex(query.text))
    with context.keyring.reading() as store:
        copies = [cert for key_id in key_ids if key_id for cert in store.lookup(key_id)]
        if query.by is By.FINGERPRINT and store.packets(query.text):
            copies.append(store.get(query.text))
    return [cert.without_secrets() for cert in copies]
