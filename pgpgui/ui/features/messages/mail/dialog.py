"""A saved mail as plain text, with the other mails of its mailbox to choose from."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pgpgui.language import tr
from pgpgui.openpgp.errors import LegacyRequired, NoSecretKey, PgpError
from pgpgui.openpgp.text import visible
from pgpgui.operations.context import Context, Declined
from pgpgui.operations.messages.opening_mail import Contents, Mail, contents_of, open_mail
from pgpgui.system import files
from pgpgui.system.files import Input
from pgpgui.ui.features.messages.mail.pieces import add_pieces
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.layouts import FormLayout
from pgpgui.ui.kit.widgets import Step, buttons, clear, column, hint, label, scrolled, shortened
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.views.direction import in_order


def show_mail(shell: Shell, source: Input) -> None:
    def read(context: Context) -> tuple[Contents, Mail]:
        contents = contents_of(context, source)
        return contents, open_mail(context, source, contents.first)

    def show(found: tuple[Contents, Mail]) -> None:
        contents, mail = found
        is_declined = mail.pieces and all(isinstance(e.problem, Declined) for e in mail.pieces)
        if len(contents.titles) > 1 or not is_declined:
            MailDialog(shell, source, contents, mail).show()

    shell.run(tr("Opening the mail"), read, show)


class MailDialog(Dialog):
    def __init__(self, shell: Shell, source: Input, contents: Contents, mail: Mail) -> None:
        name = files.shown(source) if isinstance(source, Path) else tr("Pasted mail")
        super().__init__(shell.window, tr("Mail: {name}", name=name))
        self._shell, self._source, self._number = shell, source, contents.first
        if len(contents.titles) > 1:
            self._offer(contents.titles)
        content = QWidget()
        self._layout = column(content)
        self._layout.setSpacing(10)
        self.body.addWidget(scrolled(content, tr("Mail")), 1)
        self._fill(mail, legacy=False)
        height = self._layout.totalHeightForWidth(720) + 130
        self.resize(780, min(height, self.screen().availableSize().height() - 80))

    def _offer(self, titles: list[str]) -> None:
        def choose() -> None:
            self._number = choice.value()
            self._open()

        options = ((f"{at + 1}. {in_order(visible(title))}", at) for at, title in enumerate(titles))
        choice = self.row(tr("&Mailbox:"), Choice(options))
        choice.choose(self._number)
        choice.currentIndexChanged.connect(choose)

    def _open(self, *, legacy: bool = False) -> None:
        source, number = self._source, self._number

        def show(mail: Mail) -> None:
            if number == self._number:
                self._fill(mail, legacy=legacy)

        clear(self._layout)  # No verdict may stand under another mail's title.
        self._shell.run(
            tr("Opening the mail"),
            lambda context: open_mail(context, source, number),
            show,
            legacy=legacy,
            owner=self,
        )

    def _fill(self, mail: Mail, *, legacy: bool) -> None:
        clear(self._layout)
        self._layout.addLayout(_headers(mail))
        if mail.senders_key:
            take = partial(self._shell.handlers.import_sources, [mail.senders_key])
            step = Step(tr("Import the key in its header"), take, "import")
            self._layout.addLayout(buttons([step]))
        remedies = partial(self._remedies, legacy=legacy)
        add_pieces(self._layout, self._shell, mail.pieces, remedies, mail.sender, legacy=legacy)
        self._layout.addStretch()

    def _remedies(self, error: PgpError, *, legacy: bool) -> Iterator[Step]:
        if isinstance(error, LegacyRequired) and not legacy:
            offer = partial(self._shell.offer_legacy, error, lambda: self._open(legacy=True))
            yield Step(tr("Open as legacy…"), offer)
        if isinstance(error, NoSecretKey):
            yield Step(tr("Import a key…"), self._shell.actions["import"].trigger, "import")
        yield Step(tr("Try again"), lambda: self._open(legacy=legacy), "refresh")


def _headers(mail: Mail) -> FormLayout:
    form = FormLayout()
    form.setVerticalSpacing(2)
    names = {"From": tr("From:"), "To": tr("To:"), "Cc": tr("Cc:"), "Date": tr("Date:")}
    for name, value in mail.headers.items():
        shown = label(visible(shortened(value, 200)), selectable=True)
        form.addRow(hint(names.get(name, tr("Subject:"))), shown)
    if mail.headers:
        form.addRow(
            hint(tr("These lines are neither signed nor encrypted: anyone can forge them."))
        )
    return form
