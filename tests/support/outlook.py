"""Outlook's .msg: a compound file ([MS-CFB]) with a stream for each property ([MS-OXMSG])."""

import struct

SECTOR, SMALL, CUTOFF = 512, 64, 4096
FREE, END, OF_FAT = 0xFFFFFFFF, 0xFFFFFFFE, 0xFFFFFFFD
STORAGE, STREAM, ROOT = 1, 2, 5


class _Chains:
    def __init__(self, size):
        self.size, self.data, self.table = size, b"", []

    def add(self, content):
        first, count = len(self.table), -(-len(content) // self.size)
        self.data += content.ljust(count * self.size, b"\0")
        self.table += [*range(first + 1, first + count), END][:count]
        return first if count else END


def _numbers(values, count):
    return struct.pack(f"<{count}I", *values, *[FREE] * (count - len(values)))


def _entry(name, kind, right, child, start, size):
    wide = (name + "\0").encode("utf-16-le")
    return struct.pack("<64sHBBIII36xIQ", wide, len(wide), kind, 1, FREE, right, child, start, size)


def compound_file(tree):
    large, small, entries = _Chains(SECTOR), _Chains(SMALL), [None]

    def add(storage):
        """Siblings form a search tree by length and then name; here it has only right branches."""
        right = FREE
        for name in sorted(storage, key=lambda each: (len(each), each.upper()), reverse=True):
            value = storage[name]
            if isinstance(value, dict):
                entry = _entry(name, STORAGE, right, add(value), 0, 0)
            else:
                start = (small if len(value) < CUTOFF else large).add(value)
                entry = _entry(name, STREAM, right, FREE, start, len(value))
            right = len(entries)
            entries.append(entry)
        return right

    child = add(tree)
    entries[0] = _entry("Root Entry", ROOT, FREE, child, large.add(small.data), len(small.data))
    small_count = -(-len(small.table) // 128)
    small_table = large.add(_numbers(small.table, 128 * small_count))
    directory = large.add(b"".join(entries))
    first, count = len(large.table), len(large.table) // 127 + 1
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H6x", 0x3E, 3, 0xFFFE, 9, 6)
    header += _numbers([0, count, directory, 0, CUTOFF, small_table, small_count, END, 0], 9)
    header += _numbers(range(first, first + count), 109)
    return header + large.data + _numbers(large.table + [OF_FAT] * count, 128 * count)


def _properties(values):
    """By their tags: text is kept as UTF-16."""
    streams = {}
    for tag, value in values.items():
        type_, data = (
            ("001F", value.encode("utf-16-le")) if isinstance(value, str) else ("0102", value)
        )
        streams[f"__substg1.0_{tag:04X}{type_}"] = data
    return streams


def msg(body, *attachments, headers=""):
    """Each attachment is (name, MIME type, content)."""
    tree = _properties({0x0037: "Grüße", 0x0C1A: "Bob", 0x007D: headers, 0x1000: body})
    for number, (name, type_, content) in enumerate(attachments):
        stored = _properties({0x3707: name, 0x370E: type_, 0x3701: content})
        tree[f"__attach_version1.0_#{number:08X}"] = stored
    return compound_file(tree)
