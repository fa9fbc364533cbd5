"""Taking mail apart. The standard library reads the headers, but a signature is over the octets
of a part as they stand, which its parser does not keep."""

import binascii
import io
import re
import string
from collections.abc import Iterator
from dataclasses import dataclass
from email import policy
from email.message import Message
from email.parser import BytesHeaderParser
from email.utils import parseaddr
from typing import Self

from pgpgui.formats.file_names import harmless
from pgpgui.openpgp.text import decode

# The first line that is neither a header nor the continuation of one.
_AFTER_HEADERS = re.compile(rb"\A(?![!-9;-~]+:.*\n)|(?<=\n)(?!(?:[!-9;-~]+:|[ \t]).*\n)")
_AFTER_BOUNDARY = re.compile(rb"(?P<is_last>--)?[ \t]*(?=\r?\n|\Z)")
_HEADERS_SIZE = 1 << 20
_BASE64 = f"{string.ascii_letters}{string.digits}+/".encode()
_NOT_BASE64 = bytes(octet for octet in range(256) if octet not in _BASE64)
_FIELD_SIZE = 2000


@dataclass(frozen=True)
class Entity:
    """A whole mail, or one of its parts."""

    headers: Message
    body: bytes

    @classmethod
    def parse(cls, raw: bytes) -> Self:
        found = _AFTER_HEADERS.search(raw, 0, _HEADERS_SIZE)
        end = found.end() if found else 0
        body = raw[end:].removeprefix(b"\r").removeprefix(b"\n")
        return cls(BytesHeaderParser().parsebytes(raw[:end]), body)

    @classmethod
    def parse_content(cls, raw: bytes) -> Self:
        """Some programs protect bare text, whose first lines must not vanish as headers."""
        entity = cls.parse(raw)
        names = [name.lower() for name in entity.headers]
        is_mime = not names or any(name.startswith("content-") for name in names)
        return entity if is_mime else cls(Message(), raw)

    @property
    def type(self) -> str:
        return self.headers.get_content_type()

    def parameter(self, name: str) -> str:
        value = self.headers.get_param(name, "")
        return (value[2] if isinstance(value, tuple) else value).lower()

    def field(self, name: str) -> str:
        """As a person reads it; empty if it is absent."""
        values = (value for key, value in self.headers.raw_items() if key.lower() == name.lower())
        return _readable(next(values, ""))

    @property
    def sender(self) -> str:
        return parseaddr(str(self.headers.get("From", ""))[:_FIELD_SIZE])[1]

    @property
    def file_name(self) -> str:
        """Only ever a suggestion, and never a path."""
        name = ""
        for header, key in (("Content-Disposition", "filename"), ("Content-Type", "name")):
            one = Message()
            one[header] = self.field(header)
            name = name or (one.get_filename("") if key in one[header].lower() else "")
        return harmless(name)

    @property
    def content(self) -> bytes:
        encoding = self.field("Content-Transfer-Encoding").lower()
        if encoding == "quoted-printable":
            return binascii.a2b_qp(self.body)
        if encoding != "base64":
            return self.body
        letters = self.body.partition(b"=")[0].translate(None, _NOT_BASE64)
        return binascii.a2b_base64((letters[:-1] if len(letters) % 4 == 1 else letters) + b"==")

    def parts(self, limit: int) -> list[bytes]:
        """Up to `limit`. The line break before a boundary belongs to that (RFC 2046, 5.1.1)."""
        boundary = self.headers.get_boundary("") if self.type.startswith("multipart/") else ""
        if not boundary:
            return []
        body, start = b"\n" + self.body, None
        parts: list[bytes] = []
        for at, rest in _delimiters(body, b"\n--" + boundary.encode(errors="replace")):
            if start is not None:
                parts.append(_after_line(body[start:at]).removesuffix(b"\r"))
            if rest["is_last"] or len(parts) >= limit:
                return parts
            start = rest.end()
        return parts if start is None else [*parts, _after_line(body[start:])]


def _delimiters(body: bytes, delimiter: bytes) -> Iterator[tuple[int, re.Match[bytes]]]:
    """Where each line that is a boundary starts, and what follows the boundary there."""
    at = body.find(delimiter)
    while at >= 0:
        end = at + len(delimiter)
        if rest := _AFTER_BOUNDARY.match(body, end):
            yield at, rest
        at = body.find(delimiter, end)


def _after_line(text: bytes) -> bytes:
    return text.partition(b"\n")[2]


def _readable(raw: str) -> str:
    text = decode(raw[:_FIELD_SIZE].encode(errors="surrogateescape"))
    line = " ".join(text.split())
    try:
        return str(policy.default.header_factory("Subject", line))
    except (ValueError, LookupError):
        return line


def unflowed(text: bytes, *, deletes_space: bool) -> bytes:
    """The paragraphs that format=flowed wrapped and padded (RFC 3676)."""
    # Line by line, since `re.sub` takes a hundred octets of memory for each match.
    paragraphs = bytearray()
    for stuffed in io.BytesIO(text):
        line = stuffed.removeprefix(b" ")
        is_flowed = line.endswith((b" \n", b" \r\n")) and line not in (b"-- \n", b"-- \r\n")
        if is_flowed:
            line = line.rstrip(b"\r\n")
        paragraphs += line.removesuffix(b" ") if is_flowed and deletes_space else line
    return bytes(paragraphs)
