"""Reading messages and detached signatures, armored or not."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from os import PathLike

from pgpgui.language import tr
from pgpgui.openpgp.blocks import Block, blocks
from pgpgui.openpgp.cert.cost import metered
from pgpgui.openpgp.cert.parse import starts_keys
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.message.cleartext import likely_alteration, read_cleartext
from pgpgui.openpgp.message.grammar import NOT_ENCRYPTED, MessageParser
from pgpgui.openpgp.message.opening import Encryption, Secrets, encrypted_context
from pgpgui.openpgp.message.sequence import next_header, signatures_in
from pgpgui.openpgp.message.sequence import read_signatures as read_signatures
from pgpgui.openpgp.message.verdict import Verdict
from pgpgui.openpgp.message.verifier import Evidence, Verifier, detached_evidence
from pgpgui.openpgp.packets import compressed, framing, onepass
from pgpgui.openpgp.packets.framing import SESSION_TAGS, Tag
from pgpgui.openpgp.packets.literal import Literal
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.streams import CHUNK, Chunks, Source, Write

# Any file can start with a packet's tag, so the first octet of the body has to fit as well.
_SIGNATURE_VERSIONS = range(2, 7)
_ENCRYPTION_VERSIONS = bytes([1, 2, 3, 4, 5, 6])
_MESSAGE_STARTS: dict[int, bytes] = {
    Tag.ONE_PASS_SIGNATURE: bytes(onepass.VERSIONS),
    Tag.COMPRESSED: bytes(compressed.NAMES),
    Tag.LITERAL: b"btul1m",  # The formats of section 5.9, and LibrePGP's for MIME.
}


class Kind(Enum):
    KEYS = auto()
    ENCRYPTED = auto()
    MESSAGE = auto()  # Signed, compressed or merely wrapped.
    CLEARTEXT = auto()
    SIGNATURES = auto()  # Detached.
    UNKNOWN = auto()


@dataclass(frozen=True)
class Report:
    literal: Literal
    encryption: tuple[Encryption, ...]  # The outermost layer first.
    evidence: tuple[Evidence, ...]
    verdicts: tuple[Verdict, ...]
    charset: str | None = None  # From the armor, so unsigned.
    mended: tuple[str, ...] = ()  # Sentences about damage to the armor.
    # What it was read from, if the caller has filled that in: for looking at the packets again.
    sources: tuple[bytes | PathLike[str], ...] = field(default=(), compare=False, repr=False)

    @property
    def notes(self) -> list[str]:
        return [*self.mended, *(note for layer in self.encryption for note in layer.notes)]


def kind_of(block: Block) -> Kind:
    """Judged by the first packets, without consuming them."""
    if block.cleartext is not None:
        return Kind.CLEARTEXT
    head = Source([block.data.peek(CHUNK)])
    if starts_keys(block.data):
        return Kind.KEYS
    is_armored, has_signatures = bool(block.label), False
    try:
        while (header := next_header(head)) and header.tag == Tag.SIGNATURE:
            if is_armored or int.from_bytes(head.peek(1)) in _SIGNATURE_VERSIONS:
                has_signatures = True
            framing.read_packet(head, header)
    except BadData:
        header = None
    if header is None:
        return Kind.SIGNATURES if has_signatures else Kind.UNKNOWN
    first = head.peek(1)
    if header.tag == Tag.UNPROTECTED_DATA:  # It has no version, so any octet fits.
        return Kind.ENCRYPTED
    if header.tag in (*SESSION_TAGS, *framing.ENCRYPTED_TAGS):
        return Kind.ENCRYPTED if is_armored or first in _ENCRYPTION_VERSIONS else Kind.UNKNOWN
    if header.tag in _MESSAGE_STARTS:
        return Kind.MESSAGE if is_armored or first in _MESSAGE_STARTS[header.tag] else Kind.UNKNOWN
    return Kind.UNKNOWN


def read_block(block: Block, write: Write, verifier: Verifier, secrets: Secrets | None) -> Report:
    """What reaches `write` is unauthenticated until this returns: hold it back until then."""
    policy = verifier.policy
    if block.cleartext is not None:
        if secrets and secrets.required:
            raise BadData(tr(NOT_ENCRYPTED))
        signatures = signatures_in(block.data)
        evidence = read_cleartext(block.cleartext, block.mends, signatures, write, policy)
        report = _report(block, verifier, evidence, literal=Literal(b"t"))
        if any(verdict.content_matches is False for verdict in report.verdicts):
            causes = likely_alteration(Source(block.cleartext.escaped).peek(CHUNK))
            return replace(report, mended=report.mended + causes)
        return report
    parser = MessageParser(write, secrets, verifier)
    parser.read(block.data)
    return _report(
        block, verifier, parser.evidence, literal=parser.literal, encryption=parser.encryption
    )


def _report(
    block: Block,
    verifier: Verifier,
    evidence: Sequence[Evidence],
    *,
    literal: Literal,
    encryption: Sequence[Encryption] = (),
) -> Report:
    return Report(
        literal=literal,
        encryption=tuple(encryption),
        evidence=tuple(evidence),
        verdicts=verifier.judge_all(evidence),
        charset=block.header("Charset"),
        mended=block.mended,
    )


def found_inside(layer: Encryption, report: Report, verifier: Verifier) -> Report:
    """Judged again, as found in the plaintext of `layer`: mail may be signed, then encrypted."""
    budget = verifier.budgets.opening
    lookup = metered(verifier.lookup, budget)
    evidence = tuple(
        replace(
            each, context=each.context or encrypted_context(layer, each.signature, lookup, budget)
        )
        for each in report.evidence
    )
    return replace(report, evidence=evidence, verdicts=verifier.judge_all(evidence))


def read_message(
    chunks: Chunks, write: Write, verifier: Verifier, secrets: Secrets | None = None
) -> Report:
    """The one message in the input; keys that were sent along with it are passed over."""
    report, source = None, Source(chunks)
    if not source.peek(1):
        raise BadData(tr("No OpenPGP message was found: the input is empty."))
    for block in blocks(source):
        if block.label.endswith("KEY BLOCK"):
            continue
        if report:
            raise BadData(tr("There is more than one message here; open them one at a time."))
        report = read_block(block, write, verifier, secrets)
    if report is None:
        raise BadData(tr("No OpenPGP message was found."))
    return report


def verify_detached(signatures: list[Signature], data: Chunks, verifier: Verifier) -> Report:
    evidence = detached_evidence(signatures, data, verifier.policy, verifier.budgets.hashing)
    return Report(Literal(), (), tuple(evidence), verifier.judge_all(evidence))
