from itertools import count

import pytest

from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.errors import CannotSign
from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.openpgp.packets import signing
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.policy import LEGACY
from pgpgui.openpgp.wire import Cursor
from tests.support.engine import DAY, NOW, Owner, craft, flipped, judge, new_key, verifier

UNKNOWN = sub.Subpacket(101, True, b"")
NOTATION = sub.NOTATION(sub.Notation("a@example.org", b"1"), critical=True)


@pytest.mark.parametrize(
    ("subpacket", "words"),
    [(UNKNOWN, "unknown type 101"), (NOTATION, "critical notation “a@example.org”")],
)
def test_what_is_critical_and_unknown_invalidates_its_signature(alice, subpacket, words):
    verdict = judge(craft(alice.key, 0, b"x", [subpacket]), b"x", alice)
    assert verdict.outcome is Outcome.INVALID
    assert words in verdict.reason
    harmless = subpacket._replace(critical=False)
    assert judge(craft(alice.key, 0, b"x", [harmless]), b"x", alice).is_good


def test_unhashed_data_is_only_a_hint(alice):
    added = [UNKNOWN, sub.LIFETIME(1), sub.CREATED(1), sub.EXPORTABLE(False)]
    signature = craft(alice.key, 0, b"x", unhashed=added, time=NOW)
    assert (signature.created, signature.expires, signature.is_exportable) == (NOW, None, True)
    assert judge(signature, b"x", alice).is_good
    undated = craft(alice.key, 0, b"x", unhashed=[sub.CREATED(NOW)], time=None)
    assert "does not say when" in judge(undated, b"x", alice).reason


def test_a_false_issuer_does_not_make_a_signature_someone_elses(alice, bob):
    claim = sub.ISSUER(sub.Fingerprint(4, bob.key.public.fingerprint))
    signature = craft(alice.key, 0, b"x", [claim])
    assert judge(signature, b"x", bob).outcome is Outcome.BAD
    assert judge(signature, b"x", bob, alice).signer.name == "Alice"


def test_of_conflicting_subpackets_the_last_wins(alice):
    short, long = sub.LIFETIME(DAY), sub.LIFETIME(1000 * DAY)
    assert judge(craft(alice.key, 0, b"", [short, long]), b"", alice).is_good
    assert judge(craft(alice.key, 0, b"", [long, short]), b"", alice).outcome is Outcome.EXPIRED


def test_a_malformed_expiry_is_not_overlooked(alice):
    malformed = sub.Subpacket(sub.LIFETIME.type, False, b"\1")
    assert judge(craft(alice.key, 0, b"", [malformed]), b"", alice).outcome is Outcome.INVALID


@pytest.mark.parametrize("type_", [*(set(SignatureType) - {0, 1}), 0x03, 0xFF])
def test_no_other_type_vouches_for_a_document(alice, type_):
    assert judge(craft(alice.key, type_, b"x"), b"x", alice).outcome is Outcome.INVALID


@pytest.mark.parametrize("version", [2, 3])
def test_signatures_of_pgp2(phil, version):
    signature = craft(phil.key, 0, b"x", version=version, hash_id=hashes.MD5, time=NOW)
    assert (signature.version, signature.created) == (version, NOW)
    assert judge(signature, b"x", phil, policy=LEGACY).is_good
    assert judge(signature, b"y", phil, policy=LEGACY).outcome is Outcome.BAD


def test_a_signature_of_librepgp():
    owner = Owner.bare(new_key(version=5)).named()
    signature = craft(owner.key, 0, b"x")
    assert judge(signature, b"x", owner).is_good
    assert judge(signature, b"y", owner).outcome is Outcome.BAD
    with pytest.raises(CannotSign, match="read only"):
        signing.sign(owner.key, 0, b"x", NOW)


def test_versions_of_key_and_signature_must_agree(vera):
    assert not judge(craft(vera.key, 0, b"x", version=4), b"x", vera).is_good


@pytest.mark.parametrize("name", ["alice", "vera"])
def test_standalone_timestamp_and_notary_signatures(request, name, bob):
    owner = request.getfixturevalue(name)
    check = verifier(owner).judge_other
    assert check(signing.standalone(owner.key, NOW), SignatureType.STANDALONE).is_good
    stamp = signing.timestamp(owner.key, NOW, b"deed")
    assert check(stamp, SignatureType.TIMESTAMP, b"deed").outcome is Outcome.WITNESS
    assert check(stamp, SignatureType.TIMESTAMP, b"other").outcome is Outcome.BAD
    assert not check(stamp, SignatureType.STANDALONE, b"deed").is_good
    target, other = (craft(bob.key, 0, each) for each in (b"deed", b"other"))
    seal = signing.notarize(owner.key, target, NOW)
    assert seal.get(sub.TARGET)[:2] == (algorithms.EDDSA_LEGACY, hashes.SHA512)
    assert check(seal, SignatureType.NOTARY, target.notarized()).outcome is Outcome.WITNESS
    assert check(seal, SignatureType.NOTARY, other.notarized()).outcome is Outcome.BAD


def test_a_notary_does_not_cover_the_unhashed_area(bob):
    plain, padded = (craft(bob.key, 0, b"", unhashed=each) for each in ([], [UNKNOWN]))
    body = plain.covered + b"\0\0" + plain.digest_start + plain.value
    assert padded.notarized() == b"\x88" + len(body).to_bytes(4) + body


def test_a_pgp2_key_makes_no_standalone_signature(phil):
    with pytest.raises(CannotSign):
        signing.standalone(phil.key, NOW)


@pytest.mark.parametrize("half", [0, 1])
def test_ed25519_values_with_a_leading_zero_octet(alice, half):
    for number in count():
        signature = craft(alice.key, 0, b"%d" % number)
        values = Cursor(signature.value)
        if len([values.mpi_octets(), values.mpi_octets()][half]) < 32:
            break
    assert judge(signature, b"%d" % number, alice).is_good


def test_an_ed25519_secret_with_a_leading_zero_octet():
    keys = (new_key().lock(None, is_subkey=False) for _ in count())
    short = next(each for each in keys if len(each.tail) < 1 + 2 + 32 + 2)
    owner = Owner.bare(SecretKey.parse(Packet(Tag.SECRET_KEY, bytes(short)[2:])).unlock()).named()
    assert judge(craft(owner.key, 0, b"x"), b"x", owner).is_good


def test_no_changed_bit_leaves_a_v6_signature_good(vera):
    body = signing.sign(vera.key, 0, b"x", NOW).packet.body
    for at in range(len(body)):
        assert not judge(Packet(Tag.SIGNATURE, flipped(body, at, at % 8)), b"x", vera).is_good


def test_an_unreadable_signature_is_kept():
    raw = Packet(Tag.SIGNATURE, b"\x09what")
    assert bytes(Signature.parse(raw)) == bytes(raw)
    assert judge(raw, b"").outcome is Outcome.UNSUPPORTED
