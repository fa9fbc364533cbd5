"""Reading a server's answer, and keeping only the public keys that match the query."""

import re
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from pgpgui.exchange.errors import BadAnswer, NotFound, OnlyRevocation
from pgpgui.exchange.query import By, Query, address_in, folded
from pgpgui.language import tr, tr_count
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.cert.parse import NoKeys, Refusal, scan
from pgpgui.openpgp.cert.states import KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import key_id_of
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.text import hexadecimal

FLOOD = 2000  # Signatures by others on one key; the best-known keys have about half as many.
KEYS = 100
_NOT_TEXT = re.compile(rb"[\x00-\x08]")
# What Hockeypuck sends where every match is a version 6 key, which it keeps from older clients.
_EMPTY_ARMOR = re.compile(
    rb"\s*-----BEGIN PGP PUBLIC KEY BLOCK-----\r?\n(\w+: .*\n){0,9}"
    rb"\s*(=twTO\s*)?-----END PGP PUBLIC KEY BLOCK-----\s*"
)

Viewer = Callable[[Cert], CertView]


class Answer(NamedTuple):
    """What a place sent. None of it has been verified."""

    host: str
    certs: list[Cert]
    revocations: list[Signature]  # Hockeypuck sends one alone, in place of a hard-revoked key.


def read_answer(data: bytes, host: str) -> Answer:
    """Raises unless there is at least one key or revocation."""
    if _EMPTY_ARMOR.fullmatch(data):
        raise NotFound(host)
    found = list(scan([data]))
    copies = [each.without_secrets() for each in found if isinstance(each, Cert)]
    revocations = list(dict.fromkeys(each for each in found if isinstance(each, Signature)))
    if len(copies) + len(revocations) > KEYS:  # Before merging, which costs more with each copy.
        raise BadAnswer(
            tr_count(
                "{host} answered with over {count} key; look up the fingerprint instead.",
                "{host} answered with over {count} keys; look up the fingerprint instead.",
                KEYS,
                host=host,
            )
        )
    certs = merge_all(copies)
    if certs or revocations:
        # One that follows another key is read as part of that key.
        strays = [each for cert in certs for each in _revocations_by_others(cert)]
        return Answer(host, certs, revocations + strays[:KEYS])
    # Some servers say "not found" with a web page and the status for success.
    has_no_key = all(isinstance(e, Refusal) and isinstance(e.error, NoKeys) for e in found)
    if has_no_key and not _NOT_TEXT.search(data):
        raise NotFound(host)
    raise BadAnswer(tr("{host} answered with a key that cannot be read.", host=host))


def _revocations_by_others(cert: Cert) -> Iterator[Signature]:
    for signature in cert.primary.signatures:
        if signature.type == SignatureType.KEY_REVOCATION and not signature.may_be_by(cert.key):
            yield signature


def matching(
    answer: Answer,
    query: Query,
    known: Sequence[Cert],
    view: Viewer,
    is_held: Callable[[bytes], bool],
) -> list[Cert]:
    """The keys that were asked for; raises if there are none.

    A revoked key may come without its user IDs, or as its revocation alone. Then `known`, the
    copies from the keyring and from other places, tell which key it is.
    `is_held` says whether the keyring has the key with this ID.
    """
    copies = merge_all([*answer.certs, *known])
    revoked = [
        Cert(Part(cert.key, (revocation,)))
        for cert in copies
        for revocation in _revoking(view(cert), answer.revocations, view)
    ]
    found = []
    for sent in merge_all([*answer.certs, *revoked]):
        cert = _cleaned(view(sent), is_held)
        whole = view(merge_all([cert, *(each for each in copies if each.key == cert.key)])[0])
        if _matches(whole if whole.primary.revocation else view(cert), query):
            found.append(cert)
    if found:
        return found
    if not answer.certs and not revoked:
        raise OnlyRevocation(answer.host)
    raise BadAnswer(
        tr(
            "{host} answered with a key other than the one asked for; it was dropped.",
            host=answer.host,
        )
    )


def _revoking(target: CertView, revocations: list[Signature], view: Viewer) -> Iterator[Signature]:
    """Those that verify for this key, by itself or by one of its designated revokers."""
    cert = target.cert
    for revocation in revocations:
        if revocation.may_be_by(cert.key) and cert.is_signed(revocation, cert.key):
            yield revocation
        elif _names_revoker(revocation, target):
            unrevoked = cert.keeping(lambda each: each.type != SignatureType.KEY_REVOCATION)
            if view(unrevoked.adding(revocation)).primary.revocation:
                yield revocation


def _names_revoker(signature: Signature, view: CertView) -> bool:
    return any(key_id_of(each.fingerprint) in signature.issuer_ids for each in view.revokers)


def _cleaned(view: CertView, is_held: Callable[[bytes], bool]) -> Cert:
    """Without local certifications, a flood of others, or parts that the owner never signed."""
    names = {each.identity for each in view.identities if each.status != Status.INVALID}
    subkeys = {each.public for each in view.subkeys if each.binding or each.revocation}
    cert = replace(
        view.cert.keeping_identities(lambda each: each in names),
        unverified_subkeys=tuple(part for part in view.cert.subkeys if part.subject in subkeys),
        unverified_others=(),
    ).keeping(lambda signature: signature.is_exportable)

    def is_worth_keeping(signature: Signature) -> bool:
        if signature.may_be_by(cert.key) or _names_revoker(signature, view):
            return True
        return any(map(is_held, signature.issuer_ids))

    by_others = [each for each in cert.unverified_signatures if not each.may_be_by(cert.key)]
    return cert.keeping(is_worth_keeping) if len(by_others) > FLOOD else cert


def _matches(view: CertView, query: Query) -> bool:
    if query.by is By.ADDRESS:
        return any(address_in(each.text) == folded(query.text) for each in view.user_ids)
    if query.by is By.KEY_ID:
        return any(hexadecimal(each.public.key_id) == query.text for each in view.keys)
    return any(each.public.hex == query.text and _is_provably_owned(each) for each in view.keys)


def _is_provably_owned(key: KeyState) -> bool:
    """Anyone can list another's key as a subkey, but a signing subkey needs a back-signature."""
    return key.is_primary or key.can_sign


def only_for(cert: Cert, address: str, held: Container[Identity] = ()) -> Cert:
    """With no user ID or photo but those of this address, as a Web Key Directory holds it.

    Those in `held` stay too, since they may have been revoked.
    """
    wanted = folded(address)
    return cert.keeping_identities(lambda each: address_in(each.text) == wanted or each in held)
