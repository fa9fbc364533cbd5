"""Subcommands that encrypt and decrypt. Each imports only its own half of the engine."""

import argparse

from pgpgui.cli.sop import indirect, stdio
from pgpgui.cli.sop.command import (
    KEY_PASSWORDS,
    NO_ARMOR,
    Call,
    Command,
    choice,
    option,
    positional,
    repeated,
    warn,
)
from pgpgui.cli.sop.exits import Exit, Failure
from pgpgui.cli.sop.meta import resolve_profile
from pgpgui.formats.carriers import unwrapped
from pgpgui.language import later, tr
from pgpgui.openpgp.cert.model import lookup_in
from pgpgui.openpgp.errors import CannotDecrypt, CannotEncrypt, Unsupported
from pgpgui.openpgp.message.negotiation import Plan, Recipient, negotiate
from pgpgui.openpgp.packets.subpackets import KeyFlags

_PURPOSES = {
    "any": KeyFlags.ENCRYPT,
    "storage": KeyFlags.ENCRYPT_STORAGE,
    "communications": KeyFlags.ENCRYPT_COMMUNICATIONS,
}


def _plan(call: Call) -> Plan:
    options = call.options
    profile = resolve_profile("encrypt", options.profile)
    views = call.views(indirect.certs(options.certs))
    try:
        return negotiate(
            [Recipient(view) for view in views],
            has_password=bool(options.with_password),
            modern_password=profile == "rfc9580",
            allow_aead=profile != "rfc4880",
            flags=_PURPOSES[options.purpose],
        )
    except CannotEncrypt as error:
        # An algorithm that we lack has its own exit code, if the error blames that.
        # Its name is the same in every language.
        materials = (key.material for view in views for key in view.cert.keys)
        if any(not each.supported and each.name in str(error) for each in materials):
            raise Unsupported(str(error)) from None
        raise


def _encrypt(call: Call) -> None:
    from pgpgui.cli.sop.signers import emit_signed, signers
    from pgpgui.openpgp.message import writer

    options = call.options
    if not options.certs and not options.with_password:
        raise Failure(Exit.MISSING_ARG, tr("encrypt needs a certificate or --with-password."))
    session_out = indirect.Output(options.session_key_out)
    plan = _plan(call)
    session, text = writer.new_session_key(plan), options.form == "text"
    passwords = [indirect.new_password(name) for name in options.with_password]
    keys = signers(call, options.sign_with) if options.sign_with else writer.NO_SIGNERS
    with stdio.text_or_data(text=text) as data:
        message = writer.encrypt(
            data,
            plan,
            passwords=passwords,
            signers=keys,
            text=text,
            armored=call.armor,
            session=session,
        )
        warn(plan.notes)
        session_out.write(indirect.session_key_line(session), private=True)
        emit_signed(message, keys)


def _decrypt(call: Call) -> None:
    from pgpgui.cli.sop.verification import Verification
    from pgpgui.openpgp.message import reader
    from pgpgui.openpgp.message.opening import Secrets

    options = call.options
    if not (options.keys or options.with_password or options.with_session_key):
        raise Failure(Exit.MISSING_ARG, tr("decrypt needs a key, a password or a session key."))
    if options.verify_out:
        warn([tr("--verify-out is now called --verifications-out.")])
    report_name = options.verifications_out or options.verify_out
    if bool(report_name) != bool(options.verify_with):
        raise Failure(
            Exit.INCOMPLETE_VERIFICATION, tr("--verify-with and --verifications-out go together.")
        )
    session_out, report_out = indirect.Output(options.session_key_out), indirect.Output(report_name)
    verification = Verification(
        call, options.verify_with, options.verify_not_before, options.verify_not_after
    )
    secrets = Secrets(
        lookup=lookup_in(indirect.keys(options.keys)),
        unlock=indirect.unlock(options.with_key_password),
        passwords=indirect.passwords_to_try(options.with_password),
        session_keys=[indirect.session_key(name) for name in options.with_session_key],
        required=True,
    )
    with stdio.held_back() as write:
        try:
            report = reader.read_message(
                unwrapped(stdio.data()), write, verification.verifier, secrets
            )
        except Unsupported as error:
            raise Failure(Exit.CANNOT_DECRYPT, str(error)) from None
        except CannotDecrypt as error:
            if error.locked:
                raise error.locked from None
            raise
        warn(report.notes)
        outermost = report.encryption[0]
        session_out.write(indirect.session_key_line(outermost.session_key), private=True)
        if report_name:
            report_out.write(verification.lines(report.verdicts, required=False))


COMMANDS = (
    Command(
        "encrypt",
        later("encrypt to certificates, passwords or both"),
        _encrypt,
        (
            NO_ARMOR,
            KEY_PASSWORDS,
            choice("--as", "binary", "text", dest="form"),
            choice("--for", *_PURPOSES, dest="purpose"),
            repeated("--with-password", "PASSWORD"),
            repeated("--sign-with", "KEYS"),
            option("--profile", "PROFILE", "default"),
            option("--session-key-out", "SESSIONKEY"),
            positional("certs", "*"),
        ),
    ),
    Command(
        "decrypt",
        later("decrypt, and check signatures"),
        _decrypt,
        (
            KEY_PASSWORDS,
            option("--session-key-out", "SESSIONKEY"),
            repeated("--with-session-key", "SESSIONKEY"),
            repeated("--with-password", "PASSWORD"),
            option("--verifications-out", "VERIFICATIONS"),
            ("--verify-out", {"help": argparse.SUPPRESS}),
            repeated("--verify-with", "CERTS"),
            option("--verify-not-before", "DATE", "-"),
            option("--verify-not-after", "DATE", "now"),
            positional("keys", "*"),
        ),
    ),
)
