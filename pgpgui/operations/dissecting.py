"""Taking a file apart into its packets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pgpgui.openpgp.cert.secrets import spellings
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.dissect.entries import Entry, Envelope
from pgpgui.openpgp.dissect.fields import Role
from pgpgui.openpgp.dissect.walk import dissect
from pgpgui.openpgp.errors import CannotDecrypt
from pgpgui.openpgp.message.opening import Secrets
from pgpgui.openpgp.streams import Chunks
from pgpgui.operations import files
from pgpgui.operations.context import Context, Question
from pgpgui.operations.files import Input
from pgpgui.operations.unlocking import Unlocker

_ENTRIES, _OCTETS = 100_000, 128 << 20  # The most that is kept for the window.
_EXAMINED = 2000  # Beyond these, damage inside a packet is found when the packet is looked at.


@dataclass(frozen=True)
class Dissection:
    entries: Sequence[Entry]
    is_complete: bool
    damaged: Entry | None  # The first that is.

    @property
    def envelopes(self) -> list[Envelope]:
        return [entry.envelope for entry in self.entries if entry.envelope]

    @property
    def session_keys(self) -> list[SessionKey]:
        return [each.session_key for each in self.envelopes if each.session_key]


def joined(context: Context, sources: Sequence[Input]) -> Iterator[bytes]:
    for index, source in enumerate(sources):
        yield b"\n" * bool(index)
        yield from files.read(context, source)


def entries_in(context: Context, chunks: Chunks, secrets: Secrets | None = None) -> Iterator[Entry]:
    """By default, encrypted data is opened if the keyring can do so."""
    secrets = secrets or Secrets(context.keyring.lookup, Unlocker(context))
    return dissect(chunks, secrets, context.policy, context.now(), context.check)


def _collect(entries: Iterator[Entry]) -> Dissection:
    kept: list[Entry] = []
    size, damaged = 0, None
    for entry in entries:
        if len(kept) == _ENTRIES or size > _OCTETS:
            return Dissection(kept, False, damaged)
        kept.append(entry)
        size += len(entry.data)
        if not damaged and (len(kept) < _EXAMINED or entry.role is Role.DAMAGE) and entry.damage:
            damaged = entry
    return Dissection(kept, True, damaged)


def dissect_input(
    context: Context,
    sources: Sequence[Input],
    session_keys: Sequence[SessionKey] = (),
    *,
    may_ask: bool = False,
) -> Dissection:
    """Unless it `may_ask`, it opens only what needs no passphrase or password from the user."""
    unlock = Unlocker(context if may_ask else replace(context, ask=lambda _: None))
    passwords: list[bytes] = []
    while True:
        secrets = Secrets(context.keyring.lookup, unlock, passwords, session_keys)
        found = _collect(entries_in(context, joined(context, sources), secrets))
        failures = (each.failure for each in found.envelopes)
        takes_password = any(isinstance(e, CannotDecrypt) and e.takes_password for e in failures)
        answer = may_ask and takes_password and context.ask(Question(is_retry=bool(passwords)))
        if not answer:
            return found
        passwords, session_keys = spellings(answer.passphrase), found.session_keys
