"""Revoking a key, by its owner or by a designated revoker (sections 5.2.3.23 and 10.1.2)."""

from pgpgui.language import tr
from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.cert.edit.draft import CannotEdit, Edit
from pgpgui.openpgp.cert.export import without_junk
from pgpgui.openpgp.cert.generate import sign_part
from pgpgui.openpgp.cert.model import Cert, Part
from pgpgui.openpgp.cert.states import KeyState
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import PrivateKey
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.packets.subpackets import ReasonCode

NO_REASON = sub.Reason(ReasonCode.NONE)
SOFT_REASONS = (ReasonCode.SUPERSEDED, ReasonCode.RETIRED)


def require_not_revoked(key: KeyState, reason: sub.Reason) -> None:
    """A key that was only retired may still turn out to be compromised."""
    if key.revocation and (key.revocation.is_hard or reason.code in SOFT_REASONS):
        raise CannotEdit(tr("That is already revoked.") + f" {key.why_revoked}")


def revocation(cert: Cert, signer: PrivateKey, time: int, reason: sub.Reason) -> Signature:
    return sign_part(cert, signer, SignatureType.KEY_REVOCATION, None, time, [sub.REASON(reason)])


def certificate(cert: Cert, signature: Signature) -> bytes:
    """Armored. GnuPG expects the signature alone; version 6 puts the primary key before it."""
    is_v6 = cert.key.version == 6
    data = bytes(Cert(Part(cert.key, (signature,)))) if is_v6 else bytes(signature)
    return armored(Label.PUBLIC_KEY, data, checksum=not is_v6)


def is_certificate(cert: Cert) -> bool:
    """Whether this is a primary key with nothing but its revocation."""
    types = {each.type for each in cert.primary.signatures}
    return types == {SignatureType.KEY_REVOCATION} and cert == Cert(cert.primary)


def _revocation_time(edit: Edit, reason: sub.Reason) -> int:
    """Some programs let any self-signature that is not older undo a soft revocation."""
    if reason.code not in SOFT_REASONS:
        return edit.now
    subjects = (None, *(state.identity for state in edit.view.user_ids))
    return max(edit.time_for(subject, revoking=True) for subject in subjects)


def revoke_key(edit: Edit, reason: sub.Reason, revoker: Edit | None = None) -> None:
    """`revoker` holds the key of a designated revoker, who then signs in the owner's place."""
    require_not_revoked(edit.view.primary, reason)
    named = {each.fingerprint for each in edit.view.revokers}
    if revoker and revoker.cert.key.fingerprint not in named:
        raise CannotEdit(tr("The key does not name {name} as a revoker.", name=revoker.view.name))
    signer = revoker.signer if revoker else edit.signer
    time = max(_revocation_time(edit, reason), signer.public.created)
    edit.cert = edit.cert.adding(revocation(edit.cert, signer, time, reason))


def name_revoker(edit: Edit, revoker: PublicKey, *, sensitive: bool) -> None:
    """For good. A `sensitive` one is left out of exports until it has acted."""
    edit.require_changeable()
    if edit.cert.key.version != 4 or revoker.version != 4:
        raise CannotEdit(
            tr(
                "Only version 4 keys can have or be a designated revoker. Give that person a "
                "revocation certificate instead."
            )
        )
    if revoker == edit.cert.key:
        raise CannotEdit(tr("A key can revoke itself already; choose another as its revoker."))
    if any(each.fingerprint == revoker.fingerprint for each in edit.view.revokers):
        raise CannotEdit(tr("That key is a designated revoker already."))
    named = sub.REVOKER(sub.Revoker(sensitive, revoker.algorithm, revoker.fingerprint))
    edit.add_signature(
        SignatureType.DIRECT_KEY, None, edit.time_for(None), [named, sub.REVOCABLE(False)]
    )
    if edit.view.general_signature:  # Readers go by the newest direct-key signature.
        edit.restate(None)


def for_revoker(cert: Cert, fingerprint: bytes) -> Cert:
    """The public key with this revoker's designation, which it needs even if it is sensitive."""
    shared = cert.without_secrets().exportable()
    for signature in cert.primary.signatures:
        if any(each.fingerprint == fingerprint for each in signature.all(sub.REVOKER)):
            shared = shared.adding(signature)
    return without_junk(shared)
