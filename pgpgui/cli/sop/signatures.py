"""Subcommands that sign and verify. Each imports only its own part of the engine."""

import re
from collections.abc import Iterator

from pgpgui.cli.sop import indirect, stdio
from pgpgui.cli.sop.command import (
    KEY_PASSWORDS,
    NO_ARMOR,
    Call,
    Command,
    choice,
    option,
    positional,
    warn,
)
from pgpgui.cli.sop.exits import Exit, Failure
from pgpgui.cli.sop.verification import Verification
from pgpgui.language import later, tr
from pgpgui.openpgp.cert.model import NO_CERTS
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.message.lines import whole_lines
from pgpgui.openpgp.message.sequence import read_signatures
from pgpgui.openpgp.message.verifier import Verifier, detached_evidence
from pgpgui.openpgp.streams import Chunks

# What a signed MIME part may not hold (RFC 3156, section 3): NUL or 8-bit octets, a bare LF or CR,
# and a blank at the end of a line.
_NOT_FOR_MAIL = re.compile(rb"[\0\x80-\xff]|(?<!\r)\n|\r(?!\n)|[ \t](?:\r|\Z)")


def _fit_for_mail(chunks: Chunks) -> Iterator[bytes]:
    for lines in whole_lines(chunks):
        if _NOT_FOR_MAIL.search(lines):
            raise Failure(
                Exit.EXPECTED_TEXT,
                tr("--micalg-out needs 7-bit text with CR LF line endings and no trailing blanks."),
            )
        yield lines


def _sign(call: Call) -> None:
    from pgpgui.cli.sop.signers import signers
    from pgpgui.openpgp.message import writer

    micalg = indirect.Output(call.options.micalg_out)
    text = call.options.form == "text"
    keys = signers(call, call.options.keys)
    with stdio.text_or_data(text=text) as data:
        checked = _fit_for_mail(data) if call.options.micalg_out else data
        signatures = writer.sign_detached(checked, keys, text=text)
    names = {f"pgp-{hashes.name(signature.hash_id).lower()}" for signature in signatures}
    # No one name fits signatures that differ in their hash.
    micalg.write(names.pop().encode() if len(names) == 1 else b"")
    stdio.emit([writer.signature_file(signatures, armored=call.armor)])


def _verification(call: Call) -> Verification:
    return Verification(call, call.options.certs, call.options.not_before, call.options.not_after)


def _verify(call: Call) -> None:
    verification = _verification(call)
    signatures = read_signatures(indirect.chunks(call.options.signatures), indirect.tell)
    verifier = verification.verifier
    evidence = detached_evidence(signatures, stdio.data(), call.policy, verifier.budgets.hashing)
    stdio.emit([verification.lines(verifier.judge_all(evidence), required=True)])


def _inline_sign(call: Call) -> None:
    from pgpgui.cli.sop.signers import emit_signed, signers
    from pgpgui.openpgp.message import writer

    form = call.options.form
    if form == "clearsigned" and not call.armor:
        raise Failure(Exit.INCOMPATIBLE_OPTIONS, tr("Clearsigned text cannot be without armor."))
    keys = signers(call, call.options.keys)
    with stdio.text_or_data(text=form != "binary") as data:
        if form == "clearsigned":
            emit_signed(writer.clearsign(data, keys), keys)
        else:
            message = writer.sign_inline(data, keys, text=form == "text", armored=call.armor)
            emit_signed(message, keys)


def _inline_verify(call: Call) -> None:
    from pgpgui.openpgp.message import reader

    output, verification = indirect.Output(call.options.verifications_out), _verification(call)
    with stdio.all_or_nothing() as write:
        report = reader.read_message(stdio.data(), write, verification.verifier)
        warn(report.mended)
        output.write(verification.lines(report.verdicts, required=True))


def _inline_detach(call: Call) -> None:
    from pgpgui.openpgp.message import reader, writer

    if not call.options.signatures_out:
        raise Failure(Exit.MISSING_ARG, tr("inline-detach needs --signatures-out."))
    output = indirect.Output(call.options.signatures_out)
    with stdio.all_or_nothing() as write:
        report = reader.read_message(stdio.data(), write, Verifier(NO_CERTS, call.policy, call.now))
        warn(report.mended)
        signatures = [each.signature for each in report.evidence]
        if not signatures:
            raise BadData(tr("The message is not signed."))
        output.write(writer.signature_file(signatures, armored=call.armor))


_DATES = option("--not-before", "DATE", "-"), option("--not-after", "DATE", "now")
COMMANDS = (
    Command(
        "sign",
        later("make detached signatures"),
        _sign,
        (
            NO_ARMOR,
            KEY_PASSWORDS,
            option("--micalg-out", "MICALG"),
            choice("--as", "binary", "text", dest="form"),
            positional("keys", "+"),
        ),
    ),
    Command(
        "verify",
        later("check detached signatures"),
        _verify,
        (*_DATES, positional("signatures"), positional("certs", "+")),
    ),
    Command(
        "inline-sign",
        later("make a signed message"),
        _inline_sign,
        (
            NO_ARMOR,
            KEY_PASSWORDS,
            choice("--as", "binary", "text", "clearsigned", dest="form"),
            positional("keys", "+"),
        ),
    ),
    Command(
        "inline-verify",
        later("check a signed message and give its content"),
        _inline_verify,
        (*_DATES, option("--verifications-out", "VERIFICATIONS"), positional("certs", "+")),
    ),
    Command(
        "inline-detach",
        later("split a signed message into content and signatures"),
        _inline_detach,
        (NO_ARMOR, option("--signatures-out", "SIGNATURES")),
    ),
)
