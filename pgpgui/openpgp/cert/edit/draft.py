"""Collecting changes to a key's self-signatures, and signing each part once."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from pgpgui.language import tr
from pgpgui.openpgp.cert.generate import expiry, sign_part
from pgpgui.openpgp.cert.model import Cert, Subject
from pgpgui.openpgp.cert.secrets import Unlock, passphrase_of
from pgpgui.openpgp.cert.states import IdentityState, KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.errors import UnusableKey
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import PrivateKey
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.openpgp.text import day

# Subpackets that are not carried over from the self-signature that a new one replaces.
_MADE_ANEW = frozenset(
    kind.type for kind in (sub.CREATED, sub.ISSUER, sub.ISSUER_ID, sub.LIFETIME, sub.EMBEDDED)
)


class CannotEdit(UnusableKey):
    pass


def lenient(view: CertView) -> CertView:
    """The legacy view of a key with MD5 self-signatures, so that they can be made anew."""
    legacy = view.with_legacy()
    signatures = [*legacy.direct_signatures, *(each.binding for each in legacy.identities)]
    for key in legacy.subkeys:
        if key.binding:
            signatures += [key.binding, *legacy.back_signatures(key.binding, key.public)]
    has_md5 = any(each.hash_id == hashes.MD5 for each in signatures if each)
    return legacy if has_md5 or view.cert.key.version < 4 else view


def signing_obstacle(view: CertView) -> str | None:
    """Why the primary key can sign nothing here, not even a revocation."""
    if view.cert.key.version == 5:
        return tr("Version 5 (LibrePGP) keys are read only here; change this one in GnuPG.")
    if view.primary.has_usable_secret:
        return None
    if not view.cert.has_secret:
        return tr("Only its owner can change this key: its secret key is not here.")
    return tr(
        "This change must be signed by the primary key, which is kept offline: only subkeys are "
        "here. Make it on the computer that has the primary key and import the result, or import "
        "the whole secret key here."
    )


def obstacle(view: CertView, *, naming: bool = False) -> str | None:
    """Why the key cannot get new self-signatures. `naming` is for adding a user ID."""
    view = lenient(view)
    key = view.cert.key
    if reason := signing_obstacle(view):
        return reason
    if key.version < 4:
        return tr("A PGP 2 key cannot be changed, only revoked. Make a new key in its place.")
    if view.status == Status.REVOKED:  # Some programs take a newer self-signature as undoing it.
        return f"{view.primary.complaint} " + tr("It can no longer be changed.")
    is_nameless = key.version == 4 and not view.user_ids and key.created <= view.time
    if view.primary.problem and not (naming and is_nameless):
        return view.primary.complaint
    return None


def _back_signatures(view: CertView, subkey: KeyState) -> list[Signature]:
    return view.back_signatures(subkey.binding, subkey.public) if subkey.binding else []


def needs_back_signature(view: CertView, subkey: KeyState) -> bool:
    """Whether it is meant to sign, and has none with a sound hash."""
    stated = subkey.binding.get(sub.KEY_FLAGS) if subkey.binding else None
    flags = subkey.flags if stated is None else stated
    if not flags & (KeyFlags.SIGN | KeyFlags.CERTIFY) or not subkey.public.material.can_sign:
        return False
    return all(view.policy.is_weak_hash(each.hash_id) for each in _back_signatures(view, subkey))


def _stated_flags(view: CertView) -> list[sub.Subpacket]:
    """The primary key's flags, from the self-signature that the view takes them from."""
    for signature in view.statements:
        if flags := [each for each in signature.hashed if each.type == sub.KEY_FLAGS.type]:
            return flags
    return []


def _own_times(cert: Cert, subject: Subject) -> Iterator[int]:
    """When its self-signatures were made. They are checked: anyone can attach a false one."""
    parts = [part for part in cert.unverified_parts if part is not cert.primary]
    parts = [part for part in parts if part.subject == subject]
    for part in [cert.primary] if subject is None else parts:
        for each in cert.claimed_self_signatures(part):
            if cert.is_signed(each, cert.key, subject):
                yield each.created


class Edit:
    """Changes to one key. `view` stays as the key was; `finish` gives the key as it will be."""

    def __init__(
        self, view: CertView, unlock: Unlock, protect: Callable[[], bytes | None] | None = None
    ) -> None:
        """`protect` asks for the passphrase of new subkeys, where the primary key has none."""
        self.view, self.cert, self.unlock = lenient(view), view.cert, unlock
        self._protect = protect
        self.now = max(view.time, view.cert.key.created)
        named = self.view.primary_user_id
        self.primary_user_id = named.identity if named and named.status != Status.REVOKED else None
        # For each self-signature that is to be made: its subpackets, and when it expires.
        self._drafts: dict[Subject, list[sub.Subpacket]] = {}
        self._ends: dict[Subject, int | None] = {}
        self._revoked: set[Subject] = set()

    @cached_property
    def signer(self) -> PrivateKey:
        reason, secret = signing_obstacle(self.view), self.view.primary.secret
        if reason or secret is None:
            raise CannotEdit(reason)
        return self.unlock(self.view.cert, secret)

    @cached_property
    def new_passphrase(self) -> bytes | None:
        """For new subkeys. A card's PIN is none, and they must not lie open unasked."""
        if not self.view.primary.is_on_card:
            return passphrase_of(self.signer)
        if self._protect is None:
            raise CannotEdit(
                tr(
                    "The key needs a new subkey, which would have no passphrase, since the primary "
                    "key is on a card. Add the subkey in the window."
                )
            )
        return self._protect()

    def require_changeable(self, *, naming: bool = False) -> None:
        if reason := obstacle(self.view, naming=naming):
            raise CannotEdit(reason)

    def identity(self, identity: Identity) -> IdentityState:
        for state in self.view.identities:
            if state.identity == identity:
                return state
        raise CannotEdit(tr("That user ID is no longer on the key."))

    def subkey(self, key: PublicKey) -> KeyState:
        for state in self.view.subkeys:
            if state.public == key:
                return state
        raise CannotEdit(tr("That subkey is no longer on the key."))

    def binding(self, subject: Subject) -> Signature | None:
        if subject is None:
            return self.view.general_signature
        if isinstance(subject, PublicKey):
            return self.subkey(subject).binding
        return next((s.binding for s in self.view.identities if s.identity == subject), None)

    def time_for(self, subject: Subject, *, revoking: bool = False) -> int:
        """Now, or a second after the part's last self-signature, so that the new one is newer."""
        horizon = self.view.time + self.view.policy.clock_skew
        times = list(_own_times(self.cert, subject))
        if not revoking and max(times, default=0) >= horizon:
            raise CannotEdit(
                tr(
                    "The key has a self-signature dated {day}, in the future, which would override "
                    "this change. Check this computer's clock.",
                    day=day(max(times)),
                )
            )
        return max([self.now, *(time + 1 for time in times if time < horizon)])

    # Changes

    def restate(
        self, subject: Subject, *given: sub.Subpacket, without: Iterable[sub.Kind[Any]] = ()
    ) -> None:
        """Signs `subject` again, or for the first time. What is not named is carried over."""
        if subject not in self._drafts:
            self._start(subject)
        gone = {each.type for each in given} | {kind.type for kind in without}
        kept = (each for each in self._drafts[subject] if each.type not in gone)
        self._drafts[subject] = [*kept, *given]

    def _start(self, subject: Subject) -> None:
        old, primary = self.binding(subject), self.view.primary
        self._ends[subject] = old.expires if old else None
        carried = [each for each in old.hashed if each.type not in _MADE_ANEW] if old else []
        if subject is None:
            carried = [each for each in carried if not _is_sensitive_revoker(each)]
        self._drafts[subject] = carried
        if primary.public.version == 4 and not isinstance(subject, PublicKey):
            # The newest self-signature speaks for the key, so it must not revive stale values.
            flags = _stated_flags(self.view)
            lifetime = expiry(primary.public, primary.expires)
            self.restate(subject, *flags, *lifetime, without=[sub.KEY_LIFETIME])

    def make_lasting(self, subject: Subject) -> None:
        """Drops the date on which the signature itself would expire."""
        self.restate(subject)
        self._ends[subject] = None

    def add_signature(
        self, type_: SignatureType, subject: Subject, time: int, hashed: Iterable[sub.Subpacket]
    ) -> None:
        signature = sign_part(self.cert, self.signer, type_, subject, time, hashed)
        self.cert = self.cert.adding(signature, subject)

    def revoke(self, subject: PublicKey | Identity, reason: sub.Reason) -> None:
        is_subkey = isinstance(subject, PublicKey)
        type_ = (
            SignatureType.SUBKEY_REVOCATION if is_subkey else SignatureType.CERTIFICATION_REVOCATION
        )
        self.add_signature(
            type_, subject, self.time_for(subject, revoking=True), [sub.REASON(reason)]
        )
        self._revoked.add(subject)

    # Signing

    def finish(self) -> Cert:
        self._pin_primary_user_id()
        for subject, hashed in self._drafts.items():
            if subject not in self._revoked:
                self._sign(subject, list(hashed))
        self._drafts.clear()
        return self.cert

    def _pin_primary_user_id(self) -> None:
        """Without the mark, whichever user ID was signed last would become the primary one."""
        chosen, mark = self.primary_user_id, sub.PRIMARY_USER_ID
        others = [
            each
            for each in self._drafts
            if isinstance(each, Identity) and each.is_user_id and each != chosen
        ]
        for identity in others:
            self.restate(identity, without=[mark])
        if chosen is None or chosen in self._revoked:
            return
        binding = self.binding(chosen)
        is_marked = binding is not None and binding.get(mark)
        if chosen in self._drafts or (others and not is_marked):
            self.restate(chosen, mark(True))

    def _sign(self, subject: Subject, hashed: list[sub.Subpacket]) -> None:
        time, old = self.time_for(subject), self.binding(subject)
        if end := self._ends[subject]:
            hashed.append(sub.LIFETIME(max(1, end - time), critical=True))
        if subject is None:
            type_ = SignatureType.DIRECT_KEY
        elif isinstance(subject, Identity):
            type_ = SignatureType(old.type) if old else SignatureType.POSITIVE
        else:
            type_ = SignatureType.SUBKEY_BINDING
            hashed += [sub.EMBEDDED(each.packet.body) for each in self._backing(subject, time)]
        self.add_signature(type_, subject, time, hashed)

    def _backing(self, key: PublicKey, time: int) -> list[Signature]:
        """The back-signatures for a new binding: a new one if it is due and can be made."""
        subkey = self.subkey(key)
        held = _back_signatures(self.view, subkey)
        is_due = needs_back_signature(self.view, subkey) or any(each.expires for each in held)
        if is_due and subkey.secret and subkey.has_usable_secret:
            secret = self.unlock(self.view.cert, subkey.secret)
            return [sign_part(self.cert, secret, SignatureType.PRIMARY_KEY_BINDING, key, time)]
        return held


def _is_sensitive_revoker(subpacket: sub.Subpacket) -> bool:
    """It stays in its own signature, which an export can leave out (section 5.2.3.23)."""
    return any(each.sensitive for each in sub.values([subpacket], sub.REVOKER))
