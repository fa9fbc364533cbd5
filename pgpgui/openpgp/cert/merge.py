"""Merging copies of a certificate. Nothing that either copy says is lost."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import SecretKey

T = TypeVar("T")


def merge_parts(parts: Iterable[Part[T]]) -> tuple[Part[T], ...]:
    groups: dict[T, list[Part[T]]] = {}
    for part in parts:
        groups.setdefault(part.subject, []).append(part)
    return tuple(
        first.adding(signature for part in rest for signature in part.signatures)
        for first, *rest in groups.values()
    )


def merge_secrets(secrets: Iterable[SecretKey]) -> tuple[SecretKey, ...]:
    """The first real secret of each key. A later one cannot be checked without its passphrase,
    so letting it win would let anyone destroy a key by sending a look-alike."""
    kept: dict[tuple[PublicKey, bool], SecretKey] = {}
    for secret in secrets:
        place = secret.public, secret.is_subkey
        if place not in kept or _worth(secret) > _worth(kept[place]):
            kept[place] = secret
    return tuple(kept.values())


def _worth(secret: SecretKey) -> int:
    return secret.is_on_card if secret.is_stub else 2


def merge(held: Cert, new: Cert) -> Cert:
    if held.key != new.key:
        held, new = _on_one_primary(held, new)
    return Cert(
        held.primary.adding(new.primary.signatures),
        merge_parts((*held.identities, *new.identities)),
        merge_parts((*held.subkeys, *new.subkeys)),
        merge_parts((*held.unknown, *new.unknown)),
        merge_secrets((*held.secrets, *new.secrets)),
    )


def _on_one_primary(held: Cert, new: Cert) -> tuple[Cert, Cert]:
    """A version 3 fingerprint covers neither the dates nor where one number ends."""
    if max(held.key.version, new.key.version) >= 4 or held.key.fields != new.key.fields:
        raise BadData(
            f"A different key with the fingerprint {held.fingerprint} is already here; "
            "one of the two is a forgery."
        )
    # The same numbers under other dates: believe the dates that the owner signed.
    source = new if _is_self_signed(new) and not _is_self_signed(held) else held

    def moved(cert: Cert) -> Cert:
        secrets = tuple(
            replace(secret, public=source.key) if secret.public == cert.key else secret
            for secret in cert.secrets
        )
        primary = replace(source.primary, signatures=cert.primary.signatures)
        return replace(cert, primary=primary, secrets=secrets)

    return moved(held), moved(new)


def _is_self_signed(cert: Cert) -> bool:
    return any(cert.is_signed(each, cert.key) for each in cert.primary.signatures) or any(
        cert.is_signed(each, cert.key, part.subject)
        for part in cert.identities
        for each in part.signatures
    )


def merge_all(certs: Iterable[Cert]) -> list[Cert]:
    """One certificate per primary key, in order of first appearance."""
    merged: dict[tuple[bytes, bytes], Cert] = {}
    for cert in certs:
        name = cert.key.fingerprint, cert.key.fields
        merged[name] = merge(merged[name], cert) if name in merged else cert
    return list(merged.values())
