"""One line of the tree: a packet, a block of armor, or the place where reading broke off."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pgpgui.language import later, listed, tr
from pgpgui.openpgp.cert.parse import is_pgp2_comment
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.dissect import keys, messages, names, signatures
from pgpgui.openpgp.dissect.fields import Field, Reader, Role, amount
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.packets.framing import DATA_TAGS, Header, Tag

SECRET_TAGS = (Tag.SECRET_KEY, Tag.SECRET_SUBKEY)
KEY_TAGS = (Tag.PUBLIC_KEY, Tag.PUBLIC_SUBKEY, *SECRET_TAGS)

_DECODERS: dict[int, Callable[[Reader], object]] = {
    Tag.PUBLIC_KEY_SESSION_KEY: messages.key_session,
    Tag.SIGNATURE: signatures.signature,
    Tag.PASSWORD_SESSION_KEY: messages.password_session,
    Tag.ONE_PASS_SIGNATURE: signatures.one_pass,
    Tag.SECRET_KEY: keys.secret_key,
    Tag.PUBLIC_KEY: keys.public_key,
    Tag.SECRET_SUBKEY: keys.secret_key,
    Tag.COMPRESSED: messages.compression,
    Tag.UNPROTECTED_DATA: messages.unprotected,
    Tag.MARKER: keys.text,
    Tag.LITERAL: messages.literal,
    Tag.USER_ID: keys.text,
    Tag.PUBLIC_SUBKEY: keys.public_key,
    Tag.COMMENT: keys.text,
    Tag.USER_ATTRIBUTE: keys.user_attribute,
    Tag.PROTECTED_DATA: messages.protected,
    Tag.OCB_DATA: messages.librepgp,
}
_CONTENTS: dict[int, str] = {
    Tag.LITERAL: later("Content"),
    Tag.COMPRESSED: later("Compressed packets"),
}
# The first octet of a secret or public key packet, in either format (section 4.2).
_KEY_PACKET_STARTS = (b"\x94", b"\x95", b"\x98", b"\x99", b"\xc5", b"\xc6")
_OPENPGP_FORMAT = 0x40  # In that octet; without it, the packet has the legacy format.


class _Decoded(NamedTuple):
    summary: str
    fields: list[Field]
    hidden_from: int | None  # Where the octets start that may be secret.


class Envelope(NamedTuple):
    """What is known of one layer of encryption, opened or not."""

    recipients: tuple[bytes, ...]  # Key IDs or fingerprints, empty where hidden.
    passwords: int
    cipher: str | None  # None where only opening it would tell.
    protection: str | None
    session_key: SessionKey | None = None
    failure: PgpError | None = None  # Why it stayed closed, if that was tried.


@dataclass(eq=False)
class Entry:
    """`data` is the start of the packet, or all of it, and never holds secret numbers."""

    depth: int
    title: str
    layer: str  # A label for what `offset` counts in, such as "the decrypted data".
    offset: int = 0
    data: bytes = field(default=b"", repr=False)
    header: Header | None = None
    size: int | None = None  # Of the body, where it is known.
    is_cut: bool = False
    is_delicate: bool = False  # Whether it may hold secret octets; see `Reader`.
    note: str = ""  # In place of a summary, for what is not a packet.
    role: Role = Role.PLAIN
    extra: list[Field] = field(default_factory=list)
    envelope: Envelope | None = None

    def drop_secret_octets(self) -> None:
        """This decodes the packet now. Other packets are taken apart only when someone looks."""
        self.data = self.data[: self._decoded.hidden_from]

    @property
    def summary(self) -> str:
        return self.note or self._decoded.summary

    @property
    def fields(self) -> list[Field]:
        return self._decoded.fields + self.extra

    @property
    def damage(self) -> str | None:
        if self.role is Role.DAMAGE:
            return self.note
        inner = (each for top in self.fields for _, each in top.walk())
        return next((each.value for each in inner if each.role is Role.DAMAGE), None)

    @cached_property
    def _decoded(self) -> _Decoded:
        if self.header is None:
            return _Decoded("", [], None)
        tag, start = self.header.tag, len(self.header.raw)
        reader = Reader(self.data, start, is_delicate=self.is_delicate)
        reader.fields.append(_header(self.header))
        is_comment = is_pgp2_comment(tag, self.data[start : start + 1])
        decode = keys.text if is_comment else _DECODERS.get(tag)
        is_whole = self.size == len(self.data) - start
        with reader.within(self.title, reader.left):
            if decode and (is_whole or tag in DATA_TAGS or self.is_cut):
                decode(reader)
            elif reader.left:
                reader.summary = amount(self.size or reader.left)
                reader.unexplained(tr("Data"))
            if tag in DATA_TAGS:
                self._content(reader, tag, start)
        return _Decoded(reader.summary, reader.fields, reader.hidden_from)

    def _content(self, reader: Reader, tag: int, start: int) -> None:
        name = tr(_CONTENTS[tag]) if tag in _CONTENTS else tr("Encrypted packets")
        size = amount(self.size - (reader.at - start)) if self.size is not None else tr("streamed")
        if tag == Tag.LITERAL:
            reader.summary = listed((reader.summary, size))
        if self.is_delicate or (tag == Tag.LITERAL and _may_hold_secret_key(reader.ahead())):
            reader.secret(name, tr("hidden, as it may hold a secret key ({size})", size=size))
        else:
            reader.rest(name, lambda _: size)


def _may_hold_secret_key(content: bytes) -> bool:
    is_armored = b"PRIVATE KEY" in content or b"SECRET KEY" in content
    # Binary keys may have public ones before them.
    return is_armored or content.startswith(_KEY_PACKET_STARTS)


def _header(header: Header) -> Field:
    form = tr("OpenPGP format") if header.raw[0] & _OPENPGP_FORMAT else tr("legacy format")
    length = tr("to the end of the data") if header.length is None else amount(header.length)
    if header.partial:
        length = tr("in parts, the first: {size}", size=length)
    length_start = 1 if len(header.raw) > 1 else 0  # An indeterminate length has no octets.
    children = [
        Field(tr("Type"), listed((f"{names.packet(header.tag)} ({header.tag})", form)), 0, 1),
        Field(tr("Length"), length, length_start, len(header.raw)),
    ]
    summary = listed((tr("type {type}", type=header.tag), length))
    return Field(tr("Header"), summary, 0, len(header.raw), children=children)
