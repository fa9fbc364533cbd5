"""Taking a file apart into its packets, and finding the signatures in it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import scan_packets
from pgpgui.openpgp.cert.secrets import spellings
from pgpgui.openpgp.dissect.entries import Entry, Envelope
from pgpgui.openpgp.dissect.fields import Role
from pgpgui.openpgp.dissect.walk import dissect
from pgpgui.openpgp.errors import CannotDecrypt, PgpError
from pgpgui.openpgp.message.opening import Secrets
from pgpgui.openpgp.message.reader import (
    Kind,
    Report,
    kind_of,
    read_block,
    read_signatures,
    verify_detached,
)
from pgpgui.openpgp.message.verifier import Evidence
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.policy import LEGACY
from pgpgui.openpgp.streams import Chunks
from pgpgui.operations import inputs
from pgpgui.operations.context import Context, Need, Question
from pgpgui.operations.messages.pairing import recognise
from pgpgui.operations.unlocking import Unlocker
from pgpgui.system import files
from pgpgui.system.files import Input

_BLOCKS = 100
_ENTRIES, _OCTETS = 100_000, 128 << 20  # The most that is kept for the window.
_EXAMINED = 2000  # Beyond these, damage inside a packet is found when the packet is looked at.


@dataclass(frozen=True)
class Dissection:
    entries: Sequence[Entry]
    is_complete: bool
    damaged: Entry | None  # The first that is.

    @property
    def envelopes(self) -> list[Envelope]:
        return [entry.envelope for entry in self.entries if entry.envelope]


@dataclass(frozen=True)
class Examination:
    dissection: Dissection
    evidence: tuple[Evidence, ...] = ()
    problem: str = ""  # Why the signatures could not be read, or not all of them.
    signed: Path | None = None  # What detached signatures were checked against.
    lacks_signed_file: bool = False
    key: str | None = None  # The fingerprint of the first key, in a file of keys.


def entries_in(context: Context, chunks: Chunks, secrets: Secrets | None = None) -> Iterator[Entry]:
    """By default, encrypted data is opened if the keyring can do so."""
    secrets = secrets or Secrets(context.keyring.lookup, Unlocker(context, Need.DECRYPT))
    return dissect(chunks, secrets, context.policy, context.now(), context.check)


def _collect(entries: Iterator[Entry]) -> Dissection:
    kept: list[Entry] = []
    size, damaged = 0, None
    for entry in entries:
        if len(kept) == _ENTRIES or size > _OCTETS:
            return Dissection(kept, False, damaged)
        kept.append(entry)
        size += len(entry.data)
        if not damaged and (len(kept) < _EXAMINED or entry.role is Role.DAMAGE) and entry.damage:
            damaged = entry
    return Dissection(kept, True, damaged)


def dissect_key(context: Context, fingerprint: str) -> Dissection:
    return _collect(entries_in(context, [bytes(context.keyring.get(fingerprint))]))


def dissect_report(context: Context, report: Report) -> Dissection:
    """Of the message behind a verdict; or just of its signatures, where that is gone."""
    secrets = Secrets(session_keys=[layer.session_key for layer in report.encryption])
    sources = [each if isinstance(each, bytes) else Path(each) for each in report.sources]
    if any(layer.protection is None for layer in report.encryption):
        context = replace(context, policy=LEGACY)  # The user has agreed to that, or it was shut.
    with suppress(files.FileProblem):
        if sources:
            return _collect(entries_in(context, inputs.read_openpgp(context, sources), secrets))
    return _collect(entries_in(context, [bytes(each.signature) for each in report.evidence]))


def examine(
    context: Context, source: Input, signed: Path | None = None, *, may_ask: bool = False
) -> Examination:
    """Unless it `may_ask`, it opens only what needs no passphrase or password from the user."""
    sources: Sequence[Input] = [source]
    with suppress(PgpError):  # The tree shows what is wrong.
        for item in recognise(context, [source])[:1]:
            # Perhaps beside the file that was chosen; but that of a list says nothing of the file.
            if item.kind is Kind.SIGNATURES and not item.only:
                sources, signed = item.sources, signed or item.signed
    unasked = replace(context, ask=lambda _: None, waiting=lambda _: False)
    unlock = Unlocker(context if may_ask else unasked, Need.DECRYPT)
    secrets = Secrets(context.keyring.lookup, unlock)
    while True:
        found = _collect(entries_in(context, inputs.read_openpgp(context, sources), secrets))
        failures = (each.failure for each in found.envelopes)
        takes_password = any(isinstance(e, CannotDecrypt) and e.takes_password for e in failures)
        question = Question(is_retry=bool(secrets.passwords))
        if not (answer := may_ask and takes_password and context.ask(question)):
            break
        secrets = replace(secrets, passwords=spellings(answer.passphrase))
    tags = {entry.header.tag for entry in found.entries if entry.header}
    if Tag.SIGNATURE not in tags:
        return Examination(found)
    return _signatures(context, Examination(found, signed=signed), sources, secrets)


def _signatures(
    context: Context, found: Examination, sources: Sequence[Input], secrets: Secrets
) -> Examination:
    verifier = context.verifier()
    try:
        for block in islice(blocks(inputs.read_openpgp(context, sources)), _BLOCKS):
            kind, evidence = kind_of(block), found.evidence
            if kind is Kind.KEYS:
                first = next(scan_packets(block.data), None)
                if isinstance(first, Cert):
                    found = replace(found, key=found.key or first.fingerprint)
            elif kind is Kind.SIGNATURES and found.signed:
                data = inputs.read(context, found.signed)
                evidence += verify_detached(read_signatures(block.data), data, verifier).evidence
            elif kind is Kind.SIGNATURES:
                found = replace(found, lacks_signed_file=True)
            elif kind is not Kind.UNKNOWN:
                evidence += read_block(block, lambda _: context.check(), verifier, secrets).evidence
            found = replace(found, evidence=evidence)
    except PgpError as error:
        return replace(found, problem=str(error))
    return found
