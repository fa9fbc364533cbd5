"""“Use this key with…”, and the setting that lets other programs call the window."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from pgpgui.language import fill, tr
from pgpgui.openpgp.errors import reason_of
from pgpgui.operations.keys.listing import Entry
from pgpgui.store.fields import GIT_WRITTEN, SERVE_PROGRAMS
from pgpgui.ui.kit.widgets import Step, Tone, buttons, column, label
from pgpgui.ui.shell.actions import Action, one_own_key
from pgpgui.ui.shell.hooks import SettingsPage
from pgpgui.ui.shell.shell import Shell

if TYPE_CHECKING:
    from pgpgui.ui.features.programs.service import Service


def install(shell: Shell) -> None:
    running: list[Service] = []
    is_closing = False

    def follow_setting() -> None:
        is_wanted = shell.listing.setting(SERVE_PROGRAMS) and not is_closing
        if running and not is_wanted:
            running.pop().close()
        elif is_wanted and not running:
            from pgpgui.ui.features.programs.service import Service

            try:
                running.append(Service(shell))
            except OSError as error:
                text = tr("Other programs cannot reach this window: {reason}.")
                text = fill(text, reason=reason_of(error))
                shell.banners.put("served", Tone.WARNING, text, lasting=False)

    def close() -> None:
        nonlocal is_closing
        is_closing = True
        follow_setting()

    shell.listing_changed.connect(follow_setting)
    shell.closing.connect(close)
    shell.hooks.settings.append(lambda: _settings_page(shell))
    text = tr("&Use this key with…")
    shell.actions.add(Action("use-with", text, lambda: _use(shell, shell.selection), one_own_key))


def _use(shell: Shell, selection: Sequence[Entry]) -> None:
    from pgpgui.ui.features.programs.use_dialog import UseDialog

    UseDialog(shell, selection[0]).ask()


def _settings_page(shell: Shell) -> SettingsPage:
    from pgpgui.ui.features.programs.git_page import serving_box, undo

    page = QWidget()
    layout = column(page)
    layout.setContentsMargins(12, 12, 12, 12)
    box = serving_box(layout)
    box.setChecked(shell.listing.setting(SERVE_PROGRAMS))
    if shell.listing.setting(GIT_WRITTEN):  # Also here, since the key may be gone by now.
        done = QWidget()
        inner = column(done)
        inner.addWidget(label(tr("git signs through pgpgui.")))
        step = Step(tr("Undo the git settings"), lambda: undo(shell, done, done.hide))
        inner.addLayout(buttons([step]))
        layout.addWidget(done)
    layout.addStretch()

    def save() -> None:
        if box.isChecked() != shell.listing.setting(SERVE_PROGRAMS):
            shell.change_setting(SERVE_PROGRAMS, box.isChecked())

    return SettingsPage(tr("Programs"), page, save)
