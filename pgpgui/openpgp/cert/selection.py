"""Choosing the key of a certificate that encrypts or signs, or saying why none can."""

from collections.abc import Callable
from dataclasses import dataclass

from pgpgui.language import later, tr
from pgpgui.openpgp import errors
from pgpgui.openpgp.cert.states import KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import algorithms
from pgpgui.openpgp.packets.subpackets import KeyFlags


@dataclass(frozen=True)
class _Use:
    """What a key is wanted for."""

    lead: str  # Comes before the reason why none can be used.
    lacking: str
    flags: KeyFlags
    obstacle: Callable[[KeyState], str | None]
    prefers_post_quantum: bool
    error: type[errors.UnusableKey]
    legacy_error: type[errors.UnusableKey]  # Where legacy mode would find a key.


def encryption_key(view: CertView, flags: KeyFlags = KeyFlags.ENCRYPT) -> KeyState:
    """The newest fitting subkey, a post-quantum one first."""
    use = _Use(
        lead=later("Cannot encrypt to {name}."),
        lacking=later("It has no encryption key."),
        flags=flags,
        obstacle=_encryption_obstacle,
        prefers_post_quantum=True,
        error=errors.CannotEncrypt,
        legacy_error=errors.CannotEncryptWithoutLegacy,
    )
    return _choose(view, use)


def signing_key(view: CertView) -> KeyState:
    """The newest fitting subkey whose secret is here or on a card, else the primary key."""
    use = _Use(
        lead=later("Cannot sign as {name}."),
        lacking=later("It has no signing key."),
        flags=KeyFlags.SIGN,
        obstacle=_signing_obstacle,
        prefers_post_quantum=False,
        error=errors.CannotSign,
        legacy_error=errors.CannotSignWithoutLegacy,
    )
    return _choose(view, use)


def _encryption_obstacle(key: KeyState) -> str | None:
    if key.public.algorithm == algorithms.ELGAMAL_SIGN:
        return tr("It is an Elgamal signing key, which may have leaked its secret.")
    return None


def _signing_obstacle(key: KeyState) -> str | None:
    if key.public.version == 5:
        return tr("Keys of version 5 (LibrePGP) are read only.")
    return None if key.has_usable_secret else tr("Its signing key has no secret part here.")


def _choose(view: CertView, use: _Use) -> KeyState:
    found = _search(view, use)
    if isinstance(found, KeyState):
        return found
    sentence = f"{tr(use.lead, name=view.name)} {found}"
    if isinstance(_search(view.with_legacy(), use), KeyState):
        raise use.legacy_error(sentence)
    raise use.error(sentence)


def _search(view: CertView, use: _Use) -> KeyState | str:
    """The best key, or sentences that say why there is none."""

    def precedence(key: KeyState) -> tuple[object, ...]:
        """The greatest is the best. Each line breaks the ties of those above it."""
        return (
            use.prefers_post_quantum and key.public.material.post_quantum,
            not key.is_primary,
            key.public.created,
            key.public.fingerprint,  # So that the order of packets never matters.
        )

    def complaint(key: KeyState) -> str | None:
        if not view.policy.allows_writing_with(key.public):
            lead = tr("The key is too weak.") if key.is_primary else tr("The subkey is too weak.")
            return f"{lead} {view.policy.key_weakness(key.public)}"
        return key.complaint

    if reason := complaint(view.primary):
        return reason
    flagged = [key for key in view.keys if key.flags & use.flags]
    flagged.sort(key=precedence, reverse=True)
    for key in flagged:
        if not complaint(key) and not use.obstacle(key):
            return key
    if flagged:
        return complaint(flagged[0]) or use.obstacle(flagged[0]) or ""
    # The unsigned ones only serve to explain: their binding may have a hash that we lack.
    broken = [
        key for key in (*view.unverified_subkeys, *view.subkeys) if key.status == Status.INVALID
    ]
    return f"{tr(use.lacking)} {broken[-1].complaint}" if broken else tr(use.lacking)
