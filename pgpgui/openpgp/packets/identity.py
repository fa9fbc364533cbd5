"""User IDs and user attributes (sections 5.11 and 5.12)."""

import re
from dataclasses import dataclass
from typing import Self

from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets import subpackets
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.text import decode
from pgpgui.openpgp.wire import counted

_ADDRESS = re.compile(r"[^\s<>@]+@[^\s<>@]+")
_IMAGE = 1  # The type of an Image Attribute subpacket (section 5.12.1).
_JPEG_FORMAT = b"\x01\x01"  # Version 1 of the image header, and its code for JPEG.
# Its own length, which alone in OpenPGP is little-endian; the format; and reserved octets.
_JPEG_HEADER = (16).to_bytes(2, "little") + _JPEG_FORMAT + bytes(12)
# What stands before each kind when it is hashed (section 5.2.4).
_USER_ID_PREFIX, _ATTRIBUTE_PREFIX = b"\xb4", b"\xd1"


@dataclass(frozen=True)
class Identity:
    """A user ID, or a user attribute such as a photo."""

    packet: Packet

    @classmethod
    def user_id(cls, text: str) -> Self:
        return cls(Packet(Tag.USER_ID, text.encode()))

    @classmethod
    def photo(cls, jpeg: bytes) -> Self:
        image = subpackets.Subpacket(_IMAGE, False, _JPEG_HEADER + jpeg)
        return cls(Packet(Tag.USER_ATTRIBUTE, bytes(image)))

    @property
    def is_user_id(self) -> bool:
        return self.packet.tag == Tag.USER_ID

    @property
    def text(self) -> str:
        """As the key has it; pass it through `text.visible` to show it."""
        return decode(self.packet.body) if self.is_user_id else ""

    @property
    def jpeg(self) -> bytes | None:
        try:
            parts = [] if self.is_user_id else list(subpackets.split(self.packet.body))
        except BadData:
            return None
        for part in parts:
            if part.type == _IMAGE and part.data[2:4] == _JPEG_FORMAT:
                header_size = int.from_bytes(part.data[:2], "little")
                return part.data[header_size:]
        return None

    def hashed(self, signature_version: int) -> bytes:
        if signature_version < 4:
            return self.packet.body
        prefix = _USER_ID_PREFIX if self.is_user_id else _ATTRIBUTE_PREFIX
        return prefix + counted(self.packet.body, 4)


def is_address(text: str) -> bool:
    return _ADDRESS.fullmatch(text) is not None


def split_user_id(text: str) -> tuple[str, str]:
    """The name and the e-mail address; either may be empty."""
    text = text.strip()
    name, bracket, rest = text.rpartition("<")
    if bracket and rest.endswith(">") and is_address(rest[:-1]):
        return name.strip(), rest[:-1]
    return ("", text) if is_address(text) else (text, "")


def join_user_id(name: str, email: str) -> str:
    name, email = " ".join(name.split()), email.strip()
    return f"{name} <{email}>".strip() if email else name
