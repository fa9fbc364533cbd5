"""Going through armor, packets, compression and encryption in constant memory."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from pgpgui.language import tr, tr_count
from pgpgui.openpgp import limits
from pgpgui.openpgp.blocks import Block, blocks
from pgpgui.openpgp.budget import UNPACKING, MessageBudgets
from pgpgui.openpgp.cert.parse import is_pgp2_comment
from pgpgui.openpgp.crypto import ciphers
from pgpgui.openpgp.dissect import names
from pgpgui.openpgp.dissect.entries import KEY_TAGS, SECRET_TAGS, Entry, Envelope
from pgpgui.openpgp.dissect.fields import Field, Role, amount, as_text
from pgpgui.openpgp.errors import (
    BadData,
    DecryptionFailed,
    LegacyRequired,
    LimitExceeded,
    PgpError,
    Truncated,
    Unsupported,
)
from pgpgui.openpgp.message.expansion import paid_for
from pgpgui.openpgp.message.opening import Opener, Secrets
from pgpgui.openpgp.packets import compressed, framing
from pgpgui.openpgp.packets.encrypted import Container, read_container
from pgpgui.openpgp.packets.framing import SESSION_TAGS, Header, Packet, Tag
from pgpgui.openpgp.packets.session import KeySession
from pgpgui.openpgp.policy import DEFAULT, Policy
from pgpgui.openpgp.streams import CHUNK, Chunks, Source

_KEPT = 4096  # Of a packet that is streamed.
_KEPT_COMPRESSED = 32  # Too little to unpack a secret key from.
_HELD_ENTRIES, _HELD_OCTETS = 10_000, 64 << 20  # Until the integrity check has passed.
# What compression holds, as `budget` counts. The first lets any input unpack to over 1 GiB, and
# a large one by more than the 1030 to 1 that Deflate can reach.
_COST_PER_UNPACKED_OCTET = 0.0025
_COST_PER_ENTRY = 100
_COST_PER_SHOWN_OCTET = 2.5
_COST_PER_SIGNATURE_OCTET = 12  # Every two may be a subpacket, with lines of its own.


class _Layer(NamedTuple):
    depth: int
    name: str
    is_in_compression: bool = False


def dissect(
    chunks: Chunks,
    secrets: Secrets | None = None,
    policy: Policy = DEFAULT,
    time: int = 0,
    check: Callable[[], object] = lambda: None,
) -> Iterator[Entry]:
    """Each entry before those inside it. Bad data never raises: it becomes an entry.

    Encrypted data is entered only with `secrets`. `check` is called often, and may raise.
    """
    return _Walk(secrets, policy, time, check).input(chunks)


def _take(source: Source, size: int) -> tuple[bytes, PgpError | None]:
    """Unlike `Source.read`, this keeps what came before a failure."""
    parts = []
    try:
        while size and (data := source.some(size)):
            parts.append(data)
            size -= len(data)
    except (BadData, Unsupported) as error:
        return b"".join(parts), error
    return b"".join(parts), None


def _body(source: Source, header: Header) -> Iterator[bytes]:
    """Yields the first part piece by piece, so that a truncated packet still shows what it has."""
    left = header.length
    if left is None:
        yield from source
        return
    while left:
        if not (piece := source.some(min(left, CHUNK))):
            raise Truncated
        left -= len(piece)
        yield piece
    if header.partial:
        yield from framing.body_chunks(source, Header(header.tag, 0, True, b""))


def _broken(depth: int, layer: str, offset: int, error: PgpError) -> Entry:
    note = tr(
        "At offset {offset} ({layer}): {error}", offset=f"{offset:,}", layer=layer, error=str(error)
    )
    return Entry(depth, tr("Cannot read on"), layer, offset, note=note, role=Role.DAMAGE)


class _Walk:
    def __init__(
        self, secrets: Secrets | None, policy: Policy, time: int, check: Callable[[], object]
    ) -> None:
        self._secrets, self._policy, self._time, self._check = secrets, policy, time, check
        self._has_seen_secret = False
        self._budgets = MessageBudgets()
        self._budget = self._budgets.unpacking
        self._reported: PgpError | None = None  # Each layer above meets the same failure again.

    def input(self, chunks: Chunks) -> Iterator[Entry]:
        source, is_empty = Source(self._budget.earning(chunks)), True
        try:
            for block in blocks(source):
                is_empty = False
                if not block.label:
                    yield from self._packets(block.data, _Layer(0, tr("the file")))
                    continue
                yield from self._armor(block)
                yield from self._packets(block.data, _Layer(1, tr("the data in the armor")))
            if is_empty:
                raise BadData(tr("No OpenPGP data was found."))
        except BadData as error:
            if error is not self._reported:
                yield Entry(
                    0, tr("Cannot read on"), tr("the file"), note=str(error), role=Role.DAMAGE
                )

    def _armor(self, block: Block) -> Iterator[Entry]:
        headers = [Field(tr("Armor header"), as_text(line)) for line in block.all_headers]
        yield Entry(0, tr("ASCII armor"), tr("the file"), note=f"PGP {block.label}", extra=headers)
        if "PRIVATE" in block.label or "SECRET" in block.label:
            self._has_seen_secret = True
        if block.cleartext is not None:
            size = sum(map(len, block.cleartext.escaped))
            yield Entry(
                1,
                tr("Signed text"),
                tr("the file"),
                note=tr("{size}, outside any packet", size=amount(size)),
            )

    def _packets(self, source: Source, layer: _Layer) -> Iterator[Entry]:
        sessions: list[Packet] = []
        try:
            while True:
                self._check()
                start, is_in_body = source.position, False
                if (header := framing.read_header(source)) is None:
                    return
                entry = Entry(
                    layer.depth, names.packet(header.tag), layer.name, start, header=header
                )
                is_in_body = True
                body = _body(source, header)
                if layer.is_in_compression:
                    body = paid_for(source, header, body, self._budget)
                yield from self._packet(entry, header, Source(body), sessions, layer)
        except (BadData, Unsupported) as error:
            if error is not self._reported:
                self._reported = error
                yield _broken(
                    layer.depth, layer.name, source.position if is_in_body else start, error
                )

    def _packet(
        self, entry: Entry, header: Header, body: Source, sessions: list[Packet], layer: _Layer
    ) -> Iterator[Entry]:
        tag = header.tag
        is_large = tag in framing.DATA_TAGS or (header.length or 0) > limits.PACKET_SIZE
        kept = _KEPT_COMPRESSED if tag == Tag.COMPRESSED else _KEPT
        # Only from the first part, so that the offsets shown are true.
        head_size = min(kept, header.length or kept) if is_large else limits.PACKET_SIZE
        head, error = _take(body, head_size)
        if layer.is_in_compression:
            rate = _COST_PER_SIGNATURE_OCTET if tag == Tag.SIGNATURE else _COST_PER_SHOWN_OCTET
            self._budget.spend(_COST_PER_ENTRY + len(head) * rate, UNPACKING)
        if is_pgp2_comment(tag, head):
            entry.title = tr("Comment (PGP 2)")
        if tag in SECRET_TAGS:
            self._has_seen_secret = True
        entry.data = header.raw + head
        entry.is_delicate = self._has_seen_secret or tag in KEY_TAGS
        entry.size = None if header.partial else header.length
        content = Source(chain([head], body))
        inner: Iterator[Entry] = iter(())
        if tag == Tag.COMPRESSED:
            inner = self._decompressed(content, entry.depth + 1)
        elif tag in framing.ENCRYPTED_TAGS:
            inner = iter(self._decrypted(entry, tag, content, sessions, layer))
            sessions.clear()
        elif error is None:
            try:
                body.drain()
                entry.size = body.position
            except (BadData, Unsupported) as failure:
                error = failure
        entry.is_cut = error is not None
        if tag in SESSION_TAGS and len(sessions) < limits.SESSION_KEYS_PER_MESSAGE:
            sessions.append(Packet(tag, head[:_KEPT]))
        if entry.is_delicate or tag == Tag.LITERAL:
            entry.drop_secret_octets()
        yield entry
        yield from inner
        body.drain()

    def _inside(self, chunks: Chunks, layer: _Layer) -> Iterator[Entry]:
        if layer.depth > limits.NESTING_DEPTH:
            raise LimitExceeded(
                tr_count(
                    "The data is nested over {count} layer deep.",
                    "The data is nested over {count} layers deep.",
                    limits.NESTING_DEPTH,
                )
            )
        yield from self._packets(Source(chunks), layer)

    def _decompressed(self, content: Source, depth: int) -> Iterator[Entry]:
        def chunks() -> Iterator[bytes]:
            for chunk in compressed.decompress(content):
                self._check()
                self._budget.spend(len(chunk) * _COST_PER_UNPACKED_OCTET, UNPACKING)
                yield chunk

        return self._inside(
            chunks(), _Layer(depth, tr("the decompressed data"), is_in_compression=True)
        )

    def _decrypted(
        self, entry: Entry, tag: int, content: Source, sessions: list[Packet], layer: _Layer
    ) -> list[Entry]:
        """Shows nothing from inside, not even damage, until the integrity check has passed."""
        try:
            container = read_container(tag, content)
        except (BadData, Unsupported):
            return []  # Its fields show what is wrong.
        entry.envelope = _envelope(entry, container, sessions)
        if self._secrets is None:
            return []
        opener, key = None, None
        try:
            if container.protection is None and not self._policy.legacy:
                raise LegacyRequired(
                    tr("It has no integrity protection, so it opens only as legacy.")
                )
            opener = Opener(
                sessions,
                container,
                self._secrets,
                policy=self._policy,
                time=self._time,
                budget=self._budgets.opening,
            )
            key = opener.open().session_key
            plaintext = Source(container.decrypt(key))
            inner = layer._replace(depth=layer.depth + 1, name=tr("the decrypted data"))
            held = _hold(self._inside(plaintext, inner))
            plaintext.drain()
            if container.protection is None and any(each.role is Role.DAMAGE for each in held):
                raise DecryptionFailed
        except PgpError as error:
            self._reported = None
            # Compression around it shares a budget with the plaintext, so its limits would tell.
            if isinstance(error, DecryptionFailed) or (key and layer.is_in_compression):
                error = DecryptionFailed(takes_password=bool(opener and opener.takes_password))
            entry.envelope = entry.envelope._replace(failure=error)
            entry.extra.append(Field(tr("Not opened"), str(error)))
            return []
        cipher = ciphers.name(key.cipher_id)
        entry.envelope = entry.envelope._replace(cipher=cipher, session_key=key)
        if container.protection:
            opened = tr(
                "{cipher}; the {protection} check passed",
                cipher=cipher,
                protection=container.protection,
            )
        else:
            opened = tr("{cipher}; unchecked", cipher=cipher)
        entry.extra.append(Field(tr("Opened"), opened))
        return held


def _hold(entries: Iterator[Entry]) -> list[Entry]:
    held, size = [], 0
    for entry in islice(entries, _HELD_ENTRIES):
        held.append(entry)
        size += len(entry.data)
        if size > _HELD_OCTETS:
            break
    if more := next(entries, None):
        note = tr("There are too many in this encrypted data to show.")
        held.append(Entry(more.depth, tr("Further packets"), more.layer, more.offset, note=note))
    return held


def _envelope(entry: Entry, container: Container, sessions: list[Packet]) -> Envelope:
    recipients = []
    for packet in sessions:
        if packet.tag == Tag.PUBLIC_KEY_SESSION_KEY:
            with suppress(PgpError):
                recipients.append(KeySession.parse(packet.body).recipient)
    passwords = [packet.tag for packet in sessions].count(Tag.PASSWORD_SESSION_KEY)
    cipher = None
    if entry.header and container.protection not in (None, "MDC"):
        body = entry.data[len(entry.header.raw) :]
        cipher = ciphers.name(body[1])  # It follows the version.
    # Without any session key, the password itself is the key.
    return Envelope(tuple(recipients), passwords if sessions else 1, cipher, container.protection)
