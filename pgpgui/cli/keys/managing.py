"""The export and delete subcommands."""

import argparse
import sys

from pgpgui.cli.keys.arguments import Add, fingerprint
from pgpgui.language import tr
from pgpgui.operations.context import Context
from pgpgui.operations.keys.deleting import HasSecret, delete_keys
from pgpgui.operations.keys.exporting import stream_keys


def _export(context: Context, options: argparse.Namespace) -> int:
    chunks = stream_keys(context, options.keys, secret=options.secret, armor=not options.no_armor)
    sys.stdout.buffer.writelines(chunks)
    return 0


def _delete(context: Context, options: argparse.Namespace) -> int:
    try:
        delete_keys(context, options.keys, secret=options.secret)
    except HasSecret as error:
        advice = tr("Add --secret to delete it for good.")
        raise HasSecret(f"{error} {advice}") from None
    return 0


def register(add: Add) -> None:
    command = add("export", help=tr("write keys to standard output; all of them if none is named"))
    command.add_argument("--secret", action="store_true", help=tr("with their secret parts"))
    command.add_argument("--no-armor", action="store_true", help=tr("as binary data"))
    command.add_argument("keys", nargs="*", type=fingerprint, metavar="FINGERPRINT")
    command.set_defaults(run=_export)

    command = add("delete", help=tr("remove keys"))
    command.add_argument("--secret", action="store_true", help=tr("even those with a secret part"))
    command.add_argument("keys", nargs="+", type=fingerprint, metavar="FINGERPRINT")
    command.set_defaults(run=_delete)
