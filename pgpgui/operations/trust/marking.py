"""Confirming whose a key is with a private mark, which takes no key and no passphrase."""

from collections.abc import Sequence

from pgpgui.operations.context import Context
from pgpgui.store.fields import CONFIRMED
from pgpgui.trust.fingerprints import require_same
from pgpgui.trust.making import certifiable


def mark_confirmed(context: Context, fingerprint: str, given: str, user_ids: Sequence[str]) -> None:
    """`given` is the fingerprint as its owner gave it. An earlier mark keeps its date."""
    require_same(given, fingerprint)
    certifiable(context.view(fingerprint), user_ids)
    with context.keyring.writing() as store:
        marked = dict.fromkeys(user_ids, context.now()) | store.mark(fingerprint, CONFIRMED)
        store.set_mark(fingerprint, CONFIRMED, marked)


def withdraw_mark(context: Context, fingerprint: str, user_id: str) -> None:
    """An empty mark stays, so that restoring an older backup does not bring this one back."""
    with context.keyring.writing() as store:
        marked = store.mark(fingerprint, CONFIRMED)
        left = {text: time for text, time in marked.items() if text != user_id}
        store.set_mark(fingerprint, CONFIRMED, left)
