"""Signing files and text."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path

from pgpgui.formats import checksums
from pgpgui.language import tr
from pgpgui.openpgp.errors import BadData, CannotSign
from pgpgui.openpgp.message import writer
from pgpgui.openpgp.message.reader import read_signatures
from pgpgui.openpgp.message.writer import Signers
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.streams import Chunks
from pgpgui.operations import inputs, outputs
from pgpgui.operations.context import Context, Need
from pgpgui.operations.messages.batch import BESIDE, Destination, Result, for_each
from pgpgui.operations.messages.checking_downloads import digests_of
from pgpgui.operations.messages.terms import NO_TERMS, Terms
from pgpgui.operations.unlocking import Unlocker
from pgpgui.system import files
from pgpgui.system.files import Target


class Style(Enum):
    DETACHED = auto()
    INLINE = auto()
    CLEARTEXT = auto()
    CHECKSUMS = auto()  # One list for all the files, with a separate signature.
    TIMESTAMP = auto()
    COUNTERSIGNATURE = auto()  # The file is someone's detached signature.


@dataclass(frozen=True)
class Sign:
    signer: str
    style: Style = Style.DETACHED
    armor: bool = False
    terms: Terms = NO_TERMS


@dataclass(frozen=True)
class Written:
    """A file, or text, that an operation made."""

    path: Path | None = None
    text: str = ""
    notes: tuple[str, ...] = ()


def unlock_signers(context: Context, fingerprint: str | None, terms: Terms = NO_TERMS) -> Signers:
    views = [context.view(fingerprint)] if fingerprint else []
    now = context.now()
    stated = terms.subpackets(now)
    if stated and any(view.cert.key.version < 4 for view in views):
        raise CannotSign(
            tr("A PGP 2 key's signature has no room for an expiry, policy or notation.")
        )
    return replace(Signers.unlock(views, Unlocker(context, Need.SIGN), now), stated=stated)


def signed_name(source: Path, request: Sign) -> Path:
    if request.style is Style.CHECKSUMS:
        return source.with_name("SHA256SUMS")
    if request.style is Style.COUNTERSIGNATURE:
        ending = ".sig"  # "deed.sig.asc" would be taken for a signature of "deed".
    elif request.armor or request.style is Style.CLEARTEXT:
        ending = ".asc"
    else:
        ending = ".gpg" if request.style is Style.INLINE else ".sig"
    return source.parent / (source.name + ending)


def sign_files(
    context: Context, request: Sign, sources: Sequence[Path], destination: Destination = BESIDE
) -> list[Result[Path, Written]]:
    signers = unlock_signers(context, request.signer, request.terms)

    def sign(inner: Context, source: Path) -> Written:
        if os.path.isdir(source):
            raise files.FileProblem(tr("A folder can be signed only along with encrypting it."))
        target = destination.resolve(signed_name(source, request))
        content = inputs.read(inner, inputs.snapshot_if_keyring(inner, source))
        output = _signed(content, request, signers)
        path = outputs.save(inner, target, output, private=False, inputs=[source])
        return Written(path, notes=signers.notes)

    return for_each(context, sources, sign)


def sign_release(
    context: Context, request: Sign, sources: Sequence[Path], destination: Destination = BESIDE
) -> tuple[Written, Path]:
    """A list that `sha256sum -c` checks in the files' folder, and the path of its signature."""
    if len({each.parent for each in sources}) != 1 or any(map(os.path.isdir, sources)):
        raise files.FileProblem(tr("A list of checksums is for files that lie in one folder."))
    listing = destination.resolve(signed_name(sources[0], request))
    beside = listing.path.with_name(listing.path.name + ".asc")
    # The old list's signature would only pass for a bad one on the new list.
    signature = Target(beside, True) if listing.overwrite else Target(files.unused_name(beside))
    files.check_target(signature, sources)
    signers = unlock_signers(context, request.signer, request.terms)
    lines = (
        checksums.line(digests_of(context, each, ["sha256"])["sha256"], each.name)
        for each in sorted(sources)
    )
    with outputs.staged(context, listing, private=False, inputs=sources) as write:
        write(text := b"".join(lines))
        signed = writer.signature_file(writer.sign_detached([text], signers), armored=True)
        outputs.save(context, signature, [signed], private=False)
    return Written(listing.path, notes=signers.notes), signature.path


def _signed(content: Chunks, request: Sign, signers: Signers) -> Chunks:
    if request.style is Style.CLEARTEXT:
        return writer.clearsign(_only_text(content), signers)
    if request.style is Style.INLINE:
        return writer.sign_inline(content, signers, armored=request.armor)
    if request.style is Style.TIMESTAMP:
        signatures = writer.timestamp(content, signers)
    elif request.style is Style.COUNTERSIGNATURE:
        signatures = writer.countersign(_only_signatures(content), signers)
    else:
        signatures = writer.sign_detached(content, signers)
    return [writer.signature_file(signatures, armored=request.armor)]


def _only_signatures(content: Chunks) -> list[Signature]:
    try:
        return read_signatures(content)
    except BadData:
        text = tr("Only a separate signature can be countersigned; choose its .sig or .asc file.")
        raise BadData(text) from None


def _only_text(content: Chunks) -> Iterator[bytes]:
    for chunk in content:
        if b"\0" in chunk:
            raise BadData(tr("Clearsigning would damage this file; give it a separate signature."))
        yield chunk


def clearsign_text(context: Context, signer: str, text: str) -> Written:
    signers = unlock_signers(context, signer)
    signed = b"".join(writer.clearsign([text.encode(errors="replace")], signers))
    return Written(text=signed.decode(), notes=signers.notes)
