"""Subcommands that certify user IDs and check certifications."""

from dataclasses import replace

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
from pgpgui.cli.sop.exits import LEGACY_HINT, Exit, Failure
from pgpgui.cli.sop.keys import emit_updated_certs, failing_as, require_text
from pgpgui.cli.sop.verification import parse_date
from pgpgui.language import later, tr
from pgpgui.openpgp.cert.edit.draft import Edit
from pgpgui.openpgp.cert.edit.identities import add_identity
from pgpgui.openpgp.cert.merge import merge
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.secrets import Unlock
from pgpgui.openpgp.cert.states import IdentityState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import BadData, CannotSign, LegacyRequired, UnusableKey
from pgpgui.openpgp.packets.identity import Identity, split_user_id
from pgpgui.openpgp.packets.secret import PrivateKey
from pgpgui.openpgp.text import visible
from pgpgui.trust.certification import in_force, verified
from pgpgui.trust.keys import vouches_for
from pgpgui.trust.making import Terms, certifiable, certifier, certify


def _certifier(issuer: CertView, unlock: Unlock) -> PrivateKey:
    try:
        return certifier(issuer, unlock)
    except (CannotSign, CardError) as error:
        hint = f" {tr(LEGACY_HINT)}" if isinstance(error, LegacyRequired) else ""
        raise Failure(Exit.KEY_CANNOT_CERTIFY, f"{error}{hint}") from None


def _identities(call: Call, subject: CertView) -> list[Identity]:
    if call.options.no_require_self_sig:
        held = {each.text: each.identity for each in subject.user_ids}
        return [
            held.get(text, Identity.user_id(text)) for text in dict.fromkeys(call.options.userid)
        ]
    try:
        return certifiable(subject, call.options.userid)
    except (BadData, UnusableKey) as error:
        raise Failure(Exit.CERT_USERID_NO_MATCH, str(error)) from None


def _self_signed(call: Call, key: Cert, unlock: Unlock) -> Cert:
    """A key that certifies its own certificate adds the user IDs that are missing."""
    for text in call.options.userid:
        (view,) = call.views([key])
        if not any(each.text == text and each.status == Status.VALID for each in view.user_ids):
            edit = Edit(view, unlock)
            with failing_as(Exit.KEY_CANNOT_CERTIFY):
                add_identity(edit, Identity.user_id(text))
                key = edit.finish()
    return key.without_secrets()


def _certify_userid(call: Call) -> None:
    options = call.options
    if not options.userid:
        raise Failure(Exit.MISSING_ARG, tr("Name at least one user ID with --userid."))
    require_text(options.userid)
    unlock = indirect.unlock(options.with_key_password)
    issuers = call.views(indirect.keys(options.keys))
    signers = [_certifier(issuer, unlock) for issuer in issuers]
    own = {issuer.cert.key: issuer.cert for issuer in issuers}
    certified = []
    for cert in indirect.certs_in(stdio.data()):
        if cert.key in own:
            cert = _self_signed(call, merge(cert, own[cert.key].exportable()), unlock)
        (subject,) = call.views([cert])
        identities = _identities(call, subject)
        for signer in signers:
            if signer.public != cert.key:
                cert = certify(cert, identities, signer, Terms(exportable=True), call.now)
        certified.append(cert)
    emit_updated_certs(call, certified)


def _is_bound(authority: CertView, subject: CertView, name: IdentityState) -> bool:
    """An authority may also bind a name that the key's holder has never signed."""
    if any(each.text == name.text for each in subject.user_ids):
        return vouches_for(authority, subject, name.text)
    if authority.status != Status.VALID or subject.status != Status.VALID:
        return False
    certifications = verified(subject.cert, name.text, authority.cert.key)
    return in_force(certifications, subject.policy, subject.time) is not None


def _validate_userid(call: Call) -> None:
    options = call.options
    require_text([options.userid])
    time = parse_date(options.validate_at, call.now)
    if time is None:
        raise Failure(Exit.UNSUPPORTED_OPTION, tr("--validate-at takes a time, or “now”."))
    call = replace(call, now=int(time))
    certs = indirect.certs(options.certs)
    # In one go, because an authority is often the designated revoker of the keys it confirms.
    views = call.views([*certs, *indirect.certs_in(stdio.data())])
    authorities, subjects = views[: len(certs)], views[len(certs) :]

    def matches(text: str) -> bool:
        if not options.addr_spec_only:
            return bool(text == options.userid)
        address = split_user_id(text)[1]
        # As octets, so that only the case of ASCII letters is ignored.
        return bool(address) and address.encode().lower() == options.userid.encode().lower()

    for subject in subjects:
        named = [
            each for each in subject.identities if each.identity.is_user_id and matches(each.text)
        ]
        if not any(_is_bound(each, subject, name) for name in named for each in authorities):
            raise Failure(
                Exit.CERT_USERID_NO_MATCH,
                tr(
                    "No authority confirms “{user_id}” for {fingerprint}.",
                    user_id=visible(options.userid),
                    fingerprint=subject.fingerprint,
                ),
            )


COMMANDS = (
    Command(
        "certify-userid",
        later("confirm that user IDs belong to certificates"),
        _certify_userid,
        (
            NO_ARMOR,
            repeated("--userid", "USERID"),
            KEY_PASSWORDS,
            flag("--no-require-self-sig"),
            positional("keys", "+"),
        ),
    ),
    Command(
        "validate-userid",
        later("check that an authority confirms a user ID"),
        _validate_userid,
        (
            flag("--addr-spec-only"),
            option("--validate-at", "DATE", "now"),
            positional("userid"),
            positional("certs", "+"),
        ),
    ),
)
