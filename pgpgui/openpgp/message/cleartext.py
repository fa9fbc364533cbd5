"""The cleartext signature framework (section 7).

A final line feed is part of the text, so it shows as a blank line before the signature and the
text comes back exactly as it went in, less the blanks at line ends.
"""

import codecs
import re
from collections.abc import Iterator, Sequence

from pgpgui.language import tr
from pgpgui.openpgp.armor.block import Cleartext
from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.armor.signedtext import check_size
from pgpgui.openpgp.armor.writer import Label, armored, begin_line
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.message.hashing import DocumentHashes, Form
from pgpgui.openpgp.message.lines import TrimmedLines, crlf, whole_lines
from pgpgui.openpgp.message.verifier import Evidence, digests_of
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.packets.signing import Draft
from pgpgui.openpgp.policy import Policy
from pgpgui.openpgp.streams import Chunks, Write
from pgpgui.openpgp.text import decode, visible

_METADATA = b"t" + bytes(5)  # What a v5 signature hashes: text, with no file name or date.
_TO_ESCAPE = re.compile(rb"^(?=-|From )", re.MULTILINE)
_SHOWN = 80  # Characters of an unsigned line.
_HASH_NAMES = {entry.name for entry in hashes.HASHES.values()} | {*hashes.UNSUPPORTED.values()}


def write_cleartext(chunks: Chunks, drafts: Sequence[Draft]) -> Iterator[bytes]:
    before_v6 = [draft.outline for draft in drafts if draft.outline.version < 6]
    names = sorted({hashes.name(each.hash_id) for each in before_v6})
    # No header means MD5, and PGP 2 refuses one.
    header = f"Hash: {','.join(names)}\n" if names and names != ["MD5"] else ""
    yield begin_line(Label.CLEARTEXT) + header.encode() + b"\n"
    size = len(b"\n")  # The line ending before the signature.
    for lines in map(TrimmedLines().update, whole_lines(chunks)):
        for draft in drafts:
            draft.hasher.update(crlf(lines))
        escaped = _TO_ESCAPE.sub(b"- ", lines)
        size += len(escaped)
        check_size(size)  # What could not be verified is not written.
        yield escaped
    signatures = b"".join(bytes(draft.finish()) for draft in drafts)
    yield b"\n" + armored(Label.SIGNATURE, signatures, checksum=bool(before_v6))


def read_cleartext(
    cleartext: Cleartext,
    mends: set[Mend],
    signatures: Sequence[Signature],
    write: Write,
    policy: Policy,
) -> list[Evidence]:
    """Writes exactly the text that the signatures cover, with line feeds as line endings."""

    def seems_signed(escaped: Chunks) -> bool:
        """By the two octets of its digest that a signature carries, which need no key."""
        found = _digests(escaped, signatures, len, policy)
        return any(
            digest.startswith(signature.digest_start)
            for signature, digests in zip(signatures, found, strict=True)
            for digest in digests.values()
        )

    escaped, without_html = cleartext.escaped, cleartext.without_html
    if without_html is not None and not seems_signed(escaped) and seems_signed([without_html]):
        escaped = [without_html]
        mends.add(Mend.HTML)
    objection = next(filter(None, map(_header_objection, cleartext.headers)), None)
    found = _digests(escaped, signatures, write, policy)
    # A binary signature is over other octets than those that are written here (section 7.1).
    return [
        Evidence(signature, digests, objection, types=(SignatureType.TEXT,))
        for signature, digests in zip(signatures, found, strict=True)
    ]


def _digests(
    escaped: Chunks, signatures: Sequence[Signature], write: Write, policy: Policy
) -> list[dict[Form, bytes]]:
    document = DocumentHashes(policy)
    for signature in signatures:
        document.expect(signature)
    trim, separator = TrimmedLines().update, b""
    for lines in filter(None, whole_lines(escaped)):
        unescaped = (b"\n" + lines).replace(b"\n- ", b"\n")[1:]
        # The line ending before the signature is not part of the text.
        text = separator + trim(unescaped).removesuffix(b"\n")
        separator = b"\n"
        document.update(crlf(text))
        write(text)
    return [digests_of(each, document.results(each), _METADATA) for each in signatures]


def _header_objection(line: bytes) -> str | None:
    """Readers take anything above the text for signed, so only a list of hashes may be there."""
    key, _, value = line.partition(b":")
    names = {name.strip(b" \t").upper().decode("latin-1") for name in value.split(b",")}
    if key == b"Hash" and names <= _HASH_NAMES:
        return None
    shown = visible(decode(line)[:_SHOWN])
    return tr("The line “{line}” stands above the text and is not signed.", line=shown)


def likely_alteration(text: bytes) -> tuple[str, ...]:
    """For text whose signature is bad: what may have changed it, as a sentence or none."""
    try:
        read = codecs.getincrementaldecoder("utf-8")().decode(text)
    except UnicodeDecodeError:
        cause = tr(
            "The text is not UTF-8, so it may have been saved in another encoding after it was "
            "signed."
        )
    else:
        if not re.search("[\xa0\xad\u200b\u2013\u2014\ufffd]|[\xc2\xc3][\x80-\xbf]", read):
            return ()
        cause = tr(
            "The text has typographic, invisible or garbled characters, which may have been put in "
            "after it was signed."
        )
    return (f"{cause} " + tr("Signed text is never mended."),)
