"""Choosing the key of a certificate that encrypts or signs, or saying why none can."""

from collections.abc import Callable
from dataclasses import dataclass

from pgpgui.openpgp import errors
from pgpgui.openpgp.cert.states import KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import algorithms
from pgpgui.openpgp.packets.subpackets import KeyFlags


@dataclass(frozen=True)
class _Use:
    lead: str
    noun: str
    flags: KeyFlags
    obstacle: Callable[[KeyState], str | None]
    rank: Callable[[KeyState], tuple[object, ...]]
    error: type[errors.UnusableKey]
    legacy_error: type[errors.UnusableKey]


def encryption_key(view: CertView, flags: KeyFlags = KeyFlags.ENCRYPT) -> KeyState:
    """The newest fitting subkey, a post-quantum one first."""
    return _choose(
        view,
        _Use(
            "Cannot encrypt to",
            "encryption",
            flags,
            _encryption_obstacle,
            lambda key: (key.public.material.post_quantum, not key.is_primary, key.public.created),
            errors.CannotEncrypt,
            errors.CannotEncryptWithoutLegacy,
        ),
    )


def signing_key(view: CertView) -> KeyState:
    """The newest fitting subkey whose secret is here, else the primary key."""
    return _choose(
        view,
        _Use(
            "Cannot sign as",
            "signing",
            KeyFlags.SIGN,
            _signing_obstacle,
            lambda key: (not key.is_primary, key.public.created),
            errors.CannotSign,
            errors.CannotSignWithoutLegacy,
        ),
    )


def _encryption_obstacle(key: KeyState) -> str | None:
    if key.public.algorithm == algorithms.ELGAMAL_SIGN:
        return "is an Elgamal signing key, which may have leaked its secret"
    return None


def _signing_obstacle(key: KeyState) -> str | None:
    if key.public.version == 5:
        return "is of version 5 (LibrePGP), which is read only"
    if key.secret and key.secret.is_on_card:
        return "is on a smart card, which is not supported"
    return None if key.has_usable_secret else "has no secret part here"


def _choose(view: CertView, use: _Use) -> KeyState:
    found = _search(view, use)
    if isinstance(found, KeyState):
        return found
    sentence = f"{use.lead} {view.name}: {found}."
    if isinstance(_search(view.with_legacy(), use), KeyState):
        raise use.legacy_error(sentence)
    raise use.error(sentence)


def _search(view: CertView, use: _Use) -> KeyState | str:
    def complaint(key: KeyState) -> str | None:
        if not view.policy.allows_writing_with(key.public):
            return f"is too weak, being {view.policy.key_weakness(key.public)}"
        return key.complaint

    if reason := complaint(view.primary):
        return f"the key {reason}"
    meant = [key for key in view.keys if key.flags & use.flags]
    meant.sort(key=lambda key: (use.rank(key), key.public.fingerprint), reverse=True)
    reasons = [complaint(key) or use.obstacle(key) for key in meant]
    if None in reasons:
        return meant[reasons.index(None)]
    if meant:
        part = "the key" if meant[0].is_primary else f"its {use.noun} subkey"
        return f"{part} {reasons[0]}"
    # The unsigned ones only serve to explain: their binding may have a hash that we lack.
    broken = [
        key for key in (*view.unverified_subkeys, *view.subkeys) if key.status == Status.INVALID
    ]
    return f"it has no {use.noun} key" + (f" (a subkey {broken[-1].complaint})" if broken else "")
