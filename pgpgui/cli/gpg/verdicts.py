"""Verdicts as GnuPG's status lines and exit codes.

Programs take GOODSIG, or VALIDSIG alone, for a good signature. So each is given for the few
outcomes that are listed here, and any other outcome is ERRSIG, "could not be checked".
"""

from collections.abc import Sequence
from enum import IntEnum

from pgpgui.cli import words
from pgpgui.cli.gpg.call import Call
from pgpgui.language import later, tr
from pgpgui.openpgp.cert.states import KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.message.verdict import Outcome, Verdict
from pgpgui.openpgp.packets.key import key_id_of
from pgpgui.openpgp.text import day, grouped, hexadecimal, moment
from pgpgui.trust.levels import Validity

_GENUINE = {Outcome.GOOD, Outcome.EXPIRED, Outcome.KEY_EXPIRED, Outcome.REVOKED}
_TRUST = {
    Validity.UNKNOWN: "TRUST_UNDEFINED",
    Validity.MARGINAL: "TRUST_MARGINAL",
    Validity.FULL: "TRUST_FULLY",
    Validity.ULTIMATE: "TRUST_ULTIMATE",
}
_SENTENCES = {
    "GOODSIG": later('Good signature from "{name}" [{validity}]'),
    "EXPSIG": later('Expired signature from "{name}" [{validity}]'),
    "EXPKEYSIG": later('Signature by an expired key of "{name}"'),
    "REVKEYSIG": later('Signature by a REVOKED key of "{name}"'),
}
_GENERAL_ERROR, _UNSUPPORTED, _NO_PUBLIC_KEY = 1, 4, 9  # The reasons that ERRSIG gives.


class Exit(IntEnum):
    GOOD = 0
    BAD = 1
    UNCHECKED = 2


def report(call: Call, verdicts: Sequence[Verdict]) -> Exit:
    """Good only if every one is."""
    exits = {_report(call, verdict) for verdict in verdicts}
    return Exit.BAD if Exit.BAD in exits else max(exits, default=Exit.GOOD)


def _report(call: Call, verdict: Verdict) -> Exit:
    view, key = verdict.signer, verdict.key
    call.status("NEWSIG")
    made = f"{moment(verdict.signature.created):%Y-%m-%d %H:%M:%S} UTC"
    call.say(
        tr(
            "Signature made {time} with the key {key}.",
            time=made,
            key=key.public.hex if key else verdict.issuer,
        )
    )
    if view and key and verdict.outcome is Outcome.BAD:
        name, _ = _name(call, view)
        call.status("BADSIG", hexadecimal(key.public.key_id), name)
        lead = tr('BAD signature in the name of "{name}".', name=name)
        call.say(f"{lead} {verdict.reason}")
        return Exit.BAD
    # All the checks count: the worst alone would let an expiry hide that it could be forged.
    is_genuine = verdict.content_matches and {each.outcome for each in verdict.checks} <= _GENUINE
    if view and key and is_genuine and key.can_sign and not view.primary.problem:
        _report_genuine(call, verdict, view, key)
        return Exit.GOOD if verdict.is_good else Exit.BAD
    _report_unchecked(call, verdict)
    return Exit.UNCHECKED


def _name(call: Call, view: CertView) -> tuple[str, Validity]:
    """The best confirmed one, so that a key cannot lend one name's validity to another."""
    entry = call.listing.entries.get(view.fingerprint)
    valid = [each.text for each in view.user_ids if each.status == Status.VALID]
    if entry and valid:
        best = max(valid, key=lambda text: entry.validity(text).rank)
        return best, entry.validity(best)
    return view.primary_user_id.text if view.primary_user_id else "[?]", Validity.UNKNOWN


def _report_genuine(call: Call, verdict: Verdict, view: CertView, key: KeyState) -> None:
    """GnuPG goes by how the key stands now, even if it was valid when it signed."""
    signature, statuses = verdict.signature, {view.status, key.status}
    outcomes = {each.outcome for each in verdict.checks}
    name, validity = _name(call, view)
    if Status.REVOKED in statuses or Outcome.REVOKED in outcomes:
        word, validity = "REVKEYSIG", Validity.UNKNOWN
    elif Outcome.EXPIRED in outcomes:
        word = "EXPSIG"
    elif Status.EXPIRED in statuses or Outcome.KEY_EXPIRED in outcomes:
        word = "EXPKEYSIG"
    else:
        word = "GOODSIG"
    call.status(word, hexadecimal(key.public.key_id), name)
    call.status(
        "VALIDSIG",
        key.public.hex,
        day(signature.created),
        signature.created,
        signature.expires or 0,
        signature.version,
        0,
        signature.algorithm,
        signature.hash_id,
        f"{signature.type:02X}",
        view.fingerprint,
    )
    if word != "EXPKEYSIG" and not call.options.trusts_all:
        call.status(_TRUST[validity], 0, "pgp")
    call.say(tr(_SENTENCES[word], name=name, validity=words.validity(validity)))
    for sentence in filter(None, (verdict.reason, *verdict.warnings)):
        call.say(sentence)
    if not validity.is_confirmed:
        call.say(
            tr(
                "Nothing confirms whose key this is: {fingerprint}.",
                fingerprint=grouped(view.fingerprint),
            )
        )


def _report_unchecked(call: Call, verdict: Verdict) -> None:
    signature = verdict.signature
    issuer = signature.issuers[0] if signature.issuers else bytes(8)
    key_id = hexadecimal(key_id_of(issuer))
    reasons = {Outcome.UNKNOWN_KEY: _NO_PUBLIC_KEY, Outcome.UNSUPPORTED: _UNSUPPORTED}
    call.status(
        "ERRSIG",
        key_id,
        signature.algorithm,
        signature.hash_id,
        f"{max(signature.type, 0):02X}",
        signature.created,
        reasons.get(verdict.outcome, _GENERAL_ERROR),
        verdict.issuer if len(verdict.issuer) > len(key_id) else "-",
    )
    if verdict.outcome is Outcome.UNKNOWN_KEY:
        call.status("NO_PUBKEY", key_id)
    reasons_given = (each.text for each in verdict.checks if each.outcome is not Outcome.GOOD)
    call.say(" ".join((tr("The signature cannot be relied on."), *reasons_given)))
