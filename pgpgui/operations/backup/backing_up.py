"""Saving secret keys, or the whole keyring. Nothing counts as a backup until it was read back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pgpgui.formats import backup_file, paper
from pgpgui.formats.backup_file import Contents
from pgpgui.language import tr
from pgpgui.openpgp.cert.export import export, without_junk
from pgpgui.openpgp.cert.minimal import minimal
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.errors import BadData, PgpError, UnusableKey
from pgpgui.openpgp.streams import Chunks
from pgpgui.operations import inputs, outputs
from pgpgui.operations.context import Context
from pgpgui.operations.keys.exporting import spare_moved_secrets, wants_armor
from pgpgui.operations.keys.listing import Entry, Listing
from pgpgui.operations.unlocking import new_passphrase
from pgpgui.store.database import StoreError
from pgpgui.store.fields import BACKED_UP, is_portable
from pgpgui.store.keyring import Transaction
from pgpgui.system import files
from pgpgui.system.files import FileProblem, Input, Target


@dataclass(frozen=True)
class Sheet:
    """What goes on paper."""

    name: str  # Safe to show.
    fingerprint: str
    created: int
    is_protected: bool
    lines: Sequence[str]


def lacking_backup(listing: Listing) -> list[Entry]:
    own = (entry for entry in listing.own if entry.summary.has_real_secret)
    return [entry for entry in own if not entry.mark(BACKED_UP)]


def has_unprotected_secret(context: Context, fingerprints: Sequence[str]) -> bool:
    secrets = (each for name in fingerprints for each in context.keyring.get(name).secrets)
    return not all(secret.is_protected for secret in secrets)


def read_backup(context: Context, source: Input, passwords: Sequence[bytes]) -> Contents:
    return backup_file.unseal(inputs.read(context, source), passwords, context.verifier())


def back_up(
    context: Context, target: Target, password: str, fingerprints: Sequence[str] = ()
) -> Path:
    """These secret keys with their marks; with none named, the whole keyring and its settings."""
    secret = new_passphrase(password)
    if secret is None:
        raise BadData(tr("A backup needs a password."))
    files.check_target(target)
    with context.keyring.reading(check=not fingerprints) as store:
        own = (
            _secret_keys(store, fingerprints)
            if fingerprints
            else list(map(store.get, store.secret_fingerprints()))
        )
        others = [] if fingerprints else store.fingerprints()
        names = dict.fromkeys([*(cert.fingerprint for cert in own), *others])
        marks = store.all_marks()
        contents = Contents(
            context.now(),
            b"".join(store.packets(name) or b"" for name in names),
            {name: portable(marks[name]) for name in names if name in marks},
            {} if fingerprints else portable(store.all_settings()),
        )
    spare_moved_secrets(target, own)
    sealed = backup_file.seal(contents, secret)
    save_checked(
        context,
        target,
        sealed,
        lambda path: read_backup(context, path, [secret]) == contents,
    )
    return _record(context, own, target)


def back_up_plain(context: Context, target: Target, fingerprints: Sequence[str]) -> Path:
    """As other programs import them, under nothing but the keys' own passphrases."""
    with context.keyring.reading() as store:
        own = _secret_keys(store, fingerprints)
        certifiers = store.own_primary_keys()
    spare_moved_secrets(target, own)
    armor = wants_armor(target.path)
    data = export(own, secret=True, armor=armor, local=True, certifiers=certifiers)

    def is_whole(path: Path) -> bool:
        written = files.contents(path)
        return written == data and _secrets(read_certs([written])) == _secrets(own)

    save_checked(context, target, [data], is_whole)
    return _record(context, own, target)


def back_up_on_paper(
    context: Context, target: Target, fingerprint: str, render: Callable[[Sheet], bytes]
) -> Path:
    with context.keyring.reading() as store:
        (cert,) = _secret_keys(store, [fingerprint])
    spare_moved_secrets(target, [cert])
    view = context.view(cert)
    lines = paper.encode(bytes(without_junk(minimal(view))))
    is_protected = all(secret.is_protected for secret in cert.secrets)
    document = render(Sheet(view.name, fingerprint, context.now(), is_protected, lines))

    def is_whole(path: Path) -> bool:
        restored = read_certs([paper.decode("\n".join(lines))])
        return files.contents(path) == document and _secrets(restored) == _secrets([cert])

    save_checked(context, target, [document], is_whole)
    return _record(context, [cert], target)


def portable(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if is_portable(name, value)}


def _secret_keys(store: Transaction, fingerprints: Iterable[str]) -> list[Cert]:
    certs = [store.get(each) for each in dict.fromkeys(fingerprints)]
    for cert in certs:
        if not cert.has_secret:
            raise UnusableKey(
                tr("The key {fingerprint} has no secret part here.", fingerprint=cert.fingerprint)
            )
    return certs


def _secrets(certs: Iterable[Cert]) -> set[object]:
    return {secret for cert in certs for secret in cert.secret_material}


def save_checked(
    context: Context, target: Target, chunks: Chunks, is_whole: Callable[[Path], bool]
) -> None:
    """An older file of the same name stays unless the new one passes."""

    def read_back(path: Path) -> None:
        failure = FileProblem(
            tr(
                "The backup did not read back as it was written, so {file} was not saved. Try "
                "another disk.",
                file=files.shown(target.path),
            )
        )
        try:
            if not is_whole(path):
                raise failure
        except PgpError:
            raise failure from None

    with outputs.staged(context, target, private=True, read_back=read_back) as write:
        for chunk in chunks:
            write(chunk)


def _record(context: Context, saved: Sequence[Cert], target: Target) -> Path:
    try:
        with context.keyring.writing() as store:
            mark_backed_up(store, saved, context.now())
    except StoreError as error:
        lead = tr("The backup is good, but the keyring has no note of it.")
        context.on_warning(f"{lead} {error}")
    return target.path


def mark_backed_up(store: Transaction, saved: Iterable[Cert], time: int) -> None:
    """Not where the keyring has a secret that the saved copy lacks, nor for mere stubs."""
    for cert in saved:
        name = cert.fingerprint
        is_held = cert.secret_material and store.packets(name)
        if is_held and _secrets([store.get(name)]) <= _secrets([cert]):
            store.set_mark(name, BACKED_UP, max(time, store.mark(name, BACKED_UP) or 0))
