"""What every edit promises: its dates, what it carries over, and its transaction."""

from dataclasses import replace
from functools import partial

import pytest

from pgpgui.openpgp.cert.edit import expiry, identities, preferences, revocation, subkeys
from pgpgui.openpgp.cert.edit.draft import CannotEdit
from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.generate import sign_part
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.operations.context import Answer, Cancelled, Declined
from pgpgui.operations.keys.editing import change_passphrase, edit_key
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.unlocking import Unlocker
from pgpgui.store.fields import IN_KEYCHAIN
from tests.support.editing import ALICE, DAY, rows
from tests.support.product import answering, own_key

NOW = 1_750_000_000
FIRST, WORK = Identity.user_id(ALICE), Identity.user_id("Work")
add_work = partial(identities.add_identity, identity=WORK)
both_versions = pytest.mark.parametrize("profile", ["default", "rfc9580"])


@pytest.fixture
def context(context):
    return replace(context, clock=lambda: NOW)


def self_sign(context, key, subject, time, hashed, type_=SignatureType.POSITIVE, by=None):
    cert = context.keyring.get(key)
    signer = context.keyring.get(by or key).secrets[0].unlock()
    signature = sign_part(cert, signer, type_, subject, time, hashed)
    import_keys(context, [bytes(cert.adding(signature, subject))])


@both_versions
def test_the_last_of_many_edits_in_one_second_holds(context, gpg, profile):
    key = own_key(context, profile=profile)
    for days in (9000, 7000, 8000, 6000, 6500):
        edit_key(context, key, partial(expiry.set_expiry, expires=NOW + days * DAY))
        assert context.view(key).primary.expires == NOW + days * DAY
    revoke = partial(identities.revoke_identity, identity=WORK, reason=sub.Reason(32))
    for change, state in ((add_work, "valid"), (revoke, "revoked")) * 2:
        edit_key(context, key, change)
        assert context.view(key).identities[1].status == state
    cert = context.keyring.get(key)
    for part in (cert.primary, *cert.unverified_identities):
        times = [each.created for each in part.signatures]
        assert times == sorted(set(times))
    if profile == "default":
        gpg.add(export([cert], secret=False, armor=False))
        assert rows(gpg, "pub")[0][6] == str(NOW + 6500 * DAY)
        assert [row[1] for row in rows(gpg, "uid")] == ["-", "r"]


def test_only_a_real_signature_from_the_future_blocks_an_edit(context):
    key, other = own_key(context), own_key(context, "Mallory")
    renew = partial(expiry.set_expiry, expires=NOW + DAY)
    claim = sub.ISSUER_ID(context.keyring.get(key).key.key_id)
    self_sign(context, key, FIRST, NOW + DAY, [claim], by=other)
    edit_key(context, key, renew)
    assert context.view(key).primary.binding.created == NOW + 1
    self_sign(context, key, FIRST, NOW + DAY, [])
    with pytest.raises(CannotEdit, match="clock"):
        edit_key(context, key, renew)
    edit_key(context, key, partial(revocation.revoke_key, reason=sub.Reason(3)))
    assert context.view(key).status == "revoked"


@both_versions
def test_subpackets_that_an_edit_does_not_name_are_carried_over(context, profile):
    key = own_key(context, profile=profile)
    extra = [
        sub.Subpacket(101, False, b"private"),
        sub.NOTATION(sub.Notation("a@example.org", b"\0\1", is_text=False)),
        sub.POLICY_URL("https://example.org/policy"),
        sub.HASHES((9,)),
    ]
    self_sign(context, key, FIRST, NOW + 1, [*extra, sub.LIFETIME(99 * DAY)], SignatureType.CASUAL)
    changes = {sub.CIPHERS: [(7,)]}
    edit_key(context, key, partial(preferences.set_preferences, identity=FIRST, changes=changes))
    binding = context.view(key).primary_user_id.binding
    assert set(extra) < set(binding.hashed)
    assert (binding.type, binding.get(sub.CIPHERS)) == (SignatureType.CASUAL, (7,))
    assert binding.expires == NOW + 1 + 99 * DAY
    edit_key(context, key, partial(expiry.set_expiry, expires=None))
    view = context.view(key)
    assert set(extra) < set(view.primary_user_id.binding.hashed)
    assert (view.primary.expires, view.primary_user_id.binding.expires) == (None, None)


@pytest.mark.parametrize(
    "change",
    [
        partial(identities.make_primary, identity=FIRST),
        partial(identities.revoke_identity, identity=WORK, reason=sub.Reason(32)),
    ],
)
def test_a_user_id_with_a_stale_expiry_does_not_bring_it_back(context, change):
    key = own_key(replace(context, clock=lambda: NOW - 100), expires=NOW + DAY)
    self_sign(context, key, WORK, NOW - 50, [sub.KEY_LIFETIME(100 + 99 * DAY)])
    edit_key(context, key, change)
    assert context.view(key).primary.expires == NOW + 99 * DAY


def test_a_sensitive_revoker_stays_private_and_takes_no_expiry_with_it(context):
    key, bob = own_key(context), context.keyring.get(own_key(context, "Bob")).key
    self_sign(context, key, None, NOW, [sub.KEY_LIFETIME(DAY)], SignatureType.DIRECT_KEY)
    edit_key(context, key, partial(revocation.name_revoker, revoker=bob, sensitive=True))
    edit_key(context, key, partial(expiry.set_expiry, expires=NOW + 5 * DAY))
    shared = context.keyring.get(key).exportable()
    assert bob.fingerprint not in bytes(shared)
    assert context.view(shared).direct_signatures[0].get(sub.KEY_LIFETIME) == 5 * DAY
    assert context.view(key).revokers == (sub.Revoker(True, bob.algorithm, bob.fingerprint),)


@pytest.mark.parametrize("is_passphrase", [False, True])
def test_a_command_changes_the_key_during_the_question_and_nothing_is_lost(
    context, commands, is_passphrase
):
    key = own_key(context, passphrase="old")
    before = context.keyring.get(key)
    edit_key(answering(context, "old"), key, partial(subkeys.add_subkey, flags=2, expires=None))
    elsewhere, asked = context.keyring.get(key), []
    with context.keyring.writing() as store:
        store.put(before, NOW)

    def ask(question):
        asked.append(commands.keys("import", "-", data=bytes(elsewhere)).stdout)
        return Answer("old")

    if is_passphrase:
        change_passphrase(replace(context, ask=ask), key, "")
    else:
        edit_key(replace(context, ask=ask), key, partial(expiry.set_expiry, expires=NOW + DAY))
    (report,) = asked
    assert b"1 updated" in report
    view = context.view(key)
    assert [each.secret.is_protected for each in view.keys] == [not is_passphrase] * 3
    assert view.primary.expires == (None if is_passphrase else NOW + DAY)


def test_declining_the_second_passphrase_or_cancelling_changes_nothing(context):
    key = own_key(context, passphrase="one")
    change_passphrase(answering(context, "one"), key, "two", context.keyring.get(key).keys[1])
    before = bytes(context.keyring.get(key))
    with pytest.raises(Declined):
        change_passphrase(answering(context, "one", "wrong"), key, "new")

    def cancel_late(edit):
        add_work(edit)
        assert edit.signer
        context.cancelled.set()

    with pytest.raises(Cancelled):
        edit_key(answering(context, "one"), key, cancel_late)
    assert bytes(context.keyring.get(key)) == before


@pytest.mark.parametrize("old", ["", "old"])
def test_no_old_copy_of_a_secret_stays_in_the_folder(context, old):
    def on_disk():
        return b"".join(p.read_bytes() for p in context.keyring.home.rglob("*") if p.is_file())

    key = own_key(context, passphrase=old)
    user = answering(context, *[old] * 9)
    for number in range(3):  # So that the row grows over several pages, and moves.
        photo = Identity.photo(bytes([number]) * 5000)
        edit_key(user, key, partial(identities.add_identity, identity=photo))
    tails = [each.tail for each in context.keyring.get(key).secrets]
    pieces = [tail[-26:][at : at + 12] for tail in tails for at in (0, 12)]
    assert sum(piece in on_disk() for piece in pieces) >= 3  # One may straddle two pages.
    change_passphrase(user, key, "new")
    assert [piece for piece in pieces if piece in on_disk()] == []


class Keychain(dict):
    def is_available(self):
        return True

    def put(self, name, passphrase):
        self[name] = passphrase

    def delete(self, name):
        self.pop(name, None)
        return True


def test_remembered_passphrases_go_when_the_passphrase_changes(context):
    context = replace(context, keychain=Keychain())
    key = own_key(context, passphrase="old")
    cert = context.keyring.get(key)
    Unlocker(replace(context, ask=lambda _: Answer("old", True, True)))(cert, cert.secrets[0])
    assert (context.keychain, context.memory.recall(key)) == ({key: "old"}, ["old"])
    change_passphrase(context, key, "new")
    assert (context.keychain, context.memory.recall(key)) == ({}, [])
    with context.keyring.reading() as store:
        assert store.mark(key, IN_KEYCHAIN) == []
