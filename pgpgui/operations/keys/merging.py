"""Merging one key into the keyring, and saying what became of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

from pgpgui.language import later, tr
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert import placement
from pgpgui.openpgp.cert.cost import cost_of
from pgpgui.openpgp.cert.differences import differences
from pgpgui.openpgp.cert.merge import merge
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import read_cert
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.context import Context
from pgpgui.store.fields import BACKED_UP
from pgpgui.store.keyring import Transaction

# As `budget` counts.
_COSTLY_KEY = 200_000  # To check. Past this, false self-signatures are not kept on it.

NOW_UNPROTECTED = later(
    "The locked secret key that was here has made way for this copy, which is known to be "
    "genuine. It has no passphrase; give it one."
)


class Change(StrEnum):
    NEW = "new"
    UPDATED = "updated"
    UNCHANGED = "unchanged"
    REFUSED = "refused"


@dataclass(frozen=True, slots=True)
class Imported:
    change: Change
    name: str  # Of the key, or of the file where there is no key; safe to show.
    fingerprint: str = ""
    detail: str = ""  # Why it was refused, or what else the user should know.
    has_secret: bool = False  # In what was imported.
    news: tuple[str, ...] = ()  # What an update brought, such as "1 new subkey".
    is_now_unprotected: bool = False  # `detail` then says so.


def import_cert(
    context: Context,
    store: Transaction,
    cert: Cert,
    budget: Budget | None = None,
    *,
    save: bool = True,
) -> Imported:
    """`budget` is that of the whole input. Without `save`, it only says what would happen."""
    now, packets = context.now(), store.packets(cert.fingerprint)

    def result(
        change: Change, of: Cert, detail: str = "", view: CertView | None = None
    ) -> Imported:
        if view is None or view.policy != context.policy:
            view = CertView(of, context.policy, now, store.lookup)
        news: list[str] = []
        if change == Change.UPDATED and held:
            news = differences(CertView(held, context.policy, now, store.lookup), view)
        if change != Change.REFUSED:
            detail = " ".join(filter(None, (*_remarks(view, cert.has_secret), detail)))
        return Imported(change, view.name, cert.fingerprint, detail, cert.has_secret, tuple(news))

    if packets and packets == bytes(cert):
        return result(Change.UNCHANGED, cert)
    held = read_cert(packets) if packets else None
    try:
        merged = _merged(store, held, _with_checked_secrets(cert), budget)
    except PgpError as error:
        return result(Change.REFUSED, cert, str(error))
    detail = _fate_of_secrets(held, cert, merged)
    if merged == held:
        return result(Change.UNCHANGED, merged, detail)
    stored = store.put(merged, now) if save else None
    if save and held and not merged.secret_material <= held.secret_material:
        store.set_mark(cert.fingerprint, BACKED_UP, None)
    imported = result(Change.UPDATED if held else Change.NEW, merged, detail, stored)
    return replace(imported, is_now_unprotected=_has_lost_secrets(held, merged))


def _has_lost_secrets(held: Cert | None, merged: Cert) -> bool:
    return held is not None and not held.secret_material <= merged.secret_material


def _merged(store: Transaction, held: Cert | None, cert: Cert, budget: Budget | None) -> Cert:
    if held:
        proved = [secret.public for secret in store.proved(held)]
        cert = merge(held, cert.without_secrets(of=proved), budget=budget)
    # Else each import could leave more junk, to be checked again whenever the key is used.
    return placement.without_false_self_signatures(cert) if cost_of(cert) > _COSTLY_KEY else cert


def _fate_of_secrets(held: Cert | None, new: Cert, merged: Cert) -> str:
    """Where one key had several."""
    if _has_lost_secrets(held, merged):
        return tr(NOW_UNPROTECTED)
    if not new.secret_material <= merged.secret_material:
        return tr("The secret key that was already here was kept, with its own passphrase.")
    if new.secret_material and any(len(merged.copies_of(each)) > 1 for each in merged.secrets):
        return tr(
            "There are now different locked copies of this secret key. All are kept until a "
            "passphrase opens one of them."
        )
    return ""


def _remarks(view: CertView, came_with_secret: bool) -> Iterator[str]:
    is_nameless = not any(each.identity.is_user_id for each in view.identities)
    if is_nameless and view.status == Status.INVALID:
        yield (
            tr(
                "The key has no user ID, as some key servers leave them out. It was kept, and can "
                "be used once a copy with its user ID is imported; ask its owner for one."
            )
        )
        return
    if complaint := view.primary.complaint:
        yield complaint
    if is_nameless:
        yield tr("The key has no user ID, so it is listed by its fingerprint.")
    if came_with_secret and not view.primary.has_usable_secret:
        if any(key.has_usable_secret for key in view.subkeys):
            yield tr("Only its subkeys are here; changing the key needs its primary key.")
        else:
            yield tr("Its secret parts are kept offline, so they cannot be used here.")


def _with_checked_secrets(cert: Cert) -> Cert:
    """Those that need no passphrase can be checked at once, so that damage is reported."""
    false = []
    for secret in cert.unverified_secrets:
        if not secret.is_protected and secret.public.material.supported:
            try:
                secret.unlock()
            except PgpError:
                if cert.has_secret:
                    raise
                false.append(secret.public)  # A stranger's, which must not keep a public key out.
    return cert.without_secrets(of=false) if false else cert
