"""Certifying other people's user IDs, and withdrawing a certification."""

from collections.abc import Sequence
from dataclasses import dataclass

from pgpgui.language import tr
from pgpgui.openpgp.cert.generate import sign_part
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.secrets import Unlock
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import BadData, CannotSign, CannotSignWithoutLegacy, UnusableKey
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity, is_address
from pgpgui.openpgp.packets.secret import PrivateKey
from pgpgui.openpgp.packets.signature import CERTIFICATION_TYPES, SignatureType
from pgpgui.openpgp.policy import DEFAULT
from pgpgui.openpgp.text import visible
from pgpgui.trust import expressions
from pgpgui.trust.certification import FULL_AMOUNT, Certification, in_force, verified

_LAST_TIME = (1 << 32) - 1
_NOTATION_SIZE = 0xFFFF


@dataclass(frozen=True)
class Terms:
    level: SignatureType = SignatureType.GENERIC
    exportable: bool = False
    expires: int | None = None
    revocable: bool = True
    policy_url: str = ""
    notations: tuple[tuple[str, str], ...] = ()
    depth: int = 0  # Above 0 it is a trust signature, to which the next two belong.
    amount: int = FULL_AMOUNT
    domain: str = ""

    def subpackets(self, time: int) -> list[sub.Subpacket]:
        """Raises `BadData` for terms that cannot be."""
        if self.level not in CERTIFICATION_TYPES:
            raise BadData(tr("A certification has a level from 0x10 to 0x13."))
        found = [] if self.exportable else [sub.EXPORTABLE(False, critical=True)]
        if self.expires is not None:
            if not time < self.expires <= _LAST_TIME:
                raise BadData(tr("The expiry must be in the future, and before the year 2106."))
            found.append(sub.LIFETIME(self.expires - time, critical=True))
        if not self.revocable:
            found.append(sub.REVOCABLE(False))
        if self.policy_url:
            if ":" not in self.policy_url or len(self.policy_url.split()) != 1:
                raise BadData(tr("The policy URL should look like https://example.org/policy."))
            found.append(sub.POLICY_URL(self.policy_url))
        for name, value in self.notations:
            if not is_address(name) or len(f"{name}{value}".encode()) > _NOTATION_SIZE:
                raise BadData(
                    tr("A notation should be short, and look like name@example.org=value.")
                )
            found.append(sub.NOTATION(sub.Notation(name, value.encode())))
        return found + self._trust()

    def _trust(self) -> list[sub.Subpacket]:
        if not self.depth:
            if self.domain:
                raise BadData(tr("Only a trust signature can be limited to a domain."))
            return []
        if not (0 < self.depth < 256 and 0 < self.amount < 256):
            raise BadData(tr("The depth and amount of a trust signature go from 1 to 255."))
        if self.level == SignatureType.PERSONA:
            raise BadData(tr("A key that was not checked at all cannot be made an introducer."))
        found = [sub.TRUST(sub.Trust(self.depth, self.amount))]
        if self.domain:
            found.append(sub.EXPRESSION(expressions.for_domain(self.domain), critical=True))
        return found


def certifier(issuer: CertView, unlock: Unlock, *, to_withdraw: bool = False) -> PrivateKey:
    """The primary key of `issuer`, unlocked. One that is no longer valid can still withdraw."""
    key, lead = issuer.primary, tr("Cannot certify as {name}.", name=issuer.name)
    if key.secret is None or not key.has_usable_secret:
        raise CannotSign(f"{lead} " + tr("The secret part of the primary key is not here."))
    if not to_withdraw:
        lenient = issuer.with_legacy()
        if lenient.primary.complaint:
            raise CannotSign(f"{lead} {lenient.primary.complaint}")
        if not issuer.policy.allows_writing_with(key.public):
            allowed = lenient.policy.allows_writing_with(key.public)
            error = CannotSignWithoutLegacy if allowed else CannotSign
            weakness = issuer.policy.key_weakness(key.public)
            raise error(f"{lead} " + tr("The key is too weak.") + f" {weakness}")
        if key.complaint:
            raise CannotSignWithoutLegacy(f"{lead} {key.complaint}")
    return unlock(issuer.cert, key.secret)


def certifiable(subject: CertView, user_ids: Sequence[str]) -> list[Identity]:
    """Raises unless the key is valid, and each of these user IDs has a valid self-signature."""
    if complaint := subject.primary.complaint:
        raise UnusableKey(tr("Cannot confirm {name}.", name=subject.name) + f" {complaint}")
    if not user_ids:
        raise BadData(tr("Choose at least one user ID."))
    live = {each.text: each.identity for each in subject.user_ids if each.status == Status.VALID}
    if missing := [text for text in user_ids if text not in live]:
        raise BadData(
            tr("The key has no valid user ID “{user_id}”.", user_id=visible(missing[0][:200]))
        )
    return [live[text] for text in dict.fromkeys(user_ids)]


def _time_after(statements: Sequence[Certification], time: int) -> int:
    """A creation time that makes a new statement the newest, even within the same second."""
    horizon = time + DEFAULT.clock_skew
    return max([time, *(each.created + 1 for each in statements if each.created < horizon)])


def certify(
    cert: Cert, identities: Sequence[Identity], signer: PrivateKey, terms: Terms, time: int
) -> Cert:
    """`cert` with a new certification on each identity, which is added if it is not there."""
    if signer.public == cert.key:
        raise BadData(tr("A key cannot confirm itself; choose another of your keys."))
    if signer.public.version < 4 and terms.subpackets(time):
        raise CannotSign(tr("A PGP 2 key can make only plain, exportable certifications."))
    for identity in identities:
        created = _time_after(list(verified(cert, identity.text, signer.public)), time)
        hashed = terms.subpackets(created)
        cert = cert.adding(
            sign_part(cert, signer, terms.level, identity, created, hashed), identity
        )
    return cert


def withdraw(
    subject: CertView, user_ids: Sequence[str], signer: PrivateKey, reason: str = ""
) -> Cert:
    """Withdrawing only local certifications is local too, lest an export reveal them."""
    cert, time = subject.cert, subject.time
    if signer.public == cert.key:
        raise BadData(tr("A key's own user IDs are revoked, not withdrawn."))
    for user_id in dict.fromkeys(user_ids):
        statements = list(verified(cert, user_id, signer.public))
        name = visible(user_id[:200])
        if not statements:
            raise BadData(tr("This key of yours has not confirmed “{user_id}”.", user_id=name))
        current = in_force(statements, subject.policy, time)
        if current and not current.is_revocable:
            raise BadData(
                tr(
                    "The confirmation of “{user_id}” was made so that it cannot be withdrawn.",
                    user_id=name,
                )
            )
        hashed = [sub.REASON(sub.Reason(sub.ReasonCode.NONE, reason))]
        if not any(each.is_exportable for each in statements):
            hashed.append(sub.EXPORTABLE(False, critical=True))
        type_ = SignatureType.CERTIFICATION_REVOCATION
        created = _time_after(statements, time)
        for identity in (part.subject for part in subject.cert.unverified_identities):
            if identity.is_user_id and identity.text == user_id:
                signature = sign_part(cert, signer, type_, identity, created, hashed)
                cert = cert.adding(signature, identity)
    return cert
