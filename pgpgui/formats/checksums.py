"""Checking the files that a list such as SHA256SUMS names."""

import re
from collections.abc import Iterator

LIST_LIMIT = 4 << 20
_ALGORITHMS = {64: "sha256", 96: "sha384", 128: "sha512"}  # MD5 and SHA-1 would prove nothing.
_GNU = re.compile(rb"(?P<digest>[0-9a-fA-F]{64,128}) [ *]?(?P<name>.+)")
_BSD = re.compile(rb"SHA(?:256|384|512) ?\((?P<name>.+)\) ?= (?P<digest>[0-9a-fA-F]{64,128})")


def entries(text: bytes) -> Iterator[tuple[str, str]]:
    """Names with their digests."""
    for line in text.splitlines():
        found = _GNU.fullmatch(line) or _BSD.fullmatch(line)
        if found and len(found["digest"]) in _ALGORITHMS:
            name = found["name"].decode(errors="surrogateescape")
            yield name.removeprefix("./"), found["digest"].decode().lower()
