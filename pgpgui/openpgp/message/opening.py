"""Finding the session key of an encrypted message (sections 5.1 and 5.3)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pgpgui.language import fill, isolated, later, tr, tr_as, tr_count
from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import UNPACKING, Budget
from pgpgui.openpgp.cert.cost import metered
from pgpgui.openpgp.cert.model import NO_CERTS, Cert, Lookup, holders
from pgpgui.openpgp.cert.secrets import Unlock, unlock_with
from pgpgui.openpgp.cert.states import KeyState
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.crypto import algorithms, ciphers
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.errors import (
    BadData,
    CannotDecrypt,
    DecryptionFailed,
    KeyLocked,
    LimitExceeded,
    NoSecretKey,
    PgpError,
    Unsupported,
    UnusableKey,
)
from pgpgui.openpgp.message.recipients import EncryptedContext, OpenedWith, intended_recipients
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.encrypted import Container
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.key import key_id_of
from pgpgui.openpgp.packets.secret import PrivateKey, SecretKey
from pgpgui.openpgp.packets.session import PGP2_PASSWORD, KeySession, PasswordSession
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.policy import Policy
from pgpgui.openpgp.text import hexadecimal

_OPENING = later("Opening this message would take far more work than any real one needs.")
# The most that unlocking a key is charged, so that a user who chose a slower S2K still gets in.
_USUAL_UNLOCKING = 200_000
_LOOKUP_COST = 1000  # Of finding one key in the keyring, as `budget` counts.
_NAMED_RECIPIENTS = 10  # The most that an error lists.


@dataclass(frozen=True)
class Secrets:
    """What may open a message. `lookup` also names recipients whose secret is not here."""

    lookup: Lookup = NO_CERTS
    unlock: Unlock = field(default_factory=unlock_with)
    passwords: Sequence[bytes] = field(default=(), repr=False)
    session_keys: Sequence[SessionKey] = ()
    required: bool = False  # Refuse a message that is not encrypted, before any of it is written.


@dataclass(frozen=True)
class Encryption:
    """One layer of encryption that was opened."""

    session_key: SessionKey
    protection: str | None
    recipients: tuple[bytes, ...]  # Key IDs or fingerprints, empty where hidden.
    takes_password: bool
    opened_with: OpenedWith
    opened_by: Cert | None  # None unless a key of its own did.
    notes: tuple[str, ...]


def encrypted_context(
    layer: Encryption, signature: Signature, lookup: Lookup, budget: Budget
) -> EncryptedContext:
    """`layer` is the innermost encryption around the signature."""
    if layer.opened_with is OpenedWith.KEY:
        keys = layer.opened_by.keys if layer.opened_by else ()
        return EncryptedContext(layer.opened_with, frozenset(key.fingerprint for key in keys))
    intended = intended_recipients(signature)
    budget.spend(len(intended) * _LOOKUP_COST, UNPACKING)
    ours = (name for name in intended if any(cert.has_secret for cert in holders(lookup, name)))
    return EncryptedContext(layer.opened_with, frozenset(ours))


class _Candidate(NamedTuple):
    session: SessionKey
    opened_with: OpenedWith
    opened_by: Cert | None = None
    notes: Sequence[str] = ()


class _FittingKey(NamedTuple):
    """A secret key of ours, with the session key packets that may be for it."""

    view: CertView
    key: KeyState
    secret: SecretKey
    packets: list[KeySession]  # Those that name it, then those whose recipient is hidden.


class Opener:
    """Finds the session key of one layer. All the layers of an input share `budget`."""

    def __init__(
        self,
        packets: Sequence[Packet],
        data: Container,
        secrets: Secrets,
        *,
        policy: Policy,
        time: int,
        budget: Budget,
    ) -> None:
        self._budget, self._lookup = budget, metered(secrets.lookup, budget)
        self._data, self._secrets, self._policy, self._time = data, secrets, policy, time
        self._keys: list[KeySession] = []
        self._passwords: list[PasswordSession] = []
        self._obstacles: list[PgpError] = []  # Why a packet or key could not be tried.
        self._own_obstacle: PgpError | None = None  # From a key of the user's, so it says most.
        self._has_tried = False  # Whether any session key was put to the test.
        for packet in packets:
            try:
                self._add(packet)
            except PgpError as error:  # Another packet may still open the message.
                self._obstacles.append(error)
        if not packets and data.protection in (None, "MDC"):
            self._passwords.append(PGP2_PASSWORD)
        if len(self._passwords) > limits.PASSWORDS_PER_MESSAGE:
            raise LimitExceeded(
                tr_count(
                    "The message has over {count} password.",
                    "The message has over {count} passwords.",
                    limits.PASSWORDS_PER_MESSAGE,
                )
            )
        # Anyone can add a costly one, which must not use up the budget before the genuine one.
        self._passwords.sort(key=lambda packet: packet.s2k.cost)
        self.takes_password = bool(self._passwords)

    def _add(self, packet: Packet) -> None:
        """A packet whose version does not fit the data is discarded (section 10.3.2.1)."""
        if packet.tag == Tag.PUBLIC_KEY_SESSION_KEY:
            for_key = KeySession.parse(packet.body)
            if for_key.version in self._data.key_versions:
                self._keys.append(for_key)
            return
        for_password = PasswordSession.parse(packet.body)
        if for_password.version in self._data.password_versions:
            self._passwords.append(for_password)

    def open(self) -> Encryption:
        found = next(self._candidates(), None)
        if found is None:
            raise self.with_locked_key(self._failure())
        notes = list(found.notes)
        if self._policy.is_old_cipher(found.session.cipher_id):
            notes.append(
                tr("It uses the old cipher {cipher}.", cipher=ciphers.name(found.session.cipher_id))
            )
        if self._data.protection is None:
            notes.insert(0, tr("It has no integrity protection, so it could have been altered."))
        return Encryption(
            session_key=found.session,
            protection=self._data.protection,
            recipients=tuple(packet.recipient for packet in self._keys),
            takes_password=self.takes_password,
            opened_with=found.opened_with,
            opened_by=found.opened_by,
            notes=tuple(notes),
        )

    def with_locked_key(self, failure: PgpError) -> PgpError:
        """Notes on `failure` a key that might have opened the message, had it been unlocked."""
        if isinstance(failure, CannotDecrypt):
            failure.locked = next((e for e in self._obstacles if isinstance(e, KeyLocked)), None)
        return failure

    def _accept(self, session: SessionKey | None, *, is_checked: bool) -> SessionKey | None:
        """`is_checked` says that its packet had a checksum or tag. Else the data must tell."""
        if session and is_checked and session.cipher_id in ciphers.UNSUPPORTED:
            name = ciphers.name(session.cipher_id)
            self._own_obstacle = Unsupported(
                tr("The cipher {cipher} is not supported.", cipher=name)
            )
            return None
        self._has_tried = True
        completed = self._data.complete(session) if session else None
        if completed and (is_checked or self._data.passes_quick_check(completed)):
            return completed
        return None

    def _candidates(self) -> Iterator[_Candidate]:
        """What was given comes first, since a secret key may cost the user a question."""
        for given in self._secrets.session_keys:
            if session := self._accept(given, is_checked=False):
                yield _Candidate(session, OpenedWith.SESSION_KEY)
        yield from self._by_password()
        yield from self._by_key()

    def _by_password(self) -> Iterator[_Candidate]:
        for password in self._secrets.passwords:
            for packet in self._passwords:
                try:
                    self._budget.spend(packet.s2k.cost, _OPENING)
                    opened = packet.open(password)
                except PgpError as error:
                    self._obstacles.append(error)
                    continue
                if session := self._accept(opened, is_checked=packet.mode is not None):
                    old = later("Its password is stretched in an old way ({method}).")
                    notes = [tr(old, method=str(packet.s2k))] if packet.s2k.is_old else []
                    yield _Candidate(session, OpenedWith.PASSWORD, notes=notes)

    def _by_key(self) -> Iterator[_Candidate]:
        fitting = self._fitting_keys()
        # Anyone can encrypt a false session key to a key of ours, and put it first.
        has_choice = sum(len(each.packets) for each in fitting) > 1
        false_keys = 0
        for each in fitting:
            view, key = each.view, each.key
            for session in self._session_keys(each):
                if has_choice and self._data.rules_out(session):
                    false_keys += 1
                    if false_keys > limits.FALSE_SESSION_KEYS:
                        return
                    continue
                # A subkey that has lost its binding still opens what names it, but not as ours.
                cert = view.cert if key in view.keys else None
                yield _Candidate(session, OpenedWith.KEY, cert, self._notes(view, key, session))

    def _session_keys(self, fitting: _FittingKey) -> Iterator[SessionKey]:
        private = self._unlock(fitting)
        if private is None:
            return
        for count, packet in enumerate(fitting.packets):
            if count == limits.TRIALS_PER_KEY:
                raise LimitExceeded(
                    tr_count(
                        "There is over {count} hidden or repeated recipient.",
                        "There are over {count} hidden or repeated recipients.",
                        count,
                    )
                )
            self._budget.spend(fitting.key.public.material.decryption_cost, _OPENING)
            try:
                opened = packet.open(private)
            except (KeyLocked, UnusableKey) as error:  # A card can fail as late as this.
                self._obstacles.append(error)
                return
            if session := self._accept(opened, is_checked=True):
                yield session

    def _unlock(self, fitting: _FittingKey) -> PrivateKey | None:
        """None if it cannot be used. Another key may still open the message."""
        material = fitting.key.public.material
        try:
            if not material.supported:
                raise Unsupported(
                    tr("The algorithm {algorithm} is not supported.", algorithm=material.name)
                )
            self._budget.spend(min(fitting.secret.cost, _USUAL_UNLOCKING), _OPENING)
            return self._secrets.unlock(fitting.view.cert, fitting.secret)
        except (KeyLocked, UnusableKey) as error:
            self._obstacles.append(error)
        except (Unsupported, BadData) as error:
            self._own_obstacle = error
        return None

    def _fitting_keys(self) -> list[_FittingKey]:
        """Named keys before guesses at hidden ones; of each, those that ask least first."""
        certs = {
            cert.key: cert
            for key_id in dict.fromkeys(key_id_of(packet.recipient) for packet in self._keys)
            for cert in self._lookup(key_id)
            if cert.unverified_secrets
        }
        named_keys, guesses = [], []
        for cert in certs.values():
            view = CertView(cert, self._policy, self._time).with_legacy()
            signed = {key.public for key in view.keys}
            for key in (*view.keys, *view.unverified_subkeys):
                if key.secret is None:
                    continue
                self._budget.spend(len(self._keys), _OPENING)
                packets = [packet for packet in self._keys if packet.may_be_for(key.public)]
                naming = [packet for packet in packets if packet.recipient]
                hidden = [packet for packet in packets if not packet.recipient]
                fitting = _FittingKey(view, key, key.secret, naming + hidden)
                # Without its name, a key that only signs must not be made a decryption oracle.
                may_encrypt = key.can_encrypt or bool(key.problem)  # An invalid key has no flags.
                if naming:
                    named_keys.append(fitting)
                elif hidden and may_encrypt and key.public in signed and key.has_usable_secret:
                    guesses.append(fitting)
        return _unprotected_first(named_keys) + _unprotected_first(guesses)

    def _notes(self, view: CertView, key: KeyState, session: SessionKey) -> list[str]:
        notes = []
        if complaint := view.primary.complaint or key.complaint:
            notes.append(tr("The key that opened it is not valid now.") + f" {complaint}")
        if not key.can_encrypt and not key.problem:
            notes.append(tr("It was encrypted to a key that is not meant for that."))
        if weakness := self._policy.key_weakness(key.public):
            notes.append(tr("It was encrypted to a weak key.") + f" {weakness}")
        protection = key.secret.protection if key.secret and key.has_real_secret else None
        if protection and (
            protection.s2k.is_old or self._policy.is_old_cipher(protection.cipher.id)
        ):
            form = f"{protection.cipher.name}, {protection.s2k}"
            notes.append(
                tr(
                    "Your key is protected in an old way ({method}); change its passphrase.",
                    method=form,
                )
            )
        if not _is_preferred(view, session.cipher_id):
            name = ciphers.name(session.cipher_id)
            notes.append(
                tr(
                    "The sender chose {cipher}, which is not among your key's preferences.",
                    cipher=name,
                )
            )
        return notes

    def _failure(self) -> PgpError:
        """The error that best tells the user why nothing opened the message."""
        if self._has_tried:
            return DecryptionFailed(takes_password=self.takes_password)
        if self._own_obstacle and not self.takes_password:
            return self._own_obstacle
        # The user's own keys were met last, and say more than a stranger's odd packet.
        for obstacle in reversed(self._obstacles):
            if isinstance(obstacle, KeyLocked) and self.takes_password:
                continue
            if isinstance(obstacle, UnusableKey):
                return CannotDecrypt(str(obstacle), takes_password=self.takes_password)
            is_relevant = isinstance(obstacle, KeyLocked) or not self._keys
            may_ask_for_password = self.takes_password and not self._secrets.passwords
            if is_relevant and not may_ask_for_password:
                return obstacle
        return self._no_secret_key()

    def _no_secret_key(self) -> NoSecretKey:
        distinct = {(packet.recipient, packet.algorithm): packet for packet in self._keys}
        listed = list(distinct.values())[:_NAMED_RECIPIENTS]
        names = list(dict.fromkeys(map(self._name, listed)))
        if names and self.takes_password:
            text = tr(
                "Cannot decrypt: the message needs the secret key of {names}, or its password."
            )
        elif names:
            text = tr("Cannot decrypt: the message needs the secret key of {names}.")
        elif self.takes_password:
            text = tr("Cannot decrypt: the message needs its password.")
        else:
            text = tr("Cannot decrypt: the message needs its session key.")
        either = tr_as("between names, of which any one will do", ", or ")
        sentence = fill(text, names=either.join(map(isolated, names)))
        recipients = tuple(packet.recipient for packet in self._keys)
        return NoSecretKey(sentence, recipients, takes_password=self.takes_password)

    def _name(self, packet: KeySession) -> str:
        name = hexadecimal(packet.recipient) or tr_as(
            "only ever after: the secret key of", "a hidden recipient"
        )
        if not algorithms.is_supported(packet.algorithm):
            return tr(
                "{key_id} (in {algorithm}, which is not supported)",
                key_id=name,
                algorithm=algorithms.name(packet.algorithm),
            )
        certs = holders(self._lookup, packet.recipient)
        if not certs:
            return name
        return f"{isolated(CertView(certs[0], self._policy, self._time).name)} ({name})"


def _unprotected_first(keys: list[_FittingKey]) -> list[_FittingKey]:
    return sorted(keys, key=lambda each: (each.key.is_on_card, each.secret.is_protected))


def _is_preferred(view: CertView, cipher_id: int) -> bool:
    """Each standard's mandatory cipher is tacitly on every list of its time (section 12.2)."""
    version = view.cert.key.version
    wanted = {ciphers.AES128}
    if version < 4:
        wanted.add(ciphers.IDEA)
    for user_id in (None, *(each.text for each in view.user_ids)):
        listed = view.preference(sub.CIPHERS, user_id)
        wanted.update(listed or ())
    wanted.update(cipher for cipher, _ in view.preference(sub.AEAD_SUITES) or ())
    if any(key.material.post_quantum for key in view.cert.keys):
        wanted.add(ciphers.AES256)
    if view.cert.key.algorithm in algorithms.BEFORE_CURVES and version < 6:
        wanted.add(ciphers.TRIPLE_DES)
    return cipher_id in wanted
