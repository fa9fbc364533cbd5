"""Small input causes little work. The tests count it; they do not time it."""

import bz2
import os
import zlib
from dataclasses import replace
from itertools import repeat

import pytest

from pgpgui.openpgp import limits
from pgpgui.openpgp.cert.model import lookup_in
from pgpgui.openpgp.cert.parse import Refusal, read_cert, read_certs, scan
from pgpgui.openpgp.cert.secrets import try_unlock
from pgpgui.openpgp.crypto import algorithms, ciphers, hashes, s2k
from pgpgui.openpgp.crypto.dsa import Dsa
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.message import reader
from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.identity import Identity
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.signature import Signature
from pgpgui.openpgp.packets.signature import SignatureType as Type
from pgpgui.openpgp.policy import DEFAULT
from pgpgui.openpgp.streams import CHUNK
from pgpgui.openpgp.wire import mpi
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.keys.merging import Change
from tests.support import engine
from tests.support.engine import BORN, NOW, Owner, craft, literal, packet, protected, read

ALICE = Identity.user_id("Alice")


class SlowKey:
    """DSA of 16,384 bits. Its signatures are false, but begin with the right octets."""

    def __init__(self, created=BORN):
        numbers = (1 << 16383) + 1, (1 << 511) + 111, 1 << 16000, 3 << 16000
        self.public = PublicKey.build(4, created, algorithms.DSA, b"".join(map(mpi, numbers)))

    def sign(self, *_):
        return mpi(2) + mpi(3)

    def cert(self, signatures):
        content = self.public.hashed(4) + ALICE.hashed(4)
        made = (craft(self, Type.POSITIVE, content, time=BORN + n) for n in range(signatures))
        return packet(6, self.public.body) + bytes(ALICE.packet) + b"".join(map(bytes, made))


def counting(monkeypatch, owner, name, stand_in=None):
    calls, real = [], stand_in or getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *each: calls.append(1) or real(*each))
    return calls


@pytest.fixture
def slow_checks(monkeypatch):
    return counting(monkeypatch, Dsa, "verify", lambda *_: int("false"))


def compressed(data):
    return packet(Tag.COMPRESSED, b"\2" + zlib.compress(data))


def test_a_slow_key_is_refused_before_any_check_and_spoils_no_other(context, alice, slow_checks):
    refused, new = import_keys(context, [SlowKey().cert(200) + alice.public])
    assert ("far more work" in refused.detail, new.change, slow_checks) == (True, Change.NEW, [])


def test_slow_keys_share_one_budget(context, slow_checks):
    report = import_keys(context, [b"".join(SlowKey(BORN - n).cert(2) for n in range(20))])
    assert Change.REFUSED in {each.change for each in report}
    assert 0 < len(slow_checks) <= 4


def test_a_key_that_is_already_kept_opens_whatever_it_costs():
    assert read_cert(SlowKey().cert(200)).key == SlowKey().public


def test_the_signatures_of_a_message_share_one_budget(slow_checks):
    key = SlowKey()
    signatures = [craft(key, 0, b"", time=BORN + n) for n in range(128)]
    verifier = Verifier(lookup_in([read_cert(key.cert(0))]), DEFAULT, NOW)
    verdicts = reader.verify_detached(signatures, [b""], verifier).verdicts
    assert (len(slow_checks), verdicts[-1].outcome) == (3, Outcome.UNSUPPORTED)


def test_a_key_is_read_and_checked_once_for_all_signatures(alice, monkeypatch):
    signatures = [craft(alice.key, 0, b"", time=BORN + n) for n in range(100)]
    lookups, checks = [], counting(monkeypatch, PublicKey, "verifies")
    verifier = Verifier(lambda _: lookups.append(1) or [read_cert(alice.public)], DEFAULT, NOW)
    assert all(
        each.is_good for each in reader.verify_detached(signatures, [b""], verifier).verdicts
    )
    assert (len(lookups), len(checks)) == (1, 102)


def test_a_slow_revoker_cannot_stall_another_key(alice, slow_checks):
    key = SlowKey()
    revoker = sub.REVOKER(sub.Revoker(False, algorithms.DSA, key.public.fingerprint))
    owner = alice.signed(Type.DIRECT_KEY, None, [revoker]).signed(Type.KEY_REVOCATION, by=key)
    assert (owner.view(others=[read_cert(key.cert(0))]).status, slow_checks) == ("valid", [])


def slow_back_signatures(owner, key):
    content = owner.cert.content(4, key.public)
    made = (craft(key, Type.PRIMARY_KEY_BINDING, content, time=BORN + n) for n in range(100))
    return [sub.EMBEDDED(each.packet.body) for each in made]


def test_back_signatures_cost_as_much_in_a_revocation(alice, slow_checks):
    key = SlowKey()
    owner = alice.signed(Type.SUBKEY_REVOCATION, key.public)
    copy = owner.cert.subkeys[1].signatures[0].with_unhashed(slow_back_signatures(alice, key))
    with pytest.raises(LimitExceeded):
        read_certs([owner.public + bytes(copy)])
    assert slow_checks == []


def test_a_binding_in_one_copy_and_its_slow_subkey_in_another(context, alice, slow_checks):
    key = SlowKey()
    content, hashed = alice.cert.content(4, key.public), [engine.SIGNS]
    backs = slow_back_signatures(alice, key)
    binding = craft(alice.key, Type.SUBKEY_BINDING, content, hashed, unhashed=backs)
    copies = (
        alice.public + packet(Tag.PUBLIC_SUBKEY, key.public.body),
        alice.public + bytes(binding),
    )
    assert [each.change for each in import_keys(context, copies)] == [Change.NEW]
    assert (len(read_certs(copies)[0].subkeys), slow_checks) == (1, [])


def test_only_revocations_in_a_revokers_name_cost_its_checks(alice, bob, vera):
    def revocations(by):
        made = (craft(by.key, Type.KEY_REVOCATION, b"", time=BORN + n) for n in range(400))
        return b"".join(map(bytes, made))

    revoker = sub.REVOKER(sub.Revoker(False, 22, bob.key.public.fingerprint))
    naming = alice.signed(Type.DIRECT_KEY, None, [revoker]).public
    assert len(read_certs([naming + revocations(vera)])) == 1
    with pytest.raises(LimitExceeded):
        read_certs([naming, alice.public + revocations(bob)])


def test_sorting_the_copies_of_many_keys_shares_one_budget(context, monkeypatch):
    monkeypatch.setattr(limits, "WORK", 200_000)
    names = b"".join(packet(Tag.USER_ID, b"%d" % n) for n in range(200))
    owners = [Owner.bare().named() for _ in range(10)]
    data = b"".join(e.public + names + e.public + false_signatures(e, 100) for e in owners)
    trials = counting(monkeypatch, Signature, "may_cover")
    for read_all in (read_certs, lambda each: import_keys(context, each)):
        trials.clear()
        assert len(read_all([data])) == 10
        assert len(trials) < 10 * 200 * 100 // 3


@pytest.mark.parametrize("tag", [Tag.PUBLIC_KEY, Tag.PUBLIC_SUBKEY, Tag.USER_ID])
def test_many_tiny_keys_subkeys_or_user_ids(alice, monkeypatch, tag):
    monkeypatch.setattr(limits, "WORK", 30_000)
    tiny = (packet(tag, b"\4" + n.to_bytes(4) + b"\x63") for n in range(1000))
    with pytest.raises(LimitExceeded):
        read_certs([alice.public, *tiny])


def false_signatures(owner, count, start=0):
    (model,) = owner.cert.unverified_identities[0].signatures
    body, created = model.packet.body, BORN.to_bytes(4)
    times = range(BORN + 1 + start, BORN + 1 + start + count)
    return b"".join(packet(2, body.replace(created, time.to_bytes(4), 1)) for time in times)


def test_false_self_signatures_do_not_pile_up_on_a_held_key(context, alice):
    name = bytes(ALICE.packet)
    for start in (0, 1000):
        flooded = alice.public.replace(name, name + false_signatures(alice, 1000, start))
        assert import_keys(context, [flooded])[0].change != Change.REFUSED
    assert bytes(context.keyring.get(alice.cert.fingerprint)) == alice.public


def test_stray_signatures_times_user_ids(alice, monkeypatch):
    monkeypatch.setattr(limits, "WORK", 100_000)
    names = b"".join(packet(Tag.USER_ID, b"%d" % n) for n in range(500))
    trials = counting(monkeypatch, Signature, "may_cover")
    with pytest.raises(LimitExceeded):
        read_certs([alice.public + names + false_signatures(alice, 500)])
    assert len(trials) < 500 * 500 // 10


def test_many_small_copies_of_a_large_key(context, alice, monkeypatch):
    import_keys(context, [engine.flooded(alice, 1000)])
    monkeypatch.setattr(limits, "WORK", 100_000)
    bare = packet(Tag.PUBLIC_KEY, alice.key.public.body)
    report = import_keys(context, [bare + packet(Tag.USER_ID, b"%d" % n) for n in range(100)])
    assert len([each for each in report if each.change == Change.REFUSED]) > 80


def test_copies_in_one_file_are_merged_in_one_pass(alice, monkeypatch):
    bare = packet(Tag.PUBLIC_KEY, alice.key.public.body)
    hashed = counting(monkeypatch, Identity, "__hash__")
    read_certs([bare + packet(Tag.USER_ID, b"%d" % n) for n in range(300)])
    assert len(hashed) < 10 * 300


@pytest.mark.parametrize(
    "filler", [bytes(CHUNK), b"y\n" * CHUNK, packet(Tag.MARKER, b"PGP") * CHUNK, None], ids=range(4)
)
def test_endless_junk_after_a_key_ends(alice, filler):
    def endless():
        yield alice.public
        for _ in range(2 * limits.KEY_SIZE // CHUNK):
            yield filler or os.urandom(CHUNK)
        pytest.fail("the input was read far past every limit")

    assert isinstance(list(scan(endless()))[-1], Refusal)


def test_a_pipe_of_junk_is_refused_without_being_stored(context, monkeypatch):
    written = counting(monkeypatch, engine.writer.Spool, "write")
    junk = repeat(b"\xff" * CHUNK, 1000)
    (line,) = import_keys(context, [junk])
    assert (line.change, written, len(list(junk)) > 900) == (Change.REFUSED, [], True)


def test_subpackets_in_one_signature(alice):
    def defect(count):
        return craft(alice.key, 0, b"", [sub.Subpacket(100, False, b"")] * (count - 1)).defect

    assert (defect(1024), "over 1024 subpackets" in defect(1025)) == (None, True)


def test_issuers_in_one_signature(alice):
    named = [sub.ISSUER(sub.Fingerprint(4, alice.key.public.fingerprint))]
    others = [sub.ISSUER_ID(n.to_bytes(8)) for n in range(1000)]
    signature = craft(alice.key, 0, b"", named, unhashed=others)
    assert (len(signature.issuers), engine.judge(signature, b"", alice).is_good) == (4, True)


@pytest.mark.parametrize("tag", [Tag.SIGNATURE, Tag.PUBLIC_KEY_SESSION_KEY])
def test_what_a_message_holds_in_memory(tag):
    large = packet(tag, bytes(1 << 20))
    with pytest.raises(LimitExceeded, match="larger than any real one"):
        read(compressed(large * 9 + literal(b"")))
    with pytest.raises(BadData, match=r"larger than any real one|other than signatures"):
        reader.read_signatures([large * 9])


def test_compression_inside_compression(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 10_000)
    once = compressed(literal(bytes(8 << 20)))
    assert len(read(once)[0]) == 8 << 20
    assert read(compressed(compressed(literal(b"x"))))[0] == b"x"
    with pytest.raises(LimitExceeded):
        read(packet(Tag.COMPRESSED, b"\3" + bz2.compress(once)))


def test_ciphertext_that_compresses(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 10_000)
    assert len(read(compressed(protected(literal(bytes(1 << 20)))))[0]) == 1 << 20
    with pytest.raises(LimitExceeded):
        read(compressed(protected(literal(b""))[:1] + b"\xff\0\x10\0\0\1" + bytes(1 << 20)))


def test_content_in_tiny_parts_counts_as_overhead(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_OVERHEAD", 2 * CHUNK)
    first = b"\xcb\xe9" + b"b".ljust(512, b"\0")
    assert len(read(compressed(first + (b"\xe9" + bytes(512)) * 9000 + b"\0"))[0]) > 4 << 20
    with pytest.raises(LimitExceeded):
        read(compressed(first + b"\xe0x" * (4 * CHUNK) + b"\0"))


def test_salted_signatures_times_content(vera, monkeypatch):
    monkeypatch.setattr(limits, "WORK", 10_000)
    model = craft(vera.key, 0, b"")
    bodies = (model.packet.body.replace(model.salt, os.urandom(32)) for _ in range(128))
    signatures = [Signature.parse(Packet(Tag.SIGNATURE, each)) for each in bodies]
    data, verifier = [bytes(1 << 20)], engine.verifier()
    assert all(e.digests for e in reader.verify_detached(signatures[:16], data, verifier).evidence)
    report = reader.verify_detached(signatures, data, verifier)
    assert len([each for each in report.evidence if each.digests]) == limits.FREE_HASHES
    assert "was not checked" in report.verdicts[0].reason


def test_passwords_times_layers(monkeypatch):
    right = s2k.HashedS2k(s2k.SIMPLE, hashes.SHA256)
    slow = s2k.HashedS2k(s2k.ITERATED, hashes.RIPEMD160, bytes(8), 255)
    derived = counting(
        monkeypatch,
        s2k.HashedS2k,
        "derive",
        lambda self, *_: engine.SESSION.key if self == right else bytes(16),
    )
    message = literal(b"x")
    for _ in range(16):
        ways = (packet(3, bytes([4, ciphers.AES128]) + bytes(e)) for e in [slow] * 15 + [right])
        message = b"".join(ways) + protected(message)
    assert read(message, passwords=[b"pw"])[0] == b"x"
    assert (len(derived) - 16) * slow.cost <= limits.PASSPHRASE_WORK


def test_costly_false_copies_do_not_keep_the_real_secret_waiting(vera, monkeypatch):
    engine.quick_s2k(monkeypatch)
    real = vera.key.lock(b"pw", is_subkey=False)
    cheap = bytes(real.protection.s2k)
    costly = (bytes(s2k.Argon2S2k(os.urandom(16), 8, 4, 21)) for _ in range(15))
    copies = [replace(real, tail=real.tail.replace(cheap, each)) for each in costly]
    cert = replace(vera.cert, unverified_secrets=(*copies, real))
    assert try_unlock(cert, copies[0], [b"pw"]).source == real
    derived = counting(monkeypatch, s2k.Argon2S2k, "derive", lambda *_: bytes(32))
    assert (try_unlock(cert, real, [b"wrong"]), len(derived)) == (None, 2)


def test_false_copies_do_not_use_up_the_budget_on_other_spellings(alice, monkeypatch):
    engine.quick_s2k(monkeypatch)
    real = alice.key.lock(b"pw", is_subkey=False)
    copies = [replace(real, tail=engine.flipped(real.tail, -n)) for n in range(1, 16)]
    monkeypatch.setattr(limits, "PASSPHRASE_WORK", 20 * real.cost)
    cert = replace(alice.cert, unverified_secrets=(*copies, real))
    assert try_unlock(cert, real, [b"pw", b"other", b"spellings"]).source == real


def test_later_and_cheaper_copies_cannot_crowd_out_the_oldest(vera, monkeypatch):
    monkeypatch.setattr(s2k.Argon2S2k, "new", lambda: s2k.Argon2S2k(os.urandom(16), 4, 1, 10))
    real = vera.key.lock(b"pw", is_subkey=False)
    cheaper = (bytes(s2k.Argon2S2k(os.urandom(16), 3, 1, 10)) for _ in range(15))
    own = bytes(real.protection.s2k)
    copies = [replace(real, tail=real.tail.replace(own, each)) for each in cheaper]
    monkeypatch.setattr(limits, "PASSPHRASE_WORK", 8 * real.cost)
    cert = replace(vera.cert, unverified_secrets=(real, *copies))
    assert try_unlock(cert, real, [b"pw"]).source == real


def test_a_key_with_hundreds_of_genuine_subkeys_is_accepted():
    owner = Owner.bare().named()
    for _ in range(300):
        owner = owner.bound(engine.new_key(algorithms.ECDH))
    assert len(read_certs([owner.public])[0].subkeys) == 300
