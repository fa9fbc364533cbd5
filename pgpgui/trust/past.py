"""Looking at a key as it stood at an earlier time."""

from dataclasses import replace
from typing import TypeVar

from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.packets.signature import CERTIFICATION_TYPES, Signature, SignatureType

T = TypeVar("T")

_BINDINGS = CERTIFICATION_TYPES | {SignatureType.DIRECT_KEY, SignatureType.SUBKEY_BINDING}


def as_of(cert: Cert, time: int) -> Cert:
    """For a view under `Policy.hindsight`: without the self-signatures made after `time`.

    Many programs keep only the newest one. So where a part was evidently there and has no
    self-signature that is old enough, its later ones stay, to stand in.
    """

    def bindings(part: Part[T]) -> list[Signature]:
        claimed = (each for each in cert.claimed_self_signatures(part) if each.type in _BINDINGS)
        return [each for each in claimed if cert.is_signed(each, cert.key, cert.subject_of(part))]

    def was_bound(part: Part[T]) -> bool:
        return any(each.created <= time for each in bindings(part))

    def then(part: Part[T], was_there: bool) -> Part[T]:
        if was_there and not was_bound(part):
            return part
        later = {each for each in bindings(part) if each.created > time}
        kept = tuple(each for each in part.signatures if each not in later)
        return replace(part, signatures=kept)

    is_bare = not was_bound(cert.primary) and not any(map(was_bound, cert.unverified_identities))
    return replace(
        cert,
        primary=then(cert.primary, is_bare or cert.key.version == 6),
        unverified_identities=tuple(
            then(part, is_bare or any(each.created <= time for each in part.signatures))
            for part in cert.unverified_identities
        ),
        unverified_subkeys=tuple(then(part, part.subject.created <= time) for part in cert.subkeys),
    )
