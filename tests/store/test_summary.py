"""A summary says what legacy mode would add, though most keys are judged only once."""

import pytest

from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.store.summary import Summary
from tests.support.engine import BORN, Owner, craft, person, pgp2_person, rsa_key


def _certifying_only():
    return Owner.bare(rsa_key()).named(hashed=[sub.KEY_FLAGS(sub.KeyFlags.CERTIFY)])


@pytest.mark.parametrize(
    "make",
    [
        pgp2_person,
        lambda: Owner.bare(rsa_key()).named(hashed=(), hash_id=hashes.MD5),
        lambda: Owner.bare(rsa_key(1024)).named(hashed=()),
        lambda: _certifying_only().bound(rsa_key(1024)),
        lambda: _certifying_only().bound(rsa_key(created=BORN + 1), hash_id=hashes.MD5),
    ],
    ids=["pgp2", "md5", "small", "small-subkey", "md5-binding"],
)
def test_a_key_that_encrypts_only_as_legacy(make):
    summary = Summary.of(make().view())
    assert summary.legacy_standing.can_encrypt
    assert not summary.standing.can_encrypt


def test_a_key_that_signs_only_as_legacy():
    owner, subkey = _certifying_only(), rsa_key(created=BORN + 1)
    content = owner.cert.content(4, subkey.public)
    back = craft(subkey, SignatureType.PRIMARY_KEY_BINDING, content, hash_id=hashes.MD5)
    hashed = [sub.KEY_FLAGS(sub.KeyFlags.SIGN), sub.EMBEDDED(back.packet.body)]
    summary = Summary.of(owner.bound(subkey, hashed).view())
    assert summary.legacy_standing.can_sign
    assert not summary.standing.can_sign


def test_a_modern_key_is_judged_once():
    view = person().view()
    assert view.with_legacy_if_different() is view
