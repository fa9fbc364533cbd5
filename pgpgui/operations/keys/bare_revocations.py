"""Finding the held key that a revocation is for, when it comes by itself."""

from collections.abc import Iterable

from pgpgui.language import later, tr
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert import placement
from pgpgui.openpgp.cert.cost import metered
from pgpgui.openpgp.cert.model import Cert, Lookup
from pgpgui.openpgp.cert.parse import Found, read_cert
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.policy import LEGACY
from pgpgui.openpgp.text import hexadecimal
from pgpgui.operations.context import Context
from pgpgui.store.keyring import Transaction

_END_OF_TIME = 1 << 32
_SEARCH = 100_000  # Of the whole keyring, for the key that a revocation is meant for.
_REVOKING = later(
    "Finding the key for this revocation would take far more work than any real one needs."
)


def with_revocation(
    store: Transaction, revocation: Signature, lookup: Lookup, budget: Budget
) -> Cert:
    """The held key that a bare revocation is for, with that revocation."""
    certs = [cert for key_id in revocation.issuer_ids for cert in lookup(key_id)]
    for cert in certs:
        if revoked := placement.with_revocation(cert, revocation, budget):
            return revoked
    for key in (key for cert in certs for key in cert.keys if revocation.may_be_by(key)):
        if revoked := _revoked_by(store, revocation, key, budget):
            return revoked
    if certs:
        raise BadData(
            tr(
                "This revocation is damaged, or is for a key that is not here or does not name its "
                "maker as a revoker."
            )
        )
    issuer = hexadecimal(revocation.issuers[0]) if revocation.issuers else "(unnamed)"
    raise BadData(
        tr("This revocation fits no key here; import the key {issuer} first.", issuer=issuer)
    )


def _revoked_by(
    store: Transaction, revocation: Signature, revoker: PublicKey, budget: Budget
) -> Cert | None:
    """A designated revoker's signature does not say which key it is for."""
    budget.spend(_SEARCH, _REVOKING)
    for packets in filter(None, map(store.packets, store.fingerprints())):
        if revoker.fingerprint in packets:
            revoked = placement.with_revocation(read_cert(packets), revocation, budget, revoker)
            named = CertView(revoked, LEGACY, _END_OF_TIME).revokers if revoked else ()
            if any(each.fingerprint == revoker.fingerprint for each in named):
                return revoked
    return None


def revocation_targets(context: Context, found: Iterable[Found]) -> list[Cert | BadData]:
    """For each revocation of a whole key: the held key that it is for, or why there is none."""
    targets: list[Cert | BadData] = []
    budget = Budget()
    with context.keyring.reading() as store:
        lookup = metered(store.lookup, budget)
        for each in found:
            if isinstance(each, Signature) and each.type == SignatureType.KEY_REVOCATION:
                try:
                    targets.append(with_revocation(store, each, lookup, budget))
                except BadData as error:
                    targets.append(error)
    return targets
