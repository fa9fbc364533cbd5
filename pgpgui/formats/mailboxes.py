"""The mails in a file, as mail programs save them."""

import re
from collections.abc import Iterator

from pgpgui.language import tr
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.mending.encoding import as_text
from pgpgui.openpgp.streams import CHUNK, Chunks, Source

SIZE_LIMIT = 128 << 20

_HEAD = 1 << 16
COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")  # Outlook's .msg, among much else.
_HEADERS = re.compile(rb"(?:[!-9;-~]+:.*\n(?:[ \t].*\n)*)+")
_CONTENT_TYPE = re.compile(rb"(?im)^content-type:\s*[\w.+-]+/[\w.+-]+\s*?(?:;|\r?$)")
# A sender and a time, or from Thunderbird nothing, and then a header.
_ENVELOPE = rb"From (?:[^\n]{0,500}\d\d:\d\d[^\n]{0,100}|\r?)\n(?=[!-9;-~]{1,100}:)"
_FIRST_MAIL = re.compile(rb"From .*\n(?=[!-9;-~]+:)")
_NEXT_MAIL = re.compile(rb"\n\r?\n" + _ENVELOPE)
_ENVELOPE_SIZE = 1024
_APPLE_LENGTH = re.compile(rb"(\d{1,10}) *\n(?=[!-9;-~]+:)")  # Its property list follows the mail.
_APPLE_STUB = b"\nX-Apple-Content-Length:"


def is_mime(content: bytes | bytearray) -> bool:
    """Whether it starts with headers, of which one gives its type."""
    headers = _HEADERS.match(content, 0, _HEAD)
    is_ended = headers and content.startswith((b"\n", b"\r\n"), headers.end())
    return bool(headers and is_ended and _CONTENT_TYPE.search(headers[0]))


def _is_mail(head: bytes) -> bool:
    headers = _HEADERS.match(head)
    names = set(re.findall(rb"(?m)^[\w-]+(?=:)", headers[0].lower())) if headers else set()
    return b"content-type" in names or (b"from" in names and bool(names & {b"subject", b"to"}))


def mails_in(chunks: Chunks, *, is_single: bool = False) -> Iterator[list[bytes]]:
    """Each as the ways to read it, the likeliest first; none where the file is no mail."""
    source = Source(chunks)
    if source.peek(len(COMPOUND_FILE)) == COMPOUND_FILE:
        from pgpgui.formats.outlook import as_mail

        yield from ([mail] for mail in as_mail(source.peek(SIZE_LIMIT)))
        return
    source = as_text(source)
    head = source.peek(_HEAD)
    envelope, length = _FIRST_MAIL.match(head), _APPLE_LENGTH.match(head)
    start = envelope or length
    source.read(start.end() if start else len(head) - len(head.lstrip(b"\r\n")))
    if not _is_mail(source.peek(_HEAD)):
        return
    if envelope and not is_single:
        yield from map(_unquoted, _split(source))
        return
    mail = _within_limit(source.peek(SIZE_LIMIT + 1))
    if length and _APPLE_STUB in mail and b"application/pgp" in mail:
        raise BadData(
            tr(
                "Apple Mail keeps parts of this mail in other files. In Mail, choose File, Save As "
                "and Raw Message Source, and open that."
            )
        )
    yield _unquoted(mail) if envelope else [mail[: int(length[1])] if length else mail]


def _within_limit(mail: bytes) -> bytes:
    if len(mail) > SIZE_LIMIT:
        raise LimitExceeded(tr("A mail in it is larger than {size} MiB.", size=SIZE_LIMIT >> 20))
    return mail


def _split(source: Source) -> Iterator[bytes]:
    held = bytearray()
    while len(held) <= SIZE_LIMIT and (chunk := source.read(CHUNK)):
        searched = max(0, len(held) - _ENVELOPE_SIZE)
        held += chunk
        while following := _NEXT_MAIL.search(held, searched):
            yield bytes(held[: following.start() + 1])
            del held[: following.end()]
            searched = 0
    yield _within_limit(bytes(held))


def _unquoted(mail: bytes) -> list[bytes]:
    """Mailboxes put ">" before a line that starts with "From ", and do not say which kind they are.

    In mboxrd a line that was already quoted so gets another, in mboxo not, and in mboxcl2 none.
    """
    mboxrd = re.sub(rb"\n>(?=>*From )", b"\n", mail)
    return list(dict.fromkeys((mboxrd, mail.replace(b"\n>From ", b"\nFrom "), mail)))
