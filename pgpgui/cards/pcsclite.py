"""The few functions of pyscard's `scard` that we use, for Linux, where it needs a compiler.

Each takes and returns what its namesake does: a result code, then any values.
"""

from collections.abc import Sequence
from ctypes import CDLL, Structure, byref, c_long, c_ulong, create_string_buffer, sizeof

_library = CDLL("libpcsclite.so.1")
_LONGEST_REPLY = (1 << 16) + 2
_ROOM_FOR_NAMES = 1 << 14


class _ProtocolHeader(Structure):
    _fields_ = (("protocol", c_ulong), ("size", c_ulong))


def SCardEstablishContext(scope: int) -> tuple[int, int]:
    context = c_long()
    return _library.SCardEstablishContext(c_ulong(scope), None, None, byref(context)), context.value


def SCardReleaseContext(context: int) -> int:
    return int(_library.SCardReleaseContext(c_long(context)))


def SCardListReaders(context: int, _groups: Sequence[str]) -> tuple[int, list[str]]:
    names, size = create_string_buffer(_ROOM_FOR_NAMES), c_ulong(_ROOM_FOR_NAMES)
    code = _library.SCardListReaders(c_long(context), None, names, byref(size))
    listed = names.raw[: size.value].decode(errors="surrogateescape")
    return code, [name for name in listed.split("\0") if name]


def SCardConnect(context: int, reader: str, sharing: int, protocols: int) -> tuple[int, int, int]:
    name, card, chosen = reader.encode(errors="surrogateescape"), c_long(), c_ulong()
    code = _library.SCardConnect(
        c_long(context), name, c_ulong(sharing), c_ulong(protocols), byref(card), byref(chosen)
    )
    return code, card.value, chosen.value


def SCardBeginTransaction(card: int) -> int:
    return int(_library.SCardBeginTransaction(c_long(card)))


def SCardDisconnect(card: int, disposition: int) -> int:
    return int(_library.SCardDisconnect(c_long(card), c_ulong(disposition)))


def SCardTransmit(card: int, protocol: int, command: Sequence[int]) -> tuple[int, list[int]]:
    header = _ProtocolHeader(protocol, sizeof(_ProtocolHeader))
    reply, size = create_string_buffer(_LONGEST_REPLY), c_ulong(_LONGEST_REPLY)
    code = _library.SCardTransmit(
        c_long(card), byref(header), bytes(command), c_ulong(len(command)), None, reply, byref(size)
    )
    return code, list(reply.raw[: size.value])
