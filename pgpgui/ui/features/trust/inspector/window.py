"""Filling the inspector from a key, a verdict or a file, and keeping it up to date."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from pgpgui.language import tr, tr_count
from pgpgui.openpgp.errors import LegacyRequired, NoSecretKey, PgpError
from pgpgui.openpgp.message.reader import Report
from pgpgui.openpgp.message.verdict import Outcome, Verdict
from pgpgui.openpgp.packets.literal import Literal
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.text import readable
from pgpgui.operations.context import Context
from pgpgui.operations.trust.explaining import Judgement, KeyReport, explain_key, judge
from pgpgui.operations.trust.inspecting import (
    Dissection,
    Examination,
    dissect_key,
    dissect_report,
    examine,
)
from pgpgui.system.files import shown
from pgpgui.ui.features.trust import confirming
from pgpgui.ui.features.trust.inspector.checks import envelope_card, signature_card
from pgpgui.ui.features.trust.inspector.frame import PACKETS, SIGNATURE, TRUST, Frame
from pgpgui.ui.features.trust.inspector.packet_tree import PacketTree
from pgpgui.ui.features.trust.inspector.packets_view import PacketsView
from pgpgui.ui.features.trust.inspector.trust_wording import Story
from pgpgui.ui.kit.choosers import choose_file
from pgpgui.ui.kit.widgets import Step, Tone, shortened
from pgpgui.ui.shell.shell import Shell
from pgpgui.ui.shell.tasks import Task

T = TypeVar("T")


class Inspector(Frame):
    def __init__(self, shell: Shell) -> None:
        super().__init__(
            confirming.front_window(shell), Step(tr("Back"), lambda: self._back(), "reply")
        )
        self._shell, self._legacy = shell, False
        self._path: Path | None = None
        self._found: Examination | None = None  # None while it shows a key of the keyring.
        self._first: Signature | None = None  # The one whose signer the Trust view starts with.
        self._trail: list[tuple[str, str | None]] = []  # The keys and user IDs visited.
        self._tasks: dict[str, Task] = {}
        self.trust.back.hide()
        self.trust.wanted.connect(self._visit)
        self.trust.packet_wanted.connect(self._show_certification)
        self.time_changed.connect(self._update)
        self.finished.connect(self._cancel)
        shell.listing_changed.connect(self._update)

    def _run(
        self, part: str, work: Callable[[Context], T], done: Callable[[T], object], title: str = ""
    ) -> None:
        """Only the latest request for each part is answered."""
        is_latest = False

        def finish() -> None:
            nonlocal is_latest
            is_latest = self._tasks.get(part) is task
            if is_latest:
                del self._tasks[part]
                self.set_status(tr("Working…") if self._tasks else "")

        def if_latest(then: Callable[..., object], result: object) -> None:
            if is_latest:
                then(result)

        def fail(error: PgpError) -> None:
            show = self.trust.show_problem if part == "trust" else self.show_problem
            show(readable(error))

        if earlier := self._tasks.get(part):
            earlier.cancel()
        self.set_status(tr("Working…"))
        task = self._tasks[part] = self._shell.run(
            title,
            work,
            partial(if_latest, done),
            legacy=self._legacy,
            owner=self,
            failed=partial(if_latest, fail),
            finished=finish,
        )

    def _cancel(self) -> None:
        for task in self._tasks.values():
            task.cancel()
        self._tasks = {}

    def _update(self) -> None:
        self._judge()
        self._explain()

    # What is inspected

    def show_key(self, fingerprint: str) -> None:
        self.offer_tabs(signature=False, trust=True)
        self.tabs.setCurrentIndex(TRUST)
        self._visit(fingerprint, None)
        self.show()

    def show_report(self, report: Report, verdict: Verdict | None) -> None:
        self._first = verdict.signature if verdict else None
        # What was accepted as legacy there must not be called weak here.
        self._legacy = any(
            each.signer and each.signer.policy.legacy and each.is_good for each in report.verdicts
        )
        paths = [Path(each) for each in report.sources if not isinstance(each, bytes)]

        def work(context: Context) -> Examination:
            return Examination(dissect_report(context, report), report.evidence)

        self._start(shortened(shown(paths[0]), 110) if paths else tr("The message"), work)

    def show_file(self, path: Path, signed: Path | None = None, *, may_ask: bool = False) -> None:
        self._path = path
        title = shortened(shown(path), 110)
        self._start(title, lambda context: examine(context, path, signed, may_ask=may_ask))

    def _start(self, title: str, work: Callable[[Context], Examination]) -> None:
        self.set_title(title)
        if self._found is None:
            self.offer_tabs(signature=False, trust=False)

        def with_tree(context: Context) -> tuple[Examination, PacketTree]:
            found = work(context)
            return found, PacketTree(found.dissection.entries)

        self._run("packets", with_tree, lambda result: self._take(*result), tr("Inspecting"))
        self.show()

    def _take(self, found: Examination, tree: PacketTree) -> None:
        is_first, self._found = self._found is None, found
        opening = list(self._ways_to_open(found.dissection))
        self.set_packets(PacketsView(found.dissection, tree, opening))
        has_verdict = bool(found.evidence or found.dissection.envelopes or found.lacks_signed_file)
        has_verdict |= bool(found.problem) and not found.dissection.damaged
        self.offer_tabs(signature=has_verdict, trust=bool(self._trail))
        if is_first:
            self.tabs.setCurrentIndex(SIGNATURE if has_verdict else PACKETS)
        if found.key and found.key in self._shell.listing.entries:
            self._visit(found.key, None)
        self._judge()

    def _ways_to_open(self, dissection: Dissection) -> Iterator[Step]:
        failure = next((each.failure for each in dissection.envelopes if each.failure), None)
        if failure is None or self._path is None:
            return
        again = partial(self.show_file, self._path, may_ask=True)

        def as_legacy() -> None:
            self._legacy = True
            again()

        if isinstance(failure, LegacyRequired):
            yield Step(tr("Open as legacy…"), partial(self._shell.offer_legacy, failure, as_legacy))
        elif not isinstance(failure, NoSecretKey) or failure.takes_password:
            yield Step(tr("Open it…"), again, "decrypt")

    # The Signature view

    def _judge(self) -> None:
        if found := self._found:
            time = self.time
            work = partial(judge, evidence=found.evidence, time=time)
            self._run("verdicts", work, partial(self._show_verdicts, found, time is not None))

    def _show_verdicts(self, found: Examination, is_past: bool, judgement: Judgement) -> None:
        view, verdicts = self.signatures, judgement.verdicts
        view.reset()
        if found.problem:
            view.add_notice(Tone.BAD, readable(found.problem))
        if found.lacks_signed_file and (path := self._path):
            title = tr("Choose the file that was signed")
            choose = partial(choose_file, self, title, partial(self.show_file, path))
            text = tr("This is a signature by itself; it needs the file that it belongs to.")
            view.add_notice(Tone.INFO, text, [Step(tr("Choose the signed file…"), choose, "file")])
        view.add_remark(" ".join(_remarks(found, verdicts)))
        for number, verdict in enumerate(verdicts, 1):
            title = ""
            if len(verdicts) > 1:
                title = tr("Signature {number} of {total}", number=number, total=len(verdicts))
            card = signature_card(verdict, judgement.signers, is_past=is_past)
            view.add_card(card, self._steps(verdict, verdicts), title)
        for envelope in found.dissection.envelopes:
            steps = self._ways_to_open(found.dissection) if envelope.failure else ()
            view.add_card(envelope_card(envelope, self._shell.listing), steps)
        # The signature that the user asked about comes first.
        ordered = sorted(verdicts, key=lambda each: each.signature != self._first)
        signers = [each.signer.fingerprint for each in ordered if each.signer]
        if signers and not self._trail:
            self._visit(signers[0], None)

    def _steps(self, verdict: Verdict, verdicts: Sequence[Verdict]) -> Iterator[Step]:
        def as_legacy() -> None:
            self._legacy = True
            self._update()

        def show_trust(fingerprint: str) -> None:
            self._visit(fingerprint, None)
            self.tabs.setCurrentIndex(TRUST)

        if verdict.outcome is Outcome.WEAK:
            yield Step(tr("Check as legacy"), as_legacy)
        if verdict.outcome in (Outcome.UNKNOWN_KEY, Outcome.KEY_EXPIRED):
            yield Step(tr("Import the key…"), self._shell.actions["import"].trigger, "import")
        if self.time is None:
            report = Report(
                Literal(), (), self._found.evidence if self._found else (), tuple(verdicts)
            )
            offered = (
                step for offer in self._shell.hooks.verdict for step in offer(report, verdict)
            )
            yield from (step for step in offered if step.icon != "inspect")
        if verdict.signer:
            yield Step(
                tr("Show trust paths"), partial(show_trust, verdict.signer.fingerprint), "network"
            )
        created = verdict.signature.created
        if verdict.content_matches and self.time is None and created < self._shell.context.now():
            yield Step(tr("As of its date"), partial(self.go_to_time, created), "calendar")
        yield Step(tr("Show its packet"), partial(self._show_packet, verdict.signature), "inspect")

    def _show_packet(self, signature: Signature) -> None:
        if self.packets:
            self.tabs.setCurrentIndex(PACKETS)
            self.packets.select_packet(signature.packet.body)

    # The Trust view

    def _visit(self, fingerprint: str, user_id: str | None) -> None:
        if self._trail and self._trail[-1][0] == fingerprint:
            self._trail.pop()
        self._trail.append((fingerprint, user_id))
        self._explain()

    def _back(self) -> None:
        if len(self._trail) > 1:
            self._trail.pop()
        self._explain()

    def _explain(self) -> None:
        if not self._trail:
            return
        (fingerprint, user_id), time, is_key = self._trail[-1], self.time, self._found is None

        def work(context: Context) -> tuple[KeyReport, Dissection | None]:
            report = explain_key(context, fingerprint, user_id, time)
            return report, dissect_key(context, fingerprint) if is_key else None

        self.trust.back.setVisible(len(self._trail) > 1)
        self.offer_tabs(signature=self.tabs.isTabVisible(SIGNATURE), trust=True)
        self._run("trust", work, lambda result: self._show_key(*result))

    def _show_key(self, report: KeyReport, dissection: Dissection | None) -> None:
        shell, explanation, steps = self._shell, report.explanation, []
        fingerprint = explanation.name.fingerprint
        self._trail[-1] = explanation.name  # Another date must not bring another user ID.
        if explanation.holds and not explanation.validity.is_confirmed and self.time is None:
            confirm = partial(confirming.confirm_key, shell, fingerprint)
            steps.append(Step(tr("Confirm this key…"), confirm, "certify"))
        story = Story(report, shell.listing)
        self.trust.show_story(story, steps)
        if dissection:
            self.set_title(tr("The key of {name}", name=story.label(fingerprint)))
            self.set_packets(PacketsView(dissection, PacketTree(dissection.entries)))

    def _show_certification(self, signature: Signature) -> None:
        if self._found is None:
            self._show_packet(signature)
            return
        # This window's packets are those of the message.
        other = Inspector(self._shell)
        found = partial(examine, source=bytes(signature))
        other._start(tr("A certification"), lambda context: Examination(found(context).dissection))


def _remarks(found: Examination, verdicts: Sequence[Verdict]) -> Iterator[str]:
    if len(verdicts) > 1:
        good = sum(each.is_good for each in verdicts)
        yield tr_count(
            "{count} signature: {good} good, {others} not.",
            "{count} signatures: {good} good, {others} not.",
            len(verdicts),
            good=good,
            others=len(verdicts) - good,
        )
    if verdicts and found.signed:
        yield tr("Checked against {file}.", file=shown(found.signed))
    elif verdicts and not all(entry.header for entry in found.dissection.entries[:1]):
        yield tr("A verdict covers only its own block of armor, and no text around it.")
