"""The dialog that holds every feature's settings page, and forgetting passphrases."""

from pgpgui.language import tr
from pgpgui.operations.unlocking import forget_passphrases
from pgpgui.ui.features.settings.general import general_page
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import tab_widget
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def forget() -> None:
        sentence = tr("Remembered passphrases are forgotten.")
        shell.run(
            tr("Forgetting"), forget_passphrases, lambda _: shell.notify(sentence), writes=True
        )

    def show() -> None:
        SettingsDialog(shell).ask()

    shell.hooks.settings.append(lambda: general_page(shell))
    shell.actions.add(Action("forget", tr("&Forget passphrases"), forget))
    shell.actions.add(
        Action("settings", tr("Se&ttings…"), show, icon="settings", shortcut="Ctrl+,")
    )


class SettingsDialog(Dialog):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.window, tr("Settings"), tr("Save"), width=640)
        self._pages = [make() for make in shell.hooks.settings]
        self._tabs = tab_widget(tr("Settings"))
        for page in self._pages:
            self._tabs.addTab(page.widget, page.title)
        self.body.addWidget(self._tabs)
        self.accepted.connect(self._save)

    def problem(self) -> str | None:
        for page in self._pages:
            if problem := page.problem():
                self._tabs.setCurrentWidget(page.widget)
                return problem
        return None

    def _save(self) -> None:
        for page in self._pages:
            page.save()
