"""Where confirming and owner trust are offered: menus, panels, verdicts and imports."""

from collections.abc import Iterator, Sequence
from functools import partial

from pgpgui.language import tr
from pgpgui.openpgp.message.reader import Report
from pgpgui.openpgp.message.verdict import Verdict
from pgpgui.operations.keys.merging import Change, Imported
from pgpgui.ui.features.trust import confirming, panel
from pgpgui.ui.kit.widgets import Step
from pgpgui.ui.shell.actions import Action, some_keys
from pgpgui.ui.shell.hooks import Panel
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.verdict.wording import signer_of


def install(shell: Shell) -> None:
    confirm = Action(
        "confirm-key",
        tr("Confirm this &key…"),
        lambda: confirming.confirm_key(shell, shell.selection[0].fingerprint),
        lambda selection: len(selection) == 1 and confirming.offers_confirming(shell, selection[0]),
        "certify",
        "Ctrl+K",
    )
    trust = Action(
        "owner-trust",
        tr("Set owner &trust…"),
        lambda: confirming.choose_trust(shell, shell.selection),
        some_keys,
    )
    shell.actions.add(confirm)
    shell.actions.add(trust)
    shell.hooks.panels.append(Panel("confirming", partial(panel.overview_section, shell)))
    shell.hooks.panels.append(Panel("trust", partial(panel.trust_tab, shell), tr("Trust")))
    shell.hooks.verdict.append(partial(_under_verdict, shell))
    shell.hooks.imported.append(partial(_after_import, shell))


def _under_verdict(shell: Shell, _report: Report, verdict: Verdict | None) -> Iterator[Step]:
    if verdict is None or verdict.signer is None or not verdict.is_good:
        return
    entry = shell.listing.entries.get(verdict.signer.fingerprint)
    is_confirmed = signer_of(verdict, shell.listing)[1].is_confirmed
    if entry and not is_confirmed and confirming.can_be_confirmed(entry):
        run = partial(confirming.confirm_key, shell, entry.fingerprint)
        yield Step(tr("Confirm this key…"), run, "certify")


def _after_import(shell: Shell, report: Sequence[Imported]) -> Iterator[Step]:
    """Anyone can send a secret key, so having one does not make it the user's."""
    kept = {e.fingerprint for e in report if e.has_secret and e.change != Change.REFUSED}
    entries = [e for e in shell.listing.own if e.fingerprint in kept and not confirming.is_own(e)]
    if entries:
        yield confirming.claim_step(shell, entries)
