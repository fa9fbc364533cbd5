"""The "User IDs" tab."""

from functools import partial

from PySide6.QtWidgets import QWidget

from pgpgui.language import listed, tr, tr_as
from pgpgui.openpgp.cert.states import IdentityState, Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.text import day, visible
from pgpgui.ui.features.keys.editing import identities
from pgpgui.ui.features.keys.editing.card_list import Card, card_list
from pgpgui.ui.features.keys.editing.photos import thumbnail
from pgpgui.ui.features.keys.editing.preferences import (
    algorithm_lists,
    change_preferences,
    notation_line,
)
from pgpgui.ui.kit import words
from pgpgui.ui.kit.widgets import Step, shortened
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.hooks import Detail
from pgpgui.ui.shell.shell import Shell

_NOTATIONS_SHOWN = 10


def identity_tab(shell: Shell, detail: Detail) -> QWidget:
    view, steps = detail.view, []
    if view.cert.has_secret and view.status != Status.REVOKED:
        steps = [
            Step(tr("Add user ID…"), partial(identities.add_user_id, shell, view), "add"),
            Step(tr("Add photo…"), partial(identities.add_photo, shell, view), "person"),
        ]
    cards = (_card(shell, detail, state) for state in view.identities)
    note = "" if view.identities else tr("This key has no user ID, so it goes by its fingerprint.")
    return card_list(tr("User IDs"), steps, cards, len(view.identities), note)


def _steps(shell: Shell, view: CertView, state: IdentityState) -> list[Step]:
    identity, steps = state.identity, []
    if view.cert.has_secret and view.status != Status.REVOKED:
        if state.status == Status.VALID and identity.is_user_id:
            if state is not view.primary_user_id:
                make_primary = partial(identities.make_primary, shell, view, identity)
                steps.append(Step(tr("Make primary"), make_primary))
            change = partial(change_preferences, shell, view, state)
            steps.append(Step(tr("Preferences and notations…"), change, "settings"))
        if state.status == Status.VALID:
            revoke = partial(identities.revoke, shell, view, identity)
            steps.append(Step(tr("Revoke…"), revoke, "revoked"))
        elif state.binding:  # Never for one that a stranger attached.
            steps.append(Step(tr("Use again"), partial(identities.add, shell, view, identity)))
    remove = partial(identities.remove, shell, view, identity)
    return [*steps, Step(tr("Remove from this keyring…"), remove, "delete")]


def _card(shell: Shell, detail: Detail, state: IdentityState) -> Card:
    entry, view = detail
    card = Card(identities.title_of(state.identity), _steps(shell, view, state))
    if state.status != Status.VALID:
        card.add_badges([words.status_badge(state.status)])
        if state.revocation:
            revoked = tr("The user ID was revoked on {day}.", day=day(state.revocation.time))
            card.add_line(state.revocation.explained(revoked))
        elif state.binding:
            card.add_line(tr("It expired on {day}.", day=words.expiry(state.binding.expires)))
        else:
            card.add_line(tr("The key has not validly signed it; anyone could have attached it."))
    elif state.identity.is_user_id:
        badges = [words.validity_badge(entry.validity(state.text))]
        if state is view.primary_user_id:
            badges.append(Badge("key", tr_as("user ID", "Primary")))
        card.add_badges(badges)
        _add_statements(card, view, state)
    elif (jpeg := state.identity.jpeg) is not None:
        if image := thumbnail(jpeg):
            card.body.addWidget(identities.photo_label(image))
        else:
            card.add_line(tr("It is not shown, since it is damaged or too large."))
    return card


def _add_statements(card: Card, view: CertView, state: IdentityState) -> None:
    lines = []
    if state.binding:
        if server := state.binding.get(sub.KEY_SERVER):
            lines.append(tr("Key server: {server}", server=visible(shortened(server, 300))))
        # Sequoia salts each signature with a notation that says nothing.
        texts = (each for each in state.binding.all(sub.NOTATION) if each.is_text)
        notations = list(map(notation_line, texts))[:_NOTATIONS_SHOWN]
        lines += [visible(shortened(line, 300)) for line in notations]
    if lines:
        card.add_line("\n".join(lines))
    lists = [
        tr("{label}: {names}", label=title, names=listed(map(name, chosen[:16])))
        for kind, title, name in algorithm_lists(view)
        if (chosen := view.preference(kind, state.text))
    ]
    if lists:
        card.add_folded(tr("Preferred algorithms"), "\n".join(lists))
