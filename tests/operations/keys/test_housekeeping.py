"""Marks, groups, minimal export and deleting."""

from dataclasses import replace

import pytest

from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.errors import BadData, UnusableKey
from pgpgui.operations.keys import housekeeping
from pgpgui.operations.keys.deleting import HasSecret, delete_keys
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.listing import list_keys
from pgpgui.operations.messages.decrypting import open_message
from pgpgui.operations.messages.encrypting import Addressee, Encrypt, encrypt_text
from pgpgui.store.fields import DEFAULT_SIGNER, GROUPS
from pgpgui.store.keyring import UnknownKey
from tests.support.keyrings import confirm, contents, context_in, furnish
from tests.support.peers import Gpg, need_file
from tests.support.product import own_key


def test_a_disabled_key_is_not_offered_and_still_decrypts(context):
    alice = own_key(context)
    message = encrypt_text(context, Encrypt((Addressee(alice),)), "hello").text
    housekeeping.set_disabled(context, [alice], True)
    assert (list_keys(context).signers, list_keys(context).own_recipient) == ([], None)
    assert open_message(context, [message.encode()]).content == b"hello"


def test_the_default_key_comes_first_and_must_be_able_to_sign(context):
    alice, bob, _ = furnish(context)
    for chosen in (own_key(context, "Work"), alice):
        housekeeping.set_default_signer(context, chosen)
        assert list_keys(context).signers[0].fingerprint == chosen
    with pytest.raises(UnusableKey):
        housekeeping.set_default_signer(context, bob)


def test_marks_and_local_confirmations_never_leave_with_a_key(context):
    alice, bob, _ = furnish(context)
    exported = export_keys(context, [bob], armor=False)
    assert b"Malm" not in exported
    assert bytes.fromhex(alice[-16:]) not in exported


def test_groups_are_renamed_but_never_replace_each_other(context):
    alice, bob, _ = furnish(context)
    housekeeping.save_group(context, " Band ", [bob, bob])
    for name, members in (("choir", [bob]), ("", [bob]), ("a\nb", [bob]), ("Empty", [])):
        with pytest.raises(BadData):
            housekeeping.save_group(context, name, members, replacing="Band")
    housekeeping.save_group(context, "CHOIR", [alice], replacing="Choir")
    assert list_keys(context).setting(GROUPS) == {"Band": [bob], "CHOIR": [alice]}


def test_deleting_is_all_or_nothing(context):
    alice, bob, _ = furnish(context)
    before = contents(context)
    for names, error in (([bob, alice], HasSecret), ([bob, "0" * 40], UnknownKey)):
        with pytest.raises(error):
            delete_keys(context, names)
    assert contents(context) == before


def test_a_deleted_key_leaves_its_groups_its_trust_and_its_passphrase(context):
    alice, bob, _ = furnish(context)
    housekeeping.save_group(context, "Alone", [alice])
    context.memory.remember(alice, "passphrase", 60)
    delete_keys(context, [alice], secret=True)
    listing = list_keys(context)
    assert (listing.setting(GROUPS), listing.setting(DEFAULT_SIGNER)) == ({"Choir": [bob]}, None)
    assert listing.entries[bob].validity() == "unknown"
    assert not context.memory.recall(alice)


def _verdicts(keys):
    """What GnuPG makes of each key, subkey and user ID: standing, dates and uses."""
    with Gpg() as judge:
        judge.add(keys)
        rows = [row for row in judge.colons() if row[0] in ("pub", "sub", "uid")]
        return sorted((*row[:7], *row[9:12]) for row in rows)


def test_a_minimal_key_has_only_the_signatures_in_force(context, gpg):
    alice, bob = own_key(context), gpg.generate("Bob <bob@example.org>")
    import_keys(context, [gpg.export(bob)])
    confirm(context, alice, bob, "Bob", local=False)
    later = "--faked-system-time", str(context.now() + 2)
    gpg(*later, "--quick-set-expire", bob, "2y")
    gpg("--quick-add-uid", bob, "Bob at work")
    gpg(*later, "--quick-revoke-uid", bob, "Bob at work")
    import_keys(context, [gpg.export(bob)])
    after = replace(context, clock=lambda: context.now() + 10)
    (small,) = read_certs([export_keys(after, [bob], smallest=True)])
    assert [len(part.signatures) for part in context.keyring.get(bob).unverified_identities] == [
        3,
        2,
    ]
    assert [len(part.signatures) for part in small.unverified_identities] == [1, 2]
    assert [(e.text, e.status) for e in after.view(small).user_ids] == [
        ("Bob <bob@example.org>", "valid"),
        ("Bob at work", "revoked"),
    ]


def test_gnupg_reads_minimal_debian_keys_as_it_reads_the_whole_ones(tmp_path):
    context = context_in(tmp_path)
    whole = need_file("/usr/share/keyrings/debian-nonupload.gpg").read_bytes()
    import_keys(context, [whole])
    small = export_keys(context, [], armor=False, smallest=True)
    assert len(small) < len(whole) / 2
    assert _verdicts(small) == _verdicts(whole)
