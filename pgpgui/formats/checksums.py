"""Lists of checksums, as sha256sum, BSD's sha256 and openssl write them."""

import re
from typing import NamedTuple

from pgpgui.openpgp.mending.encoding import as_text
from pgpgui.openpgp.streams import Source

LIST_LIMIT = 4 << 20
WEAK = {"md5": "MD5", "sha1": "SHA-1"}  # Two files with the same digest can be made.

# By the number of hexadecimal digits; the names are those of `hashlib`.
_ALGORITHMS = {32: "md5", 40: "sha1", 56: "sha224", 64: "sha256", 96: "sha384", 128: "sha512"}
_OTHER_ALGORITHMS = {"sha3-256": "sha3_256", "sha3-512": "sha3_512", "blake2b": "blake2b"}
_DIGEST = r"(?P<digest>[0-9a-fA-F]{32,128})"
_GNU = re.compile(_DIGEST + r"(?:[ \t][ *]?(?P<name>.+))?")
_BSD = re.compile(r"(?P<tag>[A-Za-z][\w-]{1,15}) ?\((?P<name>.+)\) ?= " + _DIGEST)
_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\r": "\\r"}
_UNESCAPED = {escape: character for character, escape in _ESCAPES.items()}
_LONGEST_LINE = 4096


class Entry(NamedTuple):
    name: str  # As listed, maybe with folders; empty for a bare digest. Never a path to open.
    algorithm: str
    digest: str

    @property
    def file_name(self) -> str:
        return self.name.rpartition("/")[2]


def entries(text: bytes, list_name: str = "") -> list[Entry]:
    """`list_name` tells BLAKE2 from SHA-512, whose digests are as long."""
    decoded = b"".join(as_text(Source([text]))).decode(errors="surrogateescape")
    lines = [line for each in decoded.split("\n") if (line := each.strip(" \t\r"))]
    is_blake2 = "b2sum" in list_name.lower() or "blake2" in list_name.lower()
    found = [entry for line in lines if (entry := _entry(line, is_blake2))]
    if named := [each for each in found if each.name]:
        return named
    # Among other lines, 32 or 40 digits are more likely a commit or a key's fingerprint.
    return [each for each in found if each.algorithm not in WEAK or len(lines) == 1]


def _entry(line: str, is_blake2: bool) -> Entry | None:
    bare = line.removeprefix("\\")
    found = (_GNU.fullmatch(bare) or _BSD.fullmatch(bare)) if len(line) < _LONGEST_LINE else None
    if not found or len(found["digest"]) not in _ALGORITHMS:
        return None
    name, algorithm = found["name"] or "", _ALGORITHMS[len(found["digest"])]
    if bare != line:
        name = re.sub(r"\\[\\nr]", lambda escape: _UNESCAPED[escape[0]], name)
    if tag := found.groupdict().get("tag"):
        algorithm = _OTHER_ALGORITHMS.get(tag.lower(), algorithm)
    elif is_blake2 and algorithm == "sha512":
        algorithm = "blake2b"
    name = "" if name == "-" else name.removeprefix("./")  # A dash is standard input.
    return Entry(name, algorithm, found["digest"].lower())


def line(digest: str, name: str) -> bytes:
    """As sha256sum writes it: a backslash at the start says that the name has escapes."""
    escaped = "".join(_ESCAPES.get(character, character) for character in name)
    lead = "" if escaped == name else "\\"
    return f"{lead}{digest}  {escaped}\n".encode(errors="surrogateescape")
