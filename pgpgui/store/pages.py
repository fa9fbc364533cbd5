"""The rows in an SQLite file, read page by page, as its file format document lays them out.

SQLite gives up where the header, the schema or an inner page is damaged. This needs none of them.
"""

from collections.abc import Iterator
from contextlib import suppress

from pgpgui.store.database import PAGE_SIZE

Value = int | str | bytes | None

_TABLE_LEAF = 13  # A page's first octet.
_CELL_COUNT = slice(3, 5)
_CELL_POINTERS = 8  # Where they start; each has two octets.
_MAX_CELLS = PAGE_SIZE // 6
# How much of a payload stays on its own page: the format document's X and M.
_MAX_LOCAL = PAGE_SIZE - 35
_MIN_LOCAL = (PAGE_SIZE - 12) * 32 // 255 - 23
_PAGE_NUMBER = 4  # Octets.
_OVERFLOW_SIZE = PAGE_SIZE - _PAGE_NUMBER
# Serial types. From 12 on, even ones are blobs and odd ones are text.
_FIRST_STRING = 12
_FIXED_VALUES = {0: None, 7: None, 8: 0, 9: 1}  # 7 is a float, which the keyring never holds.
_INTEGER_SIZES = {0: 0, 1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8, 7: 8, 8: 0, 9: 0}


def rows(file: bytes) -> Iterator[list[Value]]:
    """Of all tables, in no order. A row that breaks off ends with a shortened value."""
    for start in range(PAGE_SIZE, len(file), PAGE_SIZE):  # The first page has only the schema.
        page = file[start : start + PAGE_SIZE]
        if page[0] != _TABLE_LEAF:
            continue
        count = min(int.from_bytes(page[_CELL_COUNT]), _MAX_CELLS)
        for pointer in range(_CELL_POINTERS, _CELL_POINTERS + 2 * count, 2):
            at = int.from_bytes(page[pointer : pointer + 2])
            with suppress(LookupError):
                yield _record(_payload(file, page, at))


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """The number, and where it ends. Each octet gives seven bits, but a ninth gives eight."""
    value = 0
    for end in range(at, at + 8):
        value = (value << 7) | (data[end] & 0x7F)
        if data[end] < 0x80:
            return value, end + 1
    return (value << 8) | data[at + 8], at + 9


def _payload(file: bytes, page: bytes, at: int) -> bytes:
    size, at = _varint(page, at)
    _row_id, at = _varint(page, at)
    if size <= _MAX_LOCAL:
        return page[at : at + size]
    local = _MIN_LOCAL + (size - _MIN_LOCAL) % _OVERFLOW_SIZE
    if local > _MAX_LOCAL:
        local = _MIN_LOCAL
    parts, seen = [page[at : at + local]], {0}  # Page 0 ends the chain; damage can make it loop.
    following = int.from_bytes(page[at + local : at + local + _PAGE_NUMBER])
    while following not in seen and local + (len(parts) - 1) * _OVERFLOW_SIZE < size:
        seen.add(following)
        overflow = file[(following - 1) * PAGE_SIZE : following * PAGE_SIZE]
        parts.append(overflow[_PAGE_NUMBER:])
        following = int.from_bytes(overflow[:_PAGE_NUMBER])
    return b"".join(parts)[:size]


def _record(payload: bytes) -> list[Value]:
    header_size, at = _varint(payload, 0)
    values: list[Value] = []
    start = header_size
    while at < min(header_size, PAGE_SIZE):
        kind, at = _varint(payload, at)
        size = (kind - _FIRST_STRING) // 2 if kind >= _FIRST_STRING else _INTEGER_SIZES[kind]
        data = payload[start : start + size]
        start += size
        if kind in _FIXED_VALUES:
            values.append(_FIXED_VALUES[kind])
        elif kind < _FIRST_STRING:
            values.append(int.from_bytes(data, signed=True))
        elif kind % 2 == 0:
            values.append(data)
        else:
            values.append(data.decode(errors="replace"))
    return values
