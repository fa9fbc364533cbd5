"""Choosing a format and algorithms that every recipient can read (sections 12.2 and 12.3)."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeVar

from pgpgui.language import tr
from pgpgui.openpgp.cert.selection import encryption_key
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import aead, algorithms, ciphers
from pgpgui.openpgp.errors import CannotEncrypt
from pgpgui.openpgp.packets import compressed
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.subpackets import Features, KeyFlags

T = TypeVar("T")

_CAMELLIA = (ciphers.CAMELLIA256, ciphers.CAMELLIA192, ciphers.CAMELLIA128)
_MODERN_CIPHERS = (*ciphers.AES, *_CAMELLIA, ciphers.TWOFISH)
_OLD_CIPHERS = (ciphers.CAST5, ciphers.TRIPLE_DES, ciphers.IDEA, ciphers.BLOWFISH)


class Format(Enum):
    PGP2 = auto()  # Unprotected, and framed as PGP 2.6 wants it.
    UNPROTECTED = auto()  # Symmetrically Encrypted Data.
    MDC = auto()  # SEIPD v1.
    AEAD = auto()  # SEIPD v2.


@dataclass(frozen=True)
class Recipient:
    view: CertView
    user_id: str | None = None  # The one by which it was chosen; its preferences count.
    hidden: bool = False

    def wants(self, kind: sub.Kind[T]) -> T | None:
        return self.view.preference(kind, self.user_id)


@dataclass(frozen=True)
class Plan:
    keys: tuple[tuple[Recipient, PublicKey], ...]
    format: Format
    cipher_id: int
    compression: int  # The one that all can read, should the caller want any.
    notes: tuple[str, ...]


def negotiate(
    recipients: Sequence[Recipient],
    *,
    has_password: bool = False,
    modern_password: bool = False,
    allow_aead: bool = True,
    flags: KeyFlags = KeyFlags.ENCRYPT,
) -> Plan:
    """A password's holder advertises nothing, so gets SEIPD v1 unless `modern_password`."""
    if not recipients and not has_password:
        raise CannotEncrypt(tr("Choose at least one recipient, or a password."))
    keys = tuple((each, encryption_key(each.view, flags).public) for each in recipients)
    aead_fits = allow_aead and (modern_password or not has_password)
    if aead_fits and all(_reads_aead(each, key) for each, key in keys):
        format_, cipher_id = Format.AEAD, _aead_cipher(keys)
    else:
        format_, cipher_id = _before_aead(keys)
    if format_ is Format.PGP2 and has_password:
        raise CannotEncrypt(
            tr("PGP 2 cannot read a message that is for a key and a password at once.")
        )
    if format_ is Format.PGP2 and any(each.hidden and key.version < 4 for each, key in keys):
        raise CannotEncrypt(tr("PGP 2 cannot read a message whose recipients are hidden."))
    return Plan(
        keys=keys,
        format=format_,
        cipher_id=cipher_id,
        compression=_compression(recipients),
        notes=_notes(keys, format_, cipher_id),
    )


_Keys = Sequence[tuple[Recipient, PublicKey]]


def _reads_aead(recipient: Recipient, key: PublicKey) -> bool:
    if key.version not in (4, 6) or key.algorithm in algorithms.ELGAMAL_FAMILY:
        return False
    features = recipient.wants(sub.FEATURES)
    if features is None:
        return key.version == 6  # Section 13.7.
    return Features.SEIPD_V2 in features


def _aead_cipher(keys: _Keys) -> int:
    for cipher_id in ciphers.AES:
        if all(
            (cipher_id, aead.OCB) in (each.wants(sub.AEAD_SUITES) or ())
            or (cipher_id == ciphers.AES256 and key.material.post_quantum)
            for each, key in keys
        ):
            return cipher_id
    return ciphers.AES128


def _listed_ciphers(recipient: Recipient, key: PublicKey) -> set[int]:
    stated = recipient.wants(sub.CIPHERS)
    listed = set(stated or ())
    if key.material.post_quantum:
        listed.add(ciphers.AES256)
    if key.material.needs_aes:
        return listed.intersection(ciphers.AES) | {ciphers.AES128}
    return listed


def _is_old_only(recipient: Recipient, key: PublicKey) -> bool:
    """Whether the legacy switch is on and the key's owner may have no modern cipher."""
    return (
        recipient.view.policy.legacy
        and key.algorithm in algorithms.BEFORE_CURVES
        and key.version < 5
        and _listed_ciphers(recipient, key).isdisjoint(_MODERN_CIPHERS)
    )


def _first_shared(candidates: Sequence[int], lists: Sequence[Container[int]], tacit: int) -> int:
    """The first of `candidates` that is on every list, or else the one that all must read."""
    return next((each for each in candidates if all(each in listed for listed in lists)), tacit)


def _before_aead(keys: _Keys) -> tuple[Format, int]:
    lists = [_listed_ciphers(each, key) for each, key in keys]
    old = [(each, key) for each, key in keys if _is_old_only(each, key)]
    if not old:
        return Format.MDC, _first_shared(_MODERN_CIPHERS, lists, ciphers.AES128)
    old_recipient, _ = old[0]
    for recipient, key in keys:
        if key.material.needs_aes or key.version >= 5:
            raise CannotEncrypt(
                tr(
                    "{name} and {other_name} have no cipher in common; encrypt to each separately.",
                    name=old_recipient.view.name,
                    other_name=recipient.view.name,
                )
            )
    if any(key.version < 4 and not each.wants(sub.CIPHERS) for each, key in old):
        return Format.PGP2, ciphers.IDEA
    lists = [listed | {ciphers.TRIPLE_DES} for listed in lists]  # Tacit before RFC 9580.
    cipher_id = _first_shared(_OLD_CIPHERS, lists, ciphers.TRIPLE_DES)
    if all(Features.SEIPD_V1 in (each.wants(sub.FEATURES) or Features(0)) for each, _ in old):
        return Format.MDC, cipher_id
    return Format.UNPROTECTED, cipher_id


def _compression(recipients: Sequence[Recipient]) -> int:
    lists = []
    for recipient in recipients:
        listed = recipient.wants(sub.COMPRESSIONS)
        # No list meant ZIP until RFC 9580, where it means none (section 12.3.1).
        tacit = (compressed.ZIP,) if recipient.view.cert.key.version < 6 else ()
        lists.append(tacit if listed is None else listed)
    return _first_shared((compressed.ZLIB, compressed.ZIP), lists, compressed.NONE)


def _notes(keys: _Keys, format_: Format, cipher_id: int) -> tuple[str, ...]:
    notes = []
    for recipient, key in keys:
        view = recipient.view
        if weakness := view.policy.key_weakness(key):
            lead = tr("The key of {name} protects little today.", name=view.name)
            notes.append(f"{lead} {weakness}")
        elif key.material.retired:
            notes.append(
                tr(
                    "{name} has a retired kind of key ({kind}).",
                    name=view.name,
                    kind=key.material.name,
                )
            )
    if cipher_id in _OLD_CIPHERS:
        notes.append(
            tr("The message uses the old cipher {cipher}.", cipher=ciphers.name(cipher_id))
        )
    if format_ in (Format.PGP2, Format.UNPROTECTED):
        notes.append(
            tr("The message has no integrity protection, so it could be altered unnoticed.")
        )
    return tuple(notes)
