"""Bringing keys into the keyring."""

import os
from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path

from pgpgui.language import later, tr
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert.cost import cost_of, metered
from pgpgui.openpgp.cert.local import Locals, foreign_locals, with_those_by, without
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import Found, Refusal
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.streams import Spool
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.operations.keys.bare_revocations import with_revocation
from pgpgui.operations.keys.key_files import bare_where_held, scan_input, set_aside
from pgpgui.operations.keys.merging import NOW_UNPROTECTED, Change, Imported, import_cert
from pgpgui.store.keyring import Transaction
from pgpgui.system.files import Input

_REPEATS = later(
    "Importing one key this many times would take far more work than any real one needs."
)


def import_keys(context: Context, sources: Sequence[Input | Iterator[bytes]]) -> list[Imported]:
    """Holds one key at a time. Pipes are emptied first: a slow one must not lock the keyring."""
    with ExitStack() as spools:
        readers: list[Iterable[Found]] = []
        for source in sources:
            chunks = inputs.read(context, source) if isinstance(source, Input) else source
            found = scan_input(context, source, chunks)
            if isinstance(source, bytes) or (isinstance(source, Path) and os.path.isfile(source)):
                readers.append(found)
            else:
                readers.append(set_aside(found, spools.enter_context(Spool())))
        with context.keyring.writing() as store:
            return _import(context, store, bare_where_held(store, chain.from_iterable(readers)))


def preview(context: Context, found: Sequence[Found]) -> list[Imported]:
    """A line for each key, as importing it would give. Nothing is changed."""
    lines, budget, seen = [], Budget(), set()
    with context.keyring.reading() as store:
        for index, each in enumerate(found):
            context.progress(index, len(found))
            # One public and one secret copy tell enough, however many the file has.
            if isinstance(each, Cert) and (each.fingerprint, each.has_secret) not in seen:
                seen.add((each.fingerprint, each.has_secret))
                lines.append(import_cert(context, store, each, budget, save=False))
    return _one_per_key(lines)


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
    with context.keyring.writing() as store:
        return _import(context, store, found, keep_local=keep_local)


def _import(
    context: Context, store: Transaction, found: Iterable[Found], *, keep_local: bool = False
) -> list[Imported]:
    report: list[Imported] = []
    # These wait for the end, since the keys that they depend on may still arrive.
    doubtful: list[tuple[Imported, Locals, int]] = []  # With how many own keys were known.
    revocations: list[Signature] = []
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
            again = importer.add(cert)
            report.append(
                replace(again, detail=line.detail, is_now_unprotected=line.is_now_unprotected)
            )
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
        return import_cert(self._context, self._store, cert, self._budget)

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
        if (first := lines.setdefault(name, each)) is each:
            continue
        change = min(first.change, each.change, key=list(Change).index)
        news = first.news + each.news
        detail = each.detail
        if first.is_now_unprotected and not each.is_now_unprotected:
            detail = f"{detail} {tr(NOW_UNPROTECTED)}".strip()
        lines[name] = replace(
            each,
            detail=detail,
            change=change,
            is_now_unprotected=first.is_now_unprotected or each.is_now_unprotected,
            has_secret=first.has_secret or each.has_secret,
            news=news if change == Change.UPDATED else (),
        )
    return list(lines.values())
