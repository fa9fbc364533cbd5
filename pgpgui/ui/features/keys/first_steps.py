"""What to do after making a first key."""

from collections.abc import Iterator
from functools import partial

from pgpgui.language import tr
from pgpgui.operations.backup.backing_up import lacking_backup
from pgpgui.ui.features.keys.exporting import share
from pgpgui.ui.kit.dialog import tell
from pgpgui.ui.kit.widgets import Step, Tone
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    guide = _FirstSteps(shell)
    shell.hooks.key_created.append(lambda fingerprint: guide.begin(fingerprint))
    shell.listing_changed.connect(lambda: guide.update())
    shell.actions["share-key"].triggered.connect(lambda: guide.note_sharing())


class _FirstSteps:
    """A banner that loses each step once it is done."""

    def __init__(self, shell: Shell) -> None:
        self._shell, self._key, self._is_shared = shell, "", False

    def begin(self, fingerprint: str) -> None:
        if len(self._shell.listing.own) == 1:
            self._key, self._is_shared = fingerprint, False
            self._shell.banners.remove("done")
            self.update()

    def note_sharing(self) -> None:
        self._is_shared |= any(entry.fingerprint == self._key for entry in self._shell.selection)
        self.update()

    def update(self) -> None:
        shell = self._shell
        if steps := list(self._steps()):
            text = tr("Your key is ready. To exchange encrypted messages:")
            covers = "backup" if lacking_backup(shell.listing) else ""
            shell.banners.put("guide", Tone.INFO, text, steps, covers=covers)
        else:
            self._key = ""
            shell.banners.remove("guide")

    def _steps(self) -> Iterator[Step]:
        shell, listing = self._shell, self._shell.listing
        if [(e.fingerprint, e.is_usable) for e in listing.own] != [(self._key, True)]:
            return
        if lacking_backup(listing):
            yield Step(
                tr("1. Back it up"),
                partial(shell.handlers.back_up_keys, listing.own, None),
                "backup",
            )
        if not self._is_shared:
            yield Step(tr("2. Share it"), partial(share, shell, self._key), "share")
        if len(listing.entries) == 1:
            yield Step(tr("3. Add someone else’s"), partial(_add_someone, shell), "add")


def _add_someone(shell: Shell) -> None:
    text = tr(
        "To encrypt to people, or check their signatures, you need their public keys. Look one up "
        "by its e-mail address, or ask its owner to send it. You can drop or paste what they "
        "send into the window."
    )
    steps = [
        Step(tr("Look up…"), shell.actions["look-up"].trigger, "network"),
        Step(tr("Import a file…"), shell.actions["import"].trigger, "import"),
    ]
    tell(shell.window, Tone.INFO, tr("Add someone else’s key"), text, steps)
