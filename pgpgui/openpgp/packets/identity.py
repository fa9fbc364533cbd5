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
_IMAGE = 1
_JPEG_HEADER = b"\x10\x00\x01\x01" + bytes(12)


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
            if part.type == _IMAGE and part.data[2:4] == _JPEG_HEADER[2:4]:
                return part.data[int.from_bytes(part.data[:2], "little") :]
        return None

    def hashed(self, signature_version: int) -> bytes:
        if signature_version < 4:
            return self.packet.body
        return (b"\xb4" if self.is_user_id else b"\xd1") + counted(self.packet.body, 4)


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
