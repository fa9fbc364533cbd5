"""Reading, merging and exporting lose nothing that we mean to keep."""

from dataclasses import replace

import pytest
from hypothesis import given

from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.merge import merge, merge_all
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import read_cert, read_certs, scan
from pgpgui.openpgp.cert.secrets import change_passphrase, unlock_with
from pgpgui.openpgp.cert.states import Status
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.errors import BadData, Unsupported
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Tag, old_packet, read_packets
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.packets.signature import SignatureType as Type
from pgpgui.openpgp.policy import LEGACY
from pgpgui.openpgp.streams import Source
from pgpgui.openpgp.wire import mpi, octets
from tests.support import engine
from tests.support.engine import BORN, DAY, craft, judge, packet
from tests.support.splitting import cuts, seeded, split


@seeded
@given(at=cuts)
def test_every_generation_reads_from_one_keyring(alice, vera, phil, at):
    certs = [phil.cert, alice.cert, vera.cert]
    for armor in (False, True):
        assert read_certs(split(export(certs, secret=True, armor=armor), at)) == certs


def test_trust_comment_marker_and_padding_packets_are_ignored(phil, alice):
    filler = (12, b"\x87"), (14, b"a comment"), (10, b"PGP")
    noise = (
        b"".join(bytes(old_packet(*each)) for each in filler) + packet(16, b"c") + packet(21, b"p")
    )
    packets = read_packets(Source([phil.public, alice.public]))
    keyring = noise + b"".join(bytes(each) + noise for each in packets)
    assert [bytes(cert) for cert in read_certs([keyring])] == [phil.public, alice.public]


def test_pgp2s_name_for_a_secret_key(phil):
    text = export([phil.cert], secret=True, armor=True).replace(b"PRIVATE", b"SECRET")
    assert read_certs([text]) == [phil.cert]


@pytest.mark.parametrize(
    "stranger",
    [
        packet(Tag.PUBLIC_SUBKEY, b"\x09new") + packet(Tag.SIGNATURE, b"\x09new"),
        packet(Tag.PUBLIC_SUBKEY, b"\4\0\0\0\0\x63new"),
        packet(Tag.PUBLIC_SUBKEY, b"\4\0\0\0\0\1\xff"),
        packet(Tag.SIGNATURE, b"\4\x18\x63\x63" + bytes(9)),
        packet(Tag.SIGNATURE, b""),
        packet(60, b"private"),
    ],
    ids=range(6),
)
def test_what_is_unknown_is_kept_and_spoils_nothing(alice, stranger):
    owner = replace(alice, cert=merge(alice.cert, read_cert(alice.public + stranger)))
    assert owner.public == alice.public + stranger
    assert engine.read(engine.encrypt(b"x", owner), owner)[0] == b"x"


def test_an_unknown_secret_subkey_is_kept_and_never_published(alice):
    public = PublicKey.parse(b"\4\0\0\0\0\x63public")
    binding = craft(alice.key, Type.SUBKEY_BINDING, alice.cert.content(4, public))
    secret = packet(Tag.SECRET_SUBKEY, public.body + b" and secret") + bytes(binding)
    cert = read_cert(bytes(alice.cert) + secret)
    assert export([cert], secret=True, armor=False).endswith(secret)
    assert export([cert], secret=False, armor=False) == alice.public
    with pytest.raises(Unsupported, match="unknown kind"):
        change_passphrase(cert, unlock_with(), b"new")


@pytest.mark.parametrize(
    "primary", [b"\4\0\0\0\0\x0efields", b"\4\0\0\0\0\x1b" + bytes(32) + b"more"], ids=range(2)
)
def test_secret_subkeys_under_an_odd_public_primary_key_read_back(alice, primary):
    cert = read_cert(packet(Tag.PUBLIC_KEY, primary) + bytes(alice.cert.secrets[1]))
    assert read_cert(bytes(cert)) == cert


def test_merging_never_drops_a_secret_or_a_revocation(alice):
    revoked = read_cert(alice.signed(Type.KEY_REVOCATION).public)
    stubs = [SecretKey.stub(each.public, is_subkey=each.is_subkey) for each in alice.cert.secrets]
    copies = [alice.cert, revoked, replace(alice.cert, unverified_secrets=tuple(stubs))]
    for order in (copies, copies[::-1]):
        (merged,) = merge_all(order)
        assert merged.secrets == alice.cert.secrets
        assert replace(alice, cert=merged).view().status is Status.REVOKED


@pytest.mark.parametrize("is_offline", [False, True])
def test_a_key_listed_as_its_own_subkey_does_not_displace_the_primary(alice, is_offline):
    primary = alice.key.public
    stub = SecretKey.stub(primary, is_subkey=False)
    held = (
        replace(alice.cert, unverified_secrets=(stub, alice.cert.secrets[1]))
        if is_offline
        else alice.cert
    )
    lookalike = SecretKey(primary, b"\xfe\7\0\2" + bytes(70), is_subkey=True)
    stored = read_cert(bytes(merge(held, read_cert(alice.public + bytes(lookalike)))))
    assert [stored.secret_for(each.public) for each in held.secrets] == list(held.secrets)


def test_a_spoiled_copy_of_a_signature_does_not_mask_the_real_one(alice):
    spoiled = read_cert(engine.flipped(alice.public, -1))
    assert replace(alice, cert=merge(spoiled, alice.cert)).view().subkeys[0].can_encrypt


def test_pgp2_keys_merge_only_where_the_numbers_are_the_same(phil):
    real = phil.key.public
    n, e = octets(real.material.n), octets(real.material.e)
    forged = PublicKey.parse(real.body[:8] + mpi(n + e[:2]) + mpi(e[2:]))
    assert forged.fingerprint == real.fingerprint
    impostor = replace(
        phil.cert, primary=replace(phil.cert.primary, subject=forged), unverified_secrets=()
    )
    assert len(merge_all([phil.cert, impostor])) == 2
    with pytest.raises(BadData, match="forgery"):
        merge(phil.cert, impostor)


def test_unsigned_dates_do_not_replace_those_of_a_pgp2_key(phil):
    redated = engine.rsa_key(1024, 3, BORN - DAY).public
    copy = replace(
        phil.cert, primary=replace(phil.cert.primary, subject=redated), unverified_secrets=()
    )
    assert merge(copy, phil.cert) == merge(phil.cert, copy) == phil.cert


def test_a_colliding_key_id_neither_gains_nor_hides_a_signature(phil):
    real = phil.key.public
    twin = PublicKey.parse(real.body[:8] + mpi(real.material.n + (1 << 500)) + mpi(65537))
    assert twin.key_id == real.key_id
    impostor = replace(phil, cert=Cert(replace(phil.cert.primary, subject=twin)))
    signature = craft(phil.key, 0, b"x", hash_id=hashes.MD5)
    assert not judge(signature, b"x", impostor, policy=LEGACY).is_good
    verdict = judge(signature, b"x", impostor, phil, policy=LEGACY)
    assert (verdict.is_good, verdict.signer.fingerprint) == (True, real.hex)


def test_local_certifications_stay_at_home(alice, bob):
    identity = alice.cert.unverified_identities[0].subject
    for local in (sub.EXPORTABLE(False), sub.EXPORTABLE(False, critical=True)):
        cert = alice.signed(Type.GENERIC, identity, [local], by=bob.key).cert
        assert export([cert], secret=False, armor=False) == alice.public
        assert export([cert], secret=True, armor=False, local=True) == bytes(cert)


def test_one_bad_key_does_not_stop_the_next(alice, bob):
    first, refusal, last = scan([alice.public + packet(Tag.PUBLIC_KEY, b"\x09") + bob.public])
    assert (bytes(first), bytes(last)) == (alice.public, bob.public)
    assert "version 9" in str(refusal.error)


def test_a_key_that_is_cut_off_is_refused(alice):
    with pytest.raises(BadData, match="cut off"):
        read_certs([alice.public[:-5]])
