"""Subcommands that make and change keys."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pgpgui.cards.errors import CardError
from pgpgui.cli.sop import indirect, stdio
from pgpgui.cli.sop.command import (
    KEY_PASSWORDS,
    NO_ARMOR,
    Call,
    Command,
    flag,
    option,
    positional,
    repeated,
)
from pgpgui.cli.sop.exits import Exit, Failure
from pgpgui.cli.sop.meta import resolve_profile
from pgpgui.language import later, tr
from pgpgui.openpgp.cert.edit.draft import CannotEdit, Edit
from pgpgui.openpgp.cert.edit.revocation import NO_REASON, revocation
from pgpgui.openpgp.cert.edit.update import update
from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.generate import DEFAULT_LIFETIME, PROFILES, generate
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.secrets import change_passphrase


def emit_certs(call: Call, certs: Iterable[Cert]) -> None:
    stdio.emit([export(certs, secret=False, armor=call.armor)])


def emit_updated_certs(call: Call, certs: Iterable[Cert]) -> None:
    """They go back to their holder, so local and newer kinds of signatures stay."""
    stdio.emit([export(certs, secret=False, armor=call.armor, local=True, certifiers=None)])


def emit_keys(call: Call, keys: Iterable[Cert]) -> None:
    """The key goes back to its owner, so its local signatures stay."""
    options = {"local": True, "certifiers": None, "tell": indirect.tell}
    stdio.emit([export(keys, secret=True, armor=call.armor, **options)])


def require_text(arguments: Iterable[str]) -> None:
    try:
        "".join(arguments).encode()
    except UnicodeEncodeError:
        raise Failure(Exit.EXPECTED_TEXT, tr("A user ID is not UTF-8 text.")) from None


@contextmanager
def failing_as(code: Exit) -> Iterator[None]:
    try:
        yield
    except (CannotEdit, CardError) as error:
        raise Failure(code, str(error)) from None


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


def _revoke_key(call: Call) -> None:
    unlock = indirect.unlock(call.options.with_key_password)
    revoked = []
    for view in call.views(indirect.keys_in(stdio.data())):
        edit = Edit(view, unlock)
        with failing_as(Exit.KEY_CANNOT_SIGN):
            signature = revocation(view.cert, edit.signer, edit.now, NO_REASON)
            revoked.append(view.cert.adding(signature))
    emit_certs(call, revoked)


def _merged(certs: list[Cert], names: Iterable[str]) -> list[Cert]:
    """With what the named certificates add to them."""
    wanted = {cert.fingerprint for cert in certs}
    copies = [cert for cert in indirect.certs(names) if cert.fingerprint in wanted]
    return merge_all(certs + copies)


def _update_key(call: Call) -> None:
    options = call.options
    unlock = indirect.unlock(options.with_key_password)
    adding = not options.no_added_capabilities
    views = call.views(_merged(indirect.keys_in(stdio.data()), options.merge_certs))
    with failing_as(Exit.PRIMARY_KEY_BAD):
        keys = [
            update(view, unlock, signing_only=options.signing_only, adding=adding) for view in views
        ]
    emit_keys(call, keys)


def _merge_certs(call: Call) -> None:
    emit_updated_certs(call, _merged(indirect.certs_in(stdio.data()), call.options.certs))


def _extract_cert(call: Call) -> None:
    emit_certs(call, indirect.keys_in(stdio.data()))


COMMANDS = (
    Command(
        "generate-key",
        later("make a secret key"),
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
        later("set, change or remove the password of keys"),
        _change_key_password,
        (
            NO_ARMOR,
            option("--new-key-password", "PASSWORD"),
            repeated("--old-key-password", "PASSWORD"),
        ),
    ),
    Command("extract-cert", later("take the public part of keys"), _extract_cert, (NO_ARMOR,)),
    Command(
        "revoke-key",
        later("make revoked certificates of keys"),
        _revoke_key,
        (NO_ARMOR, KEY_PASSWORDS),
    ),
    Command(
        "update-key",
        later("renew keys and repair what is old or weak in them"),
        _update_key,
        (
            NO_ARMOR,
            flag("--signing-only"),
            flag("--revoke-deprecated-keys"),  # Moot, since we never replace a primary key.
            flag("--no-added-capabilities"),
            KEY_PASSWORDS,
            repeated("--merge-certs", "CERTS"),
        ),
    ),
    Command(
        "merge-certs",
        later("add to certificates what other copies of them hold"),
        _merge_certs,
        (NO_ARMOR, positional("certs", "+")),
    ),
)
