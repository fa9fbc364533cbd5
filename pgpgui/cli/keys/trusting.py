"""The set-trust subcommand."""

import argparse

from pgpgui.cli.keys.arguments import Add, fingerprint
from pgpgui.language import tr
from pgpgui.operations.context import Context
from pgpgui.operations.trust.certifying import set_owner_trust
from pgpgui.trust.levels import OwnerTrust


def _set_trust(context: Context, options: argparse.Namespace) -> int:
    set_owner_trust(context, options.keys, OwnerTrust(options.level))
    return 0


def register(add: Add) -> None:
    levels = [each.value for each in OwnerTrust]
    command = add(
        "set-trust", help=tr("say how far the owners of keys are trusted to confirm others")
    )
    command.add_argument("level", choices=levels, metavar="LEVEL", help=", ".join(levels))
    command.add_argument("keys", nargs="+", type=fingerprint, metavar="FINGERPRINT")
    command.set_defaults(run=_set_trust)
