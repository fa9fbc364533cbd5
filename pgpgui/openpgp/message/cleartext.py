"""The cleartext signature framework (section 7).

A final line feed is part of the text, so it shows as a blank line before the signature and the
text comes back exactly as it went in, less the blanks at line ends.
"""

import codecs
import re
from collections.abc import Iterator, Sequence

from pgpgui.openpgp.armor.writer import Label, armored, begin_line
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.message.hashing import DocumentHashes
from pgpgui.openpgp.message.lines import TrimmedLines, crlf, whole_lines
from pgpgui.openpgp.message.verifier import Evidence, digests_of
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.packets.signing import Draft
from pgpgui.openpgp.policy import Policy
from pgpgui.openpgp.streams import Chunks, Write
from pgpgui.openpgp.text import decode, visible

_METADATA = b"t" + bytes(5)
_TO_ESCAPE = re.compile(rb"^(?=-|From )", re.MULTILINE)
_ESCAPES = re.compile(rb"^- ", re.MULTILINE)
_HASH_NAMES = {entry.name for entry in hashes.HASHES.values()} | {*hashes.UNSUPPORTED.values()}


def write_cleartext(chunks: Chunks, drafts: Sequence[Draft]) -> Iterator[bytes]:
    before_v6 = [draft.outline for draft in drafts if draft.outline.version < 6]
    names = sorted({hashes.name(each.hash_id) for each in before_v6})
    # No header means MD5, and PGP 2 refuses one.
    header = f"Hash: {','.join(names)}\n" if names and names != ["MD5"] else ""
    yield begin_line(Label.CLEARTEXT) + header.encode() + b"\n"
    for lines in map(TrimmedLines().update, whole_lines(chunks)):
        for draft in drafts:
            draft.hasher.update(crlf(lines))
        yield _TO_ESCAPE.sub(b"- ", lines)
    signatures = b"".join(bytes(draft.finish()) for draft in drafts)
    yield b"\n" + armored(Label.SIGNATURE, signatures, checksum=bool(before_v6))


def read_cleartext(
    headers: Sequence[bytes],
    escaped: Chunks,
    signatures: Sequence[Signature],
    write: Write,
    policy: Policy,
) -> list[Evidence]:
    """Writes exactly the text that the signatures cover, with line feeds as line endings."""
    document = DocumentHashes(policy)
    for signature in signatures:
        document.expect(signature)
    trim, separator = TrimmedLines().update, b""
    for lines in filter(None, whole_lines(escaped)):
        # The line ending before the signature is not part of the text.
        text = separator + trim(_ESCAPES.sub(b"", lines)).removesuffix(b"\n")
        separator = b"\n"
        document.update(crlf(text))
        write(text)
    objection = next(filter(None, map(_header_objection, headers)), None)
    return [
        Evidence(
            each,
            digests_of(each, document.results(each), _METADATA),
            objection,
        )
        for each in signatures
    ]


def _header_objection(line: bytes) -> str | None:
    """Readers take anything above the text for signed, so only a list of hashes may be there."""
    key, _, value = decode(line).partition(":")
    if key == "Hash" and all(name.strip().upper() in _HASH_NAMES for name in value.split(",")):
        return None
    return f"The line “{visible(decode(line)[:80])}” stands above the text and is not signed."


def likely_alteration(text: bytes) -> tuple[str, ...]:
    """For text whose signature is bad: what may have changed it, as a sentence or none."""
    try:
        read = codecs.getincrementaldecoder("utf-8")().decode(text)
    except UnicodeDecodeError:
        sign = "is not UTF-8, so it may have been saved in another encoding"
    else:
        if not re.search("[\xa0\xad\u200b\u2013\u2014\ufffd]|[\xc2\xc3][\x80-\xbf]", read):
            return ()
        sign = "has typographic, invisible or garbled characters, which may have been put in"
    return (f"The text {sign} after it was signed. Signed text is never mended.",)
