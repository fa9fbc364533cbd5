"""Giving each input to the feature that its content calls for."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QKeySequence

from pgpgui.language import tr
from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations.context import Context
from pgpgui.operations.messages.classifying import Item
from pgpgui.operations.messages.encrypting import Addressee
from pgpgui.operations.messages.pairing import recognise
from pgpgui.system.files import FileProblem, Input
from pgpgui.ui.kit.drops import DropFilter, inputs_in
from pgpgui.ui.kit.widgets import Tone
from pgpgui.ui.shell.actions import Action
from pgpgui.ui.shell.handlers import Purpose
from pgpgui.ui.shell.hooks import Claim
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    for action in (
        Action(
            "paste",
            tr("&Paste: open whatever it holds"),
            lambda: _paste(shell),
            icon="clipboard",
            shortcut=QKeySequence.StandardKey.Paste,
        ),
        Action(
            "import-clipboard",
            tr("&Import keys"),
            lambda: _paste(shell, Purpose.IMPORT),
            icon="import",
        ),
    ):
        shell.actions.add(action)
    shell.handlers.take = partial(take, shell)
    shell.handlers.take_for = lambda sources, people: take(shell, sources, Purpose.ANY, people)
    DropFilter(shell.window, lambda sources: take(shell, sources))


def _paste(shell: Shell, purpose: Purpose = Purpose.ANY) -> None:
    if sources := inputs_in(QGuiApplication.clipboard().mimeData()):
        take(shell, sources, purpose)
    else:
        shell.notify(tr("The clipboard holds no text or files."), tone=Tone.INFO)


def _fits(claim: Claim, context: Context, source: Input) -> bool:
    try:
        return claim.fits(context, source)
    except FileProblem:  # The operation that follows reports it, for this file alone.
        return False


def take(
    shell: Shell,
    sources: Sequence[Input],
    purpose: Purpose = Purpose.ANY,
    recipients: Sequence[Addressee] = (),
) -> None:
    claims = list(shell.hooks.claims)
    shell.banners.remove("warning")  # It was about an earlier input.

    def sort(context: Context) -> tuple[dict[Input, Claim], list[Item]]:
        claimed = {}
        for source in sources:
            if claim := next((each for each in claims if _fits(each, context, source)), None):
                claimed[source] = claim
        return claimed, recognise(context, [each for each in sources if each not in claimed])

    def act(found: tuple[dict[Input, Claim], list[Item]]) -> None:
        claimed, items = found
        for source, claim in claimed.items():
            claim.open(source)
        _dispatch(shell, items, purpose, recipients)

    shell.run(tr("Reading"), sort, act)


def _dispatch(
    shell: Shell, items: Sequence[Item], purpose: Purpose, recipients: Sequence[Addressee]
) -> None:
    # Trying it as what the user expects gives the best account of what is wrong with it.
    expected = {Purpose.IMPORT: Kind.KEYS, Purpose.OPEN: Kind.MESSAGE}.get(purpose, Kind.UNKNOWN)
    items = [replace(each, kind=expected) if each.kind is Kind.UNKNOWN else each for each in items]
    if keys := [source for each in items if each.kind is Kind.KEYS for source in each.sources]:
        shell.handlers.import_sources(keys)
    if messages := [each for each in items if each.kind not in (Kind.KEYS, Kind.UNKNOWN)]:
        shell.handlers.open_items(messages)
    plain = [each.source for each in items if each.kind is Kind.UNKNOWN]
    if paths := [each for each in plain if isinstance(each, Path)]:
        shell.handlers.encrypt_paths(paths, recipients)
    for text in (each for each in plain if isinstance(each, bytes)):
        for hook in shell.hooks.text_pasted:
            hook(text.decode(errors="replace"))
