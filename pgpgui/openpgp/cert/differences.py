"""What a merge has added to a certificate, in words."""

from collections.abc import Callable

from pgpgui.language import tr, tr_as, tr_count
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.text import day


def _facts(view: CertView) -> list[tuple[set[object], Callable[[int], str]]]:
    """Each kind of fact, with the phrase for a number of new ones."""
    signed = [state for state in view.identities if state.status != Status.INVALID]
    subkeys = [key for key in view.subkeys if key.status != Status.INVALID]
    return [
        (
            {each.identity for each in signed if each.identity.is_user_id},
            lambda n: tr_count("{count} new user ID", "{count} new user IDs", n),
        ),
        (
            {each.identity for each in signed if not each.identity.is_user_id},
            lambda n: tr_count("{count} new photo", "{count} new photos", n),
        ),
        (
            {key.public for key in subkeys},
            lambda n: tr_count("{count} new subkey", "{count} new subkeys", n),
        ),
        (
            {key.public for key in view.keys if key.has_real_secret},
            lambda n: tr_count("{count} new secret key part", "{count} new secret key parts", n),
        ),
        (
            {each.identity for each in signed if each.revocation},
            lambda n: tr_count("{count} user ID revoked", "{count} user IDs revoked", n),
        ),
        (
            {key.public for key in subkeys if key.revocation},
            lambda n: tr_count("{count} subkey revoked", "{count} subkeys revoked", n),
        ),
        (
            set(view.revokers),
            lambda n: tr_count(
                "{count} new designated revoker", "{count} new designated revokers", n
            ),
        ),
        (
            {each for each in view.cert.unverified_signatures if not each.may_be_by(view.cert.key)},
            lambda n: tr_count(
                "{count} new signature by others", "{count} new signatures by others", n
            ),
        ),
    ]


def differences(before: CertView, after: CertView) -> list[str]:
    """Short phrases, such as "2 new subkeys". There is at least one."""
    found = []
    if after.primary.revocation != before.primary.revocation:
        found.append(tr_as("what an import changed in a key", "revoked"))
    if (expires := after.primary.expires) != before.primary.expires:
        found.append(
            tr("new expiry date {day}", day=day(expires)) if expires else tr("no longer expires")
        )
    for (old, _), (new, phrase) in zip(_facts(before), _facts(after), strict=True):
        if count := len(new - old):
            found.append(phrase(count))
    ends = {key.public: key.expires for key in before.subkeys}
    if any(ends.get(key.public, key.expires) != key.expires for key in after.subkeys):
        found.append(tr("new subkey expiry"))
    return found or [tr("other changes to its signatures")]
