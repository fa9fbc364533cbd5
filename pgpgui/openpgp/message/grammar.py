"""Reading the packets of a message by the grammar of section 10.3, in constant memory."""

from collections.abc import Iterator
from dataclasses import replace

from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import DECRYPTING, UNPACKING, Budget
from pgpgui.openpgp.cert.cost import metered
from pgpgui.openpgp.cert.model import NO_CERTS, Lookup, holders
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
    Verifier,
    digests_of,
    intended_recipients,
)
from pgpgui.openpgp.packets import compressed, framing
from pgpgui.openpgp.packets.encrypted import read_container
from pgpgui.openpgp.packets.framing import Header, Packet, Tag
from pgpgui.openpgp.packets.literal import Literal
from pgpgui.openpgp.packets.onepass import OnePass
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.streams import Chunks, Source, Write

SESSION_TAGS = (Tag.PUBLIC_KEY_SESSION_KEY, Tag.PASSWORD_SESSION_KEY)
_SIGNATURE_TAGS = (Tag.SIGNATURE, Tag.ONE_PASS_SIGNATURE)
NOT_ENCRYPTED = "This message is not encrypted."
_MALFORMED = "The message is malformed: {}."
# A v5 signature hashes the file name after its own fields, so a name could swallow the end of the
# signed content and the genuine fields. Those hold a zero octet, which no real name does.
_HIDDEN_IN_NAME = "The file name that this signature covers is not a name, and may hide content."
# For each octet, as `budget` counts. Only content under one layer of compression is free.
_DECOMPRESSING = 0.01  # BZip2, the slowest.
_LOOKING_UP = 1000  # One key in the keyring.
_READING_A_PACKET = 15
_FRAMING = 1 / 64  # What partial lengths and AEAD tags may add to the content.


def next_header(source: Source, budget: Budget | None = None) -> Header | None:
    """The header of the next packet that means something."""
    for _ in range(limits.IGNORED_PACKETS + 1):
        header = framing.read_header(source)
        if header is None:
            return None
        if budget:
            budget.spend(_READING_A_PACKET, UNPACKING)
        comment = header.tag == Tag.PUBLIC_SUBKEY and is_pgp2_comment(header.tag, source.peek(1))
        if not comment and not framing.is_ignorable(header.tag):
            return header
        Source(framing.body_chunks(source, header)).drain()
    raise LimitExceeded(f"There are over {limits.IGNORED_PACKETS} packets that mean nothing.")


def paid_for(source: Source, header: Header, body: Chunks, budget: Budget) -> Iterator[bytes]:
    """The body of a packet inside compression, which has not paid for it by its own size."""
    chunks = Source(framing.paying_for_parts(source, body, budget))
    is_compressed = header.tag == Tag.COMPRESSED and not compressed.is_stored(chunks)
    if is_compressed or header.tag in framing.ENCRYPTED_TAGS:
        # Real data of these kinds does not compress, so the input has earned what it costs.
        yield from budget.spending(chunks, DECRYPTING, UNPACKING)
    else:
        yield from chunks


def reader_of(
    layer: Encryption | None, signature: Signature, lookup: Lookup, budget: Budget
) -> Reader:
    """`layer` is the innermost encryption around the signature."""
    if layer is None:
        return Reader()
    if layer.opened_with is OpenedWith.KEY:
        keys = layer.opened_by.keys if layer.opened_by else ()
        return Reader(layer.opened_with, frozenset(key.fingerprint for key in keys))
    intended = intended_recipients(signature)
    budget.spend(len(intended) * _LOOKING_UP, UNPACKING)
    ours = (name for name in intended if any(cert.has_secret for cert in holders(lookup, name)))
    return Reader(layer.opened_with, frozenset(ours))


class MessageParser:
    """Reads one message. `secrets` is None where encryption is not expected."""

    def __init__(self, write: Write, secrets: Secrets | None, verifier: Verifier) -> None:
        self._write, self._secrets = write, secrets
        self._policy, self._time, self._budgets = verifier.policy, verifier.time, verifier.budgets
        self._budget, self._opening = self._budgets.unpacking, self._budgets.opening
        self._document = DocumentHashes(
            self._policy, self._budgets.hashing, free=limits.FREE_HASHES_IN_MESSAGE
        )
        self._signature_count = 0
        self._nested_count = 0
        self._is_signed_as_binary = False
        self._lookup = metered(secrets.lookup if secrets else NO_CERTS, self._opening)
        self._unpacked_allowance: float = limits.UNPACKED_OVERHEAD
        self._compressions = 0  # The layers that have been entered.
        self._held = 0  # Octets of packets that stay in memory.
        self.literal = Literal()
        self.evidence: list[Evidence] = []
        self.encryption: list[Encryption] = []

    def read(self, chunks: Chunks) -> None:
        self._read(Source(self._budgets.earning(chunks)), 0)
        self._opening.grant(limits.WORK_PER_OPENED_MESSAGE)

    def _read(self, source: Source, depth: int) -> None:
        """Reads `source` to its end, which is what completes the integrity checks under it."""
        if depth > limits.NESTING_DEPTH:
            raise LimitExceeded(f"The message is nested over {limits.NESTING_DEPTH} layers deep.")
        layer = self.encryption[-1] if self.encryption else None
        leading: list[Signature | OnePass | None] = []
        nested: dict[int, hashes.Hasher] = {}
        header = next_header(source, self._budget)
        while header and header.tag in _SIGNATURE_TAGS:
            announced = self._announce(self._hold(source, header))
            has_room = self._nested_count < limits.NESTED_SIGNATURES
            if has_room and (hasher := _tap_nested(source, announced)):
                nested[len(leading)] = hasher
                self._nested_count += 1
            leading.append(announced)
            header = next_header(source, self._budget)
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
            replace(each, reader=reader_of(layer, each.signature, self._lookup, self._opening))
            for each in reversed(found)
        ]
        if next_header(source, self._budget):
            raise BadData(_MALFORMED.format("more packets follow its end"))

    def _hold(self, source: Source, header: Header) -> Packet:
        packet = framing.read_packet(source, header, limits.HELD_PER_MESSAGE - self._held)
        self._held += len(packet.body)
        return packet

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
            header = next_header(source, self._budget)
            if header is None:
                raise Truncated
            if header.tag != Tag.SIGNATURE:
                raise BadData(_MALFORMED.format("a signature is announced and missing"))
            signature = Signature.parse(self._hold(source, header))
            if not signature.unreadable and not (announced and announced.announces(signature)):
                return Evidence(signature, {}, "The signature is not the one that was announced.")
        hashers = self._document.results(signature)
        if nested and hashers:
            hashers[Form.NESTED] = nested
        if signature.version == 5 and b"\0" in self.literal.name:
            return Evidence(signature, {}, _HIDDEN_IN_NAME)
        return Evidence(signature, digests_of(signature, hashers, bytes(self.literal)))

    def _read_content(self, source: Source, header: Header, depth: int) -> None:
        sessions: list[Packet] = []
        while header.tag in SESSION_TAGS:
            sessions.append(self._hold(source, header))
            if len(sessions) > limits.SESSION_KEYS_PER_MESSAGE:
                raise LimitExceeded(f"There are over {limits.SESSION_KEYS_PER_MESSAGE} recipients.")
            following = next_header(source, self._budget)
            if following is None:
                raise Truncated
            header = following
        chunks = framing.body_chunks(source, header)
        if self._compressions:
            chunks = paid_for(source, header, chunks, self._budget)
        body = Source(chunks)
        if header.tag in framing.ENCRYPTED_TAGS:
            self._read_encrypted(sessions, header.tag, body, depth)
        elif sessions:
            raise BadData(_MALFORMED.format("it has recipients but no encrypted data"))
        elif header.tag == Tag.COMPRESSED and compressed.is_stored(body):
            self._read(Source(compressed.decompress(body)), depth + 1)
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
                self._budget.spend(len(chunk) * _DECOMPRESSING, UNPACKING)
            self._unpacked_allowance -= len(chunk)
            if self._unpacked_allowance < 0:
                raise LimitExceeded("The compressed data is mostly padding, and far too large.")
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
        is_in_compression = self._compressions > 0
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
                try:
                    plaintext.drain()
                except BadData:
                    if not is_in_compression:
                        raise
                    # How far the compression around it is read depends on the plaintext, since
                    # they share a budget. So its limits and its damage must not show either.
                    raise DecryptionFailed from None
                if container.protection is None:
                    raise DecryptionFailed from None
                raise
        except DecryptionFailed:
            # Every failure reads as far, and a cut is reported whatever the key.
            if not is_in_compression:
                body.drain()
            self._budgets.forfeit()
            raise opener.explained(DecryptionFailed(takes_password=opener.takes_password)) from None


def _tap_nested(source: Source, announced: Signature | OnePass | None) -> hashes.Hasher | None:
    """A signature marked as the last of its group, yet followed by more, covers those as well."""
    if not isinstance(announced, OnePass):
        return None
    ahead = source.peek(1)
    if not (announced.is_last and ahead and framing.tag_of(ahead[0]) in _SIGNATURE_TAGS):
        return None
    if announced.type != SignatureType.BINARY or announced.hash_id not in hashes.HASHES:
        return None
    hasher = hashes.get(announced.hash_id).new()
    hasher.update(announced.salt)
    source.taps.append(hasher.update)
    return hasher
