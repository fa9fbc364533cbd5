"""The pgpgui command. Qt is imported only once the arguments are known to need it."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from pgpgui import __version__

VERBS = {
    "encrypt": "encrypt the files and folders",
    "sign": "sign the files",
    "decrypt": "decrypt or verify the files",
    "import": "import the keys in the files",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "pgpgui",
        description="A desktop OpenPGP key manager. Each file gets the action that fits it.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"pgpgui {__version__}")
    verbs = parser.add_mutually_exclusive_group()
    for verb, summary in VERBS.items():
        verbs.add_argument(f"--{verb}", dest="verb", action="store_const", const=verb, help=summary)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    from pgpgui.ui.application import run

    return run(options.verb or "", [path.absolute() for path in options.files])
