"""Decrypting and verifying the parts of a mail: PGP/MIME (RFC 3156), and armor in its text.

A mail becomes a list of pieces, each with the one report that covers all of it. Parts are never
joined, so nothing can borrow a signature or wrap itself around decrypted text.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pgpgui.formats.charsets import Text, reads_as
from pgpgui.formats.mailboxes import SIZE_LIMIT, is_mime
from pgpgui.formats.mime import Entity, unflowed
from pgpgui.language import tr, tr_count
from pgpgui.openpgp.armor.damage import Mend, sentences
from pgpgui.openpgp.errors import BadData, DecryptionFailed, LimitExceeded, PgpError
from pgpgui.openpgp.message.lines import canonical
from pgpgui.openpgp.message.reader import Kind, Report, found_inside
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.operations.context import Context
from pgpgui.operations.messages.classifying import classify
from pgpgui.operations.messages.decrypting import (
    TEXT_LIMIT,
    Keyhole,
    Opened,
    open_message,
    verify_file,
)

PARTS_LIMIT = 200
DEPTH_LIMIT = 16

# A mail may unpack to so much, counting each level of its parts, since each is a copy. The ratio
# is more than Deflate can reach.
_FREE_EXPANSION = 16 << 20
_EXPANSION_RATIO = 1100
_ROOM_AFTER_FAILURES = 1 << 20  # However many messages in it fail, one of this size still opens.
_MESSAGES = (Kind.ENCRYPTED, Kind.MESSAGE, Kind.CLEARTEXT)
_ARMOR_LINE = re.compile(
    rb"(?m)^-----(?:(BEGIN) PGP (?:SIGNED )?MESSAGE|END PGP (?:SIGNATURE|MESSAGE))-----[ \t\r]*$"
)
_CLEARSIGNED = re.compile(rb"(?m)^-----BEGIN PGP SIGNED MESSAGE-----")


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes = field(repr=False)
    kinds: frozenset[Kind] = frozenset()  # Of the OpenPGP data in it.


@dataclass
class Piece:
    report: Report | None  # None where it is neither signed nor encrypted.
    subject: str = ""  # One that was protected along with the content.
    texts: list[Text] = field(default_factory=list)
    attachments: list[Attachment] = field(default_factory=list)
    html: Text | None = None  # Its source, to show where there is no other text.
    problem: PgpError | None = None
    charset: str | None = None  # Claimed by the armor around it, so unsigned.


def has_parts(content: bytes) -> bool:
    """Whether decrypted content is MIME, or is text with a signature of its own."""
    return is_mime(content) or (b"\0" not in content and _CLEARSIGNED.search(content) is not None)


def holds_openpgp(context: Context, mail: Entity) -> bool:
    waiting = [(mail, 0)]
    for count, (entity, depth) in enumerate(waiting):
        if entity.type.startswith("application/pgp") or "pgp" in entity.parameter("protocol"):
            return True
        if parts := entity.parts(PARTS_LIMIT) if depth < DEPTH_LIMIT else []:
            waiting += [(Entity.parse(each), depth + 1) for each in parts]
        elif _kinds(context, entity.content):
            return True
        if count > PARTS_LIMIT:
            break
    return False


def _kinds(context: Context, content: bytes) -> frozenset[Kind]:
    try:
        return frozenset(item.kind for item in classify(context, [content])) - {Kind.UNKNOWN}
    except LimitExceeded:
        return frozenset()


def is_altered(report: Report) -> bool:
    return any(verdict.content_matches is False for verdict in report.verdicts)


def _split_armor(text: bytes) -> Iterator[tuple[bytes, bool]]:
    """Runs of prose, and sound blocks of armor, with whether each is the latter."""
    done, start = 0, None
    for line in _ARMOR_LINE.finditer(text):
        if line[1]:
            start = line.start()
        elif start is not None:
            yield text[done:start], False
            yield text[start : line.end()], True
            done, start = line.end() + 1, None
    yield text[done:], False


def _declared(content: bytes, charset: str, cover: Piece) -> Text:
    """`charset` is from the part's own headers, which are as well protected as its text."""
    read = reads_as(content, charset) if charset else None
    is_plain = read is None or read == reads_as(content, "utf-8")
    if is_plain:
        return Text.of(content, cover.charset)
    return Text(content, codecs.lookup(charset).name)


class Walk:
    def __init__(
        self, context: Context, mail_size: int, keyhole: Keyhole, verifier: Verifier
    ) -> None:
        self._context, self._keyhole, self._verifier = context, keyhole, verifier
        self._expansion_left = _FREE_EXPANSION + _EXPANSION_RATIO * mail_size
        self._count, self._depth, self._room = 0, 0, SIZE_LIMIT
        self.pieces: list[Piece] = []

    def _count_part(self) -> None:
        self._context.check()
        self._count += 1
        if self._count > PARTS_LIMIT or self._depth > DEPTH_LIMIT:
            raise LimitExceeded(
                tr_count(
                    "The mail has over {count} part, or nests them over {depth} deep.",
                    "The mail has over {count} parts, or nests them over {depth} deep.",
                    PARTS_LIMIT,
                    depth=DEPTH_LIMIT,
                )
            )

    def _piece(self, cover: Piece) -> Piece:
        """The last piece if it has this very protection, else a new one."""
        last = self.pieces[-1] if self.pieces else None
        if last is None or last.report is not cover.report or last.problem:
            last = Piece(cover.report, cover.subject)
            self.pieces.append(last)
        return last

    def visit(self, entity: Entity, cover: Piece, *, has_plain_twin: bool = False) -> None:
        self._depth += 1
        self._count_part()
        self._expansion_left -= len(entity.body)
        if self._expansion_left < 0:
            raise LimitExceeded(tr("The mail unpacks to far more than any real one of its size."))
        parts = entity.parts(PARTS_LIMIT + 1)
        if not parts:
            self._leaf(entity, cover, has_plain_twin)
        elif entity.type == "multipart/signed" and "pkcs7" not in entity.parameter("protocol"):
            self._signed(parts, cover)
        else:
            children = [Entity.parse(each) for each in parts]
            if entity.type == "multipart/alternative":
                has_plain_twin |= any(each.type == "text/plain" for each in children)
            self._several(iter(children), cover, has_plain_twin)
        self._depth -= 1

    def _several(self, children: Iterator[Entity], cover: Piece, has_plain_twin: bool) -> None:
        for child in children:
            # By the parts and not their parent, which some servers relabel as multipart/mixed.
            is_control = child.type == "application/pgp-encrypted" and len(child.body) < 100
            if not is_control:
                self.visit(child, cover, has_plain_twin=has_plain_twin)
            elif opened := self._open(next(children, child).content):
                self.protected(opened.content or b"", self._report(opened, cover))

    def protected(self, content: bytes, report: Report, charset: str | None = None) -> None:
        """`charset` is what something outside the protection says of bare text."""
        entity = Entity.parse_content(content)
        self.visit(entity, Piece(report, entity.field("Subject"), charset=charset))

    def _signed(self, parts: list[bytes], cover: Piece) -> None:
        try:
            if len(parts) < 2:
                raise BadData(tr("The mail says that it is signed, but its signature is missing."))
            signature, data = Entity.parse(parts[1]).content, b"".join(canonical([parts[0]]))
            report = verify_file(self._context, signature, data, self._verifier).report
        except BadData as error:
            self.pieces.append(Piece(None, problem=error))
            unsigned = parts
        else:
            entity = Entity.parse_content(data)
            subject = entity.field("Subject")
            if cover.subject and not subject:
                self._piece(cover)  # A subject from outside the signed part is not signed by it.
            self.visit(entity, Piece(self._within(report, cover.report), subject))
            unsigned = parts[2:]
        for each in unsigned:
            self.visit(Entity.parse(each), cover)

    def _open(self, armor: bytes, index: int | None = None) -> Opened | None:
        self._count_part()
        try:
            opened = open_message(
                self._context,
                [armor],
                index=index,
                keyhole=self._keyhole,
                verifier=self._verifier,
                limit=min(self._room, self._expansion_left),
            )
        except PgpError as error:
            if isinstance(error, BadData | DecryptionFailed):
                # How much it had unpacked must not show, and must not be free to repeat.
                self._room = max(min(self._room, self._expansion_left) // 2, _ROOM_AFTER_FAILURES)
            self.pieces.append(Piece(None, problem=error))
            return None
        self._room -= len(opened.content or b"")
        return opened

    def _within(self, inner: Report, outer: Report | None) -> Report:
        """For signed content that lay open inside `outer`, which therefore covers it too."""
        if outer is None:
            return inner
        if outer.encryption:
            inner = found_inside(outer.encryption[-1], inner, self._verifier)
        return replace(
            inner,
            encryption=outer.encryption + inner.encryption,
            evidence=inner.evidence + outer.evidence,
            verdicts=inner.verdicts + outer.verdicts,
            mended=tuple(dict.fromkeys(outer.mended + inner.mended)),
        )

    def _report(self, opened: Opened, cover: Piece) -> Report:
        """A signature around a message is over its armor, and says nothing of what that holds."""
        outer = cover.report and replace(cover.report, evidence=(), verdicts=())
        around = sentences({Mend.AROUND})
        mended = tuple(each for each in opened.report.mended if each not in around)
        return self._within(replace(opened.report, mended=mended), outer)

    def _attach(self, cover: Piece, name: str, content: bytes) -> None:
        attachment = Attachment(name, content, _kinds(self._context, content))
        self._piece(cover).attachments.append(attachment)

    def _show(self, cover: Piece, text: Text) -> None:
        if len(text.content) > TEXT_LIMIT or not text.is_readable:
            self._attach(cover, "message.txt" if text.is_readable else "message", text.content)
        elif text.content.strip() or (cover.report and cover.report.verdicts):
            self._piece(cover).texts.append(text)

    def _leaf(self, entity: Entity, cover: Piece, has_plain_twin: bool) -> None:
        content, name = entity.content, entity.file_name
        is_inline = entity.headers.get_content_disposition() != "attachment"
        is_broken = entity.type.startswith("multipart/")
        if is_inline and (entity.type in ("text/plain", "application/pgp") or is_broken):
            self._text(entity, cover)
        elif is_inline and entity.type == "text/html":
            self._attach(cover, name or "message.html", content)
            if not has_plain_twin and not self._mended_blocks(entity, cover):
                text = _declared(content, entity.parameter("charset"), cover)
                self._piece(cover).html = text if len(content) <= TEXT_LIMIT else None
        else:
            # A forwarded mail stays closed, or its signature could pass for this one's.
            unnamed = "forwarded.eml" if entity.type == "message/rfc822" else "attachment"
            self._attach(cover, name or unnamed, content)

    def _text(self, entity: Entity, cover: Piece) -> None:
        content, charset = entity.content, entity.parameter("charset")
        runs = list(_split_armor(content))
        # Text under a signature is shown whole, with whatever armor it holds.
        is_whole = len(runs) == 1 or bool(cover.report and cover.report.verdicts)
        if is_whole:
            self._show(cover, _declared(content, charset, cover))
        if Kind.KEYS in _kinds(self._context, content):
            self._attach(cover, "key.asc", content)
        if len(runs) == 1 and not (cover.report and cover.report.verdicts):
            self._mended_blocks(entity, cover)
        for run, is_armor in runs:
            if is_armor:
                self._inline(entity, cover, run)
            elif not is_whole:
                self._show(cover, _declared(run, charset, cover))

    def _mended_blocks(self, entity: Entity, cover: Piece) -> bool:
        content = entity.content
        if not _kinds(self._context, content).intersection(_MESSAGES):
            return False
        for item in classify(self._context, [content]):
            if item.kind in _MESSAGES:
                self._inline(entity, cover, content, item.index)
        return True

    def _inline(self, entity: Entity, cover: Piece, armor: bytes, index: int | None = None) -> None:
        if not (opened := self._open(armor, index)):
            return
        if is_altered(opened.report) and entity.parameter("format") == "flowed":
            # The mail says that it was wrapped, but not whether before or after it was signed.
            plain = unflowed(armor, deletes_space=entity.parameter("delsp") == "yes")
            again = None if opened.report.encryption else self._open(plain, index)
            opened = again if again and not is_altered(again.report) else opened
        charset = opened.report.charset or entity.parameter("charset") or cover.charset
        content, report = opened.content or b"", self._report(opened, cover)
        if opened.report.encryption and has_parts(content):
            self.protected(content, report, charset)
        else:
            self._show(Piece(report), Text.of(content, charset))
