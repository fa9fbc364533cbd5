"""What a merge has added to a certificate, in words."""

from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.text import day


def _facts(view: CertView) -> dict[str, set[object]]:
    """By a phrase for one such fact, with {} where its plural differs."""
    signed = [state for state in view.identities if state.status != Status.INVALID]
    subkeys = [key for key in view.subkeys if key.status != Status.INVALID]
    return {
        "new user ID{}": {each.identity for each in signed if each.identity.is_user_id},
        "new photo{}": {each.identity for each in signed if not each.identity.is_user_id},
        "new subkey{}": {key.public for key in subkeys},
        "new secret key part{}": {key.public for key in view.keys if key.has_real_secret},
        "user ID{} revoked": {each.identity for each in signed if each.revocation},
        "subkey{} revoked": {key.public for key in subkeys if key.revocation},
        "new designated revoker{}": set(view.revokers),
        "new signature{} by others": {
            each for each in view.cert.unverified_signatures if not each.may_be_by(view.cert.key)
        },
    }


def differences(before: CertView, after: CertView) -> list[str]:
    """Short phrases, such as "2 new subkeys". There is at least one."""
    found = ["revoked"] if after.primary.revocation != before.primary.revocation else []
    if (expires := after.primary.expires) != before.primary.expires:
        found.append(f"new expiry date {day(expires)}" if expires else "no longer expires")
    old = _facts(before)
    for phrase, facts in _facts(after).items():
        if count := len(facts - old[phrase]):
            found.append(f"{count} {phrase.format('s' if count > 1 else '')}")
    ends = {key.public: key.expires for key in before.subkeys}
    if any(ends.get(key.public, key.expires) != key.expires for key in after.subkeys):
        found.append("new subkey expiry")
    return found or ["other changes to its signatures"]
