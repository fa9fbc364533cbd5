"""Streams are iterables of byte chunks; each layer of a message is a generator over one."""

import errno
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import IO, Self, TypeVar

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from pgpgui.language import tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.errors import LimitExceeded, Truncated, reason_of

CHUNK_EXPONENT = 18
CHUNK = 2**CHUNK_EXPONENT
_AHEAD = 6  # Chunks that a second thread may have in hand.
_WORTH_A_THREAD = CHUNK // 4  # The size of chunk from which a second thread is started.
_DISK_CHECK_INTERVAL = 32 << 20

# glibc hands freed memory back to the system until it has seen a large block freed, so that every
# chunk lands on fresh pages. Freeing one here saves a tenth of the CPU time of encrypting a file.
bytes(8 << 20)

T = TypeVar("T")
Chunks = Iterable[bytes]
Write = Callable[[bytes], object]


def file_chunks(file: IO[bytes]) -> Iterator[bytes]:
    while (chunk := file.read(CHUNK)) != b"":
        if chunk is None:  # A non-blocking pipe is empty for now, which is not its end.
            raise OSError(errno.EAGAIN, os.strerror(errno.EAGAIN))
        yield chunk


def regroup(chunks: Chunks, size: int) -> Iterator[bytes]:
    """Pieces of exactly `size` octets; then a shorter one, maybe empty."""
    parts: list[memoryview] = []
    missing = size
    for chunk in chunks:
        rest = memoryview(chunk)
        while len(rest) >= missing:
            yield b"".join((*parts, rest[:missing]))
            parts, rest, missing = [], rest[missing:], size
        if rest:
            parts.append(rest)
            missing -= len(rest)
    yield b"".join(parts)


def in_background(function: Callable[[bytes], T], chunks: Chunks) -> Iterator[T]:
    """`map` on a second thread, for a function that releases the interpreter lock.

    With a core to spare, SEIPD v1 takes a tenth less time this way, for 8% more CPU time.
    """
    remaining = iter(chunks)
    for chunk in remaining:
        yield function(chunk)
        if len(chunk) >= _WORTH_A_THREAD:
            break
    else:
        return
    import queue  # Here, since a small file needs neither.
    import threading

    tasks: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    results: queue.SimpleQueue[T | Exception] = queue.SimpleQueue()

    def work() -> None:
        try:
            while (task := tasks.get()) is not None:
                results.put(function(task))
        except Exception as failure:
            results.put(failure)

    def result() -> T:
        if isinstance(found := results.get(), Exception):
            raise found
        return found

    threading.Thread(target=work, daemon=True).start()
    waiting = 0
    try:
        for chunk in remaining:
            tasks.put(chunk)
            if waiting == _AHEAD:
                yield result()
            else:
                waiting += 1
        for _ in range(waiting):
            yield result()
    finally:
        tasks.put(None)


class Source:
    """Reads octets from chunks. `taps` see every octet that is consumed."""

    def __init__(self, chunks: Chunks) -> None:
        self._chunks = iter(chunks)
        self._buffer = b""
        self._at = 0
        self._failure: Exception | None = None
        self.position = 0
        self.taps: list[Write] = []

    def _next(self) -> bytes:
        # A generator that has raised looks finished, which would turn a failed check into a pass.
        if self._failure:
            raise self._failure
        try:
            return next(filter(None, self._chunks), b"")
        except Exception as failure:
            self._failure = failure
            raise

    def peek(self, size: int) -> bytes:
        """The next `size` octets, or fewer at the end, without consuming them."""
        missing = size - (len(self._buffer) - self._at)
        if missing > 0:
            parts = [self._buffer[self._at :]]
            while missing > 0 and (chunk := self._next()):
                parts.append(chunk)
                missing -= len(chunk)
            self._buffer, self._at = b"".join(filter(None, parts)), 0
        return self._buffer[self._at : self._at + size]

    def some(self, limit: int = CHUNK) -> bytes:
        """Whatever is at hand, up to `limit` octets; empty only at the end."""
        if self._at == len(self._buffer):
            self._buffer, self._at = self._next(), 0
        data = self._buffer[self._at : self._at + limit]
        self._at += len(data)
        self.position += len(data)
        for tap in self.taps:
            tap(data)
        return data

    def at_hand(self) -> memoryview:
        """What `some` would give, without consuming or copying it; maybe nothing."""
        return memoryview(self._buffer)[self._at :]

    def read(self, size: int) -> bytes:
        """`size` octets, or fewer at the end."""
        start = self._at
        # The loop below would do. This saves a tenth of the CPU time of reading a flooded key.
        if start + size <= len(self._buffer) and not self.taps:
            self._at += size
            self.position += size
            return self._buffer[start : self._at]
        parts = []
        while size and (data := self.some(size)):
            parts.append(data)
            size -= len(data)
        return b"".join(parts)

    def exactly(self, size: int) -> bytes:
        data = self.read(size)
        if len(data) < size:
            raise Truncated
        return data

    def drain(self) -> None:
        for _ in self:
            pass

    def __iter__(self) -> Iterator[bytes]:
        while data := self.some():
            yield data


class Spool:
    """Holds a stream for a second pass. What spills to disk is under a key that dies with us."""

    def __init__(self, memory: int = 8 << 20) -> None:
        import tempfile  # Slow to import, and most commands need no spool.

        self._file = tempfile.SpooledTemporaryFile(memory)  # noqa: SIM115 - closed by __exit__
        # The key encrypts one stream only, so a fixed counter is safe.
        self._cipher = Cipher(algorithms.AES(os.urandom(32)), modes.CTR(bytes(16)))
        self._encryptor = self._cipher.encryptor()
        self.size, self._memory = 0, memory

    def write(self, data: bytes) -> None:
        end = self.size + len(data)
        is_check_due = end // _DISK_CHECK_INTERVAL > self.size // _DISK_CHECK_INTERVAL
        if end > self._memory and is_check_due:
            _check_spare_disk()
        try:
            self._file.write(self._encryptor.update(data))
            self._file.flush()
        except OSError as error:
            raise LimitExceeded(
                tr("A temporary file cannot be written: {reason}.", reason=reason_of(error))
            ) from error
        self.size = end

    def extend(self, chunks: Chunks) -> None:
        for chunk in chunks:
            self.write(chunk)

    def __iter__(self) -> Iterator[bytes]:
        self._file.seek(0)
        return map(self._cipher.decryptor().update, file_chunks(self._file))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with suppress(OSError):  # Closing tries a failed write again.
            self._file.close()


def _check_spare_disk() -> None:
    import shutil
    import tempfile

    usage = shutil.disk_usage(tempfile.gettempdir())
    if usage.total and usage.free < limits.SPARE_DISK:  # Some network drives report no size.
        raise LimitExceeded(tr("The data is too large for the disk that holds temporary files."))
