"""Writing the files of a Web Key Directory."""

from collections.abc import Sequence
from pathlib import Path

from pgpgui.exchange.query import address_in
from pgpgui.exchange.wkd import domain_of
from pgpgui.language import tr, tr_count
from pgpgui.openpgp.text import visible
from pgpgui.operations.exchange.publishing import write_directory
from pgpgui.ui.kit.choosers import choose_folder, show_in_folder
from pgpgui.ui.kit.dialog import Dialog, tell
from pgpgui.ui.kit.fields import Choice
from pgpgui.ui.kit.widgets import Tone, label
from pgpgui.ui.shell.actions import Action, some_keys
from pgpgui.ui.shell.shell import Shell


def install(shell: Shell) -> None:
    text = tr("Write a &Web Key Directory…")
    shell.actions.add(Action("write-wkd", text, lambda: _ask(shell), some_keys, "folder"))


def _ask(shell: Shell) -> None:
    title, keys = tr("Write a Web Key Directory"), shell.selection
    addresses = (address_in(each.text) for key in keys for each in key.summary.user_ids)
    domains = dict.fromkeys(filter(None, map(domain_of, addresses)))
    if not domains:
        tell(shell.window, Tone.INFO, title, tr("This needs a key with an e-mail address."))
        return
    dialog = Dialog(shell.window, title, tr("Choose a folder…"))
    text = tr(
        "If you run the web site of your e-mail domain, mail programs can fetch keys from it. "
        "This writes the files for the selected keys. Each holds the user IDs of one address only."
    )
    dialog.body.addWidget(label(text))
    choice = dialog.row(tr("&Domain:"), Choice((each, each) for each in domains))

    def choose() -> None:
        domain, names = choice.value(), [key.fingerprint for key in keys]
        choose_folder(shell.window, title, lambda parent: _write(shell, names, domain, parent))

    dialog.ask(choose)


def _write(shell: Shell, fingerprints: Sequence[str], domain: str, parent: Path) -> None:
    def done(result: tuple[Path, int]) -> None:
        path, count = result
        title = tr_count(
            "Wrote the files for {count} address", "Wrote the files for {count} addresses", count
        )
        text = tr(
            "Copy the folder\n{folder}\nto your web server, so that it is at one of "
            "these:\n\n{first}\n{second}\n\nThe second works only if the name {host} does not "
            "exist.",
            folder=visible(str(path)),
            first=f"https://openpgpkey.{domain}/.well-known/openpgpkey",
            second=f"https://{domain}/.well-known/openpgpkey",
            host=f"openpgpkey.{domain}",
        )
        tell(shell.window, Tone.GOOD, title, text, [show_in_folder(path)])

    shell.run(
        tr("Writing the directory"),
        lambda context: write_directory(context, fingerprints, domain, parent),
        done,
    )
