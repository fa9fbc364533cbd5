"""Outlook's .msg files ([MS-OXMSG]), turned back into MIME.

Outlook takes a mail apart when it arrives. It keeps the parts of an encrypted one as attachments,
and all of a signed one as a single attachment of the type multipart/signed.
"""

import base64
import io
import re
import secrets
import struct
from collections.abc import Iterator
from email.header import Header
from typing import NamedTuple
from urllib.parse import quote

import olefile

from pgpgui.openpgp.text import decode

_PROPERTY = "__substg1.0_"
_ATTACHMENT = "__attach_version1.0_#"
_UNICODE, _EIGHT_BIT, _BINARY = "001F", "001E", "0102"
_SUBJECT, _HEADERS, _SENDER, _TO, _BODY, _HTML = "0037", "007D", "0C1A", "0E04", "1000", "1013"
_DATA, _SHORT_NAME, _NAME, _TYPE = "3701", "3704", "3707", "370E"
_SHOWN_HEADER = re.compile(r"(?im)^(?:from|to|cc|date|subject|autocrypt):.*\n(?:[ \t].*\n)*")
_FAT_SECTORS, _SECTOR = slice(44, 48), 512
_ATTACHMENTS = 1000
_SIGNED = "multipart/signed"
_TYPE_FORM = re.compile(r"[\w.+-]+/[\w.+-]+", re.ASCII)


def as_mail(data: bytes) -> list[bytes]:
    """Nothing for a compound file of another kind, or a damaged one."""
    # olefile would read as many sectors as the header claims.
    has_room = int.from_bytes(data[_FAT_SECTORS], "little") * _SECTOR < len(data)
    if not has_room or _PROPERTY.encode("utf-16-le") not in data:
        return []
    try:
        with olefile.OleFileIO(io.BytesIO(data), raise_defects=olefile.DEFECT_INCORRECT) as file:
            return [_Message(file, len(data)).as_mail()]
    except (OSError, ValueError, LookupError, OverflowError, RecursionError, struct.error):
        return []


class _Part(NamedTuple):
    type: str
    content: bytes
    name: str = ""

    def __bytes__(self) -> bytes:
        if self.type == _SIGNED:
            return self.content
        type_ = self.type if _TYPE_FORM.fullmatch(self.type) else "application/octet-stream"
        head = f"Content-Type: {type_}\nContent-Transfer-Encoding: base64\n"
        if name := quote(self.name, errors="replace"):
            head += f"Content-Disposition: attachment; filename*=utf-8''{name}\n"
        return f"{head}\n".encode() + base64.encodebytes(self.content)


class _Message:
    def __init__(self, file: olefile.OleFileIO, size: int) -> None:
        self._file, self._unread = file, size

    def _octets(self, tag: str, within: str = "", type_: str = _BINARY) -> bytes:
        path = f"{within}{_PROPERTY}{tag}{type_}"
        if not self._file.exists(path):
            return b""
        self._unread -= self._file.get_size(path)
        if self._unread < 0:
            raise ValueError("Its streams share sectors.")
        return bytes(self._file.openstream(path).read())

    def _text(self, tag: str, within: str = "") -> str:
        wide = self._octets(tag, within, _UNICODE).decode("utf-16-le", "replace")
        return (wide or decode(self._octets(tag, within, _EIGHT_BIT))).rstrip("\0")

    def _headers(self) -> str:
        """Only a mail that was received has its own."""
        if received := _SHOWN_HEADER.findall(self._text(_HEADERS) + "\n"):
            return "".join(received)
        fields = {"From": _SENDER, "To": _TO, "Subject": _SUBJECT}
        return "".join(
            f"{name}: {Header(self._text(tag), 'utf-8').encode()}\n" for name, tag in fields.items()
        )

    def _attachments(self) -> Iterator[_Part]:
        folders = [each.name for each in self._file.root.kids if each.name.startswith(_ATTACHMENT)]
        for within in (f"{each}/" for each in sorted(folders)[:_ATTACHMENTS]):
            name = self._text(_NAME, within) or self._text(_SHORT_NAME, within) or "attachment"
            yield _Part(self._text(_TYPE, within).lower(), self._octets(_DATA, within), name)

    def _body(self) -> _Part:
        text = self._text(_BODY).encode(errors="replace")
        html = b"" if text.strip() else self._octets(_HTML)
        return _Part("text/html", html) if html else _Part("text/plain", text)

    def as_mail(self) -> bytes:
        attached = [each for each in self._attachments() if each.content]
        # Beside a signed whole, the body is only Outlook's own copy of its text.
        has_whole = any(each.type == _SIGNED for each in attached)
        parts = map(bytes, attached if has_whole else [self._body(), *attached])
        line = b"--" + secrets.token_hex().encode()
        head = self._headers().encode(errors="replace")
        head += b'Content-Type: multipart/mixed; boundary="%s"\n\n' % line[2:]
        return head + b"".join(b"%s\n%s\n" % (line, each) for each in parts) + line + b"--\n"
