"""Publishing a key on a key server, and having its addresses verified."""

from collections.abc import Sequence

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QCheckBox

from pgpgui.exchange.servers import AddressState, Hkp, Receipt, Vks
from pgpgui.language import fill, listed, tr, tr_count
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.text import grouped, visible
from pgpgui.operations.exchange.network import Places, places
from pgpgui.operations.exchange.publishing import AlreadyPublished, publish, request_verification
from pgpgui.operations.keys.listing import Entry
from pgpgui.ui.features.exchange.network_settings import when_online
from pgpgui.ui.features.exchange.progress import Working
from pgpgui.ui.kit.dialog import Dialog, tell
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.widgets import Notice, Tone, badge, heading, hint, label, literal, shortened
from pgpgui.ui.kit.words import Badge
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.shell import Shell

_NAMES_SHOWN = 7


def may_publish(entry: Entry) -> bool:
    """Whether a key goes public is for its owner to say, who may have lost it and revoked it."""
    return entry.has_secret or entry.status == Status.REVOKED


def install(shell: Shell) -> None:
    def needs(selection: Sequence[Entry]) -> bool:
        return len(selection) == 1 and may_publish(selection[0])

    def start() -> None:
        offer(shell, shell.selection[0])

    text = tr("&Publish on a key server…")
    shell.actions.add(Action("publish-key", text, start, needs, "network"))


def offer(shell: Shell, entry: Entry) -> None:
    def ask(chosen: Places) -> None:
        if chosen.servers:
            _PublishDialog(shell, entry, chosen.servers).ask()
        else:
            text = tr("Add one in the network settings.")
            tell(shell.window, Tone.INFO, tr("No key server is set"), text)

    when_online(shell, lambda: shell.run("", places, ask))


class _PublishDialog(Dialog):
    def __init__(self, shell: Shell, entry: Entry, servers: Sequence[Vks | Hkp]) -> None:
        super().__init__(shell.window, tr("Publish on a key server"), tr("Publish"))
        self._shell, self._entry, self._working = shell, entry, Working(shell, self)
        self.body.addWidget(heading(entry.label))
        others = entry.summary.user_ids[1:]
        for user_id in others[:_NAMES_SHOWN]:
            self.body.addWidget(label(visible(user_id.text[:200])))
        if len(others) > _NAMES_SHOWN:
            more = len(others) - _NAMES_SHOWN
            self.body.addWidget(label(tr_count("and {count} more", "and {count} more", more)))
        self.body.addWidget(hint(grouped(entry.fingerprint)))
        warning = Notice(Tone.WARNING, tr("This cannot be undone"), bold=True)
        text = tr(
            "The public key is sent with all its names, addresses and photos. Anyone can copy "
            "what is published. You can revoke the key later, but you cannot take it back. "
            "Your secret key stays here."
        )
        warning.body.addWidget(label(text))
        self.body.addWidget(warning)
        self._server = self.row(tr("&Server:"), Choice((each.url, each) for each in servers))
        self._about = self.row("", hint())
        self.body.addWidget(self._working)
        caveat = tr("Publishing was stopped, but the key may have reached the server already.")
        self._working.stopped.connect(lambda: shell.notify(caveat, tone=Tone.WARNING))
        self._server.currentIndexChanged.connect(self._describe)
        self._describe()
        self.cancel.setDefault(True)

    def _describe(self) -> None:
        verifying = tr("It lists an address only once you have followed a link that it mails you.")
        other = tr("It may list every address at once, and pass the key on to other servers.")
        self._about.setText(verifying if isinstance(self._server.value(), Vks) else other)

    def accept(self) -> None:
        shell, name, server = self._shell, self._entry.fingerprint, self._server.value()

        def done(receipt: Receipt | AlreadyPublished | None) -> None:
            self.done(Dialog.DialogCode.Accepted)
            if isinstance(receipt, AlreadyPublished):
                shell.notify(tr("{host} has this key already; nothing changed.", host=server.host))
                return
            shell.notify(tr("The key was sent to {host}.", host=server.host))
            if receipt and isinstance(server, Vks) and _unlisted(receipt):
                _VerifyDialog(shell, name, server, receipt).ask()

        if not self._working.is_busy:
            self._working.run(tr("Sending"), lambda context: publish(context, name, server), done)


def _unlisted(receipt: Receipt) -> list[str]:
    waiting = AddressState.UNPUBLISHED, AddressState.PENDING
    return [address for address, state in receipt.addresses.items() if state in waiting]


class _VerifyDialog(Dialog):
    def __init__(self, shell: Shell, fingerprint: str, server: Vks, receipt: Receipt) -> None:
        super().__init__(shell.window, tr("Verify your addresses"), tr("Send the e-mails"))
        self._shell, self._working = shell, Working(shell, self)
        self._upload = fingerprint, server, receipt
        self.cancel.setText(tr("Not now"))
        text = tr(
            "The key can now be found by its fingerprint. For people to find it by address, {host} "
            "has to mail you a link. Choose the addresses that should be public:"
        )
        self.body.addWidget(label(fill(text, host=server.host)))
        self._boxes: dict[str, QCheckBox] = {}
        for address, state in receipt.addresses.items():
            name = shortened(visible(address), 60)
            if state == AddressState.PUBLISHED:
                self.body.addWidget(badge(Badge("good", tr("{name} is public already", name=name))))
            elif state != AddressState.REVOKED:
                is_new = state == AddressState.UNPUBLISHED
                text = name if is_new else tr("{name} (a link was sent before)", name=name)
                box = self._boxes[address] = QCheckBox(literal(text))
                box.setChecked(is_new)
                self.body.addWidget(box)
        self.body.addWidget(self._working)

    def accept(self) -> None:
        chosen = [address for address, box in self._boxes.items() if box.isChecked()]
        upload, locale = self._upload, QLocale().name()

        def done(receipt: Receipt) -> None:
            sent = AddressState.PENDING, AddressState.PUBLISHED
            if failed := [each for each in chosen if receipt.addresses.get(each) not in sent]:
                text = tr("The server sent no e-mail to {addresses}; try again later.")
                self.show_problem(fill(text, addresses=listed(map(visible, failed))))
                return
            self.done(Dialog.DialogCode.Accepted)
            text = tr(
                "Follow the link that was mailed to {addresses}, and people can find your key."
            )
            self._shell.notify(fill(text, addresses=listed(map(visible, chosen))))

        if not chosen:
            self.show_problem(tr("Choose an address."))
        elif not self._working.is_busy:
            self._working.run(
                tr("Sending"), lambda c: request_verification(c, *upload, chosen, locale), done
            )
