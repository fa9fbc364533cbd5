"""Confirming a key, withdrawing that, and saying whom to trust."""

from collections.abc import Sequence

from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from pgpgui.language import tr, tr_as, tr_count
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.text import visible
from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.trust.certifying import (
    Certify,
    Confirmation,
    certify,
    set_owner_trust,
    withdraw,
)
from pgpgui.operations.trust.marking import mark_confirmed, withdraw_mark
from pgpgui.store.fields import DEFAULT_SIGNER, DISABLED, OWNER_TRUST
from pgpgui.trust.levels import OwnerTrust
from pgpgui.ui.features.trust.wording import owner_trusts
from pgpgui.ui.kit.dialog import Dialog, confirm, message
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.widgets import Step, Tone, hint, label, shortened
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import key_label

_NAMED = 8  # In one question.


def front_window(shell: Shell) -> QWidget:
    """The parent for a dialog, which would otherwise open behind the window that asked for it."""
    return QApplication.activeModalWidget() or QApplication.activeWindow() or shell.window


def owner_trust(entry: Entry) -> OwnerTrust:
    given = entry.mark(OWNER_TRUST)
    return next((each for each in OwnerTrust if each == given), OwnerTrust.UNKNOWN)


def is_own(entry: Entry) -> bool:
    return owner_trust(entry) == OwnerTrust.ULTIMATE


def can_be_confirmed(entry: Entry) -> bool:
    has_name = any(each.status == Status.VALID for each in entry.summary.user_ids)
    return has_name and entry.summary.legacy_standing.status == Status.VALID


def signers_for(shell: Shell, entry: Entry) -> list[Entry]:
    """The user's other keys that could confirm it."""
    default = shell.listing.setting(DEFAULT_SIGNER)
    able = (
        each
        for each in shell.listing.own
        if each.fingerprint != entry.fingerprint
        and each.summary.legacy_standing.status == Status.VALID
        and (each.summary.has_real_secret or each.summary.is_on_card)
        and not each.mark(DISABLED)
    )
    # Those that the user has called their own come first, and the default among them.
    return sorted(able, key=lambda each: (not is_own(each), each.fingerprint != default))


def offers_confirming(shell: Shell, entry: Entry) -> bool:
    """For an own key only where there is a second, as when one key succeeds another."""
    return can_be_confirmed(entry) and (not is_own(entry) or bool(signers_for(shell, entry)))


def confirm_key(shell: Shell, fingerprint: str) -> None:
    from pgpgui.ui.features.trust.confirm_dialog import ConfirmDialog

    entry = shell.listing.entries.get(fingerprint)
    if entry is None:
        return
    signers = signers_for(shell, entry)
    dialog = ConfirmDialog(front_window(shell), entry, signers, shell.context.now())

    def run() -> None:
        request = dialog.request()
        shell.run(
            tr("Confirming the key"),
            lambda context: _sign_or_mark(context, request),
            lambda _: _confirmed(shell, entry, request),
            writes=True,
        )

    dialog.ask(run)


def _sign_or_mark(context: Context, request: Certify) -> None:
    if request.signer:
        certify(context, request)
    else:
        mark_confirmed(context, request.fingerprint, request.given, request.user_ids)


def _confirmed(shell: Shell, entry: Entry, request: Certify) -> None:
    name, signer = shortened(entry.label, 120), shell.listing.entries.get(request.signer)
    if not request.signer:
        shell.notify(tr("Marked the key of {name} as confirmed.", name=name))
    elif signer and not is_own(signer):
        text = tr(
            "Signed. It confirms {name} once you say that the key that signed is your own.",
            name=name,
        )
        shell.notify(text, [claim_step(shell, [signer])], Tone.WARNING)
    elif request.terms.level == SignatureType.PERSONA:
        text = tr("Signed as not checked, which does not confirm the key of {name}.", name=name)
        shell.notify(text, tone=Tone.INFO)
    else:
        steps = [Step(tr("Set owner trust…"), lambda: choose_trust(shell, [entry]))]
        if request.terms.exportable:
            steps.append(
                Step(
                    tr("Export it for its owner…"),
                    lambda: shell.handlers.export_public([entry.fingerprint]),
                    "export",
                )
            )
        shell.notify(tr("Confirmed the key of {name}.", name=name), steps)


def withdraw_confirmations(shell: Shell, fingerprint: str, given: Sequence[Confirmation]) -> None:
    """All are by one key of the user's."""
    user_ids, signer = tuple(each.user_id for each in given), given[0].signer
    names = "\n".join(visible(each[:200]) for each in user_ids[:_NAMED])
    text = tr("You will no longer vouch for:\n{names}", names=names)
    is_public = any(each.certification.is_exportable for each in given)
    if is_public:
        text += "\n\n" + tr("Others learn of this only if you pass the key on again.")
    dialog = message(
        front_window(shell), Tone.WARNING, tr("Withdraw your confirmation?"), text, tr("Withdraw")
    )
    reason = dialog.row(tr("&Reason:"), QLineEdit())
    reason.setPlaceholderText(tr("Optional; others can read it") if is_public else tr("Optional"))

    def run() -> None:
        why = reason.text().strip()
        shell.run(
            tr("Withdrawing the confirmation"),
            lambda context: withdraw(context, fingerprint, user_ids, signer, why),
            lambda _: shell.notify(tr("Your confirmation is withdrawn.")),
            writes=True,
        )

    dialog.ask(run)


def unmark(shell: Shell, fingerprint: str, user_id: str) -> None:
    def run() -> None:
        shell.run(
            tr("Withdrawing the confirmation"),
            lambda context: withdraw_mark(context, fingerprint, user_id),
            lambda _: shell.notify(tr("Your mark is withdrawn.")),
            writes=True,
        )

    text = tr("This will no longer be marked as confirmed:\n{name}", name=visible(user_id[:200]))
    confirm(front_window(shell), tr("Withdraw your confirmation?"), text, Step(tr("Withdraw"), run))


def change_trust(shell: Shell, entries: Sequence[Entry], trust: OwnerTrust) -> None:
    fingerprints = [each.fingerprint for each in entries]

    def run() -> None:
        shell.run(
            tr("Changing owner trust"),
            lambda context: set_owner_trust(context, fingerprints, trust),
            writes=True,
        )

    if trust != OwnerTrust.ULTIMATE or all(map(is_own, entries)):
        run()
        return
    names = "\n".join(key_label(each) for each in entries[:_NAMED])
    if len(entries) > _NAMED:
        names += "\n…"
    warning = tr(
        "Say yes only if you made it and nobody else has its secret key. All that it "
        "signs or confirms will be shown as coming from you."
    )
    many = tr_count(
        "Is this {count} key your own?", "Are these {count} keys your own?", len(entries)
    )
    title, text = (
        tr("Is this your own key?") if len(entries) == 1 else many,
        f"{names}\n\n{warning}",
    )
    confirm(front_window(shell), title, text, Step(tr("Yes, mine"), run))


def claim_step(shell: Shell, entries: Sequence[Entry]) -> Step:
    many = tr_count("This {count} key is my own…", "These {count} keys are my own…", len(entries))
    text = tr("This is my own key…") if len(entries) == 1 else many
    return Step(text, lambda: change_trust(shell, entries, OwnerTrust.ULTIMATE), "own-key")


def choose_trust(shell: Shell, entries: Sequence[Entry]) -> None:
    dialog, meanings = (
        Dialog(front_window(shell), tr("Owner trust"), tr_as("button", "Set")),
        owner_trusts(),
    )
    whom = shortened(entries[0].name or entries[0].label, 80)
    one = tr("How far do you trust {name} to check other people's keys?", name=whom)
    many = tr_count(
        "How far do you trust the owner of this {count} key to check other people's?",
        "How far do you trust the owners of these {count} keys to check other people's?",
        len(entries),
    )
    dialog.body.addWidget(label(one if len(entries) == 1 else many))
    options = ((name, trust) for trust, (name, _) in meanings.items())
    choice = dialog.row(tr("&Owner trust:"), Choice(options))
    choice.choose(owner_trust(entries[0]))
    meaning = dialog.row("", label(meanings[choice.value()][1]))
    choice.currentIndexChanged.connect(lambda: meaning.setText(meanings[choice.value()][1]))
    note = tr("This is private. It takes effect only while their own key is confirmed.")
    dialog.body.addWidget(hint(note))
    dialog.ask(lambda: change_trust(shell, entries, choice.value()))
