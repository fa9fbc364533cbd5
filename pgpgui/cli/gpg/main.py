"""Choosing the command and running it."""

import sys
from collections.abc import Sequence
from importlib import import_module

from pgpgui import __version__
from pgpgui.cli import console
from pgpgui.cli.gpg.options import PROGRAM, Options
from pgpgui.language import listed, tr

_FAILURE = 2  # As in gpg, where 1 is kept for a bad signature.

# The commands that go together, and the module and function that run them. Only that is imported.
_RUNNERS = {
    "clearsign": "writing.sign",
    "clearsign sign": "writing.sign",
    "detach-sign": "writing.sign",
    "detach-sign sign": "writing.sign",
    "sign": "writing.sign",
    "encrypt": "writing.encrypt",
    "encrypt sign": "writing.encrypt",
    "encrypt sign symmetric": "writing.encrypt",
    "encrypt symmetric": "writing.encrypt",
    "sign symmetric": "writing.encrypt",
    "symmetric": "writing.encrypt",
    "decrypt": "reading.decrypt",
    "verify": "reading.verify",
    "import": "transfer.import_",
    "export": "transfer.export",
    "list-config": "listing.list_groups",
    "list-keys": "listing.list_keys",
    "list-secret-keys": "listing.list_keys",
}

_COMMANDS = """\
  -e, --encrypt    -c, --symmetric    -d, --decrypt    --verify [SIGNATURE [FILE]]
  -s, --sign       -b, --detach-sign  --clearsign
  -k, --list-keys  -K, --list-secret-keys              --import    --export
"""
_OPTIONS = """\
  -r, --recipient NAME    -u, --local-user NAME    --default-key NAME
  -o, --output FILE       -a, --armor              --compress-algo none
  --batch    --yes        --no-tty    -q, --quiet  --trust-model always
  --status-fd NUMBER      --with-colons            --list-only
  --passphrase-fd NUMBER  --passphrase-file FILE   --pinentry-mode loopback|error
"""


def _help() -> str:
    lines = (
        f"usage: {PROGRAM} [OPTION...] COMMAND [FILE | NAME...]",
        "",
        tr("A part of gpg's command line, on pgpgui's keyring. Any other option is refused."),
        "",
        tr("Commands:"),
        _COMMANDS,
        tr("Options:"),
        _OPTIONS,
        tr("The exit code is 0, 1 for a signature that is bad, or 2 for any other failure."),
    )
    return "\n".join(lines) + "\n"


def _dispatch(options: Options) -> int:
    if options.commands & {"help", "version"}:
        if len(options.commands) > 1:  # Or a check that was never made would end with 0.
            raise console.UsageError(
                tr("The options --help and --version go with no other command.")
            )
        console.write_text(_help() if "help" in options else f"{PROGRAM} {__version__}\n")
        return 0
    commands = sorted(options.commands)
    if not commands:
        raise console.UsageError(
            tr("Name a command, such as --decrypt; see “{program} --help”.", program=PROGRAM)
        )
    runner = _RUNNERS.get(" ".join(commands))
    if runner is None:
        raise console.UsageError(
            tr(
                "These do not go together: {options}.",
                options=listed(f"--{each}" for each in commands),
            )
        )
    if "list-only" in options and commands != ["decrypt"]:
        raise console.UsageError(tr("The option --list-only goes only with --decrypt."))

    from pgpgui.cli.gpg.call import Call

    module, _, function = runner.partition(".")
    return int(getattr(import_module(f"pgpgui.cli.gpg.{module}"), function)(Call(options)) or 0)


def main(arguments: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if arguments is None else arguments
    return console.run(PROGRAM, lambda: _dispatch(Options(words)), lambda _: _FAILURE, _FAILURE)
