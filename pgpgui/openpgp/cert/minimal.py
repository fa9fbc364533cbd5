"""The smallest copy of a certificate that says the same about its own keys and user IDs."""

from dataclasses import replace
from typing import Any

from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.framing import is_ignorable
from pgpgui.openpgp.packets.key import key_id_of
from pgpgui.openpgp.packets.signature import Signature, SignatureType

_KEY_REVOCATIONS = SignatureType.KEY_REVOCATION, SignatureType.SUBKEY_REVOCATION


def minimal(view: CertView) -> Cert:
    """Without photos, other people's certifications and replaced self-signatures.

    No secret is dropped, and no revocation of a key that its owner or a revoker may have made.
    Nothing else that a stranger has added stays, since it could make a key too large for paper.
    """
    cert, lenient = view.cert, view.with_legacy()
    in_force: set[Signature | None] = set()
    for each in (view, lenient):
        in_force.update(each.direct_signatures, each.designations)
        in_force.update(key.binding for key in each.keys)
        for name in each.user_ids:
            in_force.update((name.binding, name.revocation.signature if name.revocation else None))
    is_understood = lenient.primary.problem is None  # Else we cannot tell what is in force.

    revoker_ids = {key_id_of(each.fingerprint) for each in lenient.revokers}

    def is_needed(part: Part[Any], signature: Signature) -> bool:
        if signature in in_force:
            return True
        is_revocation = signature.type in _KEY_REVOCATIONS
        if not is_understood:
            return is_revocation or signature.may_be_by(cert.key)
        if is_revocation and not revoker_ids.isdisjoint(signature.issuer_ids):
            return True
        return (
            (is_revocation or signature.created > view.time)
            and signature.may_be_by(cert.key)
            and cert.is_made_by(signature, cert.key, cert.subject_of(part))
        )

    kept = cert.with_signatures(lambda part: (s for s in part.signatures if is_needed(part, s)))
    named = {name.identity for name in lenient.identities if name.status != Status.INVALID}
    return replace(
        kept,
        unverified_identities=tuple(
            part
            for part in kept.unverified_identities
            if part.subject.is_user_id and (part.signatures or part.subject in named)
        ),
        unverified_subkeys=tuple(
            kept_part if kept_part.signatures else part
            for part, kept_part in zip(
                cert.unverified_subkeys, kept.unverified_subkeys, strict=True
            )
            if kept_part.signatures or cert.secret_for(part.subject)
        ),
        unverified_others=tuple(
            part for part in cert.unverified_others if not is_ignorable(part.subject.tag)
        ),
    )
