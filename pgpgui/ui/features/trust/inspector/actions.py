"""The ways to open the inspector, which loads on first use."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from pgpgui.language import tr
from pgpgui.openpgp.message.reader import Report
from pgpgui.openpgp.message.verdict import Verdict
from pgpgui.ui.kit.choosers import choose_file
from pgpgui.ui.kit.widgets import Step
from pgpgui.ui.shell.actions import Action, one_key
from pgpgui.ui.shell.shell import Shell

if TYPE_CHECKING:
    from pgpgui.ui.features.trust.inspector.window import Inspector


def _new(shell: Shell) -> "Inspector":
    from pgpgui.ui.features.trust.inspector.window import Inspector

    return Inspector(shell)


def install(shell: Shell) -> None:
    def choose() -> None:
        choose_file(shell.window, tr("Inspect a file"), lambda path: _new(shell).show_file(path))

    def selected() -> None:
        _new(shell).show_key(shell.selection[0].fingerprint)

    for action in (
        Action("inspect", tr("I&nspect a file…"), choose, icon="inspect"),
        Action(
            "inspect-key",
            tr("I&nspect"),
            selected,
            one_key,
            "inspect",
            "Ctrl+Shift+I",
        ),
    ):
        shell.actions.add(action)
    shell.hooks.verdict.append(partial(_under_verdict, shell))


def _under_verdict(shell: Shell, report: Report, verdict: Verdict | None) -> Iterator[Step]:
    yield Step(tr("Inspect"), lambda: _new(shell).show_report(report, verdict), "inspect")
