"""What counts of a server's answer: public keys that match the question, and no more."""

from collections.abc import Callable
from dataclasses import replace

from pgpgui.exchange.errors import BadAnswer, NotFound
from pgpgui.exchange.query import By, Query, address_in, folded
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import NO_KEYS, Refusal, scan
from pgpgui.openpgp.cert.states import KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.text import hexadecimal

FLOOD = 2000  # Signatures by others on one key; the best-known keys have about half as many.
KEYS = 100

Viewer = Callable[[Cert], CertView]


def matching(
    data: bytes, host: str, query: Query, view: Viewer, is_held: Callable[[bytes], bool]
) -> list[Cert]:
    """Never empty. `is_held` says whether the keyring has the key with this ID."""
    certs = [_cleaned(view(cert).with_legacy(), is_held) for cert in _public_keys(data, host)]
    if found := [cert for cert in certs if _answers(view(cert).with_legacy(), query)]:
        return found
    raise BadAnswer(f"{host} answered with a key other than the one asked for; it was dropped.")


def _public_keys(data: bytes, host: str) -> list[Cert]:
    found = list(scan([data]))
    certs = merge_all(each.without_secrets() for each in found if isinstance(each, Cert))
    if len(certs) > KEYS:
        raise BadAnswer(f"{host} answered with over {KEYS} keys; look up the fingerprint instead.")
    if certs:
        return certs
    # Some servers say "not found" with a web page and the status for success.
    if all(isinstance(each, Refusal) and str(each.error) == NO_KEYS for each in found):
        raise NotFound(host)
    raise BadAnswer(f"{host} answered with a key that cannot be read.")


def _cleaned(view: CertView, is_held: Callable[[bytes], bool]) -> Cert:
    """Without local certifications, a flood of others, or parts that the owner never signed."""
    names = {each.identity for each in view.identities if each.status != Status.INVALID}
    subkeys = {each.public for each in view.subkeys if each.binding or each.revocation}
    cert = replace(
        view.cert,
        identities=tuple(part for part in view.cert.identities if part.subject in names),
        subkeys=tuple(part for part in view.cert.subkeys if part.subject in subkeys),
        unknown=(),
    ).keeping(lambda signature: signature.is_exportable)

    def is_of_use(signature: Signature) -> bool:
        return signature.may_be_by(cert.key) or any(map(is_held, signature.issuer_ids))

    is_flooded = sum(not each.may_be_by(cert.key) for each in cert.signatures) > FLOOD
    return cert.keeping(is_of_use) if is_flooded else cert


def _answers(view: CertView, query: Query) -> bool:
    if query.by is By.ADDRESS:
        return any(address_in(each.text) == folded(query.text) for each in view.user_ids)
    if query.by is By.KEY_ID:
        return any(hexadecimal(each.public.key_id) == query.text for each in view.keys)
    return any(each.public.hex == query.text and _is_its_own(each) for each in view.keys)


def _is_its_own(key: KeyState) -> bool:
    """Anyone can list another's key as a subkey, unless it signs: then it has signed back."""
    return key.is_primary or key.can_sign


def only_for(cert: Cert, address: str) -> Cert:
    """With no user ID or photo but those of this address, as a Web Key Directory holds it."""
    wanted = folded(address)
    parts = (part for part in cert.identities if address_in(part.subject.text) == wanted)
    return replace(cert, identities=tuple(parts))
