"""What the details pane says about trust."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from pgpgui.language import listed, tr, tr_as
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.text import visible
from pgpgui.operations.trust.certifying import Confirmation, own_confirmations
from pgpgui.store.fields import CONFIRMED
from pgpgui.trust.levels import OwnerTrust
from pgpgui.ui.features.trust import confirming, wording
from pgpgui.ui.kit import words
from pgpgui.ui.kit.widgets import (
    Notice,
    Step,
    Tone,
    badge,
    buttons,
    column,
    heading,
    hint,
    label,
    scrolled,
)
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.hooks import Detail
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import key_label

_LISTED = 50


def _confirm_step(shell: Shell, detail: Detail) -> Step:
    run = partial(confirming.confirm_key, shell, detail.entry.fingerprint)
    return Step(tr("Confirm this key…"), run, "certify")


def _why_step(shell: Shell) -> Step:
    return Step(tr("Show why"), shell.actions["inspect-key"].trigger, "inspect")


def overview_section(shell: Shell, detail: Detail) -> QWidget | None:
    notice = _next_step(shell, detail)
    if notice is None:
        return None
    section = QWidget()
    layout = column(section)
    layout.addWidget(heading(tr("Trust")))
    layout.addWidget(notice)
    return section


def _next_step(shell: Shell, detail: Detail) -> Notice | None:
    entry = detail.entry
    if entry.has_secret and confirming.owner_trust(entry) == OwnerTrust.UNKNOWN:
        text = tr("Its secret key is here, but you have not said that the key is yours.")
        return Notice(Tone.INFO, text, [confirming.claim_step(shell, [entry])])
    if entry.validity().is_confirmed or not confirming.can_be_confirmed(entry):
        return None
    text = tr("To be sure whose key this is, compare its fingerprint with its owner's.")
    return Notice(Tone.INFO, text, [_confirm_step(shell, detail), _why_step(shell)])


def trust_tab(shell: Shell, detail: Detail) -> QWidget:
    entry, content = detail.entry, QWidget()
    layout = QVBoxLayout(content)
    layout.addWidget(heading(tr("Whose key is it?")))
    for user_id in entry.summary.user_ids[:_LISTED]:
        state = words.validity_badge(entry.validity(user_id.text))
        if user_id.status != Status.VALID:
            state = words.status_badge(user_id.status)
        layout.addWidget(badge(Badge(state.icon, f"{visible(user_id.text[:200])}\n{state.text}")))
    steps = (
        [_confirm_step(shell, detail)]
        if confirming.can_be_confirmed(entry) and not confirming.is_own(entry)
        else []
    )
    layout.addLayout(buttons([*steps, _why_step(shell)]))
    given = column()
    layout.addLayout(given)
    layout.addSpacing(10)
    layout.addWidget(heading(tr("Do its confirmations of other keys count?")))
    trust = confirming.owner_trust(entry)
    name, meaning = wording.owner_trusts()[trust]
    layout.addWidget(label(tr("Owner trust: {trust}", trust=name)))
    layout.addWidget(hint(meaning))
    is_confirmed = any(each.is_confirmed for each in entry.validities.values())
    if trust in (OwnerTrust.MARGINAL, OwnerTrust.FULL) and not is_confirmed:
        layout.addWidget(Notice(Tone.WARNING, tr("This has no effect until the key is confirmed.")))
    change = Step(tr("Set owner trust…"), lambda: confirming.choose_trust(shell, [entry]))
    layout.addLayout(buttons([change]))
    layout.addStretch()
    shell.run(
        "",
        lambda context: list(own_confirmations(context, detail.view)),
        lambda found: _list_given(shell, detail, found, given),
        owner=content,
    )
    return scrolled(content, tr("Trust"))


def _list_given(
    shell: Shell, detail: Detail, found: Sequence[Confirmation], layout: QVBoxLayout
) -> None:
    marked = detail.entry.mark(CONFIRMED)
    if found or marked:
        layout.addSpacing(10)
        layout.addWidget(heading(tr("You have confirmed")))
    for user_id, time in list(marked.items())[:_LISTED]:
        layout.addWidget(label(visible(user_id[:200])))
        layout.addWidget(hint(tr("On {day}, with a private mark", day=words.local_day(time))))
        unmark = partial(confirming.unmark, shell, detail.entry.fingerprint, user_id)
        layout.addLayout(buttons([Step(tr("Withdraw…"), unmark, "revoked")]))
    for each in found[:_LISTED]:
        certification, signer = each.certification, shell.listing.entries.get(each.signer)
        facts = [
            tr("On {day}", day=words.local_day(certification.created)),
            *wording.terms(certification),
        ]
        if signer and len(shell.listing.own) > 1:
            facts.append(tr_as("with which key", "as {name}", name=key_label(signer)))
        layout.addWidget(label(visible(each.user_id[:200])))
        layout.addWidget(hint(listed(facts)))
        if certification.is_revocable:
            run = partial(
                confirming.withdraw_confirmations, shell, detail.entry.fingerprint, [each]
            )
            layout.addLayout(buttons([Step(tr("Withdraw…"), run, "revoked")]))
