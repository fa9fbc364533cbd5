from dataclasses import replace

import pytest

from pgpgui.openpgp.cert.model import Part
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.crypto import algorithms, ciphers, hashes
from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import CERTIFICATION_TYPES
from pgpgui.openpgp.packets.signature import SignatureType as Type
from pgpgui.openpgp.packets.subpackets import KeyFlags, ReasonCode
from pgpgui.openpgp.policy import LEGACY
from tests.support import engine
from tests.support.engine import BORN, DAY, NOW, SIGNS, USUAL, Owner, craft, judge, new_key, rsa_key

ALICE = Identity.user_id("Alice")
SIGNING = sub.KEY_FLAGS(KeyFlags.SIGN)


@pytest.mark.parametrize("type_", sorted(CERTIFICATION_TYPES))
def test_each_kind_of_certification_binds_a_user_id(type_):
    view = Owner.bare().signed(type_, ALICE, USUAL).view()
    assert (view.status, view.name) == (Status.VALID, "Alice")


def test_self_signatures_are_really_verified(alice, bob):
    stolen = replace(
        alice.cert,
        unverified_identities=bob.cert.unverified_identities,
        unverified_subkeys=bob.cert.subkeys,
    )
    assert replace(alice, cert=stolen).view().status is Status.INVALID
    (part,) = alice.cert.unverified_identities
    renamed = Part(Identity.user_id("Mallory"), part.signatures)
    view = replace(alice, cert=replace(stolen, unverified_identities=(renamed, part))).view()
    assert [each.text for each in view.user_ids] == ["Alice"]
    assert (view.subkeys, view.unverified_subkeys[0].status) == ((), Status.INVALID)


def test_the_newest_valid_self_signature_wins(alice, bob):
    expiring = alice.named(hashed=[SIGNS, sub.KEY_LIFETIME(DAY)], time=BORN + 1)
    assert expiring.view().primary.complaint == "The key expired on 2023-11-15."
    assert expiring.view(time=BORN + DAY - 1).status is Status.VALID
    assert expiring.named(time=BORN + 2).view().primary.expires is None
    claim = sub.ISSUER_ID(alice.key.public.key_id)
    forged = expiring.named(time=BORN + 2, by=bob.key, unhashed=[claim])
    assert forged.view().status is Status.EXPIRED


def test_an_expired_self_signature_does_not_revive_an_older_one(alice):
    lapsed = alice.named(hashed=[SIGNS, sub.LIFETIME(DAY)], time=BORN + 1)
    assert lapsed.view().status is Status.EXPIRED


def test_a_pgp2_key_expires_by_its_own_days():
    assert engine.pgp2_person(days=7).view(LEGACY).primary.expires == BORN + 7 * DAY


def test_old_self_signatures_follow_the_policy():
    for weak in (hashes.SHA1, hashes.RIPEMD160):
        assert Owner.bare(rsa_key()).named(hash_id=weak).view().status is Status.VALID
    owner = Owner.bare(rsa_key()).named(hash_id=hashes.MD5)
    assert "MD5" in owner.view().primary.problem
    assert owner.view(LEGACY).status is Status.VALID


def test_a_subkey_bound_with_md5_signs_only_as_legacy():
    owner, subkey = Owner.bare(rsa_key()).named(), rsa_key(created=BORN + 1)
    content = owner.cert.content(4, subkey.public)
    old_back = craft(subkey, Type.PRIMARY_KEY_BINDING, content, hash_id=hashes.MD5)
    for bound in (
        owner.bound(subkey, [SIGNING, sub.EMBEDDED(old_back.packet.body)]),
        owner.bound(subkey, [SIGNING, owner.back_signature(subkey)], hash_id=hashes.MD5),
    ):
        view = bound.view()
        assert [each.subkeys[0].can_sign for each in (view, view.with_legacy())] == [False, True]
        assert judge(craft(subkey, 0, b""), b"", bound).outcome is Outcome.WEAK


def test_a_key_without_flags_gets_its_uses_from_its_algorithm():
    view = Owner.bare(rsa_key()).named(hashed=()).bound(new_key(algorithms.ECDH), ()).view()
    assert [(key.can_sign, key.can_encrypt) for key in view.keys] == [(True, True), (False, True)]
    assert not Owner.bare().named(hashed=()).view().primary.can_encrypt


@pytest.mark.parametrize("flags", [KeyFlags.CERTIFY, KeyFlags(0)])
def test_a_key_signs_only_if_its_flags_say_so(flags):
    owner = Owner.bare().named(hashed=[sub.KEY_FLAGS(flags)], unhashed=[SIGNS])
    assert "not meant for signing" in judge(craft(owner.key, 0, b""), b"", owner).reason


def test_a_signing_subkey_needs_its_back_signature(alice, bob):
    subkey = new_key()
    signature = craft(subkey, 0, b"")
    assert judge(
        signature, b"", alice.bound(subkey, [SIGNING, alice.back_signature(subkey)])
    ).is_good
    assert judge(
        signature, b"", alice.bound(subkey, [SIGNING], unhashed=[alice.back_signature(subkey)])
    ).is_good
    for false in (
        [],
        [bob.back_signature(subkey)],
        [alice.back_signature(subkey, Type.SUBKEY_BINDING)],
    ):
        verdict = judge(signature, b"", alice.bound(subkey, [SIGNING, *false]))
        assert verdict.outcome is Outcome.INVALID
        assert "may be someone else's" in verdict.reason


@pytest.mark.parametrize("of_subkey", [False, True])
@pytest.mark.parametrize(
    ("code", "earlier"),
    [
        (None, Outcome.REVOKED),
        (ReasonCode.COMPROMISED, Outcome.REVOKED),
        (99, Outcome.REVOKED),
        (ReasonCode.RETIRED, Outcome.GOOD),
        (ReasonCode.SUPERSEDED, Outcome.GOOD),
    ],
)
def test_only_a_soft_revocation_spares_earlier_signatures(alice, of_subkey, code, earlier):
    subkey = new_key()
    owner = alice.bound(subkey, [SIGNING, alice.back_signature(subkey)])
    what = (Type.SUBKEY_REVOCATION, subkey.public) if of_subkey else (Type.KEY_REVOCATION, None)
    reason = [sub.REASON(sub.Reason(code))] if code else []
    owner = owner.signed(*what, reason, time=BORN + DAY).named(time=BORN + 2 * DAY)
    outcomes = [judge(craft(subkey, 0, b"", time=t), b"", owner).outcome for t in (BORN, NOW)]
    assert outcomes == [earlier, Outcome.REVOKED]


def test_only_a_designated_revoker_can_revoke(alice, bob):
    revoked = alice.signed(Type.KEY_REVOCATION, by=bob.key)
    assert revoked.view(others=[bob.cert]).status is Status.VALID
    revoker = sub.REVOKER(sub.Revoker(False, 22, bob.key.public.fingerprint))
    hinted = revoked.signed(Type.DIRECT_KEY, unhashed=[revoker])
    assert hinted.view(others=[bob.cert]).status is Status.VALID
    designated = revoked.signed(Type.DIRECT_KEY, None, [revoker])
    assert designated.view(others=[bob.cert]).status is Status.REVOKED


def test_revoking_a_user_id_lasts_until_it_is_signed_again(alice):
    revoked = alice.named("Other").signed(Type.CERTIFICATION_REVOCATION, ALICE, time=BORN + 1)
    states = [(each.text, each.status) for each in revoked.view().user_ids]
    assert states == [("Other", Status.VALID), ("Alice", Status.REVOKED)]
    assert revoked.named(time=BORN + 2).view().name == "Alice"


def test_revoking_a_direct_key_signature_cancels_it(alice):
    direct = alice.signed(Type.DIRECT_KEY, None, [sub.KEY_LIFETIME(DAY)], time=BORN + 1)
    assert direct.view().status is Status.EXPIRED
    cancelled = direct.signed(Type.CERTIFICATION_REVOCATION, time=BORN + 2).view()
    assert (cancelled.status, cancelled.direct_signatures) == (Status.VALID, ())


def test_a_v6_key_needs_its_direct_key_signature(vera):
    stripped = vera.cert.keeping(lambda each: each.type != Type.DIRECT_KEY)
    assert replace(vera, cert=stripped).view().status is Status.INVALID


def test_preferences_come_from_the_user_id_that_was_chosen(alice):
    view = alice.named("Work", [sub.CIPHERS((ciphers.CAST5,))]).view()
    assert view.preference(sub.CIPHERS, "Work") == (ciphers.CAST5,)
    assert view.preference(sub.CIPHERS, "Alice") == ciphers.AES


def test_a_latin_1_user_id_verifies_and_displays():
    view = Owner.bare().named("Jürgen Groß".encode("latin-1")).view()
    assert (view.status, view.name) == (Status.VALID, "Jürgen Groß")


def test_a_name_cannot_hide_or_reorder_text():
    assert Owner.bare().named("a\u202eb\nc\x1b").view().name == "a<U+202E>b<U+000A>c<U+001B>"


def test_a_photo_is_bound_like_a_user_id(alice):
    _, photo = alice.signed(Type.POSITIVE, Identity.photo(b"\xff\xd8jpeg")).view().identities
    assert (photo.status, photo.identity.jpeg) == (Status.VALID, b"\xff\xd8jpeg")


def test_a_self_signature_with_an_unsupported_hash_is_named(alice):
    packets = alice.public.replace(b"\4\x13\x16\x0a", b"\4\x13\x16\x06")
    assert "TIGER" in replace(alice, cert=packets).view().primary.problem


def test_a_subkey_too_long_to_be_signed_spoils_nothing(alice):
    giant = PublicKey.build(6, BORN, 99, bytes(70000))
    cert = alice.cert.adding(alice.cert.subkeys[0].signatures[0], giant)
    view = replace(alice, cert=cert).view()
    states = [key.status for key in (*view.keys, *view.unverified_subkeys)]
    assert states == [Status.VALID, Status.VALID, Status.INVALID]
