"""Bringing keys into the keyring."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import ExitStack
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import chain
from pathlib import Path

from pgpgui.exchange.gnupg.keybox import is_keybox, scan_keybox
from pgpgui.openpgp.cert.differences import differences
from pgpgui.openpgp.cert.edit.revocation import is_certificate
from pgpgui.openpgp.cert.local import Locals, foreign_locals, with_those_by, without
from pgpgui.openpgp.cert.merge import merge
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import Found, Refusal, read_cert, scan
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import BadData, LimitExceeded, PgpError
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.policy import LEGACY
from pgpgui.openpgp.streams import Chunks, Source, Spool
from pgpgui.openpgp.text import hexadecimal
from pgpgui.operations import files
from pgpgui.operations.context import Context
from pgpgui.operations.files import FileProblem, Input
from pgpgui.store.database import FILE_NAME, is_keyring
from pgpgui.store.keyring import Transaction

_END_OF_TIME = 1 << 32
_IS_KEYRING = (
    "This is a pgpgui keyring, not a key file. Start pgpgui with PGPGUI_HOME set to its folder, "
    "back it up there, and restore that backup here."
)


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
    news: tuple[str, ...] = ()  # What an update brought, such as "1 new subkey".


def find_keys(context: Context, sources: Sequence[Input]) -> list[Found]:
    """Reads, and changes nothing."""
    held = _held(context)
    return [
        found
        for source in sources
        for found in _scan(context, source, files.read(context, source), held)
    ]


def _held(context: Context) -> set[str]:
    with context.keyring.reading() as store:
        return set(store.fingerprints())


def _scan(context: Context, origin: object, chunks: Chunks, held: set[str]) -> Iterator[Found]:
    name, source = files.shown(origin) if isinstance(origin, Path) else "", Source(chunks)
    try:
        if is_keyring(source.peek(72)):
            yield Refusal(BadData(_IS_KEYRING), name)
            return
        is_box = is_keybox(source.peek(12))
        for found in scan_keybox(source) if is_box else scan(source, context.on_warning):
            context.check()
            if isinstance(found, Refusal):
                yield Refusal(found.error, found.name or name)
            elif isinstance(found, Cert) and is_certificate(found) and found.fingerprint in held:
                yield from found.primary.signatures  # So that it is asked about like a bare one.
            else:
                yield found
    except FileProblem as error:
        yield Refusal(error)


def import_keys(context: Context, sources: Sequence[Input | Iterator[bytes]]) -> list[Imported]:
    """Holds one key at a time. Pipes are emptied first: a slow one must not lock the keyring."""
    with ExitStack() as spools:
        readers, held = list[Iterable[Found]](), _held(context)
        for source in sources:
            chunks = files.read(context, source) if isinstance(source, Input) else source
            if isinstance(source, bytes) or _can_be_read_under_lock(context, source):
                readers.append(_scan(context, source, chunks, held))
                continue
            spool = spools.enter_context(Spool())
            try:
                spool.extend(chunks)
            except (FileProblem, LimitExceeded) as error:
                spool.close()
                readers.append([Refusal(error)])
            else:
                readers.append(_scan(context, source, spool, held))
        return import_found(context, chain.from_iterable(readers))


def _can_be_read_under_lock(context: Context, source: object) -> bool:
    """Not the keyring's own file: closing that would drop SQLite's locks."""
    try:
        is_file = isinstance(source, Path) and source.is_file()
        return is_file and not (context.keyring.home / FILE_NAME).samefile(str(source))
    except OSError:
        return False


def handed_over(context: Context, found: list[Found]) -> Iterator[Found]:
    """Empties the list as it goes, so that `import_found` can free each key once it is stored."""
    total = len(found)
    while found:
        context.progress(total - len(found), total)
        yield found.pop(0)


def import_found(
    context: Context, found: Iterable[Found], *, keep_local: bool = False
) -> list[Imported]:
    """One transaction, which keeps every good key whatever is wrong with the others.

    Local certifications are kept if the user's own keys made them, or else only with `keep_local`.
    """
    report: list[Imported] = []
    # These wait for the end, since the keys that they depend on may still arrive.
    doubtful: list[tuple[Imported, Locals, int]] = []  # With how many own keys were known.
    revocations: list[Signature] = []
    with context.keyring.writing() as store:
        own = [store.get(each).key for each in store.secret_fingerprints()]
        for index, each in enumerate(found):
            context.check()
            if isinstance(found, Sized):
                context.progress(index, len(found))
            if isinstance(each, Refusal):
                report.append(Imported(Change.REFUSED, each.name, detail=str(each.error)))
            elif isinstance(each, Signature):
                revocations.append(each)
            else:
                own += [each.key] if each.has_secret else []
                foreign = {} if keep_local else foreign_locals(each, own)
                report.append(import_cert(context, store, without(each, foreign)))
                if foreign and report[-1].change != Change.REFUSED:
                    doubtful.append((report[-1], foreign, len(own)))
        for line, signatures, known in doubtful:
            context.check()
            later = own[known:]
            if later and (cert := with_those_by(later, store.get(line.fingerprint), signatures)):
                report.append(replace(import_cert(context, store, cert), detail=line.detail))
        for revocation in revocations:
            context.check()
            report.append(_import_revocation(context, store, revocation))
        context.check()
    return _one_per_key(report)


def _one_per_key(report: Iterable[Imported]) -> list[Imported]:
    """A key may come several times, or with its revocation. Refusals each keep their line."""
    lines: dict[str | int, Imported] = {}
    for index, each in enumerate(report):
        name = index if each.change == Change.REFUSED else each.fingerprint
        first = lines.get(name, each)
        change = min(first.change, each.change, key=list(Change).index)
        news = first.news + each.news if name in lines else each.news
        lines[name] = replace(
            each,
            change=change,
            has_secret=first.has_secret or each.has_secret,
            news=news if change == Change.UPDATED else (),
        )
    return list(lines.values())


def import_cert(context: Context, store: Transaction, cert: Cert) -> Imported:
    now, packets = context.now(), store.packets(cert.fingerprint)

    def result(change: Change, of: Cert, detail: str = "") -> Imported:
        view = CertView(of, context.policy, now, store.lookup)
        news: list[str] = []
        if change == Change.UPDATED and held:
            news = differences(CertView(held, context.policy, now, store.lookup), view)
        if change != Change.REFUSED:
            detail = " ".join(filter(None, (*_remarks(view, cert.has_secret), detail)))
        return Imported(change, view.name, cert.fingerprint, detail, cert.has_secret, tuple(news))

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


def _remarks(view: CertView, came_with_secret: bool) -> Iterator[str]:
    is_nameless = not any(part.subject.is_user_id for part in view.cert.identities)
    if is_nameless and view.status == Status.INVALID:
        yield (
            "The key has no user ID, as some key servers leave them out. It was kept, and can be "
            "used once a copy with its user ID is imported; ask its owner for one."
        )
        return
    if complaint := view.primary.complaint:
        yield f"The key {complaint}."
    if is_nameless:
        yield "The key has no user ID, so it is listed by its fingerprint."
    if came_with_secret and not view.primary.has_usable_secret:
        if any(key.has_usable_secret for key in view.subkeys):
            yield "Only its subkeys are here; changing the key needs its primary key."
        else:
            yield "Its secret parts are on a smart card or offline, so they cannot be used here."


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
    for key_id in revocation.issuer_ids:
        for key in (key for cert in store.lookup(key_id) for key in cert.keys):
            if key.key_id == key_id and (target := _revoked_by(store, revocation, key)):
                return target
    if any(map(store.lookup, revocation.issuer_ids)):
        raise BadData(
            "This revocation is damaged, or is for a key that is not here or does not name its "
            "maker as a revoker."
        )
    issuer = hexadecimal(revocation.issuers[0]) if revocation.issuers else "(unnamed)"
    raise BadData(f"This revocation fits no key here; import the key {issuer} first.")


def _revoked_by(store: Transaction, revocation: Signature, revoker: PublicKey) -> Cert | None:
    """A designated revoker's signature does not say which key it is for."""
    for packets in filter(None, map(store.packets, store.fingerprints())):
        if revoker.fingerprint in packets and (cert := read_cert(packets)).is_signed(
            revocation, revoker
        ):
            named = CertView(cert, LEGACY, _END_OF_TIME).revokers
            if any(each.fingerprint == revoker.fingerprint for each in named):
                return cert
    return None


def _import_revocation(context: Context, store: Transaction, revocation: Signature) -> Imported:
    try:
        cert = revocation_target(store, revocation)
    except BadData as error:
        return Imported(Change.REFUSED, "", detail=str(error))
    return import_cert(context, store, cert.without_secrets().adding(revocation))
