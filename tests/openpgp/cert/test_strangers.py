"""What anyone can add to a certificate changes no verdict, blocks no edit and hides nothing."""

import ast
from dataclasses import replace
from itertools import permutations

import pytest

from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.cert.edit import identities
from pgpgui.openpgp.cert.edit.draft import Edit
from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.merge import merge
from pgpgui.openpgp.cert.minimal import minimal
from pgpgui.openpgp.cert.parse import read_cert, read_certs
from pgpgui.openpgp.cert.secrets import change_passphrase, unlock_with
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.errors import NoSecretKey
from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Tag, read_packets
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.signature import SignatureType as Type
from pgpgui.openpgp.packets.subpackets import KeyFlags
from pgpgui.openpgp.streams import Source
from tests.support import engine
from tests.support.engine import BORN, DAY, NOW, Owner, craft, judge, new_key, packet
from tests.support.product import ROOT

SIGNING = sub.KEY_FLAGS(KeyFlags.SIGN)
CERTIFYING = sub.KEY_FLAGS(KeyFlags.CERTIFY)
ALICE, WORK = Identity.user_id("Alice"), Identity.user_id("Work")

# Each with what it needs the unverified parts for.
MAY_SEE_STRANGERS = {
    "openpgp/cert/": "parsing, merging, exporting, and the view that does the verifying",
    "openpgp/message/opening.py": "a subkey that has lost its binding still decrypts",
    "exchange/answers.py": "dropping them from a server's answer",
    "exchange/gnupg/program.py": "dropping them from what gpg is given",
    "operations/keys/merging.py": "checking secrets that need no passphrase",
    "store/keyring.py": "its indexes, which are only hints",
    "trust/": "other people's certifications, each of which is verified",
}


def test_only_listed_modules_name_the_unverified_parts():
    source, naming = ROOT / "pgpgui", set()
    for path in source.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            name = getattr(node, "attr", None) or getattr(node, "arg", None) or ""
            if name.startswith("unverified_") or name == "claimed_self_signatures":
                place = path.relative_to(source).as_posix()
                naming.add(next(filter(place.startswith, MAY_SEE_STRANGERS), place))
    assert naming == set(MAY_SEE_STRANGERS)


def adding(owner, *packets):
    """After the owner has imported a copy of the public key with these behind it."""
    return replace(owner, cert=merge(owner.cert, read_cert(owner.public + b"".join(packets))))


def as_subkey(key):
    return packet(Tag.PUBLIC_SUBKEY, key.public.body)


def signing_subkey(owner, key, **options):
    return owner.bound(key, [SIGNING], unhashed=[owner.back_signature(key)], **options)


def test_an_unsigned_subkey_makes_nobody_the_signer(alice, bob):
    verdict = judge(craft(bob.key, 0, b""), b"", adding(alice, as_subkey(bob.key)))
    assert (verdict.outcome, verdict.signer) == (Outcome.UNKNOWN_KEY, None)


def test_an_unsigned_subkey_makes_nobody_the_recipient(alice, bob):
    key = new_key(algorithms.ECDH)
    with pytest.raises(NoSecretKey) as caught:
        engine.read(
            engine.encrypt(b"x", Owner.bare().named().bound(key)), adding(bob, as_subkey(key))
        )
    assert "Bob" not in str(caught.value)


def meant_for(recipient, signer):
    intended = sub.INTENDED_RECIPIENT(sub.Fingerprint(4, recipient.key.public.fingerprint))
    return bytes(craft(signer.key, 0, b"x", [intended])) + engine.literal(b"x")


def test_an_unsigned_subkey_makes_nobody_the_intended_recipient(alice, bob):
    carol = engine.person("Carol")
    passed_on = engine.session_for(carol) + engine.protected(meant_for(bob, alice))
    _, report = engine.read(passed_on, alice, adding(carol, as_subkey(bob.key)))
    assert "passed it on" in report.verdicts[0].reason


def test_an_unsigned_secret_subkey_decrypts_but_not_as_the_owner(alice, bob):
    stranger = engine.person("Mallory")
    held = adding(bob, bytes(stranger.cert.secrets[1]))
    inner = engine.protected(meant_for(bob, alice))
    content, report = engine.read(engine.session_for(stranger) + inner, alice, held)
    assert (content, report.verdicts[0].outcome) == (b"x", Outcome.INVALID)
    with pytest.raises(NoSecretKey):
        engine.read(
            engine.session_for(stranger, hidden=True) + inner,
            replace(held, cert=held.cert.without_secrets(of=bob.cert.keys)),
        )


def test_an_unsigned_secret_subkey_makes_no_key_ones_own(alice, bob):
    cert = read_cert(alice.public + bytes(bob.cert.secrets[1]))
    assert (cert.has_secret, read_cert(bytes(cert)).has_secret) == (False, False)
    assert export([cert], secret=True, armor=False) == alice.public


@pytest.mark.usefixtures("quick_s2k")
def test_junk_secrets_do_not_stop_a_change_of_passphrase(alice):
    own, foreign = new_key(algorithms.ECDH), new_key().lock(b"theirs", is_subkey=True)
    locked = replace(alice, cert=change_passphrase(alice.cert, unlock_with(), b"old"))
    junk = (
        packet(Tag.SECRET_SUBKEY, b"\x09"),
        bytes(foreign),
        bytes(own.lock(b"old", is_subkey=True)),
    )
    changed = change_passphrase(adding(locked, *junk).cert, unlock_with([b"old"]), b"new")
    assert [each.unlock(b"new").public for each in changed.secrets] == list(alice.cert.keys)
    assert changed.secret_for(own.public).unlock(b"new").public == own.public
    assert changed.secret_for(foreign.public) == foreign
    notes = []
    exported = export([changed], secret=True, armor=False, tell=notes.append)
    assert read_cert(exported).unverified_secrets == changed.unverified_secrets
    assert "left out" in notes[0]


def test_no_altered_copy_of_a_binding_hides_the_genuine_one(alice):
    key = new_key()
    owner = signing_subkey(alice, key)
    (genuine,) = owner.cert.subkeys[1].signatures
    issuer, (_, back) = sub.ISSUER_ID(alice.key.public.key_id), genuine.unhashed
    filler = sub.Subpacket(100, False, bytes(500))
    altered = [
        genuine.with_unhashed([issuer]),
        genuine.with_unhashed([issuer, filler]),
        genuine.with_unhashed([issuer, sub.EMBEDDED(engine.flipped(back.data, -1)), filler]),
        genuine.with_unhashed([back]),
        genuine.with_unhashed([issuer, back, sub.Subpacket(100, True, b"")]),
    ]
    for copy in altered:
        for order in permutations([genuine, copy]):
            cert = read_cert(alice.public + as_subkey(key) + b"".join(map(bytes, order)))
            assert cert.subkeys[1].signatures == (genuine,)
            assert judge(craft(key, 0, b""), b"", replace(owner, cert=cert)).is_good


def test_signatures_count_wherever_they_stand(alice, bob):
    stolen = new_key()
    revoker = sub.REVOKER(sub.Revoker(False, 22, bob.key.public.fingerprint))
    owner = (
        signing_subkey(alice.named("Work"), stolen)
        .signed(Type.DIRECT_KEY, None, [revoker])
        .signed(Type.SUBKEY_REVOCATION, stolen.public)
        .signed(Type.SUBKEY_REVOCATION, alice.cert.keys[1], by=bob.key)
        .signed(Type.CERTIFICATION_REVOCATION, WORK, time=BORN + 1)
    )

    def meaning(data):
        view = replace(owner, cert=data).view(others=[bob.cert])
        return [key.status for key in view.keys], [(e.text, e.status) for e in view.user_ids]

    expected = [Status.VALID, *[Status.REVOKED] * 2], [("Alice", "valid"), ("Work", "revoked")]
    packets = list(read_packets(Source([owner.public])))
    for index, moved in enumerate(packets):
        rest = packets[:index] + packets[index + 1 :]
        for place in range(1, len(packets)) if moved.tag == Tag.SIGNATURE else ():
            assert meaning(b"".join(map(bytes, [*rest[:place], moved, *rest[place:]]))) == expected


def test_a_revocation_finds_its_subkey_in_another_copy_or_block(alice, bob):
    subkey = alice.cert.keys[1]
    revocation = bytes(craft(alice.key, Type.SUBKEY_REVOCATION, alice.cert.content(4, subkey)))
    without_subkey = bytes(replace(alice.cert.without_secrets(), unverified_subkeys=()))
    blocks = [armored(Label.PUBLIC_KEY, each, checksum=True) for each in (alice.public, revocation)]
    for data in ([without_subkey, revocation, alice.public], blocks):
        (cert,) = read_certs(data)
        assert replace(alice, cert=cert).view().subkeys[0].status is Status.REVOKED


def test_a_revocation_behind_another_key_finds_its_own(alice, bob):
    revocation = bytes(craft(alice.key, Type.KEY_REVOCATION, alice.cert.content(4)))
    certs = read_certs([alice.public, bob.public, revocation])
    assert [replace(alice, cert=each).view().status for each in certs] == ["revoked", "valid"]


@pytest.fixture
def with_revoker(bob):
    """A key that only certifies and has expired, and later named a revoker as GnuPG does."""
    named = sub.REVOKER(sub.Revoker(False, 22, bob.key.public.fingerprint)), sub.REVOCABLE(False)
    owner = Owner.bare().named(hashed=[CERTIFYING, sub.KEY_LIFETIME(DAY)])
    return owner.signed(Type.DIRECT_KEY, None, named, time=BORN + 1)


def test_naming_a_revoker_says_nothing_else_about_a_key(with_revoker):
    bare = replace(with_revoker, cert=with_revoker.cert.keeping_identities(lambda _: False))
    assert (with_revoker.view().status, bare.view().status) == (Status.EXPIRED, Status.INVALID)
    assert not judge(craft(bare.key, 0, b"", time=NOW), b"", bare).is_good


def test_an_edit_takes_no_flags_from_naming_a_revoker(with_revoker):
    edit = Edit(with_revoker.view(time=BORN + 9), unlock_with())
    identities.add_identity(edit, WORK)
    alone = edit.finish().keeping_identities(lambda each: each == WORK)
    primary = replace(with_revoker, cert=alone).view().primary
    assert (primary.flags, primary.expires) == (KeyFlags.CERTIFY, BORN + DAY)


def test_a_newer_self_signature_does_not_drop_a_revoker(bob):
    revoker = sub.REVOKER(sub.Revoker(False, 22, bob.key.public.fingerprint))
    owner = Owner.bare().named(hashed=[CERTIFYING, revoker]).named(time=BORN + 1)
    for cert in (owner.cert, minimal(owner.view())):
        revoked = replace(owner, cert=cert).signed(Type.KEY_REVOCATION, by=bob.key)
        assert revoked.view(others=[bob.cert]).status is Status.REVOKED


def test_a_subkey_without_flags_has_those_of_the_direct_key_signature():
    owner, key = Owner.bare().signed(Type.DIRECT_KEY, None, [CERTIFYING]).named(), engine.rsa_key()
    (subkey,) = owner.bound(key, [owner.back_signature(key)]).view().subkeys
    assert (subkey.can_sign, subkey.can_encrypt) == (False, False)


def test_a_minimal_copy_has_nothing_of_a_stranger(alice, bob):
    revocation = craft(bob.key, Type.KEY_REVOCATION, alice.cert.content(4))
    false = craft(alice.key, Type.KEY_REVOCATION, b"")
    future = craft(alice.key, Type.POSITIVE, b"", time=NOW + DAY)
    junk = bytes(revocation), bytes(false), bytes(WORK.packet), bytes(future), packet(50, b"junk")
    assert minimal(adding(alice, *junk).view()) == alice.cert


def test_a_strangers_md5_does_not_make_an_edit_lenient(alice):
    certified = alice.signed(Type.GENERIC, ALICE, by=engine.rsa_key(), hash_id=hashes.MD5)
    assert not Edit(certified.view(), unlock_with()).view.policy.legacy
