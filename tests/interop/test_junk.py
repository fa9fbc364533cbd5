"""Whatever strangers have attached to a key, other programs can read our export of it."""

from dataclasses import replace

import pysequoia
import pytest

from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.merge import merge
from pgpgui.openpgp.cert.parse import read_cert
from pgpgui.openpgp.crypto import algorithms
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.signature import Signature, SignatureType
from pgpgui.openpgp.wire import mpi
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.importing import import_keys
from tests.support import engine
from tests.support.engine import craft, new_key, packet
from tests.support.peers import need_program, run


def junk_signatures(owner):
    stranger = new_key()
    content = owner.cert.content(4, owner.cert.unverified_identities[0].subject)
    sound = craft(stranger, SignatureType.GENERIC, content)
    (own,) = owner.cert.unverified_identities[0].signatures
    odd = [
        [sub.Subpacket(100, False, bytes(11_000))],
        [sub.Subpacket(100, False, b"")] * 70,
        [sub.Subpacket(100, True, b"x")],
        [sub.CREATED(1)],
        [sub.EMBEDDED(bytes(craft(new_key(algorithms.ED25519, 6), 0x19, b"").packet.body))],
        *([sub.Subpacket(n, False, d)] for n in range(2, 40) for d in (b"", b"abc", b"\x80" * 33)),
    ]
    for subpackets in odd:
        yield craft(stranger, SignatureType.GENERIC, content, subpackets).packet.body
        yield from (each.with_unhashed(subpackets).packet.body for each in (sound, own))
    for body in (sound.packet.body, own.packet.body):
        yield from (body[:-5], body + b"xx", b"\5" + body[1:])
        yield from (body[:2] + bytes([algorithm]) + body[3:] for algorithm in (2, 18, 27, 99))
    head = sound.packet.body[: sound.value_start]
    yield from (b"", b"\x09new", head + bytes(4), head + mpi(1 << 17_000) + mpi(1))
    yield craft(new_key(algorithms.ED25519, 6), SignatureType.GENERIC, content).packet.body


def junk_parts():
    yield packet(Tag.USER_ID, b"x" * 3000)
    yield from (packet(Tag.USER_ATTRIBUTE, bytes(2 << 20)), packet(63, b"GnuPG's own"))
    future = new_key(algorithms.ED25519, 6)
    locked = new_key(algorithms.ECDH).lock(b"theirs", is_subkey=True)
    for body in (b"\4\0\0\0\0\1\xff\xff", b"\4\0\0\0\0\x63new", b"\x09", future.public.body):
        yield from (packet(tag, body) for tag in (Tag.PUBLIC_SUBKEY, Tag.SECRET_SUBKEY))
    yield bytes(future.lock(b"theirs", is_subkey=True))
    for length in (2, 8, 20):
        public = new_key(algorithms.ECDH).public
        yield bytes(replace(locked, public=public, tail=locked.tail[:length]))


@pytest.mark.usefixtures("quick_s2k")
@pytest.mark.parametrize("secret", [False, True])
def test_junk_does_not_leave(gpg, tmp_path, secret):
    owner = engine.person("Alice <alice@example.org>")
    name = bytes(owner.cert.unverified_identities[0].subject.packet)
    signatures = b"".join(packet(Tag.SIGNATURE, each) for each in junk_signatures(owner))
    spoiled = owner.public.replace(name, name + signatures) + b"".join(junk_parts())
    data = export([merge(owner.cert, read_cert(spoiled))], secret=secret, armor=False)
    gpg.add(data)
    kinds = [row[0] for row in gpg.colons("-K" if secret else "-k")]
    assert {"sec", "uid", "ssb"} <= set(kinds) if secret else {"pub", "uid", "sub"} <= set(kinds)
    (tmp_path / "key").write_bytes(data)
    (tmp_path / "rnp").mkdir()
    run(need_program("rnpkeys"), "--homedir", tmp_path / "rnp", "--import", tmp_path / "key")
    assert pysequoia.Cert.from_bytes(data).fingerprint.upper() == owner.cert.fingerprint


def with_wrong_digest_start(signature):
    return Signature.parse(Packet(2, engine.flipped(signature.packet.body, signature.areas_end)))


def with_wrong_bit_count(signature):
    body, at = signature.packet.body, signature.value_start
    bits = int.from_bytes(body[at : at + 2])
    wrong = bits + 1 if bits % 8 else bits - 1
    return Signature.parse(Packet(2, body[:at] + wrong.to_bytes(2) + body[at + 2 :]))


def altered_bindings(binding):
    """Each verifies here, and as it stands costs the subkey in GnuPG, RNP or Sequoia."""
    issuer, embedded = binding.unhashed
    (back,) = binding.embedded
    notation = sub.NOTATION(sub.Notation("a@example.org", b""), critical=True)
    areas = [
        [embedded],
        [sub.ISSUER_ID(bytes(8)), issuer, embedded],
        *([issuer, embedded, each] for each in (sub.EXPORTABLE(False), sub.CREATED(1), notation)),
        [issuer, sub.EMBEDDED(engine.flipped(embedded.data, -1)), embedded],
        [issuer, sub.EMBEDDED(with_wrong_digest_start(back).packet.body)],
        [issuer, sub.EMBEDDED(with_wrong_bit_count(back).packet.body)],
    ]
    return [*map(binding.with_unhashed, areas), with_wrong_bit_count(binding)]


def test_what_a_self_signature_does_not_cover_is_put_right():
    owner, key = engine.Owner.bare().named(), new_key()
    issuer = sub.ISSUER(sub.Fingerprint(4, owner.key.public.fingerprint))
    hashed = [sub.KEY_FLAGS(sub.KeyFlags.SIGN), issuer]
    owner = owner.bound(key, hashed, unhashed=[owner.back_signature(key)])
    (binding,) = owner.cert.subkeys[0].signatures
    for altered in altered_bindings(binding):
        spoiled = read_cert(owner.public.replace(bytes(binding), bytes(altered)))
        assert merge(spoiled, read_cert(owner.public)).subkeys[0].signatures == (binding,)
        (exported,) = read_cert(export([spoiled], secret=False, armor=False)).subkeys[0].signatures
        assert (exported.value, {*exported.unhashed}) == (binding.value, {*binding.unhashed})


@pytest.mark.parametrize("type_", [SignatureType.POSITIVE, SignatureType.CERTIFICATION_REVOCATION])
def test_a_false_self_signature_before_the_first_user_id_does_not_leave(gpg, type_):
    owner = engine.person()
    name = bytes(owner.cert.unverified_identities[0].subject.packet)
    false = bytes(craft(owner.key, type_, b"something else"))
    gpg.add(
        export([read_cert(owner.public.replace(name, false + name))], secret=False, armor=False)
    )
    assert "uid" in [row[0] for row in gpg.colons()]


def test_a_version_6_certification_leaves_only_if_it_is_the_users_own(context):
    alice, vera = engine.person(), engine.v6_person()
    name = alice.cert.unverified_identities[0].subject
    certified = alice.signed(SignatureType.GENERIC, name, by=vera.key)
    import_keys(context, [certified.public, vera.public])
    assert export_keys(context, [alice.cert.fingerprint], armor=False) == alice.public
    import_keys(context, [bytes(vera.cert)])
    assert export_keys(context, [alice.cert.fingerprint], armor=False) == certified.public
