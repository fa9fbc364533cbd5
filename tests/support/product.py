"""Our own commands as processes, and quick ways to fill a keyring."""

import json
import sysconfig
from dataclasses import replace
from pathlib import Path

from pgpgui.openpgp.cert.generate import PROFILES
from pgpgui.operations.context import Answer
from pgpgui.operations.keys.creating import NewKey, create_key
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.messages.batch import Destination
from pgpgui.operations.messages.encrypting import encrypt_files
from tests.support.peers import run

BIN = Path(sysconfig.get_path("scripts"))
ROOT = Path(__file__).parents[2]


class Commands:
    def _run(self, program, arguments, legacy, options):
        env = {"PGPGUI_LEGACY": "1" if legacy else "", **options.pop("env", {})}
        return run(BIN / program, *arguments, env=env, **options)

    def sop(self, *arguments, legacy=False, **options):
        return self._run("pgpgui-sop", arguments, legacy, options)

    def gpg(self, *arguments, legacy=False, **options):
        return self._run("pgpgui-gpg", arguments, legacy, options)

    def keys(self, *arguments, legacy=False, **options):
        return self._run("pgpgui-keys", arguments, legacy, options)

    def listing(self, **options):
        keys = json.loads(self.keys("list", "--json", **options).stdout)
        return {key["fingerprint"]: key for key in keys}


def own_key(context, name="Alice", passphrase="", expires=None, profile="default"):
    """Makes "Name <name@example.org>" in the keyring, and returns its fingerprint."""
    address = f"{name.split()[0].lower()}@example.org"
    return create_key(context, NewKey(name, address, passphrase, expires, PROFILES[profile]))


def introduce(context, gpg, name="Bob", own=None):
    """Makes a key in GnuPG and imports it here; gives GnuPG our key `own` in return."""
    fingerprint = gpg.generate(f"{name} <{name.lower()}@example.org>")
    import_keys(context, [gpg.export(fingerprint)])
    if own:
        gpg.add(export_keys(context, [own]))
    return fingerprint


def answering(context, *passphrases):
    """A context whose user gives these passphrases in turn, and then declines."""
    answers = map(Answer, passphrases)
    return replace(context, ask=lambda _: next(answers, None))


def encrypt_file(context, request, source, target):
    (result,) = encrypt_files(context, request, [source], Destination(target=target))
    if isinstance(result.outcome, Exception):
        raise result.outcome
    return result.outcome
