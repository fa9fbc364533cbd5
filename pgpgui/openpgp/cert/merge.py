"""Merging copies of a certificate. Nothing that any copy says is lost."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from pgpgui.language import later, tr, tr_count
from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert import placement
from pgpgui.openpgp.cert.cost import cost_of
from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.errors import BadData, LimitExceeded, PgpError
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import SecretKey

T = TypeVar("T")

_CHECKING = later("Checking this key would take far more work than any real one needs.")


def admit(cert: Cert, budget: Budget) -> Cert:
    """One copy from outside, whose parts and signatures may stand twice or in the wrong place.

    It is refused unless `budget` pays for checking and sorting all of its self-signatures.
    """
    budget.spend(cost_of(cert), _CHECKING)
    return placement.without_copies(placement.in_place(_union([cert]), budget))


def merge(*copies: Cert, budget: Budget | None = None) -> Cert:
    """Of one or more copies that were admitted or kept. `budget` is that of the whole input.

    Where it does not pay for sorting the signatures, they stay as they are: junk that a held key
    has gathered must not keep its updates out.
    """
    budget = budget or Budget()
    cert = _union(copies)
    if len(copies) > 1:
        # One copy can name a revoker, and so make the revocations in another costly.
        budget.spend(max(0, cost_of(cert) - sum(map(cost_of, copies))), _CHECKING)
    with suppress(LimitExceeded):
        cert = placement.in_place(cert, budget)
    return placement.without_copies(cert)


def merge_all(certs: Iterable[Cert]) -> list[Cert]:
    """One certificate per primary key, in order of first appearance."""
    groups: dict[tuple[bytes, bytes], list[Cert]] = {}
    for cert in certs:
        groups.setdefault((cert.key.fingerprint, cert.key.fields), []).append(cert)
    budget = Budget()
    return [
        merge(*copies, budget=budget) if len(copies) > 1 else copies[0]
        for copies in groups.values()
    ]


def _union(copies: Sequence[Cert]) -> Cert:
    if any(each.key != copies[0].key for each in copies):
        copies = _on_one_primary(copies)
    (primary,) = _merge_parts(each.primary for each in copies)
    return replace(
        copies[0],
        primary=primary,
        unverified_identities=_merge_parts(p for c in copies for p in c.unverified_identities),
        unverified_subkeys=_merge_parts(p for c in copies for p in c.unverified_subkeys),
        unverified_others=_merge_parts(p for c in copies for p in c.unverified_others),
        unverified_secrets=_merge_secrets(s for c in copies for s in c.unverified_secrets),
    )


def _merge_parts(parts: Iterable[Part[T]]) -> tuple[Part[T], ...]:
    groups: dict[T, list[Part[T]]] = {}
    for part in parts:
        groups.setdefault(part.subject, []).append(part)
    return tuple(
        first.adding(signature for part in rest for signature in part.signatures)
        for first, *rest in groups.values()
    )


def _merge_secrets(secrets: Iterable[SecretKey]) -> tuple[SecretKey, ...]:
    places: dict[tuple[PublicKey, bool], list[SecretKey]] = {}
    for secret in dict.fromkeys(secrets):
        places.setdefault(secret.place, []).append(secret)
    return tuple(secret for copies in places.values() for secret in _worth_keeping(copies))


def _worth_keeping(copies: list[SecretKey]) -> list[SecretKey]:
    """Of one key's secrets. A locked one may be damaged or false, so it displaces no other."""
    real = [each for each in copies if not each.is_stub]
    if not real:
        on_card = [stub for stub in copies if stub.is_on_card]
        return (on_card or copies)[:1]
    if len(real) == 1:
        return real
    undecided = []
    for secret in real:
        if secret.is_protected or not secret.public.material.supported:
            undecided.append(secret)
            continue
        with suppress(PgpError):
            secret.unlock()  # Which proves that it matches its public key.
            return [secret]
    if len(undecided) > limits.COPIES_PER_SECRET:
        raise LimitExceeded(
            tr_count(
                "There is over {count} different locked copy of the secret key {fingerprint}. "
                "Unlock it once, or delete it, before you add another.",
                "There are over {count} different locked copies of the secret key {fingerprint}. "
                "Unlock it once, or delete it, before you add another.",
                limits.COPIES_PER_SECRET,
                fingerprint=real[0].public.hex,
            )
        )
    return undecided or real[:1]  # If all are damaged, one stays, so that it can be reported.


def _on_one_primary(copies: Sequence[Cert]) -> tuple[Cert, ...]:
    """A version 3 fingerprint covers neither the dates nor where one number ends."""
    first = copies[0]
    if any(each.key.version >= 4 or each.key.fields != first.key.fields for each in copies):
        raise BadData(
            tr(
                "A different key with the fingerprint {fingerprint} is already here; one of the "
                "two is a forgery.",
                fingerprint=first.fingerprint,
            )
        )
    # The same numbers under other dates: believe the dates that the owner signed.
    source = next(filter(_is_self_signed, copies), first)

    def moved(cert: Cert) -> Cert:
        secrets = tuple(
            replace(secret, public=source.key) if secret.public == cert.key else secret
            for secret in cert.unverified_secrets
        )
        primary = replace(source.primary, signatures=cert.primary.signatures)
        return replace(cert, primary=primary, unverified_secrets=secrets)

    return tuple(map(moved, copies))


def _is_self_signed(cert: Cert) -> bool:
    return any(
        cert.is_signed(each, cert.key, cert.subject_of(part))
        for part in cert.unverified_parts
        for each in cert.claimed_self_signatures(part)
    )
