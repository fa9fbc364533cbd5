"""The system's card readers, through PC/SC. No card is held for longer than one `with`."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from types import ModuleType

from pgpgui.cards.errors import Busy, CardError, NoCard, NoService, Removed

_USER_SCOPE, _SHARED = 0, 2
_T0, _T1 = 1, 2
_LEAVE, _RESET = 0, 1
_SHARING_VIOLATION, _NO_READERS, _WAS_RESET = 0x8010000B, 0x8010002E, 0x80100068
_ATTEMPTS = 3

# Else one worker's reset could end another's connection.
_one_at_a_time = threading.Lock()


def library() -> ModuleType:
    if os.environ.get("PGPGUI_NO_CARDS"):
        raise NoService
    has_wheel = sys.platform in ("win32", "darwin")
    try:
        return import_module("smartcard.scard" if has_wheel else "pgpgui.cards.pcsclite")
    except (ImportError, OSError):
        raise NoService from None


def _unsigned(code: int) -> int:
    return code & 0xFFFFFFFF


@contextmanager
def _service() -> Iterator[tuple[ModuleType, int]]:
    scard = library()
    code, context = scard.SCardEstablishContext(_USER_SCOPE)
    if code:
        # Windows stops the service whenever no reader is plugged in.
        raise NoCard if sys.platform == "win32" else NoService
    try:
        yield scard, context
    finally:
        scard.SCardReleaseContext(context)


def names() -> list[str]:
    with _service() as (scard, context):
        code, found = scard.SCardListReaders(context, [])
    if code and _unsigned(code) != _NO_READERS:
        raise NoService
    return [] if code else list(found)


class Link:
    """To the card in one reader."""

    def __init__(self, scard: ModuleType, handle: int, protocol: int) -> None:
        self._scard, self._handle, self._protocol = scard, handle, protocol
        self.is_t0 = protocol == _T0
        self.has_sent_pin = False

    def transmit(self, command: bytes) -> bytes:
        code, reply = self._scard.SCardTransmit(self._handle, self._protocol, list(command))
        if code or len(reply) < 2:
            raise Removed
        return bytes(reply)

    def close(self) -> None:
        """A card that has had its PIN would work for any program, until it is reset."""
        self._scard.SCardDisconnect(self._handle, _RESET if self.has_sent_pin else _LEAVE)


@contextmanager
def connected(reader: str) -> Iterator[Link]:
    """Never ask the user anything in here: Windows resets a card that is idle for five seconds."""
    with _one_at_a_time, _service() as (scard, context):
        for _ in range(_ATTEMPTS):
            with ExitStack() as stack:
                code, handle, protocol = scard.SCardConnect(context, reader, _SHARED, _T0 | _T1)
                if not code:
                    link = Link(scard, handle, protocol)
                    stack.callback(link.close)
                    code = scard.SCardBeginTransaction(handle)
                    if not code:
                        yield link
                        return
            if _unsigned(code) != _WAS_RESET:  # By a program that had its turn before ours.
                break
    failure: CardError = Busy() if _unsigned(code) in (_SHARING_VIOLATION, _WAS_RESET) else NoCard()
    raise failure
