import pytest

from pgpgui.openpgp import errors
from pgpgui.openpgp.crypto import aead, algorithms, ciphers
from pgpgui.openpgp.message import writer
from pgpgui.openpgp.message.negotiation import Format, Recipient, negotiate
from pgpgui.openpgp.packets import compressed, signing
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import read_packets
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.openpgp.packets.subpackets import Features, KeyFlags
from pgpgui.openpgp.policy import DEFAULT, LEGACY
from pgpgui.openpgp.streams import Source
from pgpgui.openpgp.wire import mpi
from tests.support import engine
from tests.support.engine import BORN, DAY, ENCRYPTS, SIGNS, Owner, new_key, person, plan_for, read

pytestmark = pytest.mark.usefixtures("quick_s2k")


def versions(message):
    return [(each.tag, each.body[0]) for each in read_packets(Source([message]))]


def test_the_cipher_is_on_the_list_of_each_chosen_user_id(alice):
    work = alice.named("Work", [SIGNS, sub.CIPHERS((ciphers.CAMELLIA256, ciphers.AES192))]).view()
    other = Recipient(person("B", [sub.CIPHERS((ciphers.CAMELLIA256, ciphers.AES256))]).view())
    assert negotiate([Recipient(work, "Alice"), other]).cipher_id == ciphers.AES256
    assert negotiate([Recipient(work, "Work"), other]).cipher_id == ciphers.CAMELLIA256


def test_compression_is_on_every_list(alice, vera):
    zlib_only = person("Z", [sub.COMPRESSIONS((compressed.ZLIB,))])
    found = [
        plan_for(*each).compression for each in ([alice], [zlib_only], [alice, zlib_only], [vera])
    ]
    assert found == [compressed.ZIP, compressed.ZLIB, compressed.NONE, compressed.NONE]


def test_the_hash_is_on_every_list(alice):
    reader = person("R", [sub.HASHES((9,))])
    _, report = read(engine.encrypt(b"", reader, signers=engine.signers(alice)), reader)
    assert report.evidence[0].signature.hash_id == 9
    assert signing.choose_hash(alice.key.public, [(1, 2)]).name == "SHA256"


def test_mixed_recipients_get_one_message_that_all_can_read(alice, vera):
    quantum = engine.v6_person("Q", algorithms.MLDSA87, algorithms.MLKEM1024)
    assert versions(engine.encrypt(b"x", vera, quantum)) == [(1, 6), (1, 6), (18, 2)]
    message = engine.encrypt(b"x", alice, vera, quantum, passwords=[b"pw"])
    assert versions(message) == [(1, 3), (1, 3), (1, 3), (3, 4), (18, 1)]
    assert [read(message, each)[0] for each in (alice, vera, quantum)] == [b"x"] * 3
    assert read(message, passwords=[b"pw"])[0] == b"x"


def test_a_v4_key_gets_seipd_2_only_by_advertising_it():
    suites = sub.AEAD_SUITES(((ciphers.AES256, aead.OCB),))
    modern = person("M", [sub.FEATURES(Features(9)), suites])
    assert (plan_for(modern).format, plan_for(modern).cipher_id) == (Format.AEAD, ciphers.AES256)
    assert read(engine.encrypt(b"x", modern), modern)[0] == b"x"
    assert plan_for(person("L", [sub.FEATURES(Features(7))])).format is Format.MDC


def test_a_password_gets_argon2_and_ocb_by_choice():
    plan = negotiate([], has_password=True, modern_password=True)
    message = b"".join(writer.encrypt([b"x"], plan, passwords=[b"pw"]))
    assert versions(message) == [(3, 6), (18, 2)]
    content, report = read(message, passwords=[b"pw"])
    assert (content, report.encryption[0].session_key.cipher_id) == (b"x", ciphers.AES256)


def test_a_post_quantum_subkey_of_a_v4_key_is_preferred(alice):
    owner = alice.bound(new_key(algorithms.MLKEM768)).bound(
        new_key(algorithms.ECDH, created=BORN + 9)
    )
    assert plan_for(owner).keys[0][1].algorithm == algorithms.MLKEM768
    assert read(engine.encrypt(b"x", owner), owner)[0] == b"x"


def test_encrypting_to_a_v5_key():
    owner = Owner.bare(new_key(version=5)).named().bound(new_key(algorithms.ECDH, 5))
    message = engine.encrypt(b"x", owner)
    assert versions(message) == [(1, 3), (18, 1)]
    assert read(message, owner)[0] == b"x"


def test_a_key_that_lists_only_old_ciphers():
    owner = Owner.bare(engine.rsa_key()).named(hashed=[sub.CIPHERS((ciphers.CAST5,))])
    strict, lenient = plan_for(owner), plan_for(owner, policy=LEGACY)
    assert (strict.format, strict.cipher_id, strict.notes) == (Format.MDC, ciphers.AES128, ())
    assert (lenient.format, lenient.cipher_id) == (Format.UNPROTECTED, ciphers.CAST5)
    assert "no integrity protection" in lenient.notes[-1]


def test_legacy_mode_changes_nothing_for_a_modern_key(alice):
    plan = plan_for(alice, policy=LEGACY)
    assert (plan.format, plan.cipher_id, plan.notes) == (Format.MDC, ciphers.AES256, ())


def test_pgp2_gets_only_what_it_can_read(phil, alice, vera):
    signers = engine.signers(phil, policy=LEGACY)
    message = engine.encrypt(b"x" * 999, phil, policy=LEGACY, signers=signers, compress=True)
    assert [each.header[0] for each in read_packets(Source([message]))] == [0x85, 0xA5]
    content, report = read(message, phil, policy=LEGACY)
    assert (content, report.encryption[0].session_key.cipher_id) == (b"x" * 999, ciphers.IDEA)
    assert (report.verdicts[0].is_good, report.evidence[0].signature.version) == (True, 3)
    for others, options in (
        ([vera], {}),
        ([], {"passwords": [b"pw"]}),
        ([], {"hidden": True}),
        ([], {"signers": engine.signers(alice)}),
    ):
        with pytest.raises(errors.UnusableKey):
            engine.encrypt(b"", phil, *others, policy=LEGACY, **options)


def test_small_keys_need_legacy_mode_and_tiny_ones_never_work(phil):
    for owner in (phil, Owner.bare(engine.rsa_key(1024)).named(hashed=())):
        with pytest.raises(errors.CannotEncryptWithoutLegacy):
            plan_for(owner)
        with pytest.raises(errors.CannotSignWithoutLegacy):
            engine.signers(owner)
        assert "small key" in plan_for(owner, policy=LEGACY).notes[0]
    tiny = PublicKey.build(4, BORN, algorithms.RSA, mpi(2**766 + 1) + mpi(17))
    owner = Owner.bare().named().signed(SignatureType.SUBKEY_BINDING, tiny, [ENCRYPTS])
    for policy in (DEFAULT, LEGACY):
        with pytest.raises(errors.CannotEncrypt, match="RSA 767") as caught:
            plan_for(owner, policy=policy)
        assert not isinstance(caught.value, errors.LegacyRequired)


def test_cannot_encrypt_names_the_part_and_the_day(alice):
    lapses, subkey = sub.KEY_LIFETIME(DAY), alice.cert.keys[1]
    binding, revocation = SignatureType.SUBKEY_BINDING, SignatureType.SUBKEY_REVOCATION
    kyber = PublicKey.build(5, BORN, 8, b"fields")
    for owner, words in (
        (alice.named(hashed=[lapses], time=BORN + 1), "The key expired on 2023-11-15"),
        (
            alice.signed(binding, subkey, [ENCRYPTS, lapses], time=BORN + 1),
            "The subkey expired on 2023-11-15",
        ),
        (alice.signed(revocation, subkey), "The subkey was revoked on 2023-11-14"),
        (alice.signed(SignatureType.KEY_REVOCATION), "The key was revoked on 2023-11-14"),
        (Owner.bare().named(), "It has no encryption key"),
        (
            Owner.bare().named().signed(binding, kyber, [ENCRYPTS]),
            "It has no encryption key. "
            "The subkey is not valid. Its algorithm, Kyber (GnuPG), is not supported",
        ),
    ):
        with pytest.raises(errors.CannotEncrypt) as caught:
            plan_for(owner)
        assert str(caught.value) == f"Cannot encrypt to Alice. {words}."


def test_the_newest_subkey_for_the_purpose_is_chosen(alice):
    newer = new_key(algorithms.ECDH, created=BORN + 1)
    owner = alice.bound(newer, [sub.KEY_FLAGS(KeyFlags.ENCRYPT_STORAGE)])
    assert plan_for(owner).keys[0][1] == newer.public
    assert plan_for(owner, flags=KeyFlags.ENCRYPT_COMMUNICATIONS).keys[0][1] == alice.cert.keys[1]
