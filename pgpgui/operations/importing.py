"""Bringing keys into the keyring."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from pgpgui.openpgp.cert.merge import merge
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import Found, Refusal, read_cert, scan
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import BadData, PgpError
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.text import hexadecimal
from pgpgui.operations import files
from pgpgui.operations.context import Context
from pgpgui.operations.files import FileProblem, Input
from pgpgui.store.keyring import Transaction


class Change(StrEnum):
    NEW = "new"
    UPDATED = "updated"
    UNCHANGED = "unchanged"
    REFUSED = "refused"


@dataclass(frozen=True)
class Imported:
    change: Change
    name: str  # Of the key, or of the file where there is no key; safe to show.
    fingerprint: str = ""
    detail: str = ""  # Why it was refused, or what else the user should know.
    has_secret: bool = False  # In what was imported.


def find_keys(context: Context, sources: Sequence[Input]) -> list[Found]:
    """Reads, and changes nothing."""
    return [found for source in sources for found in _scan(context, source)]


def _scan(context: Context, source: Input) -> Iterator[Found]:
    origin = files.shown(source) if isinstance(source, Path) else ""
    try:
        for found in scan(files.read(context, source)):
            context.check()
            yield (
                Refusal(found.error, found.name or origin) if isinstance(found, Refusal) else found
            )
    except FileProblem as error:
        yield Refusal(error)


def import_keys(context: Context, sources: Sequence[Input]) -> list[Imported]:
    return import_found(context, find_keys(context, sources))


def import_found(
    context: Context, found: Iterable[Found], *, keep_local: bool = False
) -> list[Imported]:
    """One transaction, which keeps every good key whatever is wrong with the others.

    Local certifications are kept if the user's own keys made them, or else only with `keep_local`.
    """
    # Revocation certificates go last, so that they find keys that arrive with them.
    ordered = sorted(found, key=lambda each: isinstance(each, Signature))
    report = []
    with context.keyring.writing() as store:
        own = [store.get(each).key for each in store.secret_fingerprints()]
        own += [each.key for each in ordered if isinstance(each, Cert) and each.has_secret]
        for index, each in enumerate(ordered):
            context.progress(index, len(ordered))
            if isinstance(each, Refusal):
                report.append(Imported(Change.REFUSED, each.name, detail=str(each.error)))
            elif isinstance(each, Signature):
                report.append(_import_revocation(context, store, each))
            else:
                cert = each if keep_local else _without_foreign_locals(each, own)
                report.append(import_cert(context, store, cert))
        context.check()
    return report


def _without_foreign_locals(cert: Cert, own: Sequence[PublicKey]) -> Cert:
    foreign = {
        signature
        for part in cert.identities
        for signature in part.signatures
        if not signature.is_exportable
        and not any(
            signature.may_be_by(key) and cert.is_signed(signature, key, part.subject) for key in own
        )
    }
    return cert.keeping(lambda each: each not in foreign) if foreign else cert


def import_cert(context: Context, store: Transaction, cert: Cert) -> Imported:
    now, packets = context.now(), store.packets(cert.fingerprint)

    def result(change: Change, of: Cert, detail: str = "") -> Imported:
        view = CertView(of, context.policy, now, store.lookup)
        complaint = view.primary.complaint
        detail = detail or (f"The key {complaint}." if complaint else "")
        return Imported(change, view.name, cert.fingerprint, detail, cert.has_secret)

    if packets == bytes(cert):
        return result(Change.UNCHANGED, cert)
    held = read_cert(packets) if packets else None
    try:
        _check_open_secrets(cert)
        merged = merge(held, cert) if held else cert
    except PgpError as error:
        return result(Change.REFUSED, cert, str(error))
    detail = ""
    if any(not each.is_stub and merged.secret_for(each.public) != each for each in cert.secrets):
        detail = "The secret key that was already here was kept, with its own passphrase."
    if merged == held:
        return result(Change.UNCHANGED, merged, detail)
    store.put(merged, now)
    return result(Change.UPDATED if held else Change.NEW, merged, detail)


def _check_open_secrets(cert: Cert) -> None:
    """A false secret would shut the real one out, so check those that need no passphrase."""
    for secret in cert.secrets:
        if not secret.is_protected and secret.public.material.supported:
            secret.unlock()


def revocation_target(store: Transaction, revocation: Signature) -> Cert:
    """The held key that a bare revocation certificate revokes."""
    for key_id in revocation.issuer_ids:
        for cert in store.lookup(key_id):
            if cert.is_signed(revocation, cert.key):
                return cert
    issuer = hexadecimal(revocation.issuers[0]) if revocation.issuers else "(unnamed)"
    raise BadData(f"This revocation fits no key here; import the key {issuer} first.")


def _import_revocation(context: Context, store: Transaction, revocation: Signature) -> Imported:
    try:
        cert = revocation_target(store, revocation)
    except BadData as error:
        return Imported(Change.REFUSED, "", detail=str(error))
    return import_cert(context, store, cert.without_secrets().adding(revocation))
