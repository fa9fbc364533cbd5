"""Subcommands that make and change keys."""

from collections.abc import Iterable

from pgpgui.cli.sop import indirect, stdio
from pgpgui.cli.sop.command import NO_ARMOR, Call, Command, flag, option, positional, repeated
from pgpgui.cli.sop.exits import Exit, Failure
from pgpgui.cli.sop.meta import resolve_profile
from pgpgui.openpgp.cert.generate import DEFAULT_LIFETIME, PROFILES, generate
from pgpgui.openpgp.cert.model import Cert, export
from pgpgui.openpgp.cert.secrets import change_passphrase


def emit_certs(call: Call, certs: Iterable[Cert]) -> None:
    stdio.emit([export(certs, secret=False, armor=call.armor)])


def emit_keys(call: Call, keys: Iterable[Cert]) -> None:
    """The key goes back to its owner, so its local signatures stay."""
    stdio.emit([export(keys, secret=True, armor=call.armor, local=True)])


def require_text(arguments: Iterable[str]) -> None:
    try:
        "".join(arguments).encode()
    except UnicodeEncodeError:
        raise Failure(Exit.EXPECTED_TEXT, "A user ID is not UTF-8 text.") from None


def _generate_key(call: Call) -> None:
    options = call.options
    profile = PROFILES[resolve_profile("generate-key", options.profile)]
    require_text(options.userid)
    password = options.with_key_password
    key = generate(
        options.userid,
        time=call.now,
        expires=call.now + DEFAULT_LIFETIME,
        passphrase=None if password is None else indirect.new_password(password),
        profile=profile,
        signing_only=options.signing_only,
    )
    emit_keys(call, [key])


def _change_key_password(call: Call) -> None:
    name = call.options.new_key_password
    new = None if name is None else indirect.new_password(name)
    unlock = indirect.unlock(call.options.old_key_password)
    emit_keys(call, [change_passphrase(key, unlock, new) for key in indirect.keys_in(stdio.data())])


def _extract_cert(call: Call) -> None:
    emit_certs(call, indirect.keys_in(stdio.data()))


COMMANDS = (
    Command(
        "generate-key",
        "make a secret key",
        _generate_key,
        (
            NO_ARMOR,
            option("--with-key-password", "PASSWORD"),
            option("--profile", "PROFILE", "default"),
            flag("--signing-only"),
            positional("userid", "*"),
        ),
    ),
    Command(
        "change-key-password",
        "set, change or remove the password of keys",
        _change_key_password,
        (
            NO_ARMOR,
            option("--new-key-password", "PASSWORD"),
            repeated("--old-key-password", "PASSWORD"),
        ),
    ),
    Command("extract-cert", "take the public part of keys", _extract_cert, (NO_ARMOR,)),
)
