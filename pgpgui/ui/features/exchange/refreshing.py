"""Refreshing keys: whom to ask, and then what is new."""

from collections.abc import Iterator, Sequence

from PySide6.QtWidgets import QCheckBox, QPlainTextEdit

from pgpgui.exchange.wkd import Directory
from pgpgui.language import tr, tr_count
from pgpgui.openpgp.message.reader import Report
from pgpgui.openpgp.message.verdict import Outcome, Verdict
from pgpgui.operations.exchange.refreshing import (
    Fetched,
    Plan,
    Request,
    apply_updates,
    fetch_updates,
    plan_refresh,
)
from pgpgui.ui.features.exchange.network_settings import when_online
from pgpgui.ui.features.exchange.refresh_report import show_news
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.widgets import Step, hint, label, left_to_right
from pgpgui.ui.kit.words import without_accelerator
from pgpgui.ui.shell.actions import Action, some_keys
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    def selected() -> None:
        refresh(shell, [entry.fingerprint for entry in shell.selection])

    def everything() -> None:
        refresh(shell, list(shell.listing.entries))

    def for_expired(_: Report, verdict: Verdict | None) -> Iterator[Step]:
        if verdict and verdict.signer and verdict.outcome is Outcome.KEY_EXPIRED:
            name = verdict.signer.fingerprint
            yield Step(tr("Refresh the key…"), lambda: refresh(shell, [name]), "refresh")

    text = tr("&Refresh from the network…")
    shell.actions.add(Action("refresh", text, selected, some_keys, "refresh", "F5"))
    text = tr("Refresh &all keys…")
    every = shell.actions.add(
        Action(
            "refresh-all",
            text,
            everything,
            lambda _: bool(shell.listing.entries),
            "refresh",
        )
    )
    shell.listing_changed.connect(lambda: every.setEnabled(bool(shell.listing.entries)))
    shell.hooks.verdict.append(for_expired)


def refresh(shell: Shell, fingerprints: Sequence[str]) -> None:
    title = tr("Refreshing keys")

    def ask(plan: Plan) -> None:
        dialog = _PlanDialog(shell, plan, len(fingerprints))
        dialog.ask(lambda: fetch(dialog.requests()))

    def fetch(requests: list[Request]) -> None:
        shell.run(title, lambda context: fetch_updates(context, requests), write)

    def write(fetched: Fetched) -> None:
        shell.run(
            title,
            lambda context: apply_updates(context, fetched),
            lambda report: show_news(shell, report, fetched.problems),
            writes=True,
        )

    when_online(shell, lambda: shell.run(title, lambda c: plan_refresh(c, fingerprints), ask))


class _PlanDialog(Dialog):
    """Nothing is contacted that it has not shown."""

    def __init__(self, shell: Shell, plan: Plan, count: int) -> None:
        many = tr_count("Refresh {count} key", "Refresh {count} keys", count)
        title = tr("Refresh the key") if count == 1 else many
        super().__init__(shell.window, title, tr("Refresh"))
        self._groups: list[tuple[QCheckBox, list[Request]]] = []
        lead = tr("Look for revocations, new expiry dates, subkeys and user IDs by asking:")
        self.body.addWidget(label(lead))
        self._offer(tr("Your key &servers"), plan.servers, True)
        self._offer(tr("The &domain of each address (WKD)"), plan.directories, count == 1)
        self._offer(tr("The &preferred server that a key names"), plan.preferred, False)
        warning = tr("Each of these learns your network address, and which keys you ask it about.")
        if plan.directories or plan.preferred:
            warning += " " + tr("A domain or a preferred server may be run by the key’s owner.")
        self.body.addWidget(hint(warning))

    def _offer(self, text: str, requests: list[Request], is_chosen: bool) -> None:
        if not requests:
            return
        places = dict.fromkeys(each.place for each in requests)
        lines = [each.host if isinstance(each, Directory) else each.url for each in places]
        box, addresses = QCheckBox(text), left_to_right(QPlainTextEdit("\n".join(lines)))
        box.setChecked(is_chosen)
        addresses.setReadOnly(True)
        addresses.setTabChangesFocus(True)
        addresses.setAccessibleName(tr("Addresses: {label}", label=without_accelerator(text)))
        rows = min(5, sum(1 + len(line) // 60 for line in lines))
        addresses.setFixedHeight(rows * addresses.fontMetrics().lineSpacing() + 14)
        self.body.addWidget(box)
        self.body.addWidget(addresses)
        self._groups.append((box, requests))

    def requests(self) -> list[Request]:
        return [each for box, requests in self._groups if box.isChecked() for each in requests]

    def problem(self) -> str | None:
        if not self._groups:
            return tr("No key server is set; see Settings.")
        return None if self.requests() else tr("Choose whom to ask.")
