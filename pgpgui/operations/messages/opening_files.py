"""Decrypting and verifying recognised items, and what follows from their content."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from pgpgui.formats import checksums
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert.cost import metered
from pgpgui.openpgp.cert.model import holders
from pgpgui.openpgp.errors import BadData, LimitExceeded, PgpError
from pgpgui.openpgp.message.reader import Kind, Report
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.streams import Source
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.operations.messages import checking_downloads, unpacking
from pgpgui.operations.messages.batch import Destination, Result, for_each
from pgpgui.operations.messages.classifying import Item, file_beside, holds_keys
from pgpgui.operations.messages.decrypting import (
    Keyhole,
    Opened,
    open_message,
    opened_name,
    verify_file,
)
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


def receive(
    context: Context, items: Sequence[Item], request: Receive
) -> list[Result[Item, Received]]:
    keyhole = Keyhole(context)
    # The blocks of one input share a verifier, and so its budgets. Only the last is kept.
    verifier_for = lru_cache(maxsize=1)(lambda _sources: context.verifier())

    def one(inner: Context, item: Item) -> Received:
        return _receive(inner, item, request, keyhole, verifier_for(item.sources))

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
        opened,
        content if content and holds_keys(context, content) else None,
        readers=_readers(context, opened.report),
    )
    if path and not opened.path and not opened.report.encryption:
        listed = _listed(context, item, opened.content, path.parent)
        return replace(received, listed=listed, notes=_not_checked(path, opened.report))
    if request.unpack and opened.path and unpacking.is_archive(opened.path):
        return _unpack(context, received, opened.path)
    return received


def _verify_detached(context: Context, item: Item) -> Received:
    if item.signed is None:
        raise BadData("This is a signature by itself; choose the file that it belongs to.")
    head = Source(inputs.read(context, item.signed)).peek(checksums.LIST_LIMIT)
    # The list that is checked must be the very octets that were verified.
    whole = head if len(head) < checksums.LIST_LIMIT else None
    opened = verify_file(context, item.source, item.signed if whole is None else whole)
    return Received(opened, listed=_listed(context, item, whole, item.signed.parent))


def _listed(
    context: Context, item: Item, text: bytes | None, folder: Path
) -> tuple[checking_downloads.Listed, ...]:
    """The list's verdict by itself would pass for one on the files that were asked about."""
    if text is None and item.only:
        raise LimitExceeded("The list of checksums is too long, so no file was checked against it.")
    return checking_downloads.check_listed(context, text or b"", folder, item.only)


def _not_checked(message: Path, report: Report) -> tuple[str, ...]:
    """Anyone can put an old signed message where a download's signature is expected."""
    beside = file_beside(message)
    if not beside or not report.verdicts:
        return ()
    return (
        f"{files.shown(beside)} was not checked: {files.shown(message)} is not a separate "
        "signature, and vouches only for the content that it holds itself.",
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


def _unpack(context: Context, received: Received, archive: Path) -> Received:
    """The archive goes only if all of it was unpacked."""
    kept = f"The archive was kept as {files.shown(archive)}."
    try:
        unpacked = unpacking.unpack(context, archive)
    except PgpError as error:
        return replace(received, notes=(f"{error} {kept}",))
    except BaseException:
        archive.unlink(missing_ok=True)
        raise
    opened = replace(received.opened, path=unpacked.folder)
    if not unpacked.skipped:
        with files.explained("remove", archive):
            archive.unlink()
        return replace(received, opened=opened, keys=None)
    names = ", ".join(unpacked.skipped[:5]) + (", …" if len(unpacked.skipped) > 5 else "")
    note = f"Links, repeats and names that lead outside the folder were not unpacked: {names}."
    return replace(received, opened=opened, notes=(f"{note} {kept}",))
