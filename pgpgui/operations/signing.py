"""Signing files and text."""

from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from pgpgui.openpgp.message import writer
from pgpgui.openpgp.message.writer import Signers
from pgpgui.operations import files
from pgpgui.operations.context import Context
from pgpgui.operations.unlocking import Unlocker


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
    return files.unused_name(source.with_name(source.name + ending))


def sign_file(context: Context, request: Sign, source: Path, target: files.Target) -> Written:
    files.check_target(target, [source])
    signers, content = unlock_signers(context, request.signer), files.read(context, source)
    if request.style is Style.CLEARTEXT:
        output = writer.clearsign(content, signers)
    elif request.style is Style.INLINE:
        output = writer.sign_inline(content, signers, armored=request.armor)
    else:
        output = [
            writer.signature_file(writer.sign_detached(content, signers), armored=request.armor)
        ]
    path = files.save(context, target, output, private=False, inputs=[source])
    return Written(path, notes=signers.notes)


def clearsign_text(context: Context, signer: str, text: str) -> Written:
    signers = unlock_signers(context, signer)
    signed = b"".join(writer.clearsign([text.encode(errors="replace")], signers))
    return Written(text=signed.decode(), notes=signers.notes)
