"""Commands and replies that are longer than one short APDU (sections 7.7 and 7.8)."""

from dataclasses import dataclass

from pgpgui.cards.errors import Garbled, Refused
from pgpgui.cards.readers import Link

SHORT_REPLY = 256
_SHORT_DATA = 254  # One below the limit, since some readers fail at it.
_LONGEST_REPLY = 1 << 12
_CHAINED = 0x10
_SUCCESS, _MORE, _OTHER_LENGTH = 0x9000, 0x61, 0x6C
_GET_RESPONSE = bytes.fromhex("C00000")


@dataclass
class Channel:
    link: Link
    takes_extended: bool = False

    def send(self, command: bytes, data: bytes = b"", reply_size: int = 0) -> bytes:
        """`command` is the instruction and its two parameters."""
        is_long = len(data) > _SHORT_DATA or reply_size > SHORT_REPLY
        if is_long and self.takes_extended and not self.link.is_t0:
            length = len(data).to_bytes(2) if data else b""
            wanted = reply_size.to_bytes(2) if reply_size else b""
            return self._whole(self.link.transmit(b"\0" + command + b"\0" + length + data + wanted))
        while len(data) > _SHORT_DATA:
            piece, data = data[:_SHORT_DATA], data[_SHORT_DATA:]
            self._whole(self.link.transmit(bytes([_CHAINED, *command, len(piece), *piece])))
        request = b"\0" + command + (bytes([len(data)]) + data if data else b"")
        if not reply_size or (data and self.link.is_t0):
            return self._whole(self.link.transmit(request))
        reply = self.link.transmit(request + b"\0")  # Zero asks for all that fits.
        if reply[-2] == _OTHER_LENGTH:
            reply = self.link.transmit(request + reply[-1:])
        return self._whole(reply)

    def _whole(self, reply: bytes) -> bytes:
        data = reply[:-2]
        while reply[-2] == _MORE and len(data) <= _LONGEST_REPLY:
            reply = self.link.transmit(b"\0" + _GET_RESPONSE + reply[-1:])
            data += reply[:-2]
            if len(reply) == 2 and reply[0] == _MORE:
                raise Garbled
        if len(data) > _LONGEST_REPLY:
            raise Garbled
        if (status := int.from_bytes(reply[-2:])) != _SUCCESS:
            raise Refused(status)
        return data
