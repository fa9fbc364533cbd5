"""Detached signatures among which may be timestamps and countersignatures (types 0x40 and 0x50).

Those two are judged like any other, but come out as `Outcome.WITNESS` at best.
"""

from collections.abc import Sequence
from dataclasses import replace

from pgpgui.language import later, tr
from pgpgui.openpgp.budget import HASHING
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.message.hashing import Form
from pgpgui.openpgp.message.reader import Report, read_signatures
from pgpgui.openpgp.message.verifier import Evidence, Verifier, detached_evidence
from pgpgui.openpgp.packets.literal import Literal
from pgpgui.openpgp.packets.signature import DOCUMENT_TYPES, Signature, SignatureType
from pgpgui.openpgp.streams import Chunks

_CHECKING = later("Checking these signatures would take far more work than any real one needs.")
_OVER_DATA = DOCUMENT_TYPES | {SignatureType.TIMESTAMP}


def verify_with_witnesses(
    signatures: Sequence[Signature], data: Chunks, verifier: Verifier
) -> Report:
    """A countersignature is for a signature that came with it, or else for one in `data`."""
    notaries = [each for each in signatures if each.type == SignatureType.NOTARY]
    others = [each for each in signatures if each.type != SignatureType.NOTARY]
    evidence = []
    if others:
        found = detached_evidence(others, data, verifier.policy, verifier.budgets.hashing)
        evidence += [replace(each, types=_OVER_DATA) for each in found]
    if notaries:
        targets = [each.notarized() for each in others or _countersigned(data)]
        evidence += [_notary_evidence(each, targets, verifier) for each in notaries]
    return Report(Literal(), (), tuple(evidence), verifier.judge_all(evidence))


def _countersigned(data: Chunks) -> list[Signature]:
    try:
        return read_signatures(data)
    except BadData:
        raise BadData(
            tr("This is a countersignature; choose the signature that it is for.")
        ) from None


def _notary_evidence(notary: Signature, targets: Sequence[bytes], verifier: Verifier) -> Evidence:
    verifier.budgets.hashing.spend(2 * sum(map(len, targets)) * HASHING, _CHECKING)
    target = next(filter(notary.may_cover, targets), targets[0])
    digests = {Form.BINARY: notary.digest_of(target)} if notary.hash_id in hashes.HASHES else {}
    return Evidence(notary, digests, types=(SignatureType.NOTARY,))
