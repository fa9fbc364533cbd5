"""Confirming whose a key is, and taking that back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pgpgui.openpgp.cert.merge import merge
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.view import CertView
from pgpgui.operations.context import Context, Need
from pgpgui.operations.unlocking import Unlocker
from pgpgui.store.fields import OWNER_TRUST
from pgpgui.trust import making
from pgpgui.trust.certification import Certification, in_force, verified
from pgpgui.trust.fingerprints import require_same
from pgpgui.trust.levels import OwnerTrust


@dataclass(frozen=True)
class Certify:
    fingerprint: str
    given: str  # The fingerprint as its owner gave it.
    user_ids: tuple[str, ...]
    signer: str
    terms: making.Terms = field(default_factory=making.Terms)


class Confirmation(NamedTuple):
    """A certification by one of the user's keys that is in force."""

    signer: str
    user_id: str
    certification: Certification


def certify(context: Context, request: Certify) -> None:
    require_same(request.given, request.fingerprint)
    subject = context.view(request.fingerprint)
    identities = making.certifiable(subject, request.user_ids)
    request.terms.subpackets(context.now())  # Fails before a passphrase is asked for.
    signer = making.certifier(context.view(request.signer), Unlocker(context, Need.CERTIFY))
    _keep(context, making.certify(subject.cert, identities, signer, request.terms, context.now()))


def withdraw(
    context: Context, fingerprint: str, user_ids: tuple[str, ...], signer: str, reason: str = ""
) -> None:
    key = making.certifier(context.view(signer), Unlocker(context, Need.CERTIFY), to_withdraw=True)
    _keep(context, making.withdraw(context.view(fingerprint), user_ids, key, reason))


def _keep(context: Context, cert: Cert) -> None:
    """The held copy may have changed while the user typed a passphrase."""
    context.check()
    with context.keyring.writing() as store:
        store.put(merge(store.get(cert.fingerprint), cert.without_secrets()), context.now())


def own_confirmations(context: Context, view: CertView) -> Iterator[Confirmation]:
    with context.keyring.reading() as store:
        own = [each for each in store.secret_fingerprints() if each != view.fingerprint]
        keys = [store.get(each).key for each in own]
    for key in keys:
        for user_id in dict.fromkeys(each.text for each in view.user_ids):
            if holding := in_force(verified(view.cert, user_id, key), view.policy, view.time):
                yield Confirmation(key.hex, user_id, holding)


def set_owner_trust(context: Context, fingerprints: Sequence[str], trust: OwnerTrust) -> None:
    """Of all these keys, or of none."""
    with context.keyring.writing() as store:
        for fingerprint in fingerprints:
            store.set_mark(fingerprint, OWNER_TRUST, trust)
