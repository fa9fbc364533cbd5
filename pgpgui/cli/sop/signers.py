"""The keys that a subcommand signs with."""

from collections.abc import Sequence
from contextlib import suppress

from pgpgui.cli.sop import indirect, stdio
from pgpgui.cli.sop.command import Call, warn
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.secrets import Unlock
from pgpgui.openpgp.errors import CannotSign, KeyLocked
from pgpgui.openpgp.message.writer import Signers
from pgpgui.openpgp.packets.secret import UnlockedKey
from pgpgui.openpgp.streams import Chunks


def signers(call: Call, names: Sequence[str]) -> Signers:
    unlock = indirect.unlock(call.options.with_key_password)
    views = call.views(_without_needless_card(call, key, unlock) for key in indirect.keys(names))
    found = Signers.unlock(views, unlock, call.now)
    warn(found.notes)
    return found


def _without_needless_card(call: Call, key: Cert, unlock: Unlock) -> Cert:
    """A key file that can sign by itself does so, though a card has a newer subkey."""
    if on_card := [secret.public for secret in key.secrets if secret.is_on_card]:
        with suppress(CannotSign, KeyLocked):
            here = key.without_secrets(of=on_card)
            Signers.unlock(call.views([here]), unlock, call.now)
            return here
    return key


def emit_signed(message: Chunks, keys: Signers) -> None:
    """A card signs last, and may be gone by then, so nothing leaves before it has."""
    if all(isinstance(key, UnlockedKey) for key in keys.keys):
        stdio.emit(message)
        return
    with stdio.all_or_nothing() as write:
        for chunk in message:
            write(chunk)
