"""Reading the packets of a message by the grammar of section 10.3, in constant memory."""

from dataclasses import dataclass, replace

from pgpgui.language import later, tr, tr_count
from pgpgui.openpgp import limits
from pgpgui.openpgp.cert.cost import metered
from pgpgui.openpgp.cert.model import NO_CERTS
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.errors import (
    BadData,
    CannotDecrypt,
    DecryptionFailed,
    KeyLocked,
    LegacyRequired,
    LimitExceeded,
    Truncated,
    Unsupported,
)
from pgpgui.openpgp.message.expansion import Expansion, paid_for
from pgpgui.openpgp.message.hashing import DocumentHashes, Form
from pgpgui.openpgp.message.lines import LineFeeds
from pgpgui.openpgp.message.opening import Encryption, Opener, Secrets, encrypted_context
from pgpgui.openpgp.message.sequence import check_signature_count, next_header
from pgpgui.openpgp.message.verifier import Evidence, Verifier, digests_of
from pgpgui.openpgp.packets import framing
from pgpgui.openpgp.packets.encrypted import Container, read_container
from pgpgui.openpgp.packets.framing import SESSION_TAGS, Header, Packet, Tag
from pgpgui.openpgp.packets.literal import Literal
from pgpgui.openpgp.packets.onepass import OnePass
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.streams import Chunks, Source, Write

_SIGNATURE_TAGS = (Tag.SIGNATURE, Tag.ONE_PASS_SIGNATURE)
NOT_ENCRYPTED = later("This message is not encrypted.")
# A v5 signature hashes the file name after its own fields, so a name could swallow the end of the
# signed content and the genuine fields. Those hold a zero octet, which no real name does.
_HIDDEN_IN_NAME = later(
    "The file name that this signature covers is not a name, and may hide content."
)
_SENT_INCOMPLETE = later(
    "The message arrived whole, but the program that made it left its content incomplete. "
    "Ask the sender to encrypt it again."
)


@dataclass(frozen=True)
class _Leading:
    """A Signature or One-Pass Signature packet before the data that it signs."""

    packet: Signature | OnePass | None  # None for a one-pass packet that cannot be read.
    nested: hashes.Hasher | None  # Of the packets that follow it, if it may sign those.


class MessageParser:
    """Reads one message. `secrets` is None where encryption is not expected."""

    def __init__(self, write: Write, secrets: Secrets | None, verifier: Verifier) -> None:
        self._write, self._secrets = write, secrets
        self._policy, self._time, self._budgets = verifier.policy, verifier.time, verifier.budgets
        self._lookup = metered(secrets.lookup if secrets else NO_CERTS, self._budgets.opening)
        self._expansion = Expansion(self._budgets.unpacking)
        self._document = DocumentHashes(
            self._policy, self._budgets.hashing, free=limits.FREE_HASHES_IN_MESSAGE
        )
        self._signature_count = 0
        self._nested_count = 0
        self._held_octets = 0  # Of the packets that stay in memory.
        self._is_signed_as_binary = False
        self.literal = Literal()
        self.evidence: list[Evidence] = []  # The innermost layer first.
        self.encryption: list[Encryption] = []  # The outermost layer first.

    def read(self, chunks: Chunks) -> None:
        self._read_message(Source(self._budgets.earning(chunks)), depth=0)
        self._budgets.opening.grant(limits.WORK_PER_OPENED_MESSAGE)

    def _read_message(self, source: Source, depth: int) -> None:
        """Reads `source` to its end, which is what completes the integrity checks under it."""
        if depth > limits.NESTING_DEPTH:
            raise LimitExceeded(
                tr_count(
                    "The message is nested over {count} layer deep.",
                    "The message is nested over {count} layers deep.",
                    limits.NESTING_DEPTH,
                )
            )
        layer = self.encryption[-1] if self.encryption else None
        leading: list[_Leading] = []
        header = self._next_header(source)
        while header and header.tag in _SIGNATURE_TAGS:
            leading.append(self._read_leading(source, header))
            header = self._next_header(source)
        if header is None:
            if leading and all(isinstance(each.packet, Signature) for each in leading):
                raise BadData(tr("This is a detached signature; verify it with the file it signs."))
            raise Truncated
        self._read_data(source, header, depth)
        # Signatures bracket the data: the first after it belongs to the last before (section 5.4).
        found = [self._finish_signature(source, each) for each in reversed(leading)]
        self.evidence += [self._inside(layer, each) for each in reversed(found)]
        if self._next_header(source):
            raise BadData(tr("The message is malformed: more packets follow its end."))

    def _next_header(self, source: Source) -> Header | None:
        return next_header(source, self._budgets.unpacking)

    def _required_header(self, source: Source) -> Header:
        header = self._next_header(source)
        if header is None:
            raise Truncated
        return header

    def _hold(self, source: Source, header: Header) -> Packet:
        packet = framing.read_packet(source, header, limits.HELD_PER_MESSAGE - self._held_octets)
        self._held_octets += len(packet.body)
        return packet

    def _read_leading(self, source: Source, header: Header) -> _Leading:
        held = self._hold(source, header)
        self._signature_count += 1
        check_signature_count(self._signature_count)
        packet = Signature.parse(held) if held.tag == Tag.SIGNATURE else OnePass.parse(held.body)
        if packet:
            self._document.expect(packet)
            if packet.type != SignatureType.TEXT:
                self._is_signed_as_binary = True
        nested = None
        has_room = self._nested_count < limits.NESTED_SIGNATURES
        if has_room and isinstance(packet, OnePass) and _may_be_nested(packet, source):
            self._nested_count += 1
            nested = hashes.get(packet.hash_id).new()
            nested.update(packet.salt)
            source.taps.append(nested.update)
        return _Leading(packet, nested)

    def _finish_signature(self, source: Source, leading: _Leading) -> Evidence:
        if leading.nested:
            source.taps.pop()
        if isinstance(leading.packet, Signature):
            signature = leading.packet
        else:
            header = self._required_header(source)
            if header.tag != Tag.SIGNATURE:
                raise BadData(tr("The message is malformed: a signature is announced and missing."))
            signature = Signature.parse(self._hold(source, header))
            is_announced = leading.packet is not None and leading.packet.announces(signature)
            # A mismatch spoils only this signature (section 10.3.2.2).
            if not is_announced and not signature.unreadable:
                return Evidence(
                    signature, {}, tr("The signature is not the one that was announced.")
                )
        if signature.version == 5 and b"\0" in self.literal.name:
            return Evidence(signature, {}, tr(_HIDDEN_IN_NAME))
        hashers = self._document.results(signature)
        if leading.nested and hashers:
            hashers[Form.NESTED] = leading.nested
        return Evidence(signature, digests_of(signature, hashers, bytes(self.literal)))

    def _inside(self, layer: Encryption | None, evidence: Evidence) -> Evidence:
        if layer is None:
            return evidence
        context = encrypted_context(layer, evidence.signature, self._lookup, self._budgets.opening)
        return replace(evidence, context=context)

    def _read_data(self, source: Source, header: Header, depth: int) -> None:
        """An Encrypted, Compressed or Literal Message, whose first header has been read."""
        sessions: list[Packet] = []
        while header.tag in SESSION_TAGS:
            sessions.append(self._hold(source, header))
            if len(sessions) > limits.SESSION_KEYS_PER_MESSAGE:
                raise LimitExceeded(
                    tr_count(
                        "There is over {count} recipient.",
                        "There are over {count} recipients.",
                        limits.SESSION_KEYS_PER_MESSAGE,
                    )
                )
            header = self._required_header(source)
        chunks = framing.body_chunks(source, header)
        if self._expansion.layers > 0:
            chunks = paid_for(source, header, chunks, self._budgets.unpacking)
        body = Source(chunks)
        if header.tag in framing.ENCRYPTED_TAGS:
            self._read_encrypted(sessions, header.tag, body, depth)
        elif sessions:
            raise BadData(tr("The message is malformed: it has recipients but no encrypted data."))
        elif header.tag == Tag.COMPRESSED:
            self._read_message(Source(self._expansion.enter(body)), depth + 1)
        elif header.tag == Tag.LITERAL:
            self._read_literal(body)
        elif header.tag in (Tag.PUBLIC_KEY, Tag.SECRET_KEY):
            raise BadData(tr("This is a key, not a message; import it instead."))
        else:
            raise BadData(
                tr("The message is malformed: it holds a packet of type {type}.", type=header.tag)
            )

    def _read_literal(self, body: Source) -> None:
        if self._secrets and self._secrets.required and not self.encryption:
            raise BadData(tr(NOT_ENCRYPTED))
        self.literal = Literal.read(body)
        # The format octet is not signed (section 5.9), so it must not change what a binary
        # signature covers.
        lines = LineFeeds() if self.literal.is_text and not self._is_signed_as_binary else None
        for chunk in body:
            self._expansion.count_as_content(len(chunk))
            self._document.update(chunk)
            self._write(lines.update(chunk) if lines else chunk)
        if lines:
            self._write(lines.finish())

    def _read_encrypted(self, sessions: list[Packet], tag: int, body: Source, depth: int) -> None:
        if self._secrets is None:
            raise BadData(tr("This message is encrypted; decrypt it to check its signatures."))
        container = read_container(tag, body)
        if container.protection is None and not self._policy.legacy:
            raise LegacyRequired(
                tr(
                    "This old message has no integrity protection, so it could have been altered "
                    "unnoticed, even to leak its content."
                )
            )
        opener = Opener(
            sessions,
            container,
            self._secrets,
            policy=self._policy,
            time=self._time,
            budget=self._budgets.opening,
        )
        # Compression around it shares its limits with the plaintext. Whether they are met, and
        # whether damage further on is reached, would tell about that plaintext.
        is_in_compression = self._expansion.layers > 0
        try:
            layer = opener.open()
            self.encryption.append(layer)
            self._read_plaintext(container, layer, depth, is_in_compression=is_in_compression)
        except DecryptionFailed:
            if not is_in_compression:
                body.drain()  # Every failure reads as far, and a cut is reported whatever the key.
            self._budgets.forfeit()
            failure = DecryptionFailed(takes_password=opener.takes_password)
            raise opener.with_locked_key(failure) from None

    def _read_plaintext(
        self, container: Container, layer: Encryption, depth: int, *, is_in_compression: bool
    ) -> None:
        """What is wrong inside is told only once the data has proved authentic (section 13.7)."""
        plaintext = Source(container.decrypt(layer.session_key))
        try:
            self._read_message(plaintext, depth + 1)
        except (BadData, Unsupported, LegacyRequired, CannotDecrypt, KeyLocked) as error:
            try:
                plaintext.drain()  # Raises `DecryptionFailed` unless the integrity check passes.
            except BadData:
                if is_in_compression:
                    raise DecryptionFailed from None
                raise
            if container.protection is None:
                raise DecryptionFailed from None
            if isinstance(error, Truncated):  # Another copy would be no different.
                raise BadData(tr(_SENT_INCOMPLETE)) from None
            raise


def _may_be_nested(one_pass: OnePass, source: Source) -> bool:
    """Marked as the last of its group, yet followed by more: it may cover those (section 5.4)."""
    following = source.peek(1)
    return (
        one_pass.is_last
        and bool(following)
        and framing.tag_of(following[0]) in _SIGNATURE_TAGS
        and one_pass.type == SignatureType.BINARY
        and one_pass.hash_id in hashes.HASHES
    )
