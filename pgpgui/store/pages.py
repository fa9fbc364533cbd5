"""The rows in an SQLite file, read page by page, as its file format document lays them out.

SQLite gives up where the header, the schema or an inner page is damaged. This needs none of them.
"""

from collections.abc import Iterator
from contextlib import suppress

from pgpgui.store.database import PAGE_SIZE

Value = int | str | bytes | None

_TABLE_LEAF = 13
_INTEGER_SIZES = {0: 0, 1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8, 7: 8, 8: 0, 9: 0}


def rows(file: bytes) -> Iterator[list[Value]]:
    """Of all tables, in no order. A row that breaks off ends with a shortened value."""
    for start in range(PAGE_SIZE, len(file), PAGE_SIZE):  # The first page has only the schema.
        page = file[start : start + PAGE_SIZE]
        if page[0] != _TABLE_LEAF:
            continue
        for index in range(min(int.from_bytes(page[3:5]), PAGE_SIZE // 6)):
            at = int.from_bytes(page[8 + 2 * index : 10 + 2 * index])
            with suppress(LookupError):
                yield _record(_payload(file, page, at))


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for end in range(at, at + 8):
        value = value << 7 | data[end] & 0x7F
        if data[end] < 0x80:
            return value, end + 1
    return value << 8 | data[at + 8], at + 9


def _payload(file: bytes, page: bytes, at: int) -> bytes:
    size, at = _varint(page, at)
    _, at = _varint(page, at)
    most, least = PAGE_SIZE - 35, (PAGE_SIZE - 12) * 32 // 255 - 23
    if size <= most:
        return page[at : at + size]
    local = least + (size - least) % (PAGE_SIZE - 4)
    local = local if local <= most else least
    parts, seen = [page[at : at + local]], {0}
    following = int.from_bytes(page[at + local : at + local + 4])
    while following not in seen and local + (len(parts) - 1) * (PAGE_SIZE - 4) < size:
        seen.add(following)
        overflow = file[(following - 1) * PAGE_SIZE : following * PAGE_SIZE]
        parts.append(overflow[4:])
        following = int.from_bytes(overflow[:4])
    return b"".join(parts)[:size]


def _record(payload: bytes) -> list[Value]:
    header_size, at = _varint(payload, 0)
    values: list[Value] = []
    start = header_size
    while at < min(header_size, PAGE_SIZE):
        kind, at = _varint(payload, at)
        size = (kind - 12) // 2 if kind >= 12 else _INTEGER_SIZES[kind]
        data = payload[start : start + size]
        start += size
        if kind >= 12:
            values.append(data.decode(errors="replace") if kind % 2 else data)
        else:
            values.append({0: None, 7: None, 9: 1}.get(kind, int.from_bytes(data, signed=True)))
    return values
