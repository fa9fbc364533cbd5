"""Decrypting and verifying."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path

from pgpgui.formats import mailboxes
from pgpgui.formats.file_names import without_ending
from pgpgui.language import tr
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.cert.secrets import spellings
from pgpgui.openpgp.errors import BadData, CannotDecrypt, LimitExceeded, NoSecretKey
from pgpgui.openpgp.message.opening import Secrets
from pgpgui.openpgp.message.reader import (
    Report,
    read_block,
    read_message,
    read_signatures,
)
from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.message.witnesses import verify_with_witnesses
from pgpgui.openpgp.streams import Chunks, Write
from pgpgui.operations import inputs, outputs
from pgpgui.operations.context import Context, Declined, Need, Question
from pgpgui.operations.unlocking import Unlocker
from pgpgui.system import files
from pgpgui.system.files import Input, Target

TEXT_LIMIT = 4 << 20
"""The most that is kept in memory to be shown."""


@dataclass(frozen=True)
class Opened:
    report: Report
    path: Path | None = None  # Where the content was saved.
    content: bytes | None = field(default=None, repr=False)  # If it is small, or a mail.


def opened_name(source: Path) -> Path:
    """From the input's name: the one inside a message is the sender's, and is never a path."""
    return without_ending(source) or source.with_name(source.name + ".out")


class Keyhole:
    """The passphrases and the last password given, so that a batch asks for each only once."""

    def __init__(self, context: Context) -> None:
        self.unlock = Unlocker(context, Need.DECRYPT)
        self.passwords: list[bytes] = []


class _NotForSaving(Exception):
    pass


def _room_for(start: bytearray) -> int:
    """A mail's attachments may be much larger than any text."""
    return mailboxes.SIZE_LIMIT if mailboxes.is_mime(start) else TEXT_LIMIT


class _Holder:
    """Keeps small content in memory, and stages the rest beside its target."""

    def __init__(
        self, context: Context, target: Target | None, stack: ExitStack, limit: int | None
    ) -> None:
        self._limit = limit
        self._context, self._target, self._stack = context, target, stack
        self._write: Write | None = None
        self.held: bytearray | None = bytearray()

    @property
    def content(self) -> bytes | None:
        return None if self.held is None else bytes(self.held)

    def write(self, data: bytes) -> None:
        self._context.check()
        if self.held is not None:
            self.held += data
            if self._limit is None:
                if len(self.held) > TEXT_LIMIT and len(self.held) > _room_for(self.held):
                    self.spill()
            elif len(self.held) > self._limit:
                raise LimitExceeded(tr("The content is too large to open here."))
        elif self._write:
            self._write(data)

    def spill(self) -> None:
        if self._target and self.held is not None:
            staged = outputs.staged(self._context, self._target, private=True)
            self._write = self._stack.enter_context(staged)
            self._write(bytes(self.held))
        self.held = None


def open_message(
    context: Context,
    sources: Sequence[Input],
    target: Target | None = None,
    *,
    insist: bool = False,
    index: int | None = None,
    keyhole: Keyhole | None = None,
    verifier: Verifier | None = None,
    limit: int | None = None,
) -> Opened:
    """Decrypts and verifies one message, whose armor may be split over several `sources`.

    `index` picks one block of several. Nothing is saved without a target. Unless the user
    `insist`s, nothing is saved either of a message for their eyes only, or of one whose only
    protection is a signature that is bad.

    The messages of one input share a `verifier`, and so its budgets. With a `limit`, content is
    held in memory up to that size and refused past it.
    """
    if target:
        files.check_target(target, sources)
    keyhole, has_asked = keyhole or Keyhole(context), False
    verifier = verifier or context.verifier()
    while True:
        try:
            secrets = Secrets(context.keyring.lookup, keyhole.unlock, keyhole.passwords)
            read = partial(_read, context, sources, index, verifier, secrets)
            opened = _attempt(context, read, target, insist, limit)
            return replace(opened, report=replace(opened.report, sources=tuple(sources)))
        except CannotDecrypt as error:
            if isinstance(error, NoSecretKey) and not error.locked:
                from pgpgui.operations.card_stubs import notice_recipients

                if notice_recipients(context, error.recipients):
                    continue
            if not error.takes_password:
                raise
            answer = context.ask(Question(is_retry=has_asked))
            context.check()
            if answer is None:
                raise Declined(tr("The message needs its password.")) from None
            keyhole.passwords, has_asked = spellings(answer.passphrase), True
            verifier = context.verifier()  # The user may try any number of passwords.


def _read(
    context: Context,
    sources: Sequence[Input],
    index: int | None,
    verifier: Verifier,
    secrets: Secrets,
    write: Write,
) -> Report:
    chunks = inputs.read_openpgp(context, sources)
    if index is None:
        return read_message(chunks, write, verifier, secrets)
    found = islice(blocks(chunks), index, None)  # It must live until the block has been read.
    if block := next(found, None):
        return read_block(block, write, verifier, secrets)
    raise BadData(tr("The input has changed; open it again."))


def _attempt(
    context: Context,
    read: Callable[[Write], Report],
    target: Target | None,
    insist: bool,
    limit: int | None,
) -> Opened:
    try:
        with ExitStack() as stack:
            holder = _Holder(context, target, stack, limit)
            report = read(holder.write)
            if target is None or (_should_not_be_saved(report) and not insist):
                raise _NotForSaving  # Which discards whatever was staged.
            content = holder.content
            holder.spill()
            return Opened(report, target.path, content)
    except _NotForSaving:
        if holder.held is None and target is None and report.encryption:
            raise LimitExceeded(
                tr(
                    "The content is over {size} MiB, too much to show; decrypt it to a file "
                    "instead.",
                    size=TEXT_LIMIT >> 20,
                )
            ) from None
        return Opened(report, content=holder.content)


def _should_not_be_saved(report: Report) -> bool:
    outcomes = {verdict.outcome for verdict in report.verdicts}
    is_bad = Outcome.BAD in outcomes and Outcome.GOOD not in outcomes
    is_protected = any(layer.protection for layer in report.encryption)
    return report.literal.for_eyes_only or (is_bad and not is_protected)


def verify_file(
    context: Context,
    signature: Input,
    data: Input,
    verifier: Verifier | None = None,
    undo: Callable[[Chunks], Chunks] = iter,
) -> Opened:
    """`undo` takes off a compression that was added after signing."""
    mended: list[str] = []
    signatures = read_signatures(inputs.read_openpgp(context, [signature]), mended.append)
    content = undo(inputs.read(context, data))
    report = verify_with_witnesses(signatures, content, verifier or context.verifier())
    return Opened(replace(report, mended=tuple(mended), sources=(signature,)))
