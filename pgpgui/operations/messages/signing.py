"""Signing files and text."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.message import writer
from pgpgui.openpgp.message.writer import Signers
from pgpgui.openpgp.streams import Chunks
from pgpgui.operations import inputs, outputs
from pgpgui.operations.context import Context
from pgpgui.operations.messages.batch import BESIDE, Destination, Result, for_each
from pgpgui.operations.unlocking import Unlocker
from pgpgui.system import files


class Style(Enum):
    DETACHED = auto()
    INLINE = auto()
    CLEARTEXT = auto()


@dataclass(frozen=True)
class Sign:
    signer: str
    style: Style = Style.DETACHED
    armor: bool = False


@dataclass(frozen=True)
class Written:
    """A file, or text, that an operation made."""

    path: Path | None = None
    text: str = ""
    notes: tuple[str, ...] = ()


def unlock_signers(context: Context, fingerprint: str | None) -> Signers:
    views = [context.view(fingerprint)] if fingerprint else []
    return Signers.unlock(views, Unlocker(context), context.now())


def signed_name(source: Path, request: Sign) -> Path:
    if request.armor or request.style is Style.CLEARTEXT:
        ending = ".asc"
    else:
        ending = ".sig" if request.style is Style.DETACHED else ".gpg"
    return source.parent / (source.name + ending)


def sign_files(
    context: Context, request: Sign, sources: Sequence[Path], destination: Destination = BESIDE
) -> list[Result[Path, Written]]:
    signers = unlock_signers(context, request.signer)

    def sign(inner: Context, source: Path) -> Written:
        if os.path.isdir(source):
            raise files.FileProblem("A folder can be signed only along with encrypting it.")
        target = destination.resolve(signed_name(source, request))
        content = inputs.read(inner, inputs.snapshot_if_keyring(inner, source))
        output = _signed(content, request, signers)
        path = outputs.save(inner, target, output, private=False, inputs=[source])
        return Written(path, notes=signers.notes)

    return for_each(context, sources, sign)


def _signed(content: Chunks, request: Sign, signers: Signers) -> Chunks:
    if request.style is Style.CLEARTEXT:
        return writer.clearsign(_only_text(content), signers)
    if request.style is Style.INLINE:
        return writer.sign_inline(content, signers, armored=request.armor)
    return [writer.signature_file(writer.sign_detached(content, signers), armored=request.armor)]


def _only_text(content: Chunks) -> Iterator[bytes]:
    for chunk in content:
        if b"\0" in chunk:
            raise BadData("Clearsigning would damage this file; give it a separate signature.")
        yield chunk


def clearsign_text(context: Context, signer: str, text: str) -> Written:
    signers = unlock_signers(context, signer)
    signed = b"".join(writer.clearsign([text.encode(errors="replace")], signers))
    return Written(text=signed.decode(), notes=signers.notes)
