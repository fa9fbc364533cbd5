"""How to use one of the user's keys with git, GnuPG and Thunderbird."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from pgpgui.language import fill, tr
from pgpgui.operations.keys.exporting import export_to_file
from pgpgui.operations.keys.listing import Entry
from pgpgui.system.files import Target, shown
from pgpgui.ui.features.programs.git_page import GitPage
from pgpgui.ui.kit.choosers import choose_target, show_in_folder
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Notice, Step, Tone, buttons, column, heading, label, tab_widget
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.key_names import file_name, key_label


class UseDialog(Dialog):
    def __init__(self, shell: Shell, entry: Entry) -> None:
        super().__init__(shell.window, tr("Use this key with"), width=680)
        self._shell, self._entry = shell, entry
        self.body.addWidget(heading(key_label(entry)))
        gnupg = [
            tr("2. In a terminal, run “gpg --import” with the name of that file."),
            tr(
                "3. To mark the key as yours, run “{command}” and choose 5.",
                command=f"gpg --edit-key {entry.fingerprint} trust quit",
            ),
        ]
        thunderbird = [
            tr("2. In Thunderbird, open Account Settings, then End-To-End Encryption."),
            tr("3. Click “Add Key…”, then “Import an existing OpenPGP Key”, and pick that file."),
            tr("4. Keep “Treat this key as a Personal Key”, then select the key for the account."),
        ]
        tabs = tab_widget(tr("Programs"))
        tabs.addTab(GitPage(shell, entry), "git")
        tabs.addTab(self._copy_page(gnupg), "GnuPG")
        tabs.addTab(self._copy_page(thunderbird), "Thunderbird")
        self.body.addWidget(tabs)

    def _copy_page(self, steps: Sequence[str]) -> QWidget:
        """For a program with a keyring of its own."""
        page, summary = QWidget(), self._entry.summary
        layout = column(page)
        layout.setContentsMargins(12, 12, 12, 12)
        layout.setSpacing(8)
        if summary.version != 4:
            text = tr("This program cannot read a key of version {version}.")
            layout.addWidget(Notice(Tone.WARNING, fill(text, version=summary.version)))
        elif summary.is_on_card and not summary.has_real_secret:
            text = tr(
                "This key is on a card. Import its public key into GnuPG, and run "
                "“gpg --card-status”. Thunderbird can use a card only through GnuPG."
            )
            layout.addWidget(label(text, selectable=True))
            export = Step(tr("Save the public key…"), self._shell.actions["export"].trigger, "save")
            layout.addLayout(buttons([export]))
        elif not summary.has_real_secret:
            text = tr("The secret of this key is kept elsewhere, so no file from here can hold it.")
            layout.addWidget(Notice(Tone.WARNING, text))
        else:
            lead = tr(
                "This program keeps its own copy of the key. Nothing changes here. After you "
                "renew or change the key, import it there again."
            )
            layout.addWidget(label(lead))
            layout.addWidget(label(tr("1. Save the secret key to a file.")))
            layout.addLayout(buttons([Step(tr("Save the secret key…"), self._save, "save")]))
            for step in steps:
                layout.addWidget(label(step, selectable=True))
            last = tr("Then delete the file. Only the key's own passphrase, if any, protects it.")
            layout.addWidget(label(last))
        layout.addStretch()
        return page

    def _save(self) -> None:
        """Not as a backup does, which would count this short-lived file as one."""
        shell, keys = self._shell, [self._entry.fingerprint]

        def save(target: Target) -> None:
            shell.run(
                tr("Saving the secret key"),
                lambda context: export_to_file(context, keys, target, secret=True),
                lambda path: shell.notify(
                    tr("Saved {file}.", file=shown(path)), [show_in_folder(path)]
                ),
            )

        choose_target(self, tr("Save the secret key"), file_name(shell, keys, "-SECRET.asc"), save)
