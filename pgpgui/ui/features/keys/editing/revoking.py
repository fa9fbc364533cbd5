"""Revoking a key, and revocation certificates."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from pgpgui.language import tr
from pgpgui.openpgp.cert.edit import revocation
from pgpgui.openpgp.cert.edit.draft import signing_obstacle
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.cert.view import CertView
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.text import day
from pgpgui.operations.context import Context
from pgpgui.operations.keys import revoking
from pgpgui.operations.keys.creating import kept_certificate
from pgpgui.operations.keys.merging import Change, Imported
from pgpgui.store.fields import REVOCATION_CERTIFICATE
from pgpgui.system.files import Input, Target
from pgpgui.ui.features.keys.editing.reasons import ReasonDialog, key_reasons
from pgpgui.ui.features.keys.editing.workflow import is_refused, offer_export, run_edit, save_file
from pgpgui.ui.features.keys.exporting import save_public
from pgpgui.ui.features.keys.importing import import_now, import_sources
from pgpgui.ui.kit.dialog import confirm, message
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import file_name, name_over_fingerprint


def _named(view: CertView) -> str:
    """With the fingerprint, since an old key and its successor often have the same name."""
    return name_over_fingerprint(view.name, view.fingerprint)


def _kept_certificate(shell: Shell, view: CertView) -> bytes | None:
    entry = shell.listing.entries.get(view.fingerprint)
    return kept_certificate(entry.mark(REVOCATION_CERTIFICATE)) if entry else None


def revoke_key(shell: Shell, view: CertView, revoker: str = "") -> None:
    """`revoker` is the fingerprint of the user's key, where that is a designated revoker."""
    old = view.primary.revocation
    if old and old.is_hard:
        revoked = tr("The key was already revoked on {day}.", day=day(old.time))
        is_refused(shell, old.explained(revoked))
        return
    if not revoker and is_refused(shell, signing_obstacle(view)):
        return
    text = tr(
        "Nobody who learns of this will encrypt to the key again, and it can no longer sign. "
        "It still decrypts old messages. This cannot be undone."
    )
    options = key_reasons(only_hard=old is not None)
    dialog = ReasonDialog(shell.window, tr("Revoke the key"), _named(view), text, options)
    if view.cert.key.version < 4:
        dialog.allow_no_reason_only()
    if not revoker and (kept := _kept_certificate(shell, view)):
        forgotten = partial(import_sources, shell, [kept])
        if view.primary.secret and view.primary.secret.is_protected:
            dialog.add_step(Step(tr("I have lost the passphrase…"), forgotten))

    def accepted() -> None:
        name, reason = view.fingerprint, dialog.reason()
        title, done = tr("Revoking the key"), tr("The key was revoked.")
        if revoker:
            work = partial(
                revoking.revoke_as_revoker, fingerprint=name, revoker=revoker, reason=reason
            )
            shell.run(title, work, lambda _: offer_export(shell, name, done), writes=True)
        else:
            run_edit(shell, view, title, partial(revocation.revoke_key, reason=reason), done)

    dialog.ask(accepted)


def save_certificate(shell: Shell, view: CertView) -> None:
    if not _kept_certificate(shell, view) and is_refused(shell, signing_obstacle(view)):
        return
    title = tr("Save a revocation certificate")
    text = tr(
        "Importing this file revokes the key of {name}, even if you have lost the key or its "
        "passphrase. Saving it revokes nothing.\n\nKeep it away from this computer, and private: "
        "anyone who has it can revoke your key.",
        name=view.name,
    )

    def write(context: Context, target: Target) -> Path:
        return revoking.save_certificate(context, view.fingerprint, target)

    name = file_name(shell, [view.fingerprint], "-revocation.asc")
    dialog = message(shell.window, Tone.INFO, title, text, tr("Save…"))
    dialog.ask(lambda: save_file(shell, title, name, write, tr("The key is not revoked.")))


def open_guarded(shell: Shell, source: Input) -> None:
    def read(context: Context) -> tuple[list[Signature], list[str]]:
        found = revoking.guarded_revocations(context, source)
        return found, [_named(revoking.key_revoked_by(context, each)) for each in found]

    def warn(result: tuple[list[Signature], list[str]]) -> None:
        revocations, names = result
        text = tr(
            "GnuPG made this revocation certificate for the day when the key is lost or stolen, "
            "and guarded it against being imported by accident. It is not a key or a "
            "backup.\n\nUsing it revokes this key, and none of its signatures will count as good. "
            "That cannot be undone.\n\n{names}",
            names="\n".join(names),
        )
        step = Step(tr("Revoke the key"), lambda: import_now(shell, list(revocations)))
        confirm(shell.window, tr("Revoke this key?"), text, step)

    shell.run(tr("Reading the revocation certificate"), read, warn)


def steps_after_import(shell: Shell, report: Sequence[Imported]) -> list[Step]:
    """A revocation of the user's own key protects nobody until others have it."""
    revoked = [
        each.fingerprint
        for each in report
        if (entry := shell.listing.entries.get(each.fingerprint))
        and each.change == Change.UPDATED
        and entry.has_secret
        and entry.status == Status.REVOKED
    ]
    export = Step(tr("Export the revoked key…"), lambda: save_public(shell, revoked), "export")
    return [export] if revoked else []
