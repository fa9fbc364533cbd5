"""The smallest copy of a certificate that says the same about its own keys and user IDs."""

from dataclasses import replace

from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.signature import Signature, SignatureType

_KEY_REVOCATIONS = SignatureType.KEY_REVOCATION, SignatureType.SUBKEY_REVOCATION


def minimal(view: CertView) -> Cert:
    """Without photos, other people's certifications and replaced self-signatures.

    No secret and no revocation of a key is dropped, even one that cannot be checked here.
    """
    cert, lenient = view.cert, view.with_legacy()
    in_force: set[Signature | None] = set()
    for each in (view, lenient):
        in_force.update(each.direct_signatures, each.designations)
        in_force.update(key.binding for key in each.keys)
        for name in each.user_ids:
            in_force.update((name.binding, name.revocation.signature if name.revocation else None))
    is_understood = lenient.primary.problem is None

    def is_needed(signature: Signature) -> bool:
        if signature in in_force or signature.type in _KEY_REVOCATIONS:
            return True
        is_undecided = not is_understood or signature.created > view.time
        return is_undecided and signature.may_be_by(cert.key)

    kept = cert.keeping(is_needed)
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
        unverified_others=cert.unverified_others,
    )
