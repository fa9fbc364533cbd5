"""Writing signed and encrypted messages in one pass."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pgpgui.language import tr
from pgpgui.openpgp.armor.writer import Label, armor
from pgpgui.openpgp.cert.secrets import Unlock
from pgpgui.openpgp.cert.selection import signing_key
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import aead, ciphers
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.errors import CannotSign
from pgpgui.openpgp.message import lines
from pgpgui.openpgp.message.cleartext import write_cleartext
from pgpgui.openpgp.message.negotiation import Format, Plan, Recipient
from pgpgui.openpgp.packets import chunked, compressed, encrypted
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag, frame_stream, old_header, old_packet
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.literal import Literal
from pgpgui.openpgp.packets.onepass import OnePass
from pgpgui.openpgp.packets.secret import PrivateKey
from pgpgui.openpgp.packets.session import KeySession, PasswordSession
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.packets.signing import Draft, choose_hash, notarize
from pgpgui.openpgp.streams import Chunks, Spool

# A Compressed Data header of indeterminate length (section 4.2.2), as PGP 2 itself writes it.
_PGP2_COMPRESSED = b"\xa3"


@dataclass(frozen=True)
class Signers:
    """The unlocked keys that sign a message."""

    keys: Sequence[PrivateKey] = ()
    time: int = 0
    notes: tuple[str, ...] = ()
    preferred_hashes: Mapping[PublicKey, Sequence[int]] = field(default_factory=dict)
    stated: Sequence[sub.Subpacket] = ()  # What each signature says besides, such as an expiry.

    @classmethod
    def unlock(cls, views: Iterable[CertView], unlock: Unlock, time: int) -> "Signers":
        """Every key is chosen before any passphrase is asked for."""
        chosen = [(view, signing_key(view)) for view in views]
        notes = []
        for view, key in chosen:
            if weakness := view.policy.key_weakness(key.public):
                lead = tr("Signed with a weak key, whose signatures could be forged.")
                notes.append(f"{lead} {weakness}")
            elif key.public.material.retired:
                notes.append(
                    tr("Signed with a retired kind of key ({kind}).", kind=key.public.material.name)
                )
        keys = [unlock(view.cert, key.secret) for view, key in chosen if key.secret]
        preferred = {key.public: view.preference(sub.HASHES) or () for view, key in chosen}
        return cls(keys, time, tuple(notes), preferred)

    @property
    def are_all_pgp2(self) -> bool:
        return all(key.public.version < 4 for key in self.keys)

    @property
    def need_checksum(self) -> bool:
        return any(key.public.version < 6 for key in self.keys)

    def drafts(
        self, *, text: bool, plan: Plan | None = None, has_password: bool = False
    ) -> list[Draft]:
        type_ = SignatureType.TEXT if text else SignatureType.BINARY
        recipients = [recipient for recipient, _ in plan.keys] if plan else []
        wanted = [recipient.wants(sub.HASHES) or () for recipient in recipients]
        hashed = [] if has_password else _intended_recipients(recipients)  # Its holder has no name.
        drafts = []
        for key in self.keys:
            algorithm = choose_hash(key.public, self.preferred_hashes.get(key.public, ()), wanted)
            drafts.append(Draft(key, type_, self.time, [*hashed, *self.stated], algorithm))
        return drafts


NO_SIGNERS = Signers()


def _intended_recipients(recipients: Sequence[Recipient]) -> list[sub.Subpacket]:
    """Section 5.2.3.36. All are named or none: the signature is invalid for any that is not."""
    keys = [recipient.view.cert.key for recipient in recipients]
    if any(each.hidden for each in recipients) or any(key.version < 4 for key in keys):
        return []
    return [sub.INTENDED_RECIPIENT(sub.Fingerprint(key.version, key.fingerprint)) for key in keys]


def _hashed(chunks: Chunks, drafts: Sequence[Draft], text: bool) -> Iterator[bytes]:
    """The content as it is signed, which each draft hashes as it passes."""
    as_gnupg = any(draft.public.version < 6 for draft in drafts)
    content = lines.canonical(chunks, as_gnupg=as_gnupg) if text else chunks
    for chunk in content:
        for draft in drafts:
            draft.hasher.update(chunk)
        yield chunk


def _prefixed(prefix: bytes, chunks: Chunks) -> Iterator[bytes]:
    yield prefix
    yield from chunks


def _sized(tag: Tag, chunks: Chunks) -> Iterator[bytes]:
    """PGP 2 knows no partial lengths, so the whole body is read before anything is written."""
    with Spool() as body:
        body.extend(chunks)
        yield old_header(tag, body.size)
        yield from body


def _one_pass(
    chunks: Chunks, drafts: Sequence[Draft], text: bool, name: bytes = b""
) -> Iterator[bytes]:
    """A One-Pass Signed Message (section 10.3); without drafts, a Literal Message."""
    for draft in drafts:
        yield bytes(OnePass.announcing(draft.outline, draft.public, is_last=draft is drafts[-1]))
    fields = bytes(Literal(b"u" if text else b"b", name))
    yield from frame_stream(Tag.LITERAL, _prefixed(fields, _hashed(chunks, drafts, text)))
    yield from (bytes(draft.finish()) for draft in reversed(drafts))


def _signature_first(
    chunks: Chunks, drafts: Sequence[Draft], text: bool, name: bytes = b""
) -> Iterator[bytes]:
    """The only order that PGP 2 reads."""
    fields = bytes(Literal(b"t" if text else b"b", name))
    literal = _sized(Tag.LITERAL, _prefixed(fields, _hashed(chunks, drafts, text)))
    header = next(literal)  # This reads, and so hashes, all of the content.
    yield from (bytes(draft.finish()) for draft in drafts)
    yield from _prefixed(header, literal)


def sign_detached(chunks: Chunks, signers: Signers, *, text: bool = False) -> list[Signature]:
    drafts = signers.drafts(text=text)
    for _ in _hashed(chunks, drafts, text):
        pass
    return [draft.finish() for draft in drafts]


def timestamp(chunks: Chunks, signers: Signers) -> list[Signature]:
    """Section 5.2.1.14, over the content as a binary signature would be."""
    drafts = [
        Draft(key, SignatureType.TIMESTAMP, signers.time, signers.stated) for key in signers.keys
    ]
    for _ in _hashed(chunks, drafts, text=False):
        pass
    return [draft.finish() for draft in drafts]


def countersign(targets: Sequence[Signature], signers: Signers) -> list[Signature]:
    """Section 5.2.1.15: one for each of the `targets`."""
    if defects := [each.defect for each in targets if each.defect]:
        raise CannotSign(f"{defects[0]} " + tr("It was not countersigned."))
    time, stated = signers.time, signers.stated
    return [notarize(key, each, time, stated) for each in targets for key in signers.keys]


def signature_file(signatures: Sequence[Signature], *, armored: bool) -> bytes:
    data = b"".join(map(bytes, signatures))
    checksum = any(signature.version != 6 for signature in signatures)
    return b"".join(armor(Label.SIGNATURE, [data], checksum=checksum)) if armored else data


def sign_inline(chunks: Chunks, signers: Signers, *, text: bool = False, armored: bool) -> Chunks:
    frame = _signature_first if signers.are_all_pgp2 else _one_pass
    packets = frame(chunks, signers.drafts(text=text), text)
    return armor(Label.MESSAGE, packets, checksum=signers.need_checksum) if armored else packets


def clearsign(chunks: Chunks, signers: Signers) -> Chunks:
    return write_cleartext(chunks, signers.drafts(text=True))


def new_session_key(plan: Plan) -> SessionKey:
    return SessionKey(plan.cipher_id, os.urandom(ciphers.get(plan.cipher_id).key_size))


def _session_key_packets(
    session: SessionKey, plan: Plan, passwords: Sequence[bytes]
) -> list[Packet]:
    """In the versions that go with the encrypted data (section 10.3.2.1)."""
    key_version, password_version = (6, 6) if plan.format is Format.AEAD else (3, 4)
    new_packet = old_packet if plan.format is Format.PGP2 else Packet
    packets = []
    for recipient, key in plan.keys:
        body = KeySession.seal(session, key, key_version, hidden=recipient.hidden)
        packets.append(new_packet(Tag.PUBLIC_KEY_SESSION_KEY, body))
    for password in passwords:
        body = PasswordSession.seal(session, password, password_version)
        packets.append(new_packet(Tag.PASSWORD_SESSION_KEY, body))
    return packets


def encrypt(
    chunks: Chunks,
    plan: Plan,
    *,
    passwords: Sequence[bytes] = (),
    signers: Signers = NO_SIGNERS,
    text: bool = False,
    name: bytes = b"",
    compress: bool = False,
    armored: bool = False,
    session: SessionKey | None = None,
) -> Chunks:
    """Whatever can be refused is refused here, before the first chunk is asked for."""
    session = session or new_session_key(plan)
    is_pgp2, is_aead = plan.format is Format.PGP2, plan.format is Format.AEAD
    if is_pgp2 and not signers.are_all_pgp2:
        raise CannotSign(
            tr("PGP 2 cannot read a message signed with a newer key; leave it unsigned.")
        )
    sessions = _session_key_packets(session, plan, passwords)
    frame = _sized if is_pgp2 else frame_stream
    literal_message = _signature_first if is_pgp2 else _one_pass
    drafts = signers.drafts(text=text, plan=plan, has_password=bool(passwords))
    content = literal_message(chunks, drafts, text, name)
    if compress and plan.compression != compressed.NONE:
        body = compressed.compress(plan.compression, content)
        content = _prefixed(_PGP2_COMPRESSED, body) if is_pgp2 else frame(Tag.COMPRESSED, body)
    if is_aead:
        data = frame(Tag.PROTECTED_DATA, chunked.encrypt_with_aead(session, aead.OCB, content))
    elif plan.format is Format.MDC:
        data = frame(Tag.PROTECTED_DATA, encrypted.encrypt_with_mdc(session, content))
    else:
        data = frame(Tag.UNPROTECTED_DATA, encrypted.encrypt_unprotected(session, content))
    message = _prefixed(b"".join(map(bytes, sessions)), data)
    return armor(Label.MESSAGE, message, checksum=not is_aead) if armored else message
