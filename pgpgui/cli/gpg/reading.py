"""Decrypting and verifying."""

import os
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path

from pgpgui.cli.console import UsageError
from pgpgui.cli.gpg import verdicts
from pgpgui.cli.gpg.call import STANDARD, Call
from pgpgui.formats.file_names import without_ending
from pgpgui.language import later, tr
from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.blocks import Block, blocks
from pgpgui.openpgp.errors import BadData, CannotDecrypt, NoSecretKey, PgpError
from pgpgui.openpgp.message.opening import Secrets
from pgpgui.openpgp.message.reader import Kind, Report, kind_of, read_block
from pgpgui.openpgp.message.sequence import next_header, read_signatures
from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.openpgp.message.verifier import detached_evidence
from pgpgui.openpgp.packets import framing
from pgpgui.openpgp.packets.key import key_id_of
from pgpgui.openpgp.packets.session import KeySession
from pgpgui.openpgp.streams import CHUNK, Source, Write
from pgpgui.openpgp.text import hexadecimal
from pgpgui.operations.context import Need
from pgpgui.system.files import shown

_NO_MESSAGE = later("No OpenPGP message was found.")


class _BadlySigned(Exception):
    """Discards the output."""


def _key_id(recipient: bytes) -> str:
    return hexadecimal(key_id_of(recipient) or bytes(8))


def _recipients(block: Block) -> tuple[list[KeySession], bool]:
    """As its first packets name them, and whether a password may open it. Nothing is consumed."""
    head, keys, has_password = Source([block.data.peek(CHUNK)]), [], False
    with suppress(BadData):  # Whoever reads the message will say what is wrong with it.
        while (header := next_header(head)) and header.tag in framing.SESSION_TAGS:
            body = framing.read_packet(head, header).body
            if header.tag == framing.Tag.PASSWORD_SESSION_KEY:
                has_password = True
            else:
                with suppress(PgpError):
                    keys.append(KeySession.parse(body))
    return keys, has_password or not keys


def _read_one(
    call: Call, name: str, read: Callable[[Block, Write], Report], write: Write
) -> Report:
    report = None
    for block in blocks(call.read(name)):
        if block.label.endswith("KEY BLOCK"):
            continue
        if report:
            raise BadData(tr("There is more than one message here; open them one at a time."))
        if kind_of(block) is Kind.SIGNATURES:
            raise UsageError(tr("This is a detached signature; use --verify SIGNATURE FILE."))
        report = read(block, write)
        if block.cleartext is not None:
            write(b"\n")  # The one before the signature, which gpg counts as part of the text.
    if report is None:
        raise BadData(tr(_NO_MESSAGE))
    return report


def _finish(call: Call, name: str, read: Callable[[Block, Write], Report], *, keep: bool) -> Report:
    """Content whose only protection is a bad signature is not written."""
    output = call.output(is_plaintext=True) if keep else nullcontext(lambda _: None)
    with suppress(_BadlySigned), output as write:
        report = _read_one(call, name, read, write)
        is_bad = any(each.outcome is Outcome.BAD for each in report.verdicts)
        if is_bad and not any(layer.protection for layer in report.encryption):
            raise _BadlySigned
    for note in report.notes:
        call.say(note)
    return report


def _list_recipients(call: Call) -> None:
    """pass reads these lines, under gpg's own name, to tell what it has to encrypt anew."""
    found = blocks(call.read(call.source))  # It must live until the block has been read.
    block = next(found, None)
    if block is None or kind_of(block) is not Kind.ENCRYPTED:
        raise BadData(tr("No encrypted message was found."))
    for each in _recipients(block)[0]:
        call.status("ENC_TO", _key_id(each.recipient), each.algorithm, 0)
        # In English: pass reads this line.
        print(f"gpg: public key is {_key_id(each.recipient)}", file=sys.stderr)


def decrypt(call: Call) -> int:
    from pgpgui.cli.gpg.secrets import Keeper

    if "list-only" in call.options:
        _list_recipients(call)
        return 0
    name, context = call.source, call.context
    keeper, has_begun = Keeper(call, Need.DECRYPT), False

    def read(block: Block, write: Write) -> Report:
        nonlocal has_begun
        passwords = []
        if has_begun := kind_of(block) is Kind.ENCRYPTED:
            keys, has_password = _recipients(block)
            for each in keys:
                call.status("ENC_TO", _key_id(each.recipient), each.algorithm, 0)
            call.status("BEGIN_DECRYPTION")
            if has_password:  # Asked for now, since standard input cannot be read a second time.
                named = {key_id_of(each.recipient) for each in keys if each.recipient}
                certs = (cert for each in named for cert in context.keyring.lookup(each))
                passwords = keeper.passwords(may_ask=not any(each.has_secret for each in certs))
        secrets = Secrets(context.keyring.lookup, keeper.unlock, passwords)
        return read_block(block, write, context.verifier(), secrets)

    try:
        report = _finish(call, name, read, keep=True)
    except PgpError as error:
        if not has_begun:
            raise
        for recipient in error.recipients if isinstance(error, NoSecretKey) else ():
            call.status("NO_SECKEY", _key_id(recipient))
        call.status("DECRYPTION_FAILED")
        call.status("END_DECRYPTION")
        raise (isinstance(error, CannotDecrypt) and keeper.refusal) or error from None
    code = verdicts.report(call, report.verdicts)
    if report.encryption:
        call.status("DECRYPTION_OKAY")
        if all(layer.protection for layer in report.encryption):
            call.status("GOODMDC")
        call.status("END_DECRYPTION")
    return code


def verify(call: Call) -> int:
    name, *data = call.options.arguments or [STANDARD]
    if data[1:] or data == [name] == [STANDARD]:
        raise UsageError(tr("Name a signature, and at most one other file that it is for."))
    beside = None if name == STANDARD or data else without_ending(Path(name))
    beside = beside if beside and os.path.isfile(beside) and os.path.isfile(name) else None
    # As in gpg, a script has to name the data: else a signed message could stand in for it.
    if beside and "batch" not in call.options and _is_detached(call, name):
        call.say(tr("Taking {file} for the signed data.", file=shown(beside)))
        data = [os.path.abspath(beside)]
    if data:
        if "output" in call.options:
            raise UsageError(tr("A detached signature has no content for --output."))
        verifier = call.context.verifier()
        signatures = read_signatures(call.read(name), call.say)
        evidence = detached_evidence(
            signatures, call.read(data[0]), verifier.policy, verifier.budgets.hashing
        )
        return verdicts.report(call, verifier.judge_all(evidence))

    def read(block: Block, write: Write) -> Report:
        report = read_block(block, write, call.context.verifier(), None)
        if not report.verdicts:
            raise BadData(tr("This is not signed."))
        # The caller will go on to read the file as it stands, which is not what was verified.
        if block.mends - {Mend.AROUND} and "output" not in call.options:
            advice = tr("To verify what it holds, give --output.")
            raise BadData(" ".join((*block.mended, advice)))
        return report

    report = _finish(call, name, read, keep="output" in call.options)
    code = verdicts.report(call, report.verdicts)
    if beside:
        call.say(
            tr(
                "WARNING: This is no detached signature; {file} was NOT verified.",
                file=shown(beside),
            )
        )
    return code


def _is_detached(call: Call, name: str) -> bool:
    return next(map(kind_of, blocks(call.read(name))), None) is Kind.SIGNATURES
