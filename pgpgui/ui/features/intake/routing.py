"""The one way in: whatever is dropped, pasted or opened gets the action that its content asks."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QKeySequence

from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations.context import Context
from pgpgui.operations.files import FileProblem, Input
from pgpgui.operations.recognising import Item, recognise
from pgpgui.ui.features.keys.importing import import_sources
from pgpgui.ui.features.messages.encrypting import encrypt_paths
from pgpgui.ui.kit.choosers import choose_files
from pgpgui.ui.kit.drops import DropFilter, inputs_in
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.kit.words import tr
from pgpgui.ui.shell.actions import Action, Menu
from pgpgui.ui.shell.hooks import Claim
from pgpgui.ui.shell.shell import Shell


class Purpose(Enum):
    """What the user came for. It decides only about input that is not recognised."""

    ANY = auto()
    IMPORT = auto()
    OPEN = auto()


def install(shell: Shell) -> None:
    def pick(title: str, purpose: Purpose) -> None:
        choose_files(shell.window, title, lambda paths: take(shell, paths, purpose))

    def pick_keys() -> None:
        pick(tr("Choose keys to import"), Purpose.IMPORT)

    for action in (
        Action(
            "import",
            tr("&Import keys…"),
            pick_keys,
            Menu.FILE,
            1,
            icon="import",
            shortcut="Ctrl+I",
            short_text=tr("Import"),
        ),
        Action(
            "open",
            tr("&Decrypt/Verify files…"),
            lambda: pick(tr("Choose files to decrypt or verify"), Purpose.OPEN),
            Menu.FILE,
            23,
            icon="decrypt",
            shortcut=QKeySequence.StandardKey.Open,
            short_text=tr("Decrypt/Verify"),
        ),
        Action(
            "paste",
            tr("&Paste: open whatever it holds"),
            lambda: paste(shell),
            Menu.CLIPBOARD,
            0,
            icon="clipboard",
            shortcut=QKeySequence.StandardKey.Paste,
        ),
        Action(
            "import-clipboard",
            tr("&Import keys"),
            lambda: paste(shell, Purpose.IMPORT),
            Menu.CLIPBOARD,
            1,
            icon="import",
        ),
    ):
        shell.actions.add(action)
    shell.hooks.welcome.append(lambda: [Step(tr("Import a key"), pick_keys, "import")])
    DropFilter(shell.window, lambda sources: take(shell, sources))


def paste(shell: Shell, purpose: Purpose = Purpose.ANY) -> None:
    if sources := inputs_in(QGuiApplication.clipboard().mimeData()):
        take(shell, sources, purpose)
    else:
        shell.notify(tr("The clipboard holds no text or files."), tone=Tone.INFO)


def _fits(claim: Claim, context: Context, source: Input) -> bool:
    try:
        return claim.fits(context, source)
    except FileProblem:  # The operation that follows reports it, for this file alone.
        return False


def take(shell: Shell, sources: Sequence[Input], purpose: Purpose = Purpose.ANY) -> None:
    claims = list(shell.hooks.claims)

    def sort(context: Context) -> tuple[dict[Input, Claim], list[Item]]:
        claimed = {}
        for source in sources:
            if claim := next((each for each in claims if _fits(each, context, source)), None):
                claimed[source] = claim
        return claimed, recognise(context, [each for each in sources if each not in claimed])

    def act(found: tuple[dict[Input, Claim], list[Item]]) -> None:
        for source, claim in found[0].items():
            claim.open(source)
        _dispatch(shell, found[1], purpose)

    shell.run(tr("Reading"), sort, act)


def _dispatch(shell: Shell, items: Sequence[Item], purpose: Purpose) -> None:
    # Trying it as what the user expects gives the best account of what is wrong with it.
    expected = {Purpose.IMPORT: Kind.KEYS, Purpose.OPEN: Kind.MESSAGE}.get(purpose, Kind.UNKNOWN)
    items = [replace(each, kind=expected) if each.kind is Kind.UNKNOWN else each for each in items]
    if keys := [source for each in items if each.kind is Kind.KEYS for source in each.sources]:
        import_sources(shell, keys)
    if messages := [each for each in items if each.kind not in (Kind.KEYS, Kind.UNKNOWN)]:
        from pgpgui.ui.features.messages.opening.results import open_items

        open_items(shell, messages)
    plain = [each.source for each in items if each.kind is Kind.UNKNOWN]
    if paths := [each for each in plain if isinstance(each, Path)]:
        encrypt_paths(shell, paths)
    for text in (each for each in plain if isinstance(each, bytes)):
        for hook in shell.hooks.text_pasted:
            hook(text.decode(errors="replace"))
