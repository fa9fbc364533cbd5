"""Passphrases that the user asked us to remember: in memory, or in the system keychain."""

import threading
import time
from contextlib import suppress
from typing import TYPE_CHECKING

from pgpgui.language import tr
from pgpgui.openpgp.errors import PgpError

if TYPE_CHECKING:
    from keyring.backend import KeyringBackend

_SERVICE = "pgpgui"
# By name, because `keyring` also loads third-party backends that write plain files.
_SYSTEM_BACKENDS = {
    f"keyring.backends.{name}"
    for name in ("SecretService", "libsecret", "kwallet", "macOS", "Windows")
}


class PassphraseMemory:
    """By certificate; it may hold several, since each subkey can have its own."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._until: dict[tuple[str, str], float] = {}

    def remember(self, fingerprint: str, passphrase: str, seconds: float) -> None:
        with self._lock:
            # The wall clock goes on while the computer sleeps; the monotonic one does not.
            self._until[fingerprint, passphrase] = time.time() + seconds
        timer = threading.Timer(seconds + 1, self._drop_expired)
        timer.daemon = True
        timer.start()

    def _drop_expired(self) -> None:
        with self._lock:
            self._until = {entry: end for entry, end in self._until.items() if end > time.time()}

    def recall(self, fingerprint: str) -> list[str]:
        self._drop_expired()
        with self._lock:
            return [passphrase for owner, passphrase in self._until if owner == fingerprint]

    def forget(self, fingerprint: str | None = None) -> None:
        """Those of one certificate, or else all."""
        with self._lock:
            for owner, passphrase in list(self._until):
                if not fingerprint or owner == fingerprint:
                    del self._until[owner, passphrase]


class KeychainError(PgpError):
    pass


class Keychain:
    """Entries are named by the fingerprint of the key or subkey. Every call may block."""

    def _backend(self) -> "KeyringBackend | None":
        import keyring

        # Backends raise whatever their platform's library does.
        with suppress(Exception):
            chosen = keyring.get_keyring()
            for backend in getattr(chosen, "backends", [chosen]):
                if type(backend).__module__ in _SYSTEM_BACKENDS:
                    found: KeyringBackend = backend
                    return found
        return None

    def is_available(self) -> bool:
        return self._backend() is not None

    def get(self, name: str) -> str | None:
        backend = self._backend()
        with suppress(Exception):  # A locked or absent keychain only means that we ask.
            return backend.get_password(_SERVICE, name) if backend else None
        return None

    def put(self, name: str, passphrase: str) -> None:
        backend = self._backend()
        with suppress(Exception):
            if backend:
                backend.set_password(_SERVICE, name, passphrase)
                return
        raise KeychainError(
            tr("The system keychain did not take the passphrase, so it was not kept.")
        )

    def delete(self, name: str) -> bool:
        """Whether the entry is known to be gone."""
        backend = self._backend()
        with suppress(Exception):
            if backend:
                if backend.get_password(_SERVICE, name) is not None:
                    backend.delete_password(_SERVICE, name)
                return True
        return False
