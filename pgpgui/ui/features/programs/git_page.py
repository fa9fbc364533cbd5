"""Showing what would change in git's settings, changing it, and undoing that."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from pgpgui.language import fill, listed, tr
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.packets.identity import split_user_id
from pgpgui.openpgp.text import readable, visible
from pgpgui.operations.context import Context
from pgpgui.operations.keys.listing import Entry
from pgpgui.operations.programs.git import Change, Plan, plan_for_git, set_up_git, undo_git
from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import SERVE_PROGRAMS
from pgpgui.ui.kit.layouts import FormLayout
from pgpgui.ui.kit.widgets import Notice, Step, Tone, buttons, column, discard, hint, label
from pgpgui.ui.shell.shell import Shell


def serving_box(layout: QVBoxLayout) -> QCheckBox:
    box = QCheckBox(tr("&Let other programs use remembered passphrases"))
    layout.addWidget(box)
    caveat = tr(
        "Then thirty commits ask only once. The window never gives a passphrase out, but while "
        "it remembers one, any program that you run can sign and decrypt with that key."
    )
    layout.addWidget(hint(caveat))
    return box


def undo(shell: Shell, owner: QWidget, then: Callable[[], object]) -> None:
    def done(left: list[str]) -> None:
        if left:
            text = tr("The git settings are undone, except those that you changed since: {names}.")
            shell.notify(fill(text, names=listed(left)), tone=Tone.WARNING)
        else:
            shell.notify(tr("The git settings are as they were before."))
        then()

    shell.run(tr("Undoing the git settings"), undo_git, done, writes=True, owner=owner)


def _described(change: Change) -> str:
    before, after = visible("".join(change.before[-1:])), visible(change.after)
    if not change.before or before == after:
        return after
    return tr("{new}\nin place of {old}", new=after, old=before)


class GitPage(QWidget):
    def __init__(self, shell: Shell, entry: Entry) -> None:
        super().__init__()
        self._shell, self._entry, self._content = shell, entry, QWidget()
        self._outer = column(self)
        self._outer.addWidget(self._content)
        self._load()

    def _load(self) -> None:
        name = self._entry.fingerprint
        self._shell.run(
            "",
            lambda context: plan_for_git(context, name),
            self._show,
            owner=self,
            failed=self._show_problem,
        )

    def _start_anew(self) -> QVBoxLayout:
        discard(self._content)
        self._content = QWidget()
        self._outer.addWidget(self._content)
        layout = column(self._content)
        layout.setContentsMargins(12, 12, 12, 12)
        layout.setSpacing(8)
        return layout

    def _show_problem(self, error: PgpError) -> None:
        layout = self._start_anew()
        layout.addWidget(Notice(Tone.WARNING, readable(error)))
        layout.addStretch()

    def _show(self, plan: Plan) -> None:
        layout, shell, steps = self._start_anew(), self._shell, []
        if plan.is_done:
            layout.addWidget(Notice(Tone.GOOD, tr("git signs your commits with this key.")))
        else:
            lead = tr(
                "These settings make git sign your commits with this key, in all your "
                "repositories. It will also check signatures against the keys here, and no "
                "longer against those in GnuPG."
            )
            layout.addWidget(label(lead))
        form = FormLayout()
        for change in plan.changes:
            form.addRow(label(change.name, wrap=False), label(_described(change), selectable=True))
        layout.addLayout(form)
        if not plan.is_done:
            box = serving_box(layout)
            box.setChecked(shell.listing.setting(SERVE_PROGRAMS))
            steps.append(
                Step(tr("Change git's settings"), lambda: self._set(plan, box.isChecked()))
            )
        if plan.can_undo:
            steps.append(Step(tr("Undo the git settings"), lambda: undo(shell, self, self._load)))
        layout.addLayout(buttons(steps))
        layout.addSpacing(8)
        forge = tr(
            "For GitHub, GitLab or Forgejo to show your commits as verified, paste the public "
            "key into your account's settings there, under “GPG keys”."
        )
        layout.addWidget(label(forge))
        for warning in self._warnings(plan):
            layout.addWidget(Notice(Tone.WARNING, warning))
        layout.addLayout(buttons([Step(tr("Copy the public key"), self._copy, "copy")]))
        layout.addStretch()

    def _warnings(self, plan: Plan) -> list[str]:
        summary, warnings = self._entry.summary, []
        valid = (each.text for each in summary.user_ids if each.status == Status.VALID)
        if plan.email and plan.email.casefold() not in (
            split_user_id(e)[1].casefold() for e in valid
        ):
            text = tr("You commit as {email}, which this key does not name. A forge will object.")
            warnings.append(fill(text, email=visible(plan.email)))
        if summary.version != 4:
            warnings.append(tr("People who use GnuPG cannot check signatures by this kind of key."))
        return warnings

    def _copy(self) -> None:
        self._shell.actions["copy-key"].trigger()

    def _set(self, plan: Plan, serves: bool) -> None:
        def work(context: Context) -> None:
            set_up_git(context, plan.changes)
            change_setting(context, SERVE_PROGRAMS, serves)

        title = tr("Changing git's settings")
        self._shell.run(title, work, lambda _: self._load(), writes=True, owner=self)
