"""Encrypting files, folders and text."""

import os
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pgpgui.formats import file_names
from pgpgui.language import tr_count
from pgpgui.openpgp.message import writer
from pgpgui.openpgp.message.negotiation import Format, Recipient, negotiate
from pgpgui.openpgp.packets.literal import EYES_ONLY
from pgpgui.openpgp.streams import Chunks, Source
from pgpgui.operations import inputs, outputs
from pgpgui.operations.context import Context
from pgpgui.operations.messages.batch import BESIDE, Destination, Result, for_each
from pgpgui.operations.messages.packing import Packed
from pgpgui.operations.messages.signing import Written, unlock_signers
from pgpgui.operations.messages.splitting import save_parts, split
from pgpgui.operations.messages.terms import NO_TERMS, Terms
from pgpgui.operations.unlocking import new_passphrase
from pgpgui.store.fields import RECENT_RECIPIENTS
from pgpgui.system import files

_RECENT = 12
_SAMPLE, _SAMPLES, _SAMPLED = 16 << 10, 8, 2 << 20


class Addressee(NamedTuple):
    fingerprint: str
    user_id: str | None = None  # The one by which the key was chosen.


@dataclass(frozen=True)
class Encrypt:
    recipients: tuple[Addressee, ...] = ()
    password: str = field(default="", repr=False)
    signer: str | None = None
    armor: bool = False
    hide_recipients: bool = False
    modern_password: bool = False  # Argon2 and OCB, which GnuPG cannot read.
    pgp_ending: bool = False
    one_archive: bool = False
    terms: Terms = NO_TERMS  # Of the signature.
    eyes_only: bool = False
    part_size: int = 0  # Splits a file's armor into texts of at most so many octets.


class _Sealer:
    """Whatever can be refused, and any passphrase, is dealt with once, before the first file."""

    def __init__(self, context: Context, request: Encrypt) -> None:
        password = new_passphrase(request.password)
        self._request, self._passwords = request, [password] if password else []
        self._plan = negotiate(
            [
                Recipient(context.view(each.fingerprint), each.user_id, request.hide_recipients)
                for each in request.recipients
            ],
            has_password=password is not None,
            modern_password=request.modern_password,
        )
        self._signers = unlock_signers(context, request.signer, request.terms)
        self.notes = self._plan.notes + self._signers.notes

    def seal(self, chunks: Chunks, *, armor: bool, may_compress: bool, name: bytes = b"") -> Chunks:
        content = Source(chunks)
        return writer.encrypt(
            content,
            self._plan,
            passwords=self._passwords,
            signers=self._signers,
            name=EYES_ONLY if self._request.eyes_only else name,
            compress=may_compress and compression_pays(content.peek(_SAMPLED)),
            armored=armor,
        )

    def seal_file(self, context: Context, sources: Sequence[Path], target: files.Target) -> Written:
        """Several sources, or a folder, go into one archive."""
        source = sources[0]
        packed = Packed(context, *sources) if sources[1:] or os.path.isdir(source) else None
        content = packed or inputs.read(context, inputs.snapshot_if_keyring(context, source))
        # As with gpgtar, a folder has no name: that tells it from an archive sent as a file.
        name = b"" if packed else file_names.for_message(source.name)
        size, notes = self._request.part_size, (*self.notes, *(packed.notes[:10] if packed else ()))
        armor = self._request.armor and not size
        message = self.seal(content, armor=armor, may_compress=True, name=name)
        if size:
            message = parts = split(message, size, checksum=self._plan.format is not Format.AEAD)
            if len(parts) > 1:
                paths = save_parts(context, target.path, parts, sources)
                note = tr_count(
                    "It is in {count} part, up to {file}. Send them all.",
                    "It is in {count} parts, up to {file}. Send them all.",
                    len(paths),
                    file=files.shown(paths[-1]),
                )
                return Written(paths[0], notes=(*notes, note))
        path = outputs.save(context, target, message, private=False, inputs=sources)
        return Written(path, notes=notes)


def check_recipients(context: Context, recipients: Sequence[Addressee]) -> None:
    """Raises what encrypting to them would."""
    negotiate([Recipient(context.view(each.fingerprint), each.user_id) for each in recipients])


def compression_pays(head: bytes) -> bool:
    step = max(_SAMPLE, len(head) // _SAMPLES)
    sample = b"".join(head[at : at + _SAMPLE] for at in range(0, len(head), step))
    return len(zlib.compress(sample, 1)) < 0.85 * len(sample)


def encrypted_name(source: Path, request: Encrypt) -> Path:
    ending = ".pgp" if request.pgp_ending else ".asc" if request.armor else ".gpg"
    if request.one_archive:
        return source.parent / f"archive.tar{ending}"
    return source.parent / (source.name + (".tar" if os.path.isdir(source) else "") + ending)


def encrypt_files(
    context: Context, request: Encrypt, sources: Sequence[Path], destination: Destination = BESIDE
) -> list[Result[Path, Written]]:
    """One archive has one result, under the first source."""
    sealer = _Sealer(context, request)

    def seal(inner: Context, source: Path) -> Written:
        target = destination.resolve(encrypted_name(source, request))
        return sealer.seal_file(inner, sources if request.one_archive else [source], target)

    return for_each(context, sources[:1] if request.one_archive else sources, seal)


def encrypt_text(context: Context, request: Encrypt, text: str) -> Written:
    """Never compressed: the length of a reply would tell what its quoted part shares with it."""
    sealer = _Sealer(context, request)
    message = sealer.seal([text.encode(errors="replace")], armor=True, may_compress=False)
    return Written(text=b"".join(message).decode(), notes=sealer.notes)


def remember_recipients(context: Context, fingerprints: Sequence[str]) -> None:
    with context.keyring.writing() as store:
        recent = dict.fromkeys((*fingerprints, *store.setting(RECENT_RECIPIENTS)))
        store.set_setting(RECENT_RECIPIENTS, list(recent)[:_RECENT])
