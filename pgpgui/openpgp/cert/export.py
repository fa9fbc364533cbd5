"""Handing certificates out, without the strangers' packets that would spoil them elsewhere."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pgpgui.language import later, tr
from pgpgui.openpgp.armor import writer as armoring
from pgpgui.openpgp.armor.writer import Label
from pgpgui.openpgp.cert import placement
from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.packets import framing, portable
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import CERTIFICATION_TYPES, Signature, SignatureType
from pgpgui.openpgp.streams import Spool

_USER_ID_SIZE = 2048  # GnuPG's limit.
_PACKET_SIZE = 1 << 20  # RNP's.
_GNUPG_CONTROL_TAG = 63  # GnuPG stops at one that it did not write itself.
_IN_MEMORY = 32 << 20
_LEFT_OUT = later(
    "A secret subkey was left out: it cannot be read, and the key {fingerprint} has not signed it."
)

Certifiers = Sequence[PublicKey] | None
"""The keys whose signatures stay even if they are of a newer kind than the key that they are on,
which its older readers cannot get past. None stands for all keys."""


def export_chunks(
    certs: Iterable[Cert],
    *,
    secret: bool,
    armor: bool,
    local: bool = False,
    certifiers: Certifiers = (),
    spills: bool = False,
    tell: Callable[[str], object] = lambda _: None,
) -> Iterator[bytes]:
    """Nothing comes until all of `certs` is read; with `spills`, much of it waits on disk.

    `local` keeps the signatures that are not meant for other people. `tell` hears of any secret
    that is left out.
    """
    has_secret = checksum = False
    with Spool(_IN_MEMORY if spills else sys.maxsize) as data:
        for cert in certs:
            chosen = cert if secret and cert.has_secret else cert.without_secrets()
            chosen = without_junk(chosen if local else chosen.exportable(), certifiers)
            if secret and _count_secrets(chosen) < _count_secrets(cert):
                tell(tr(_LEFT_OUT, fingerprint=cert.fingerprint))
            data.write(bytes(chosen))
            has_secret = has_secret or chosen.has_secret
            checksum = checksum or chosen.key.version < 6  # Older readers expect one.
        label = Label.SECRET_KEY if has_secret else Label.PUBLIC_KEY
        if armor and data.size:
            yield from armoring.armor(label, data, checksum=checksum)
        else:
            yield from data


def export(certs: Iterable[Cert], *, secret: bool, armor: bool, **options: Any) -> bytes:
    """With the options of `export_chunks`."""
    return b"".join(export_chunks(certs, secret=secret, armor=armor, **options))


def without_junk(cert: Cert, certifiers: Certifiers = ()) -> Cert:
    """All that the primary key has signed stays, and whatever else does no harm."""
    if not cert.can_be_checked:
        return cert
    signed = set(cert.subkeys)
    cert = replace(
        cert,
        unverified_identities=tuple(
            part for part in cert.unverified_identities if _may_leave(cert, part)
        ),
        unverified_subkeys=tuple(
            part
            for part in cert.unverified_subkeys
            if part in signed or _has_readable_secret(cert, part.subject)
        ),
        unverified_others=tuple(
            part
            for part in cert.unverified_others
            if part in cert.unknown_subkeys or _is_passed_over(part.subject)
        ),
    )
    return _without_lookalikes(cert.with_signatures(lambda p: _signatures(cert, p, certifiers)))


def _without_lookalikes(cert: Cert) -> Cert:
    """GnuPG takes signatures with the same numbers for copies, and may keep the false one."""
    # Only those that end alike can have the same numbers, and seldom do two: few are verified.
    endings = Counter(_ending(each) for each in cert.unverified_signatures)
    genuine = {
        portable.numbers(each): (id(part), each)
        for part in cert.unverified_parts
        for each in cert.claimed_self_signatures(part)
        if endings[_ending(each)] > 1
        and portable.numbers(each)
        and cert.is_made_by(each, cert.key, cert.subject_of(part))
    }
    if not genuine:
        return cert

    def is_lookalike(part: Part[Any], signature: Signature) -> bool:
        original = genuine.get(portable.numbers(signature))
        return original is not None and original != (id(part), signature)

    return cert.with_signatures(lambda p: (s for s in p.signatures if not is_lookalike(p, s)))


def _ending(signature: Signature) -> bytes:
    return signature.packet.body[-8:]


def _count_secrets(cert: Cert) -> int:
    unreadable = [part for part in cert.unverified_others if part.subject.tag == Tag.SECRET_SUBKEY]
    return len(unreadable) + sum(1 for key in cert.unverified_keys if cert.secret_for(key))


def _may_leave(cert: Cert, part: Part[Identity]) -> bool:
    identity = part.subject
    if len(identity.packet.body) <= (_USER_ID_SIZE if identity.is_user_id else _PACKET_SIZE):
        return True
    claimed = cert.claimed_self_signatures(part)
    return any(cert.is_made_by(each, cert.key, identity) for each in claimed)


def _is_passed_over(packet: Packet) -> bool:
    is_ignorable = framing.is_ignorable(packet.tag) and packet.tag != _GNUPG_CONTROL_TAG
    return is_ignorable and len(packet.body) <= _PACKET_SIZE


def _has_readable_secret(cert: Cert, subkey: PublicKey) -> bool:
    """It may be the owner's, with its binding lost, and still open old messages."""
    secret = cert.secret_for(subkey)
    if secret and subkey.version == cert.key.version and not secret.is_stub:
        with suppress(PgpError):
            return subkey.material.supported and secret.is_whole()
    return False


def _needs_user_id(cert: Cert, signature: Signature) -> bool:
    """GnuPG refuses a key that has such a self-signature before its first user ID."""
    if signature.type == SignatureType.CERTIFICATION_REVOCATION:  # Or of a direct-key signature.
        return not cert.is_made_by(signature, cert.key)
    return signature.type in CERTIFICATION_TYPES


def _signatures(cert: Cert, part: Part[Any], certifiers: Certifiers) -> Iterator[Signature]:
    """Each in a form that other programs read. One that has none stays only if it is the key's."""
    subject = cert.subject_of(part)

    def is_by(keys: Iterable[PublicKey], signature: Signature) -> bool:
        return any(signature.may_be_by(k) and cert.is_made_by(signature, k, subject) for k in keys)

    def is_readable(signature: Signature) -> bool:
        if not portable.is_portable(signature):
            return False
        if portable.predates_rfc9580(signature) or cert.key.version == 6 or certifiers is None:
            return True
        return is_by(certifiers, signature)

    for signature in part.signatures:
        if signature.may_be_by(cert.key) and not signature.unreadable:
            if part is cert.primary and _needs_user_id(cert, signature):
                continue
            signature = placement.repaired(cert, signature, subject)
        if is_readable(signature) or part in cert.unknown_subkeys:
            yield signature
        elif not signature.unreadable:
            bare = portable.with_bare_unhashed_area(signature)
            if is_readable(bare):
                yield bare
            elif is_by([cert.key], signature):
                yield signature
