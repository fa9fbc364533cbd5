"""What a user ID asks of those who write to it: algorithms, a key server, and notations."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pgpgui.openpgp.cert.edit.draft import Edit
from pgpgui.openpgp.cert.edit.identities import valid_identity
from pgpgui.openpgp.cert.generate import preferences
from pgpgui.openpgp.cert.model import Subject
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import aead, ciphers, hashes
from pgpgui.openpgp.packets import compressed
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.policy import DEFAULT

Changes = Mapping[sub.Kind[Any], Sequence[Any]]
"""Each kind of subpacket to all the values that it is to have; none removes it."""

_CIPHERS_AND_HASHES = sub.CIPHERS, sub.HASHES
_CIPHERS = tuple(each for each in ciphers.CIPHERS if not DEFAULT.is_old_cipher(each))
SOUND: dict[sub.Kind[Any], tuple[Any, ...]] = {
    sub.CIPHERS: _CIPHERS,
    sub.HASHES: tuple(each for each in hashes.HASHES if not DEFAULT.is_weak_hash(each)),
    sub.COMPRESSIONS: tuple(compressed.NAMES),
    sub.AEAD_SUITES: tuple((cipher, mode) for cipher in _CIPHERS for mode in aead.MODES),
}


def _apply(edit: Edit, subject: Subject, changes: Changes) -> None:
    given = [kind(value) for kind, values in changes.items() for value in values]
    edit.restate(subject, *given, without=changes)


def set_preferences(edit: Edit, identity: Identity, changes: Changes) -> None:
    valid_identity(edit, identity)
    _apply(edit, identity, changes)
    shared = {kind: values for kind, values in changes.items() if kind is not sub.NOTATION}
    if shared and identity == edit.primary_user_id and edit.view.general_signature:
        _apply(edit, None, shared)  # Those who choose the key by its fingerprint read this one.


def _advertisements(view: CertView) -> Iterator[tuple[Subject, Signature, bool]]:
    """Each self-signature in force, and whether readers expect preferences in it."""
    is_v6 = view.cert.key.version == 6
    if general := view.general_signature:
        yield None, general, is_v6 or not view.user_ids
    for state in view.identities:
        if state.binding and state.status == Status.VALID:
            yield state.identity, state.binding, state.identity.is_user_id and not is_v6


def lacks_modern_algorithms(view: CertView) -> bool:
    """Whether a sender who follows the preferences ends up with an old algorithm."""
    if view.cert.key.version == 6:
        return False  # Its defaults are sound.
    for kind in _CIPHERS_AND_HASHES:
        listed = view.preference(kind)
        if not listed or listed[0] not in SOUND[kind]:
            return True
    return not view.preference(sub.FEATURES)


def lists_old_algorithms(view: CertView) -> bool:
    return any(
        any(DEFAULT.is_old_cipher(each) for ids in signature.all(sub.CIPHERS) for each in ids)
        or any(DEFAULT.is_weak_hash(each) for ids in signature.all(sub.HASHES) for each in ids)
        for _, signature, _ in _advertisements(view)
    )


def modernise(edit: Edit, *, adding: bool = True) -> None:
    """Drops what is weak or unknown, and with `adding` puts in what a new key would have."""
    for subject, signature, is_expected in _advertisements(edit.view):
        if changes := _modernised(signature, edit.cert.key.version, adding and is_expected):
            edit.require_changeable()
            _apply(edit, subject, changes)


def _modernised(signature: Signature, version: int, adding: bool) -> Changes:
    ours = preferences(version)
    wanted: dict[sub.Kind[Any], Any] = {sub.LIBREPGP_MODES: None}
    for kind, sound in SOUND.items():
        kept = tuple(each for each in signature.get(kind) or () if each in sound)
        usual = next(iter(sub.values(ours, kind)), ())
        if not usual:  # A new key of this version would not state it at all.
            wanted[kind] = None
            continue
        lacks_our_first = kind in _CIPHERS_AND_HASHES and usual[0] not in kept
        if adding and (not kept or lacks_our_first):
            kept = tuple(dict.fromkeys((*usual, *kept)))
        wanted[kind] = kept
    (features,) = sub.values(ours, sub.FEATURES)
    stated = signature.get(sub.FEATURES) or sub.Features(0)
    wanted[sub.FEATURES] = features if adding else stated & features
    # An empty value says as much as none.
    return {
        kind: [value] if value else []
        for kind, value in wanted.items()
        if (value or None) != (signature.get(kind) or None)
    }
