"""Finding the OpenPGP mail in a saved file or mailbox, and opening it."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from pgpgui.formats.carriers import autocrypt_key
from pgpgui.formats.mailboxes import mails_in
from pgpgui.formats.mime import Entity
from pgpgui.language import tr
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.mending.budget import for_all_parts, sharing
from pgpgui.operations import inputs
from pgpgui.operations.context import Context
from pgpgui.operations.messages.decrypting import Keyhole
from pgpgui.operations.messages.mail_parts import Piece, Walk, holds_openpgp, is_altered
from pgpgui.system.files import Input

_SIGNS = re.compile(rb"BEGIN PGP|application/pgp|LS0tLS1CRUdJTi")  # The last is base64.


@dataclass(frozen=True)
class Mail:
    headers: dict[str, str]  # Nothing protects these, nor `sender`.
    sender: str
    pieces: list[Piece]
    senders_key: bytes  # From its Autocrypt header, if it has one.


@dataclass(frozen=True)
class Contents:
    titles: list[str]  # Of all the mails in a file.
    first: int  # The first that holds OpenPGP data.


def _mails(context: Context, source: Input) -> Iterator[list[bytes]]:
    if isinstance(source, Path) and not os.path.isfile(source):
        return iter(())  # A pipe could not be read twice.
    # Some programs start even a single mail as a mailbox would, and quote nothing in it.
    is_single = isinstance(source, Path) and source.suffix.lower() == ".eml"
    return mails_in(inputs.read(context, source), is_single=is_single)


def _is_pgp(context: Context, number: int, mail: bytes) -> bool:
    """A close look at each mail of a large mailbox would take minutes."""
    is_likely = number == 0 or _SIGNS.search(mail) is not None
    return is_likely and holds_openpgp(context, Entity.parse(mail))


def is_pgp_mail(context: Context, source: Input) -> bool:
    try:
        mails = enumerate(_mails(context, source))
        with sharing(for_all_parts()):
            return any(_is_pgp(context, number, readings[0]) for number, readings in mails)
    except LimitExceeded:
        return False
    except BadData:
        return True  # Opening it says what to do.


def contents_of(context: Context, source: Input) -> Contents:
    titles, first, mending = [], None, for_all_parts()
    for number, (mail, *_) in enumerate(_mails(context, source)):
        entity = Entity.parse(mail)
        titles.append(f"{entity.field('Subject')[:80]} ({entity.sender[:80]})")
        with sharing(mending):
            if first is None and _is_pgp(context, number, mail):
                first = number
    return Contents(titles, first or 0)


def open_mail(context: Context, source: Input, number: int = 0) -> Mail:
    """Where a mailbox leaves a doubt about the text, the signature tells which it was."""
    readings = next(islice(_mails(context, source), number, None), None)
    if not readings:
        raise BadData(tr("The file holds no such mail; open it again."))
    keyhole, opened, mending = Keyhole(context), [], for_all_parts()
    for raw in readings:
        entity, walk = Entity.parse(raw), Walk(context, len(raw), keyhole, context.verifier())
        with sharing(mending):
            walk.visit(entity, Piece(None))
        headers = {name: entity.field(name) for name in ("From", "To", "Cc", "Date", "Subject")}
        present = {name: value for name, value in headers.items() if value}
        opened.append(Mail(present, entity.sender, walk.pieces, autocrypt_key(raw)))
        if not any(each.report and is_altered(each.report) for each in walk.pieces):
            return opened[-1]
    return opened[0]
