"""Decrypting and verifying recognised items, and what follows from their content."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from pgpgui.formats import checksums, file_names
from pgpgui.language import listed, tr
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert.cost import metered
from pgpgui.openpgp.cert.model import holders
from pgpgui.openpgp.errors import BadData, LimitExceeded, PgpError
from pgpgui.openpgp.mending.budget import for_all_parts, sharing
from pgpgui.openpgp.message.reader import Kind, Report
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.streams import Source
from pgpgui.openpgp.text import decode
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.operations.messages import checking_downloads, unpacking
from pgpgui.operations.messages.batch import Destination, Result, for_each
from pgpgui.operations.messages.classifying import Item, holds_keys
from pgpgui.operations.messages.decrypting import (
    Keyhole,
    Opened,
    open_message,
    opened_name,
)
from pgpgui.operations.messages.mail_parts import Piece, Walk, has_parts
from pgpgui.system import files
from pgpgui.system.files import Input


@dataclass(frozen=True)
class Receive:
    destination: Destination | None = None  # Without one, content is only shown.
    unpack: bool = False
    insist: bool = False  # As in `open_message`.


@dataclass(frozen=True)
class Received:
    opened: Opened
    keys: Input | None = None  # The content, if it holds keys.
    listed: tuple[checking_downloads.Listed, ...] = ()
    readers: tuple[str, ...] = ()  # Whom it was encrypted to, if all of them are in the keyring.
    notes: tuple[str, ...] = ()
    pieces: Sequence[Piece] = ()  # Where the content is a mail, or is signed within.

    @property
    def inner_name(self) -> str:
        """What the sender called the content, made harmless. Nothing signs it."""
        return _inner_name(self.opened.report)


def _inner_name(report: Report) -> str:
    return file_names.harmless(decode(report.literal.name))


def receive(
    context: Context, items: Sequence[Item], request: Receive
) -> list[Result[Item, Received]]:
    keyhole = Keyhole(context)
    # The blocks of one input share a verifier, and so its budgets. Only the last is kept.
    budgets_for = lru_cache(maxsize=1)(lambda _sources: (context.verifier(), for_all_parts()))

    def one(inner: Context, item: Item) -> Received:
        verifier, mending = budgets_for(item.sources)
        with sharing(mending):
            return _receive(inner, item, request, keyhole, verifier)

    return for_each(context, items, one)


def _receive(
    context: Context, item: Item, request: Receive, keyhole: Keyhole, verifier: Verifier
) -> Received:
    if item.kind is Kind.SIGNATURES:
        return _verify_detached(context, item)
    path = item.source if isinstance(item.source, Path) else None
    target = None
    if request.destination:
        target = request.destination.resolve(opened_name(path or Path("message")))
    opened = open_message(
        context,
        item.sources,
        target,
        insist=request.insist,
        index=item.index,
        keyhole=keyhole,
        verifier=verifier,
    )
    content = opened.path or opened.content
    received = Received(
        replace(opened, content=None) if opened.path else opened,
        content if content and holds_keys(context, content) else None,
        readers=_readers(context, opened.report),
    )
    if opened.report.encryption and opened.content and has_parts(opened.content):
        walk = Walk(context, len(opened.content), keyhole, verifier)
        try:
            walk.protected(opened.content, opened.report, opened.report.charset)
        except LimitExceeded as error:
            return replace(received, notes=(str(error),))
        return replace(received, pieces=walk.pieces)
    if not opened.path and not opened.report.encryption:
        listed = _listed(context, item, opened.content, path)
        notes = () if listed else _not_checked(path, opened.report)
        return replace(received, listed=listed, notes=notes)
    if request.unpack and opened.path and _is_folder(opened.path, path, opened.report):
        return _unpack(context, received, opened.path)
    return received


def _verify_detached(context: Context, item: Item) -> Received:
    if item.signed is None:
        raise BadData(tr("This is a signature by itself; choose the file that it belongs to."))
    head = Source(inputs.read(context, item.signed)).peek(checksums.LIST_LIMIT)
    # The list that is checked must be the very octets that were verified.
    whole = head if len(head) < checksums.LIST_LIMIT else None
    signed = item.signed if whole is None else whole
    opened, notes = checking_downloads.verify_download(
        context, item.source, signed, item.signed.name
    )
    return Received(opened, listed=_listed(context, item, whole, item.signed), notes=notes)


def _listed(
    context: Context, item: Item, text: bytes | None, list_path: Path | None
) -> tuple[checking_downloads.Listed, ...]:
    """The list's verdict by itself would pass for one on the files that were asked about."""
    if text is None and item.only:
        raise LimitExceeded(
            tr("The list of checksums is too long, so no file was checked against it.")
        )
    return checking_downloads.check_listed(context, text or b"", list_path, item.only)


def _not_checked(message: Path | None, report: Report) -> tuple[str, ...]:
    """Anyone can put an old signed message where a download's signature is expected."""
    beside = file_names.without_ending(message) if message else None
    if not message or not beside or not os.path.isfile(beside) or not report.verdicts:
        return ()
    return (
        tr(
            "{file} was not checked: {message} is not a separate signature, and vouches only for "
            "the "
            "content that it holds itself.",
            file=files.shown(beside),
            message=files.shown(message),
        ),
    )


def _readers(context: Context, report: Report) -> tuple[str, ...]:
    names = report.encryption[0].recipients if report.encryption else ()
    lookup = metered(context.keyring.lookup, Budget())
    try:
        found = [holders(lookup, name) for name in names]
    except LimitExceeded:
        return ()
    if any(len(certs) != 1 for certs in found):
        return ()
    return tuple(dict.fromkeys(certs[0].fingerprint for certs in found))


def _is_folder(content: Path, message: Path | None, report: Report) -> bool:
    """Many kinds of file are tar inside, such as `vm.ova`; a name with another ending tells."""
    name = _inner_name(report) or (opened_name(message).name if message else "")
    ending = Path(file_names.as_published(name)).suffix
    is_version = ending[1:].isdigit()
    return (ending in ("", ".tar", ".out") or is_version) and unpacking.is_archive(content)


def _unpack(context: Context, received: Received, archive: Path) -> Received:
    """The archive goes only if all of it was unpacked, and it was not itself sent as a file."""
    kept = tr("The archive was kept as {file}.", file=files.shown(archive))
    try:
        unpacked = unpacking.unpack(context, archive)
    except PgpError as error:
        return replace(received, notes=(f"{error} {kept}",))
    except BaseException:
        archive.unlink(missing_ok=True)
        raise
    opened = replace(received.opened, path=unpacked.folder)
    if not unpacked.skipped and received.inner_name:
        return replace(received, opened=opened, notes=(kept,))
    if not unpacked.skipped:
        with files.explained("remove", archive):
            archive.unlink()
        if archive.suffix != ".tar":  # It held the name that the folder should have.
            with suppress(OSError):
                opened = replace(opened, path=unpacked.folder.rename(archive))
        return replace(received, opened=opened, keys=None)
    names = listed(
        unpacked.skipped[:5] if len(unpacked.skipped) <= 5 else [*unpacked.skipped[:5], "…"]
    )
    note = tr(
        "Links, repeats, and names that are too long or lead outside were not unpacked: {names}.",
        names=names,
    )
    return replace(received, opened=opened, notes=(f"{note} {kept}",))


def take_inner_name(received: Received) -> Received:
    """Renames the saved content as its sender had named it, or else to a name like that."""
    path, name = received.opened.path, received.inner_name
    if not path or not name:
        return received
    target = files.Target(files.unused_name(path.with_name(name)))
    with files.explained("rename", path):
        files.publish(path, target)
        path.unlink(missing_ok=True)
    keys = target.path if received.keys else None
    return replace(received, opened=replace(received.opened, path=target.path), keys=keys)
