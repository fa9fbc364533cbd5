"""What an import says about each key."""

from dataclasses import replace

from pgpgui.openpgp.cert.edit.revocation import NO_REASON, revocation
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.operations.keys.importing import import_keys
from tests.support.editing import ALICE
from tests.support.product import own_key

PAST = "--faked-system-time", "20200101T120000"


def test_each_key_has_one_line_that_says_what_is_new(context, gpg):
    key = gpg.generate(ALICE, options=PAST)
    first = gpg.export(key)
    (line,) = import_keys(context, [first, first])
    assert (line.change, line.name, line.detail, line.news) == ("new", ALICE, "", ())
    gpg("--quick-add-uid", key, "Work")
    gpg("--quick-add-key", key, "ed25519", "sign")
    gpg("--quick-set-expire", key, "20500615T120000")
    updated, refused = import_keys(context, [first, gpg.export(key), first[:300]])
    assert updated.change == "updated"
    assert updated.news == ("new expiry date 2050-06-15", "1 new user ID", "1 new subkey")
    assert (refused.change, "cut off" in refused.detail) == ("refused", True)
    assert [each.change for each in import_keys(context, [first])] == ["unchanged"]
    (line,) = import_keys(context, [gpg.export(key, secret=True)])
    assert line.news == ("3 new secret key parts",)


def test_a_key_with_no_user_id_is_kept_explained_and_completed(context, gpg):
    key = gpg.generate(ALICE)
    (cert,) = read_certs([gpg.export(key)])
    (line,) = import_keys(context, [bytes(replace(cert, unverified_identities=()))])
    assert (line.change, line.name) == ("new", key)
    assert "has no user ID" in line.detail
    assert "It was kept" in line.detail
    (line,) = import_keys(context, [bytes(replace(cert, unverified_subkeys=()))])
    assert (line.change, line.name, line.detail) == ("updated", ALICE, "")
    assert context.view(key).subkeys[0].can_encrypt


def test_a_revocation_by_someone_who_is_no_revoker_is_refused(context):
    alice, bob = (context.keyring.get(own_key(context, name)) for name in ("Alice", "Bob"))
    forged = revocation(alice, bob.secrets[0].unlock(), context.now(), NO_REASON)
    (line,) = import_keys(context, [bytes(forged)])
    assert (line.change, "does not name its maker" in line.detail) == ("refused", True)
    import_keys(context, [bytes(alice.adding(forged))])
    assert context.view(alice.fingerprint).status == "valid"
