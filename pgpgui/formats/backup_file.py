"""The backup format: an OpenPGP message under a password, holding a line of JSON and then keys."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from pgpgui.language import tr
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.errors import BadData, DecryptionFailed, NoSecretKey, PgpError, Unsupported
from pgpgui.openpgp.message.negotiation import negotiate
from pgpgui.openpgp.message.opening import Secrets
from pgpgui.openpgp.message.reader import read_message
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.message.writer import encrypt
from pgpgui.openpgp.streams import Chunks, Source

VERSION = 1
_FORMAT = "pgpgui backup"
HEAD = 1 << 14  # Enough for `has_comment`.


class NotABackup(BadData):
    def __init__(self) -> None:
        super().__init__(tr("This is not a backup made by pgpgui."))


@dataclass(frozen=True)
class Contents:
    created: int
    keys: bytes = field(repr=False)  # Packets as the keyring has them, secret keys first.
    marks: Mapping[str, Mapping[str, Any]] = field(repr=False)  # By fingerprint, then by name.
    settings: Mapping[str, Any]


def seal(contents: Contents, password: bytes) -> Iterator[bytes]:
    index = {
        "format": _FORMAT,
        "version": VERSION,
        "created": contents.created,
        "marks": contents.marks,
        "settings": contents.settings,
    }
    plain = Source([json.dumps(index).encode(), b"\n", contents.keys])
    plan = negotiate([], has_password=True, modern_password=True)
    message = Source(encrypt(plain, plan, passwords=[password], armored=True))
    yield message.read(message.peek(100).index(b"\n") + 1)
    yield f"Comment: {_FORMAT}\n".encode()
    yield from message


def has_comment(head: bytes) -> bool:
    """Anyone can write it, so it only decides which question is asked."""
    with suppress(PgpError):
        first = next(blocks([head]), None)
        return first is not None and first.header("Comment") == _FORMAT
    return False


def unseal(chunks: Chunks, passwords: Sequence[bytes], verifier: Verifier) -> Contents:
    """Raises a `CannotDecrypt` that `takes_password` where none of these fits."""
    plain, size, source = bytearray(), 0, Source(chunks)
    head = source.peek(HEAD)

    def counted() -> Iterator[bytes]:
        nonlocal size
        for chunk in source:
            size += len(chunk)
            yield chunk

    def keep(data: bytes) -> None:
        plain.extend(data)
        if len(plain) > size:  # A backup is never compressed, so this could only be a bomb.
            raise NotABackup

    try:
        # No secret key is tried: anyone can encrypt to the user's public key.
        secrets = Secrets(passwords=passwords, required=True)
        read_message(counted(), keep, verifier, secrets)
    except NoSecretKey as error:
        raise (
            DecryptionFailed(takes_password=True) if error.takes_password else NotABackup()
        ) from None
    except BadData:
        if passwords or has_comment(head):
            raise
        raise NotABackup from None
    line, _, keys = bytes(plain).partition(b"\n")
    return _contents(line, keys)


def _contents(line: bytes, keys: bytes) -> Contents:
    try:
        index = json.loads(line)
    except (ValueError, RecursionError):
        raise NotABackup from None
    match index:
        case {"format": str(name), "version": int(version)} if name == _FORMAT:
            if version > VERSION:
                raise Unsupported(
                    tr("This backup was made by a newer pgpgui; update to restore it.")
                )
        case _:
            raise NotABackup
    match index:
        case {"created": int(created), "marks": dict(marks), "settings": dict(settings)} if (
            0 <= created < 1 << 32 and all(isinstance(each, dict) for each in marks.values())
        ):
            return Contents(created, keys, marks, settings)
    raise NotABackup
