"""Bringing keys into the keyring."""

import os
from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import ExitStack
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import chain
from pathlib import Path

from pgpgui.exchange.gnupg.keybox import is_keybox, scan_keybox
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert import placement
from pgpgui.openpgp.cert.cost import cost_of, metered
from pgpgui.openpgp.cert.differences import differences
from pgpgui.openpgp.cert.edit.revocation import is_certificate
from pgpgui.openpgp.cert.local import Locals, foreign_locals, with_those_by, without
from pgpgui.openpgp.cert.merge import merge
from pgpgui.openpgp.cert.model import Cert, Lookup
from pgpgui.openpgp.cert.parse import Found, Refusal, read_cert, scan
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import BadData, LimitExceeded, PgpError
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.policy import LEGACY
from pgpgui.openpgp.streams import Chunks, Source, Spool
from pgpgui.openpgp.text import hexadecimal
from pgpgui.operations import files
from pgpgui.operations.context import Context
from pgpgui.operations.files import FileProblem, Input
from pgpgui.store.database import is_keyring
from pgpgui.store.fields import BACKED_UP
from pgpgui.store.keyring import Transaction

_END_OF_TIME = 1 << 32
# As `budget` counts.
_COSTLY_KEY = 200_000  # To check. Past this, false self-signatures are not kept on it.
_SEARCH = 100_000  # Of the whole keyring, for the key that a revocation is meant for.
_REPEATS = "Importing one key this many times"
_REVOKING = "Finding the key for this revocation"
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
            found = _scan(context, source, chunks, held)
            if isinstance(source, bytes) or (isinstance(source, Path) and os.path.isfile(source)):
                readers.append(found)
            else:
                readers.append(_set_aside(found, spools.enter_context(Spool())))
        return import_found(context, chain.from_iterable(readers))


def _set_aside(found: Iterable[Found], spool: Spool) -> Iterable[Found]:
    """Reads all of it now. Only keys reach the spool, so endless junk cannot fill the disk."""
    order: list[int | Signature | Refusal] = []  # A key stands there as its size.
    try:
        for each in found:
            if isinstance(each, Cert):
                packets = bytes(each)
                spool.write(packets)
                order.append(len(packets))
            else:
                order.append(each)
    except LimitExceeded as error:
        spool.close()
        return [Refusal(error)]
    keys = Source(spool)
    return (read_cert(keys.exactly(each)) if isinstance(each, int) else each for each in order)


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
        own, importer = store.own_primary_keys(), _Importer(context, store)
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
                report.append(importer.add_new(without(each, foreign)))
                if foreign and report[-1].change != Change.REFUSED:
                    doubtful.append((report[-1], foreign, len(own)))
        for line, signatures, known in doubtful:
            context.check()
            later = own[known:]
            if later and (cert := with_those_by(later, store.get(line.fingerprint), signatures)):
                report.append(replace(importer.add(cert), detail=line.detail))
        for revocation in dict.fromkeys(revocations):
            context.check()
            report.append(importer.revoke(revocation))
        context.check()
    return _one_per_key(report)


class _Importer:
    """Of one transaction. Merging even a small copy of a key costs all of the held one."""

    def __init__(self, context: Context, store: Transaction) -> None:
        self._context, self._store, self._budget = context, store, Budget()
        self._lookup = metered(store.lookup, self._budget)
        self._costs: dict[str, float] = {}

    def add(self, cert: Cert) -> Imported:
        try:
            self._pay_for(cert)
        except LimitExceeded as error:
            return Imported(Change.REFUSED, cert.fingerprint, cert.fingerprint, str(error))
        return import_cert(self._context, self._store, cert)

    def add_new(self, cert: Cert) -> Imported:
        """One that is part of the input, and so earns by its size."""
        if cert.fingerprint in self._costs:
            self._budget.earn(len(bytes(cert)))
        return self.add(cert)

    def _pay_for(self, cert: Cert) -> None:
        """A key's first two copies are free; each later one costs what the one before it did."""
        name = cert.fingerprint
        if name not in self._costs or not self._store.packets(name):
            self._costs[name] = 0
            return
        self._budget.spend(self._costs[name], _REPEATS)
        self._costs[name] = cost_of(self._store.get(name))

    def revoke(self, revocation: Signature) -> Imported:
        try:
            cert = with_revocation(self._store, revocation, self._lookup, self._budget)
        except BadData as error:
            return Imported(Change.REFUSED, "", detail=str(error))
        return self.add(cert.without_secrets())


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
        merged = _merged(store, held, cert)
    except PgpError as error:
        return result(Change.REFUSED, cert, str(error))
    detail = _fate_of_secrets(held, cert, merged)
    if merged == held:
        return result(Change.UNCHANGED, merged, detail)
    store.put(merged, now)
    if held and not merged.secret_material <= held.secret_material:
        store.set_mark(cert.fingerprint, BACKED_UP, None)
    return result(Change.UPDATED if held else Change.NEW, merged, detail)


def _merged(store: Transaction, held: Cert | None, cert: Cert) -> Cert:
    if held:
        proved = [secret.public for secret in store.proved(held)]
        cert = merge(held, cert.without_secrets(of=proved))
    # Else each import could leave more junk, to be checked again whenever the key is used.
    return placement.without_false_self_signatures(cert) if cost_of(cert) > _COSTLY_KEY else cert


def _fate_of_secrets(held: Cert | None, new: Cert, merged: Cert) -> str:
    """Where one key had several."""
    if held and not held.secret_material <= merged.secret_material:
        return (
            "The locked secret key that was here has made way for this copy, which is known to be "
            "genuine. It has no passphrase; give it one."
        )
    if not new.secret_material <= merged.secret_material:
        return "The secret key that was already here was kept, with its own passphrase."
    if new.secret_material and any(len(merged.copies_of(each)) > 1 for each in merged.secrets):
        return (
            "There are now different locked copies of this secret key. "
            "All are kept until a passphrase opens one of them."
        )
    return ""


def _remarks(view: CertView, came_with_secret: bool) -> Iterator[str]:
    is_nameless = not any(each.identity.is_user_id for each in view.identities)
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
    """Those that need no passphrase can be checked at once, so that damage is reported."""
    for secret in cert.unverified_secrets:
        if not secret.is_protected and secret.public.material.supported:
            secret.unlock()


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
            "This revocation is damaged, or is for a key that is not here or does not name its "
            "maker as a revoker."
        )
    issuer = hexadecimal(revocation.issuers[0]) if revocation.issuers else "(unnamed)"
    raise BadData(f"This revocation fits no key here; import the key {issuer} first.")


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
