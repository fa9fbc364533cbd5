"""Looking up a key, from the menu and wherever one turns out to be missing."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from pgpgui.exchange.errors import BadCertificate, NotFound
from pgpgui.exchange.query import By, Query
from pgpgui.exchange.wkd import Directory
from pgpgui.language import listed, tr, tr_count
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.message.reader import Report
from pgpgui.openpgp.message.verdict import Outcome, Verdict
from pgpgui.openpgp.text import readable
from pgpgui.operations.exchange.finding import Findings, look_up
from pgpgui.operations.exchange.network import Places
from pgpgui.ui.features.exchange.candidates import CandidateCard
from pgpgui.ui.features.exchange.network_settings import when_online
from pgpgui.ui.features.exchange.progress import Working
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import (
    Step,
    badge,
    button,
    clear,
    column,
    heading,
    hint,
    label,
    left_to_right,
    scrolled,
)
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def offer(text: str, typed: str) -> Iterator[Step]:
        yield Step(text, lambda: show_look_up(shell, typed), "network")

    def for_signer(_: Report, verdict: Verdict | None) -> Iterator[Step]:
        if verdict and verdict.outcome is Outcome.UNKNOWN_KEY and verdict.issuer:
            yield from offer(tr("Look up the key"), verdict.issuer)

    shell.actions.add(
        Action(
            "look-up",
            tr("&Look up a key…"),
            lambda: show_look_up(shell),
            icon="network",
            shortcut="Ctrl+L",
        )
    )
    shell.handlers.look_up = partial(show_look_up, shell)
    shell.hooks.unknown_recipient.append(lambda typed: offer(tr("Look up online"), typed))
    shell.hooks.verdict.append(for_signer)


def show_look_up(shell: Shell, typed: str = "", address: str = "") -> None:
    """With `typed`, the click that led here was the request, so the search starts at once."""

    def show() -> None:
        dialog = _LookUpDialog(shell, typed, address)
        dialog.ask()
        if typed:
            dialog.search()

    when_online(shell, show)


class _LookUpDialog(Dialog):
    def __init__(self, shell: Shell, typed: str, address: str) -> None:
        super().__init__(shell.window, tr("Look up a key"), tr("Import"), width=660)
        self._shell, self._working = shell, Working(shell, self)
        self._first, self._address = typed, address  # The address is only for what came with it.
        self._cards: list[CandidateCard] = []
        self._typed, self._whom = left_to_right(QLineEdit(typed)), hint()
        self._typed.setAccessibleName(tr("Look for"))
        self._typed.setPlaceholderText(tr("An e-mail address, a fingerprint or a key ID"))
        shell.divert_data(self._typed)
        self._typed.textChanged.connect(self._say_whom)
        self._search = button(Step(tr("&Search"), self.search, "search"))
        top, content = QHBoxLayout(), QWidget()
        top.addWidget(self._typed, 1)
        top.addWidget(self._search)
        self._results = column(content)
        self.body.addLayout(top)
        self.body.addWidget(self._whom)
        self.body.addWidget(self._working)
        self.body.addWidget(scrolled(content, tr("Results")), 1)
        self.ok.setAutoDefault(False)
        self._search.setDefault(True)  # Enter searches, and never imports.
        self.accepted.connect(self._import)
        self._say_whom()
        self._allow_import()
        self.resize(660, 500)
        self._typed.setFocus()

    def _also(self) -> str:
        return self._address if self._typed.text() == self._first else ""

    def _say_whom(self) -> None:
        with suppress(BadData):  # Searching says what is wrong with the settings.
            places = Places.of(self._shell.listing).and_also(self._also())
            hosts = [each.host for each in places.servers]
            if places.uses_wkd:
                hosts.insert(0, tr("the domain of an address"))
            with suppress(BadData):
                hosts = [each.host for each in places.to_ask(Query.parse(self._typed.text()))]
            some = tr("These will learn what you look for: {names}.", names=listed(hosts))
            self._whom.setText(some if hosts else tr("No key server is set; see Settings."))

    def search(self) -> None:
        try:
            query = Query.parse(self._typed.text())
        except BadData as error:
            self.show_problem(str(error))
            return
        self._cards = []
        clear(self._results)
        self._allow_import()
        work = partial(look_up, query=query, also=self._also())
        self._working.run(tr("Searching"), work, lambda found: self._show(query, found))

    def _show(self, query: Query, findings: Findings) -> None:
        candidates, failures = findings
        if candidates:
            title = tr_count("Found {count} key", "Found {count} keys", len(candidates))
        elif all(isinstance(error, NotFound) for _, error in failures):
            title = tr("No key was found")
        else:
            title = tr("No key was found, but not every place could be asked")
        self._results.addWidget(heading(title, 1.1))
        if candidates and query.by is not By.FINGERPRINT:
            advice = tr(
                "Anyone can make a key in any name. Compare the fingerprint with its owner."
            )
            self._results.addWidget(label(advice))
        self._cards = [CandidateCard(each, query) for each in candidates]
        for card in self._cards:
            card.box.setChecked(len(self._cards) == 1)  # Among several, the user must choose.
            card.box.toggled.connect(self._allow_import)
            self._results.addWidget(card)
        for place, error in failures:
            text = readable(error)
            if isinstance(place, Directory):
                text = tr("Web Key Directory: {reason}", reason=text)
            name = {NotFound: "info", BadCertificate: "bad"}.get(type(error), "warning")
            self._results.addWidget(badge(Badge(name, text)))
        if not candidates:
            self._results.addWidget(label(tr("You can also ask its owner to send you the key.")))
        self._results.addStretch()
        self._allow_import()

    def _allow_import(self) -> None:
        self.ok.setEnabled(any(card.box.isChecked() for card in self._cards))

    def _import(self) -> None:
        chosen = (card for card in self._cards if card.box.isChecked())
        self._shell.handlers.import_found([card.cert for card in chosen])
