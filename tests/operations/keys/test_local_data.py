"""Local certifications and sensitive revokers stay out of exports, and in backups."""

from functools import partial

import pytest

from pgpgui.openpgp.cert.edit import revocation
from pgpgui.operations.backup.backing_up import back_up_plain
from pgpgui.operations.keys.editing import edit_key, export_subkeys
from pgpgui.operations.trust.certifying import Certify, certify
from pgpgui.system.files import Target
from tests.support.product import own_key

MARKS = b"not exportable", b"revocation key"  # As gpg --list-packets has them.


@pytest.fixture
def key(context):
    alice, bob = own_key(context), own_key(context, "Bob")
    certify(context, Certify(alice, alice, ("Alice <alice@example.org>",), bob))
    revoker = context.keyring.get(bob).key
    edit_key(context, alice, partial(revocation.name_revoker, revoker=revoker, sensitive=True))
    return alice


def test_an_export_of_subkeys_holds_neither(context, gpg, key, tmp_path):
    packets = gpg("--list-packets", export_subkeys(context, key, Target(tmp_path / "k"))).stdout
    assert [each for each in MARKS if each in packets] == []


def test_a_plain_backup_holds_both(context, gpg, key, tmp_path):
    packets = gpg("--list-packets", back_up_plain(context, Target(tmp_path / "k"), [key])).stdout
    assert [each for each in MARKS if each not in packets] == []
