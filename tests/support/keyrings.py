"""Filling keyrings, looking into them, and putting them through faults."""

import os
import subprocess
import sys

import pytest

from pgpgui.openpgp.cert.edit.identities import add_identity
from pgpgui.openpgp.cert.edit.subkeys import add_subkey
from pgpgui.openpgp.cert.generate import PROFILES, generate
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.operations.context import Context
from pgpgui.operations.keys import housekeeping
from pgpgui.operations.keys.editing import edit_key
from pgpgui.operations.keys.importing import import_found
from pgpgui.operations.settings import change_setting
from pgpgui.operations.trust.certifying import Certify, certify, set_owner_trust
from pgpgui.store.database import FILE_NAME
from pgpgui.store.fields import ARMOR
from pgpgui.store.keyring import Keyring
from pgpgui.trust.levels import OwnerTrust
from pgpgui.trust.making import Terms
from tests.support.peers import need_program, run
from tests.support.product import ROOT, own_key
from tests.support.systems import IS_WINDOWS

BORN = 1_700_000_000


def context_in(home):
    return Context(Keyring(home))


def keyring_file(context):
    return context.keyring.home / FILE_NAME


def address(name):
    return f"{name} <{name.lower()}@example.org>"


def new_cert(name, *, secret=False):
    cert = generate(
        [address(name)], time=BORN, expires=None, passphrase=None, profile=PROFILES["default"]
    )
    return cert if secret else cert.without_secrets()


def contact(context, name):
    """Imports someone's public key, and returns its fingerprint."""
    cert = new_cert(name)
    import_found(context, [cert])
    return cert.fingerprint


def add_name(context, fingerprint, text):
    identity = Identity(Packet(Tag.USER_ID, text.encode()))
    edit_key(context, fingerprint, lambda edit: add_identity(edit, identity))


def add_encryption_subkey(context, fingerprint):
    edit_key(context, fingerprint, lambda edit: add_subkey(edit, KeyFlags.ENCRYPT, None))


def confirm(context, signer, fingerprint, name, *, local=True):
    terms = Terms(exportable=not local)
    certify(context, Certify(fingerprint, fingerprint, (address(name),), signer, terms))


def furnish(context):
    """Alice's keyring: she has confirmed Bob locally and trusts him; Carol is disabled."""
    alice, bob, carol = own_key(context), contact(context, "Bob"), contact(context, "Carol")
    confirm(context, alice, bob, "Bob")
    set_owner_trust(context, [bob], OwnerTrust.FULL)
    housekeeping.set_note(context, bob, "Met in Malmö\nin May")
    housekeeping.set_disabled(context, [carol], True)
    housekeeping.save_group(context, "Choir", [alice, bob])
    housekeeping.set_default_signer(context, alice)
    change_setting(context, ARMOR, True)
    return alice, bob, carol


def contents(context, without=()):
    """All that is not derived: packets, marks and settings."""
    with context.keyring.reading(check=True) as store:
        marks = {
            name: {mark: value for mark, value in each.items() if mark not in without}
            for name, each in store.all_marks().items()
        }
        packets = {name: store.packets(name) for name in store.fingerprints()}
        return packets, {name: each for name, each in marks.items() if each}, store.all_settings()


def secret_pieces(cert):
    """Every run of eight secret octets, so that a copy cut by a page's end is found too."""
    tails = [secret.tail[-34:] for secret in cert.secrets]
    return {tail[at : at + 8] for tail in tails for at in range(len(tail) - 7)}


def traces(home, pieces):
    held = [path.read_bytes() for path in home.rglob("*") if path.is_file()]
    return [piece for piece in pieces if any(piece in data for data in held)]


def overwrite(path, at, data):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(data)
    later = path.stat().st_mtime_ns + 10**9  # The clock for files may not have ticked yet.
    os.utime(path, ns=(later, later))


def flip(path, needle):
    """Changes one bit where these octets are."""
    overwrite(path, path.read_bytes().index(needle), bytes([needle[0] ^ 1]))


def python(script, *arguments):
    return [
        sys.executable,
        "-c",
        f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{script}",
        *map(str, arguments),
    ]


def start(script, *arguments):
    """A process to talk to by lines."""
    pipe = subprocess.PIPE
    return subprocess.Popen(python(script, *arguments), stdin=pipe, stdout=pipe, text=True)


def bound_by_permissions():
    """Put before a command. Root ignores permissions until it gives up that capability."""
    if IS_WINDOWS:
        pytest.skip("needs folders with modes")
    if os.geteuid():
        return []
    return [need_program("setpriv"), "--bounding-set=-dac_override", "--inh-caps=-dac_override"]


def with_small_disk(folder, megabytes):
    """Put before a command, which alone then sees a real file system of this size there."""
    folder.mkdir(exist_ok=True)
    mount = f'mount -t tmpfs -o size={megabytes}m none "$0" && exec "$@"'
    prefix = [need_program("unshare"), "--map-root-user", "--mount", "sh", "-c", mount, folder]
    if run(*prefix, "true", check=False).returncode:
        pytest.skip("this system allows no private mounts")
    return prefix
