"""Restoring a backup, in two steps: the user sees what it would bring before anything changes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pgpgui.formats import backup_file, paper, paperkey
from pgpgui.formats.backup_file import Contents
from pgpgui.language import tr
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import Found, Refusal, read_kept
from pgpgui.openpgp.cert.secrets import spellings
from pgpgui.openpgp.errors import BadData, CannotDecrypt
from pgpgui.openpgp.mending.encoding import as_text
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.streams import Source
from pgpgui.openpgp.text import visible
from pgpgui.operations import inputs
from pgpgui.operations.backup.backing_up import mark_backed_up, portable, read_backup
from pgpgui.operations.context import Context, Declined, Question
from pgpgui.operations.keys.importing import import_found
from pgpgui.operations.keys.key_files import find_keys
from pgpgui.operations.keys.merging import Change, Imported, import_cert
from pgpgui.store.fields import CONFIRMED, GROUPS, OWNER_TRUST
from pgpgui.store.keyring import Transaction
from pgpgui.system.files import Input
from pgpgui.trust.levels import OwnerTrust

_MAX_TEXT = 4 << 20
_KEY_ID = 8  # The end of a version 4 fingerprint.
_PAPER_HEAD = 1 << 14


@dataclass(frozen=True)
class Named:
    name: str  # Safe to show.
    fingerprint: str


@dataclass(frozen=True)
class Backup:
    """Opened, and not yet believed: anyone can make one and send its password along."""

    created: int
    certs: Sequence[Cert] = field(repr=False)
    unreadable: Sequence[Refusal]
    marks: Mapping[str, Mapping[str, Any]] = field(repr=False)
    settings: Mapping[str, Any]
    secret_keys: Sequence[Named]
    trust: Sequence[tuple[Named, OwnerTrust]]  # What restoring would set, the highest first.
    confirmed: Sequence[Named]  # The user IDs that restoring would mark as confirmed.


@dataclass(frozen=True)
class Restored:
    report: Sequence[Imported]
    kept: int = 0  # Marks and settings that differ here, and were left as they are.


def _unseal(context: Context, source: Input) -> Contents:
    passwords: list[bytes] = []
    while True:
        try:
            return read_backup(context, source, passwords)
        except CannotDecrypt as error:
            if not error.takes_password:
                raise
        answer = context.ask(Question(is_retry=bool(passwords)))
        context.check()
        if answer is None:
            raise Declined(tr("The backup needs its password."))
        passwords = spellings(answer.passphrase)


def open_backup(context: Context, source: Input) -> Backup:
    """Asks for the password, and changes nothing."""
    contents = _unseal(context, source)
    certs, unreadable, packets = [], [], Source([contents.keys])
    for found in read_kept(packets):
        context.progress(packets.position, len(contents.keys))
        if isinstance(found, Cert):
            certs.append(found)
        else:
            unreadable.append(found)
    certs = merge_all(certs)
    by_name = {cert.fingerprint: cert for cert in certs}
    marks = {name: portable(each) for name, each in contents.marks.items() if name in by_name}

    def named(cert: Cert) -> Named:
        return Named(context.view(cert).name, cert.fingerprint)

    with context.keyring.reading() as store:
        held = store.all_marks()
    trust = [
        (named(by_name[name]), OwnerTrust(level))
        for name, each in marks.items()
        if (level := each.get(OWNER_TRUST.name, OwnerTrust.UNKNOWN)) != OwnerTrust.UNKNOWN
        and OWNER_TRUST.name not in held.get(name, {})
    ]
    trust.sort(key=lambda pair: list(OwnerTrust).index(pair[1]), reverse=True)
    confirmed = [
        Named(visible(user_id[:300]), name)
        for name, each in marks.items()
        if CONFIRMED.name not in held.get(name, {})
        for user_id in each.get(CONFIRMED.name, ())
    ]
    secret_keys = [named(cert) for cert in certs if cert.has_secret]
    settings = portable(contents.settings)
    return Backup(
        created=contents.created,
        certs=certs,
        unreadable=unreadable,
        marks=marks,
        settings=settings,
        secret_keys=secret_keys,
        trust=trust,
        confirmed=confirmed,
    )


def restore_keys(context: Context, backup: Backup) -> Restored:
    """Only what an import would bring."""
    report = import_found(context, [*backup.certs, *backup.unreadable])
    with context.keyring.writing() as store:
        mark_backed_up(store, backup.certs, backup.created)
    return Restored(report)


def restore_all(context: Context, backup: Backup) -> Restored:
    """With trust and settings, so only after the user has said that the backup is their own."""
    report = [Imported(Change.REFUSED, e.name, detail=str(e.error)) for e in backup.unreadable]
    with context.keyring.writing() as store:
        for index, cert in enumerate(backup.certs):
            context.progress(index, len(backup.certs))
            report.append(import_cert(context, store, cert))
        refused = {each.fingerprint for each in report if each.change == Change.REFUSED}
        marks = {name: each for name, each in backup.marks.items() if name not in refused}
        kept = fill_in(store, marks, backup.settings)
        mark_backed_up(store, backup.certs, backup.created)
        context.check()
    return Restored(report, kept)


def fill_in(
    store: Transaction, marks: Mapping[str, Mapping[str, Any]], settings: Mapping[str, Any]
) -> int:
    """What was chosen in this keyring is newer, and stays. Returns how often that mattered."""
    kept, held_marks, held_settings = 0, store.all_marks(), store.all_settings()

    def missing(held: Mapping[str, Any], offered: Mapping[str, Any]) -> dict[str, Any]:
        nonlocal kept
        kept += sum(held.get(name) not in (None, value) for name, value in offered.items())
        return {name: value for name, value in offered.items() if held.get(name) is None}

    for fingerprint, offered in marks.items():
        for name, value in missing(held_marks.get(fingerprint, {}), offered).items():
            store.set_raw_mark(fingerprint, name, value)
    offered, groups = dict(settings), store.setting(GROUPS)
    if more := missing(groups, offered.pop(GROUPS.name, {})):
        store.set_setting(GROUPS, groups | more)
    for name, value in missing(held_settings, offered).items():
        store.set_raw_setting(name, value)
    return kept


def check_paper(text: str) -> bool:
    """Raises for lines that are missing or mistyped. True if the public key is needed too."""
    is_paperkey = paperkey.has_lines(text) and not paper.has_lines(text)
    (paperkey if is_paperkey else paper).decode(text)
    return is_paperkey


def _with_public_parts(context: Context, tails: dict[bytes, bytes], given: list[Found]) -> bytes:
    """A secret that finds no public key is an error, so that nobody discards the paper."""
    primary = next(iter(tails))
    known = [*context.keyring.lookup(primary[-_KEY_ID:]), *given]
    copies = [e for e in known if isinstance(e, Cert) and e.key.fingerprint == primary]
    cert = merge_all(each.without_secrets() for each in copies)[0] if copies else None
    keys = {key.fingerprint: key for key in cert.keys} if cert else {}
    lacking = [each.hex().upper() for each in tails if each not in keys]
    if not cert or lacking:
        raise BadData(
            tr(
                "paperkey prints only the secret parts, and the public key {fingerprint} is not "
                "here. Choose a file with the whole public key, or import it first.",
                fingerprint=lacking[0],
            )
        )
    secrets = (SecretKey(keys[name], tail, name != primary) for name, tail in tails.items())
    return bytes(cert.with_secrets(secrets))


def restore_from_paper(context: Context, text: str, public: Sequence[Input] = ()) -> Restored:
    if check_paper(text):
        packets = _with_public_parts(context, paperkey.decode(text), find_keys(context, public))
    else:
        packets = paper.decode(text)
    found = find_keys(context, [packets])
    report = import_found(context, found)
    with context.keyring.writing() as store:
        mark_backed_up(store, (each for each in found if isinstance(each, Cert)), context.now())
    return Restored(report)


def is_backup(context: Context, source: Input) -> bool:
    return backup_file.has_comment(inputs.head(context, source, backup_file.HEAD))


def read_text(context: Context, source: Input, size: int = _MAX_TEXT) -> str:
    head = as_text(Source([inputs.head(context, source, size)]))
    return b"".join(head).decode(errors="replace")


def is_paper(context: Context, source: Input) -> bool:
    text = read_text(context, source, _PAPER_HEAD)
    return paper.has_lines(text) or paperkey.has_lines(text)
