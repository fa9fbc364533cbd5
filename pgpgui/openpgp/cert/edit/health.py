"""What is wrong with a key, and the repairs that its owner can make."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial

from pgpgui.language import later, listed, tr
from pgpgui.openpgp.cert.edit import draft, expiry, preferences, subkeys
from pgpgui.openpgp.cert.edit.draft import Edit
from pgpgui.openpgp.cert.generate import DEFAULT_LIFETIME
from pgpgui.openpgp.cert.model import Subject
from pgpgui.openpgp.cert.secrets import has_old_protection, protect_anew
from pgpgui.openpgp.cert.states import KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.packets.key import PublicKey, key_id_of
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.openpgp.text import day, grouped, hexadecimal


class Ailment(Enum):
    """The gravest first."""

    UNCHECKED_REVOCATION = auto()
    NO_USER_ID = auto()
    WEAK_PRIMARY = auto()
    EXPIRY = auto()
    WEAK_SUBKEY = auto()
    SUBKEY_EXPIRY = auto()
    NO_ENCRYPTION = auto()
    WEAK_SELF_SIGNATURE = auto()
    NO_BACK_SIGNATURE = auto()
    OLD_PREFERENCES = auto()
    OLD_PROTECTION = auto()


@dataclass(frozen=True)
class Finding:
    ailment: Ailment
    sentence: str
    repair: Callable[[Edit], None] | None = None


def examine(view: CertView) -> list[Finding]:
    """The gravest first. A revoked key has nothing left to mend."""
    view = draft.lenient(view)
    if view.status == Status.REVOKED:
        return []
    found = [*_revocations(view), *_primary(view)]
    if view.status != Status.INVALID and view.cert.key.version >= 4:
        found += [*_expiry(view), *_subkeys(view), *_signatures(view), *_preferences(view)]
    if draft.obstacle(view):
        found = [replace(each, repair=None) for each in found]
    return sorted([*found, *_protection(view)], key=lambda each: each.ailment.value)


def repair(edit: Edit, ailments: Container[Ailment]) -> None:
    for finding in examine(edit.view):
        if finding.repair and finding.ailment in ailments:
            finding.repair(edit)


def _short(key: PublicKey) -> str:
    return f"…{grouped(key.hex[-8:])}"


def _weakness(view: CertView, key: PublicKey) -> str | None:
    retired = tr("Its algorithm has been retired ({kind}).", kind=key.material.name)
    return view.policy.key_weakness(key) or (retired if key.material.retired else None)


def _revocations(view: CertView) -> Iterator[Finding]:
    claimed = {
        key_id
        for each in view.cert.primary.signatures
        if each.type == SignatureType.KEY_REVOCATION
        for key_id in each.issuer_ids
    }
    for revoker in view.revokers:
        if key_id_of(revoker.fingerprint) in claimed:
            yield Finding(
                Ailment.UNCHECKED_REVOCATION,
                tr(
                    "The key carries a revocation in the name of its designated revoker that could "
                    "not be confirmed. Checking it needs the key {fingerprint}.",
                    fingerprint=hexadecimal(revoker.fingerprint),
                ),
            )


def _primary(view: CertView) -> Iterator[Finding]:
    if not view.user_ids:
        yield Finding(
            Ailment.NO_USER_ID,
            tr(
                "The key has no user ID, so it goes by its fingerprint. Some key servers leave out "
                "names that were not verified; importing a copy from the owner brings them back."
            ),
        )
    if weakness := _weakness(view, view.cert.key):
        lead, advice = tr("The primary key is weak."), tr("Only a new key can mend that.")
        yield Finding(Ailment.WEAK_PRIMARY, f"{lead} {weakness} {advice}")


_KEY_ENDS = later("The key expires on {day}."), later("The key expired on {day}.")
_SUBKEY_ENDS = {
    KeyFlags.ENCRYPT: (
        later("The encryption subkey {subkey} expires on {day}."),
        later("The encryption subkey {subkey} expired on {day}."),
    ),
    KeyFlags.SIGN: (
        later("The signing subkey {subkey} expires on {day}."),
        later("The signing subkey {subkey} expired on {day}."),
    ),
}


def _ending(view: CertView, key: KeyState, coming: str, past: str) -> str | None:
    """None while its end is far. Others cannot renew it, so they hear only once it has expired."""
    margin = expiry.WARNING_TIME if view.cert.has_secret else 0
    if key.expires is None or key.expires > view.time + margin:
        return None
    sentence = past if key.is_expired(view.time) else coming
    return tr(sentence, day=day(key.expires), subkey=_short(key.public))


def renewal_date(view: CertView) -> int:
    return view.time + DEFAULT_LIFETIME


def _expiry(view: CertView) -> Iterator[Finding]:
    renewed, until = [], renewal_date(view)
    if ends := _ending(view, view.primary, *_KEY_ENDS):
        renewed = expiry.live_subkeys(view)
        yield Finding(Ailment.EXPIRY, ends, partial(expiry.set_expiry, expires=until))
    for use, sentences in _SUBKEY_ENDS.items():
        key = expiry.last_to_expire(view, use)
        if key is None or key.is_primary or key in renewed:
            continue
        ends, is_weak = _ending(view, key, *sentences), _weakness(view, key.public) is not None
        if not ends or (is_weak and key in expiry.live_subkeys(view)):
            continue  # A weak one is listed as that, and replaced as such.
        mend = subkeys.replace_subkey if is_weak else expiry.set_subkey_expiry
        yield Finding(Ailment.SUBKEY_EXPIRY, ends, partial(mend, key=key.public, expires=until))


def _subkeys(view: CertView) -> Iterator[Finding]:
    until = renewal_date(view)
    for key in expiry.live_subkeys(view):
        if weakness := _weakness(view, key.public):
            mend = partial(subkeys.replace_subkey, key=key.public, expires=until)
            lead = tr("The subkey {subkey} is weak.", subkey=_short(key.public))
            sentence = f"{lead} {weakness}"
            yield Finding(Ailment.WEAK_SUBKEY, sentence, mend if key.flags & subkeys.USES else None)
    if not expiry.last_to_expire(view, KeyFlags.ENCRYPT):
        yield Finding(
            Ailment.NO_ENCRYPTION,
            tr("The key has no subkey for encryption, so nothing can be encrypted to it."),
            partial(subkeys.add_subkey, flags=KeyFlags.ENCRYPT, expires=until),
        )


def _restating(subjects: list[Subject]) -> Callable[[Edit], None]:
    def restate(edit: Edit) -> None:
        for subject in subjects:
            edit.restate(subject)

    return restate


def _signatures(view: CertView) -> Iterator[Finding]:
    live = expiry.live_subkeys(view)
    in_force = [
        (None, view.general_signature),
        *((s.identity, s.binding) for s in view.identities if s.status == Status.VALID),
        *((key.public, key.binding) for key in live),
    ]
    weak: dict[Subject, int] = {
        subject: signature.hash_id
        for subject, signature in in_force
        if signature and view.policy.is_weak_hash(signature.hash_id)
    }
    if weak:
        names = {hashes.name(each).replace("SHA1", "SHA-1") for each in weak.values()}
        sentence = tr(
            "The key is self-signed with {hashes}, which some programs no longer accept.",
            hashes=listed(sorted(names)),
        )
        yield Finding(Ailment.WEAK_SELF_SIGNATURE, sentence, _restating(list(weak)))
    for key in live:
        if key.public not in weak and draft.needs_back_signature(view, key):
            yield Finding(
                Ailment.NO_BACK_SIGNATURE,
                tr(
                    "The signing subkey {subkey} has no sound signature to show that it belongs to "
                    "this key, so its signatures may be refused.",
                    subkey=_short(key.public),
                ),
                _restating([key.public]) if key.has_usable_secret else None,
            )


def _preferences(view: CertView) -> Iterator[Finding]:
    if preferences.lacks_modern_algorithms(view):
        sentence = tr("The key's preferences are old: they do not put current algorithms first.")
    elif view.cert.has_secret and preferences.lists_old_algorithms(view):
        sentence = tr("The key's preferences still allow old algorithms, such as 3DES or SHA-1.")
    else:
        return
    yield Finding(Ailment.OLD_PREFERENCES, sentence, preferences.modernise)


def _protection(view: CertView) -> Iterator[Finding]:
    def mend(edit: Edit) -> None:
        edit.cert = protect_anew(edit.cert, edit.unlock)

    if any(map(has_old_protection, view.cert.secrets)):
        sentence = tr(
            "The passphrase guards the secret key by an old method that is easier to attack."
        )
        yield Finding(Ailment.OLD_PROTECTION, sentence, mend)
