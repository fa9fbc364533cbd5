"""The "Subkeys" tab, which starts with the primary key."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from pgpgui.language import fill, listed, tr, tr_as, tr_count
from pgpgui.openpgp.cert.ssh import authentication_keys
from pgpgui.openpgp.cert.states import KeyState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.ui.features.keys.editing import subkeys
from pgpgui.ui.features.keys.editing.card_list import Card, card_list
from pgpgui.ui.features.keys.editing.expiry import change_expiry
from pgpgui.ui.features.keys.editing.passphrase import change_passphrase
from pgpgui.ui.kit import words
from pgpgui.ui.kit.widgets import Step, fixed_font, label
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.hooks import Detail
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import fingerprint_end, fingerprint_lines


def subkey_tab(shell: Shell, detail: Detail) -> QWidget:
    view, steps = detail.view, []
    if view.cert.has_secret and view.status != Status.REVOKED:
        steps = [Step(tr("Add subkey…"), partial(subkeys.add_subkey, shell, view), "add")]
    # The valid ones first, and the newest first among equals.
    ordered = sorted(view.subkeys, key=lambda k: (k.status != Status.VALID, -k.public.created))
    cards = (_card(shell, view, key) for key in (view.primary, *ordered))
    unread = view.cert.count_other_subkeys()
    one = tr("One more subkey cannot be read here, or is not signed by this key. It is not used.")
    many = tr_count(
        "{count} more subkey cannot be read here, or is not signed by this key. It is not used.",
        "{count} more subkeys cannot be read here, or are not signed by this key. None is used.",
        unread,
    )
    note = {0: "", 1: one}.get(unread, many)
    return card_list(tr("Subkeys"), steps, cards, len(view.keys), note)


def _uses(key: KeyState) -> str:
    names = (
        (KeyFlags.CERTIFY, tr_as("use of a key", "confirming")),
        (KeyFlags.SIGN, tr_as("use of a key", "signing")),
        (KeyFlags.ENCRYPT, tr_as("use of a key", "encryption")),
        (KeyFlags.AUTHENTICATE, tr_as("use of a key", "authentication")),
    )
    return listed(name for flag, name in names if key.flags & flag) or tr_as(
        "use of a key", "no use"
    )


def _secret(key: KeyState) -> Badge:
    if key.secret and key.has_real_secret:
        text = tr("Has a passphrase") if key.secret.is_protected else tr("No passphrase")
        return Badge("own-key", text)
    if key.is_on_card:
        return Badge("card", tr("On a smart card"))
    return Badge("key", tr("Secret is not here"))


def _steps(shell: Shell, view: CertView, key: KeyState) -> list[Step]:
    def step(text: str, run: Callable[[Shell, CertView, KeyState], None], icon: str) -> Step:
        return Step(text, partial(run, shell, view, key), icon)

    def copy() -> None:
        QGuiApplication.clipboard().setText(key.public.hex)
        shell.notify(tr("The fingerprint is on the clipboard."))

    steps = []
    if view.cert.has_secret and view.status != Status.REVOKED and not key.problem:
        if not key.revocation:
            steps.append(step(tr("Change expiry…"), change_expiry, "calendar"))
        if not key.is_primary and not key.revocation:
            steps.append(step(tr("Replace…"), subkeys.replace_subkey, "refresh"))
        if not key.is_primary and not (key.revocation and key.revocation.is_hard):
            steps.append(step(tr("Revoke…"), subkeys.revoke_subkey, "revoked"))
    if key.has_real_secret:
        steps.append(step(tr("Change its own passphrase…"), change_passphrase, "own-key"))
    if key.public in authentication_keys(view):
        export = partial(subkeys.export_for_ssh, shell, view, key.public)
        steps.append(Step(tr("Export for OpenSSH…"), export, "export"))
    return [*steps, Step(tr("Copy fingerprint"), copy, "copy")]


def _card(shell: Shell, view: CertView, key: KeyState) -> Card:
    public = key.public
    title = tr("Primary key: {uses}") if key.is_primary else tr("Subkey: {uses}")
    name = (
        tr("Primary key")
        if key.is_primary
        else tr("Subkey {fingerprint}", fingerprint=fingerprint_end(public.hex))
    )
    card = Card(fill(title, uses=_uses(key)), _steps(shell, view, key), name)
    # No subkey is any better off than its primary key.
    status = view.status if key.status == Status.VALID else key.status
    badges = [words.status_badge(status)]
    if view.cert.has_secret:
        badges.append(_secret(key))
    card.add_badges(badges)
    if key.complaint and key.status != Status.EXPIRED:  # The line below has that date.
        card.add_line(key.complaint)
    elif view.primary.complaint and not key.is_primary:
        card.add_line(" ".join((tr("Its primary key is not valid."), view.primary.complaint)))
    ends = min(filter(None, (key.expires, view.primary.expires)), default=None)
    card.add_line(words.key_facts(public.material.name, public.created, ends))
    fingerprint = label(fingerprint_lines(public.hex), selectable=True)
    fingerprint.setFont(fixed_font())
    card.body.addWidget(fingerprint)
    return card
