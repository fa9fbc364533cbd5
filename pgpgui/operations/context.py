"""What every operation is given: the keyring, the policy, and a line to whoever is waiting."""

import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Self

from pgpgui.cards.requests import PinWanted, Waiting
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import KeyLocked
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.policy import DEFAULT, Policy, chosen_by
from pgpgui.store.database import default_home
from pgpgui.store.keyring import Keyring
from pgpgui.system.passphrases import Keychain, PassphraseMemory


class Cancelled(Exception):
    """Not a `PgpError`, so that no handler of bad data can swallow it."""


class Declined(KeyLocked):
    """The user chose not to give a passphrase or a card, so there is nothing to tell them."""


class Need(Enum):
    """What a secret key is unlocked for."""

    SIGN = auto()
    DECRYPT = auto()
    CERTIFY = auto()
    CHANGE = auto()
    PROTECT = auto()  # A new subkey, for which a passphrase is to be chosen.


@dataclass(frozen=True)
class Question:
    """For a card's `pin`; else for a key's passphrase, or with no `key_name` for a password."""

    key_name: str = ""
    fingerprint: str = ""
    is_retry: bool = False
    offers_keychain: bool = False
    minutes: int = 0  # How long "for a while" is.
    subkey: str = ""  # Its fingerprint, since each may have its own passphrase.
    need: Need = Need.CHANGE
    pin: PinWanted | None = None  # Only a person may answer this twice, or on the last try.


@dataclass(frozen=True)
class Answer:
    passphrase: str = field(repr=False)
    remember: bool = False
    keep_in_keychain: bool = False


@dataclass(frozen=True)
class Context:
    keyring: Keyring
    policy: Policy = DEFAULT
    clock: Callable[[], float] = time.time
    ask: Callable[[Question], Answer | None] = lambda _: None  # None declines.
    # Shows what a card is wanted for, until it is called with None. False declines to wait.
    waiting: Callable[[Waiting | None], bool] = lambda _: False
    on_progress: Callable[[int, int], object] = lambda _done, _total: None
    on_warning: Callable[[str], object] = lambda _: None  # For what does not stop the operation.
    cancelled: threading.Event = field(default_factory=threading.Event)
    memory: PassphraseMemory = field(default_factory=PassphraseMemory)
    keychain: Keychain = field(default_factory=Keychain)

    @classmethod
    def from_environment(cls) -> Self:
        return cls(Keyring(default_home()), chosen_by(os.environ))

    def now(self) -> int:
        return int(self.clock())

    def check(self) -> None:
        if self.cancelled.is_set():
            raise Cancelled

    def progress(self, done: int, total: int) -> None:
        """Also a point at which the operation can be cancelled. A total of 0 is unknown."""
        self.check()
        self.on_progress(done, total)

    def view(self, key: Cert | str) -> CertView:
        """Of a certificate, or of the one in the keyring with this fingerprint."""
        cert = self.keyring.get(key) if isinstance(key, str) else key
        return CertView(cert, self.policy, self.now(), self.keyring.lookup)

    def verifier(self) -> Verifier:
        return Verifier(self.keyring.lookup, self.policy, self.now())
