"""Reading the packets of a message by the grammar of section 10.3, in constant memory."""

from collections.abc import Iterator
from dataclasses import replace

from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert.cost import metered
from pgpgui.openpgp.cert.model import NO_CERTS, holders
from pgpgui.openpgp.cert.parse import is_pgp2_comment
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
from pgpgui.openpgp.message.hashing import DocumentHashes, Form
from pgpgui.openpgp.message.lines import LineFeeds
from pgpgui.openpgp.message.opening import Encryption, Opener, Secrets
from pgpgui.openpgp.message.verifier import (
    Evidence,
    OpenedWith,
    Reader,
    digests_of,
    intended_recipients,
)
from pgpgui.openpgp.packets import compressed, framing
from pgpgui.openpgp.packets.encrypted import read_container
from pgpgui.openpgp.packets.framing import Header, Packet, Tag
from pgpgui.openpgp.packets.literal import Literal
from pgpgui.openpgp.packets.onepass import OnePass
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.policy import Policy
from pgpgui.openpgp.streams import Chunks, Source, Write

SESSION_TAGS = (Tag.PUBLIC_KEY_SESSION_KEY, Tag.PASSWORD_SESSION_KEY)
_SIGNATURE_TAGS = (Tag.SIGNATURE, Tag.ONE_PASS_SIGNATURE)
NOT_ENCRYPTED = "This message is not encrypted."
_MALFORMED = "The message is malformed: {}."
_UNPACKING = "Unpacking this message"
# For each octet, as `budget` counts. Only content under one layer of compression is free.
_DECOMPRESSING, _DECRYPTING = 0.01, 1.5  # BZip2 and Twofish, the slowest of their kinds.
_LOOKING_UP = 1000  # One key in the keyring.
_FRAMING = 1 / 64  # What partial lengths and AEAD tags may add to the content.


def next_header(source: Source) -> Header | None:
    """The header of the next packet that means something."""
    for _ in range(limits.IGNORED_PACKETS + 1):
        header = framing.read_header(source)
        if header is None:
            return None
        comment = header.tag == Tag.PUBLIC_SUBKEY and is_pgp2_comment(header.tag, source.peek(1))
        if not comment and not framing.is_ignorable(header.tag):
            return header
        Source(framing.body_chunks(source, header)).drain()
    raise LimitExceeded(f"There are over {limits.IGNORED_PACKETS} packets that mean nothing.")


class MessageParser:
    """Reads one message. `secrets` is None where encryption is not expected."""

    def __init__(self, write: Write, secrets: Secrets | None, policy: Policy, time: int) -> None:
        self._write, self._secrets, self._policy, self._time = write, secrets, policy, time
        self._document = DocumentHashes(policy)
        self._signature_count = 0
        self._is_signed_as_binary = False
        self._budget, self._opening = Budget(), Opener.new_budget()
        self._lookup = metered(secrets.lookup if secrets else NO_CERTS, self._opening)
        self._unpacked_allowance: float = limits.UNPACKED_OVERHEAD
        self._compressions = 0  # The layers that have been entered.
        self._held = 0  # Octets of packets that stay in memory.
        self.literal = Literal()
        self.evidence: list[Evidence] = []
        self.encryption: list[Encryption] = []

    def read(self, chunks: Chunks) -> None:
        self._read(Source(self._budget.earning(chunks)), 0)

    def _read(self, source: Source, depth: int) -> None:
        """Reads `source` to its end, which is what completes the integrity checks under it."""
        if depth > limits.NESTING_DEPTH:
            raise LimitExceeded(f"The message is nested over {limits.NESTING_DEPTH} layers deep.")
        layer = self.encryption[-1] if self.encryption else None
        leading: list[Signature | OnePass | None] = []
        nested: dict[int, hashes.Hasher] = {}
        header = next_header(source)
        while header and header.tag in _SIGNATURE_TAGS:
            announced = self._announce(self._hold(source, header))
            if isinstance(announced, OnePass) and (hasher := _tap_nested(source, announced)):
                nested[len(leading)] = hasher
            leading.append(announced)
            header = next_header(source)
        if header is None:
            if leading and all(isinstance(each, Signature) for each in leading):
                raise BadData("This is a detached signature; verify it with the file it signs.")
            raise Truncated
        self._read_content(source, header, depth)
        found = []
        for index, announced in reversed(list(enumerate(leading))):
            if index in nested:
                source.taps.pop()
            found.append(self._conclude(source, announced, nested.get(index)))
        self.evidence += [
            replace(each, reader=self._reader(layer, each.signature)) for each in reversed(found)
        ]
        if next_header(source):
            raise BadData(_MALFORMED.format("more packets follow its end"))

    def _hold(self, source: Source, header: Header) -> Packet:
        packet = framing.read_packet(source, header, limits.HELD_PER_MESSAGE - self._held)
        self._held += len(packet.body)
        return packet

    def _reader(self, layer: Encryption | None, signature: Signature) -> Reader:
        if layer is None:
            return Reader()
        if layer.opened_with is OpenedWith.KEY:
            keys = layer.opened_by.keys if layer.opened_by else ()
            return Reader(layer.opened_with, frozenset(key.fingerprint for key in keys))
        intended = intended_recipients(signature)
        self._opening.spend(len(intended) * _LOOKING_UP, _UNPACKING)
        ours = (
            name
            for name in intended
            if any(cert.has_secret for cert in holders(self._lookup, name))
        )
        return Reader(layer.opened_with, frozenset(ours))

    def _announce(self, packet: Packet) -> Signature | OnePass | None:
        self._signature_count += 1
        if self._signature_count > limits.SIGNATURES_PER_MESSAGE:
            raise LimitExceeded(f"There are over {limits.SIGNATURES_PER_MESSAGE} signatures.")
        whole = packet.tag == Tag.SIGNATURE
        announced = Signature.parse(packet) if whole else OnePass.parse(packet.body)
        if announced:
            self._document.expect(announced)
            self._is_signed_as_binary |= announced.type != SignatureType.TEXT
        return announced

    def _conclude(
        self, source: Source, announced: Signature | OnePass | None, nested: hashes.Hasher | None
    ) -> Evidence:
        if isinstance(announced, Signature):
            signature = announced
        else:
            header = next_header(source)
            if header is None:
                raise Truncated
            if header.tag != Tag.SIGNATURE:
                raise BadData(_MALFORMED.format("a signature is announced and missing"))
            signature = Signature.parse(self._hold(source, header))
            if not signature.unreadable and not (announced and announced.announces(signature)):
                return Evidence(signature, {}, "The signature is not the one that was announced.")
        hashers = self._document.results(signature)
        if nested:
            hashers[Form.NESTED] = nested
        return Evidence(signature, digests_of(signature, hashers, bytes(self.literal)))

    def _read_content(self, source: Source, header: Header, depth: int) -> None:
        sessions: list[Packet] = []
        while header.tag in SESSION_TAGS:
            sessions.append(self._hold(source, header))
            if len(sessions) > limits.SESSION_KEYS_PER_MESSAGE:
                raise LimitExceeded(f"There are over {limits.SESSION_KEYS_PER_MESSAGE} recipients.")
            following = next_header(source)
            if following is None:
                raise Truncated
            header = following
        body = Source(framing.body_chunks(source, header))
        if header.tag in framing.ENCRYPTED_TAGS:
            self._read_encrypted(sessions, header.tag, body, depth)
        elif sessions:
            raise BadData(_MALFORMED.format("it has recipients but no encrypted data"))
        elif header.tag == Tag.COMPRESSED:
            self._compressions += 1
            self._read(Source(self._unpacked(body)), depth + 1)
        elif header.tag == Tag.LITERAL:
            self._read_literal(body)
        elif header.tag in (Tag.PUBLIC_KEY, Tag.SECRET_KEY):
            raise BadData("This is a key, not a message; import it instead.")
        else:
            raise BadData(_MALFORMED.format(f"it holds a packet of type {header.tag}"))

    def _unpacked(self, body: Source) -> Iterator[bytes]:
        """Content meets the writer's limits and its cancel button, but padding never gets there."""
        for chunk in compressed.decompress(body):
            if self._compressions > 1:
                self._budget.spend(len(chunk) * _DECOMPRESSING, _UNPACKING)
            self._unpacked_allowance -= len(chunk)
            if self._unpacked_allowance < 0:
                raise LimitExceeded("The compressed data is mostly padding, and far too large.")
            yield chunk

    def _paid_for(self, ciphertext: Source) -> Iterator[bytes]:
        """Real ciphertext does not compress, so the input has earned what it costs."""
        for chunk in ciphertext:
            self._budget.spend(len(chunk) * _DECRYPTING, _UNPACKING)
            yield chunk

    def _read_literal(self, body: Source) -> None:
        if self._secrets and self._secrets.required and not self.encryption:
            raise BadData(NOT_ENCRYPTED)
        self.literal = Literal.read(body)
        # The format octet is not signed, so it must not change what a binary signature covers.
        lines = LineFeeds() if self.literal.is_text and not self._is_signed_as_binary else None
        for chunk in body:
            self._unpacked_allowance += len(chunk) * (1 + _FRAMING) * self._compressions
            self._document.update(chunk)
            self._write(lines.update(chunk) if lines else chunk)
        if lines:
            self._write(lines.finish())

    def _read_encrypted(self, sessions: list[Packet], tag: int, body: Source, depth: int) -> None:
        if self._secrets is None:
            raise BadData("This message is encrypted; decrypt it to check its signatures.")
        if self._compressions:
            body = Source(self._paid_for(body))
        container = read_container(tag, body)
        if container.protection is None and not self._policy.legacy:
            raise LegacyRequired(
                "This old message has no integrity protection, so it could have been altered "
                "unnoticed, even to leak its content."
            )
        opener = Opener(sessions, container, self._secrets, self._policy, self._time, self._opening)
        try:
            self.encryption.append(opener.open())
            plaintext = Source(container.decrypt(self.encryption[-1].session_key))
            try:
                self._read(plaintext, depth + 1)
            except (BadData, Unsupported, LegacyRequired, CannotDecrypt, KeyLocked):
                # What is wrong inside may be told only once the data has proved authentic.
                plaintext.drain()
                if container.protection is None:
                    raise DecryptionFailed from None
                raise
        except DecryptionFailed:
            body.drain()  # Every failure reads as far, and a cut is reported whatever the key.
            raise opener.explained(DecryptionFailed(takes_password=opener.takes_password)) from None


def _tap_nested(source: Source, announced: OnePass) -> hashes.Hasher | None:
    """A signature marked as the last of its group, yet followed by more, covers those as well."""
    ahead = source.peek(1)
    if not (announced.is_last and ahead and framing.tag_of(ahead[0]) in _SIGNATURE_TAGS):
        return None
    if announced.type != SignatureType.BINARY or announced.hash_id not in hashes.HASHES:
        return None
    hasher = hashes.get(announced.hash_id).new()
    hasher.update(announced.salt)
    source.taps.append(hasher.update)
    return hasher
