"""What the window offers when the keyring is damaged, or comes from a newer version."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from pgpgui.language import fill, tr, tr_as, tr_count
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.errors import PgpError
from pgpgui.openpgp.text import grouped, readable
from pgpgui.operations.backup.recovering import Recoverable, examine, save_recovered, start_afresh
from pgpgui.store.database import DamagedKeyring, NewerKeyring
from pgpgui.system.files import Target, shown
from pgpgui.ui.features.backup.restoring import named_line, text_box
from pgpgui.ui.kit.choosers import choose_target, show_in_folder
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Notice, Step, Tone, buttons, clear, column, heading, label
from pgpgui.ui.shell.shell import Shell


def offer_recovery(shell: Shell, error: PgpError) -> None:
    def look() -> None:
        shell.run(tr("Looking for keys"), examine, lambda found: _Recovery(shell, found).ask())

    if isinstance(error, DamagedKeyring | NewerKeyring):
        step = Step(tr("Recover keys…"), look, "backup")
        shell.banners.put("keyring", Tone.BAD, readable(error), [step])


class _Recovery(Dialog):
    def __init__(self, shell: Shell, recoverable: Recoverable) -> None:
        super().__init__(shell.window, tr("Recover keys"), width=640)
        self._shell, self._recoverable = shell, recoverable
        found = recoverable.found
        whole = tr_count("{count} key can be read", "{count} keys can be read", len(found.certs))
        self.body.addWidget(heading(whole, 1.1))
        doubtful = {key.fingerprint for key in recoverable.doubtful}
        sections = (
            (
                tr("Secret keys:"),
                [*map(named_line, recoverable.secret_keys)] or [tr_as("no keys", "none")],
            ),
            (
                tr("Damaged secret keys, which may work in part; prefer a backup:"),
                [*map(named_line, recoverable.doubtful)],
            ),
            (tr("Could not be read:"), [grouped(e) for e in found.lost if e not in doubtful]),
        )
        self.body.addWidget(text_box(tr("What was found"), sections), 1)
        self.body.addLayout(buttons(self._savings()))
        if recoverable.is_newer:
            advice = tr("The keyring itself stays as it is. Update pgpgui to use it again.")
        else:
            advice = tr(
                "A new keyring gets every undamaged key, with the trust and settings that can be "
                "read; the damaged file is kept beside it. Then restore your latest backup, "
                "because more may be missing than is listed here."
            )
            self.add_step(Step(tr("Start a new keyring"), self._start_afresh))
        self.body.addWidget(label(advice))
        self._saved = column()
        self.body.addLayout(self._saved)

    def _savings(self) -> list[Step]:
        found = self._recoverable.found
        secret = [cert for cert in found.certs if cert.has_secret]
        public = [cert.without_secrets() for cert in found.certs]
        offers = (
            (tr("Save the secret keys…"), secret, "recovered-SECRET.asc"),
            (tr("Save the damaged secret keys…"), found.doubtful, "damaged-SECRET.asc"),
            (tr("Save the public keys…"), public, "recovered-public.asc"),
        )
        return [
            Step(text, partial(self._save, certs, Path(name)), "save")
            for text, certs, name in offers
            if certs
        ]

    def _save(self, certs: Sequence[Cert], suggested: Path) -> None:
        def done(path: Path) -> None:
            clear(self._saved)
            self._saved.addWidget(Notice(Tone.GOOD, tr("Saved {file}.", file=shown(path))))

        def save(target: Target) -> None:
            self._shell.run(
                tr("Saving keys"),
                lambda context: save_recovered(context, certs, target),
                done,
                owner=self,
            )

        choose_target(self, tr("Save recovered keys"), suggested, save)

    def _start_afresh(self) -> None:
        shell, recoverable = self._shell, self._recoverable

        def done(aside: Path) -> None:
            text = tr("The new keyring is ready. The damaged one was kept as {file}.")
            again = Step(tr("Restore a backup…"), shell.actions["restore"].trigger, "backup")
            shell.notify(fill(text, file=shown(aside)), [again, show_in_folder(aside)])

        shell.run(
            tr("Making a new keyring"),
            lambda context: start_afresh(context, recoverable),
            done,
            writes=True,
        )
