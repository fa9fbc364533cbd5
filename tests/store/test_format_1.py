"""A keyring, a backup and a paper backup that pgpgui made. Never make them again: every later
version must open these very files. Their secret keys exist only for this test.
"""

import hashlib
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from pgpgui.operations.backup.restoring import open_backup, restore_all, restore_from_paper
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.listing import list_keys
from pgpgui.operations.messages.decrypting import open_message
from pgpgui.store import fields
from pgpgui.store.salvage import salvage
from tests.support.keyrings import add_name, contents, keyring_file
from tests.support.product import answering

FOLDER = Path(__file__).with_name("format-1")
EXPECTED = json.loads((FOLDER / "contents.json").read_text())
ALICE, BOB, CAROL, VERA = EXPECTED["sha256"]
PASSPHRASE, PASSWORD = "Alice’s passphrase", "lösenord för kopian"


@pytest.fixture
def context(context):
    return replace(context, clock=lambda: 1_900_000_000)


def _digests(packets):
    return {name: hashlib.sha256(data).hexdigest() for name, data in packets.items()}


def _assert_decrypts(context, gpg):
    message = FOLDER / "message.asc"
    assert open_message(answering(context, PASSPHRASE), [message]).content == b"Still readable."
    gpg(
        "--faked-system-time",
        context.now(),
        "--import",
        data=export_keys(context, [ALICE], secret=True),
    )
    assert gpg("--decrypt", message, passphrase=PASSPHRASE).stdout == b"Still readable."


def _assert_whole(context, gpg, without=()):
    packets, marks, settings = contents(context, without)
    assert (_digests(packets), settings) == (EXPECTED["sha256"], EXPECTED["settings"])
    assert marks == {
        name: {mark: value for mark, value in each.items() if mark not in without}
        for name, each in EXPECTED["marks"].items()
    }
    listing = list_keys(context)
    assert {
        e.name: (e.has_secret, e.validity(), e.is_usable) for e in listing.entries.values()
    } == {
        "Alice": (True, "ultimate", True),
        "Bob": (False, "full", True),
        "Carol": (False, "unknown", False),
        "Vera": (True, "ultimate", True),
    }
    assert listing.entries[BOB].mark(fields.NOTE) == "Met in Malmö\nin May"
    assert listing.setting(fields.GROUPS) == {"Choir": [ALICE, BOB]}
    assert listing.signers[0].fingerprint == ALICE
    assert all(entry.mark(fields.BACKED_UP) for entry in listing.own)
    _assert_decrypts(context, gpg)


def test_the_keyring_opens_whole_and_can_be_changed(context, gpg):
    context.keyring.home.mkdir()
    shutil.copyfile(FOLDER / "keyring.sqlite", keyring_file(context))
    _assert_whole(context, gpg)
    add_name(context, VERA, "Vera at work")
    assert len(list_keys(context).entries[VERA].summary.user_ids) == 2


def test_the_keyring_can_be_salvaged():
    found = salvage((FOLDER / "keyring.sqlite").read_bytes(), is_newer=False, check=lambda: None)
    assert _digests({cert.fingerprint: bytes(cert) for cert in found.certs}) == EXPECTED["sha256"]
    assert (found.marks, found.settings) == (EXPECTED["marks"], EXPECTED["settings"])


def test_the_backup_restores_whole(context, gpg):
    restore_all(context, open_backup(answering(context, PASSWORD), FOLDER / "backup.asc"))
    _assert_whole(context, gpg, without=["backed_up", "in_keychain"])


def test_the_paper_backup_restores(context, gpg):
    restore_from_paper(context, (FOLDER / "paper.txt").read_text())
    assert _digests(contents(context)[0]) == {ALICE: EXPECTED["sha256"][ALICE]}
    _assert_decrypts(context, gpg)
