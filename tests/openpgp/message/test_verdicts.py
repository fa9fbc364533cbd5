from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgpgui.openpgp.crypto import algorithms, hashes
from pgpgui.openpgp.errors import CannotEncrypt
from pgpgui.openpgp.message import lines, reader, writer
from pgpgui.openpgp.message.negotiation import Recipient, negotiate
from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import UnlockedKey
from pgpgui.openpgp.packets.session import PasswordSession
from pgpgui.openpgp.policy import LEGACY
from pgpgui.openpgp.wire import mpi
from tests.support import engine
from tests.support.engine import BORN, DAY, NOW, SIGNS, Owner, craft, judge, new_key, rsa_key
from tests.support.splitting import cuts, seeded, split

texts = st.lists(st.sampled_from([b"a", b" ", b"\t", b"\r", b"\n", b"-", b"From "])).map(b"".join)


def _subkey_of_a_small_key():
    owner, subkey = Owner.bare(rsa_key(1024)).named(), new_key()
    return owner.bound(subkey, [SIGNS, owner.back_signature(subkey)]), subkey


@pytest.mark.parametrize(
    ("key", "hash_id", "words"),
    [
        (rsa_key, hashes.MD5, "MD5"),
        (rsa_key, hashes.SHA1, "SHA1"),
        (rsa_key, hashes.RIPEMD160, "RIPEMD160"),
        (new_key, hashes.SHA1, "SHA1"),
        (lambda: rsa_key(1024), hashes.SHA256, "RSA 1024"),
        (lambda: rsa_key(2048, 3), hashes.SHA256, "PGP 2 key"),
        (None, hashes.SHA256, "RSA 1024"),
    ],
)
def test_a_weak_signature_is_good_only_as_legacy_and_says_why(key, hash_id, words):
    owner, signer = (Owner.bare(key()).named(), None) if key else _subkey_of_a_small_key()
    signature = craft(signer or owner.key, 0, b"x", hash_id=hash_id)
    strict, lenient = judge(signature, b"x", owner), judge(signature, b"x", owner, policy=LEGACY)
    assert (strict.outcome, lenient.outcome) == (Outcome.WEAK, Outcome.GOOD)
    assert words in strict.reason
    assert lenient.warnings == [strict.reason]
    assert judge(signature, b"y", owner).outcome is Outcome.BAD


def test_a_hash_shorter_than_the_curve_is_invalid(vera):
    signature = craft(vera.key, 0, b"", hash_id=hashes.SHA224)
    assert judge(signature, b"", vera, policy=LEGACY).outcome is Outcome.INVALID


def test_an_elgamal_signature_is_never_trusted():
    public = PublicKey.build(4, BORN, algorithms.ELGAMAL_SIGN, mpi(23) + mpi(5) + mpi(8))
    key = UnlockedKey(public, mpi(6))
    key.sign = lambda *_: mpi(1) + mpi(1)
    owner = Owner.bare(key).named()
    verdict = judge(craft(key, 0, b""), b"", owner, policy=LEGACY)
    assert verdict.outcome is Outcome.UNSUPPORTED
    assert "can be forged" in verdict.reason
    assert "can be forged" in owner.view(LEGACY).primary.problem


@pytest.mark.parametrize(
    ("at", "number", "name"), [(3, 5, "MD2"), (3, 6, "TIGER"), (3, 7, "HAVAL"), (2, 32, "SLH-DSA")]
)
def test_what_is_unsupported_is_named(alice, at, number, name):
    body = bytearray(craft(alice.key, 0, b"").packet.body)
    body[at] = number
    verdict = judge(engine.packet(Tag.SIGNATURE, bytes(body)), b"", alice, policy=LEGACY)
    assert verdict.outcome is Outcome.UNSUPPORTED
    assert name in verdict.reason


def test_an_unknown_signer_is_named_and_can_be_judged_later(alice):
    signatures = writer.sign_detached([b"x"], engine.signers(alice))
    report = reader.verify_detached(signatures, [b"x"], engine.verifier())
    assert report.verdicts[0].outcome is Outcome.UNKNOWN_KEY
    assert alice.cert.fingerprint in report.verdicts[0].reason
    assert engine.verifier(alice).judge(report.evidence[0]).is_good


def test_a_key_must_have_been_alive_when_it_signed():
    owner = Owner.bare().named(hashed=[SIGNS, sub.KEY_LIFETIME(DAY)])
    before, during, after = (
        judge(craft(owner.key, 0, b"", time=time), b"", owner) for time in (BORN - DAY, BORN, NOW)
    )
    assert (before.outcome, after.outcome) == (Outcome.INVALID, Outcome.KEY_EXPIRED)
    assert (during.is_good, during.warnings) == (True, ["The key expired on 2023-11-15."])


def test_a_few_minutes_in_the_future_are_accepted(alice):
    signature = craft(alice.key, 0, b"")
    assert judge(signature, b"", alice, time=BORN - 600).is_good
    assert negotiate([Recipient(alice.view(time=BORN - 600))]).keys


def test_beyond_that_the_message_names_the_clock(alice):
    late_signature = judge(craft(alice.key, 0, b"", time=NOW + 3600), b"", alice)
    late_key = judge(craft(alice.key, 0, b""), b"", alice, time=BORN - 3600)
    for verdict in (late_signature, late_key):
        assert verdict.outcome is Outcome.FUTURE
        assert "clock" in verdict.reason
    late_self_signature = Owner.bare().named(time=NOW + 3600)
    verdict = judge(craft(late_self_signature.key, 0, b""), b"", late_self_signature)
    assert not verdict.is_good
    assert "clock" in verdict.reason
    late_binding = Owner.bare().named().bound(new_key(algorithms.ECDH), time=NOW + 3600)
    for view in (alice.view(time=BORN - 3600), late_self_signature.view(), late_binding.view()):
        with pytest.raises(CannotEncrypt, match="clock"):
            negotiate([Recipient(view)])


def test_a_text_signature_covers_blanks_but_not_line_endings(alice):
    signature = craft(alice.key, 1, b"a \r\nb")
    assert [judge(signature, each, alice).is_good for each in (b"a \nb", b"a \r\nb")] == [True] * 2
    for changed in (b"a\nb", b"a \rb", b"a \nb\n", b"a \nb "):
        assert judge(signature, changed, alice, policy=LEGACY).outcome is Outcome.BAD
    assert not judge(craft(alice.key, 0, b"a\r\n"), b"a\n", alice).is_good


def test_text_signed_without_trailing_blanks_verifies_only_as_legacy():
    owner = Owner.bare(rsa_key()).named()
    signature = craft(owner.key, 1, b"a\r\nb", version=3)
    assert judge(signature, b"a \t\nb ", owner).outcome is Outcome.WEAK
    verdict = judge(signature, b"a \t\nb ", owner, policy=LEGACY)
    assert verdict.is_good
    assert "PGP 2 to 5" in verdict.warnings[0]
    assert judge(signature, b"a\nb", owner).warnings == []


@seeded
@given(texts, cuts)
def test_line_endings_convert_the_same_however_the_text_arrives(text, at):
    chunks, rows = split(text, at), text.split(b"\n")
    expected = b"".join(row.removesuffix(b"\r") + b"\r\n" for row in rows[:-1]) + rows[-1]
    assert b"".join(lines.canonical(chunks)) == expected
    stripped = b"\r\n".join(row.rstrip(b"\r") for row in rows)
    assert b"".join(lines.canonical(chunks, as_gnupg=True)) == stripped
    trimmed = b"\n".join(row.rstrip(b" \t\r") for row in rows)
    assert b"".join(map(lines.TrimmedLines().update, chunks)) == trimmed


@seeded
@given(text=texts, at=cuts)
def test_cleartext_reads_back_however_it_arrives(alice, text, at):
    signed = b"".join(writer.clearsign(split(text, at), engine.signers(alice)))
    shown, report = engine.read(split(signed, at), alice)
    assert shown == b"\n".join(row.rstrip(b" \t\r") for row in text.split(b"\n"))
    assert report.verdicts[0].is_good


def test_cleartext_of_pgp2_has_no_hash_header(phil):
    signed = b"".join(writer.clearsign([b"text"], engine.signers(phil, policy=LEGACY)))
    assert signed.startswith(b"-----BEGIN PGP SIGNED MESSAGE-----\n\ntext\n")
    assert engine.read(signed, phil, policy=LEGACY)[1].verdicts[0].is_good


@pytest.mark.parametrize("line", [b"Hash: Pay Mallory", b"Comment: Pay Mallory", b"Pay Mallory"])
def test_nothing_but_hashes_may_stand_above_cleartext(alice, line):
    signed = b"".join(writer.clearsign([b"text"], engine.signers(alice)))
    forged = signed.replace(b"Hash: SHA256\n", b"Hash: SHA256\n" + line + b"\n")
    assert not engine.read(forged, alice)[1].verdicts[0].is_good


def test_pgp2_armors_a_detached_signature_as_a_message(alice):
    signatures = writer.sign_detached([b"x"], engine.signers(alice))
    text = writer.signature_file(signatures, armored=True).replace(b"SIGNATURE", b"MESSAGE")
    assert reader.read_signatures([text]) == signatures


def test_a_signed_message_cannot_be_passed_on_as_ones_own_mail(alice, bob, vera):
    _, report = engine.read(engine.encrypt(b"x", bob, signers=engine.signers(alice)), alice, bob)
    assert report.verdicts[0].is_good
    inner = bytes(report.evidence[0].signature) + engine.literal(b"x")
    forwarded = engine.session_for(vera) + engine.protected(inner)
    assert "passed it on" in engine.read(forwarded, alice, vera)[1].verdicts[0].reason


@pytest.mark.usefixtures("quick_s2k")
def test_a_password_does_not_hide_that_a_message_was_passed_on(alice, bob, vera):
    _, report = engine.read(engine.encrypt(b"x", bob, signers=engine.signers(alice)), alice, bob)
    inner = bytes(report.evidence[0].signature) + engine.literal(b"x")
    password = engine.packet(3, PasswordSession.seal(engine.SESSION, b"pw", 4))
    wrapped = password + engine.protected(inner)
    known = replace(bob, cert=bob.cert.without_secrets())
    with_a_copy_for_bob = engine.session_for(bob) + wrapped
    inside_mine = engine.session_for(vera) + engine.protected(wrapped)
    for message in (wrapped, with_a_copy_for_bob, inside_mine):
        (verdict,) = engine.read(message, alice, known, vera, passwords=[b"pw"])[1].verdicts
        assert verdict.outcome is Outcome.INVALID
    assert engine.read(wrapped, alice, bob, passwords=[b"pw"])[1].verdicts[0].is_good
    (verdict,) = engine.read(wrapped, alice, session_keys=[engine.SESSION])[1].verdicts
    assert (verdict.is_good, "session key" in verdict.warnings[0]) == (True, True)


@pytest.mark.usefixtures("quick_s2k")
def test_a_message_for_a_key_and_a_password_is_good_for_both(alice, bob):
    message = engine.encrypt(b"x", bob, passwords=[b"pw"], signers=engine.signers(alice))
    assert engine.read(message, alice, passwords=[b"pw"])[1].verdicts[0].is_good
    assert engine.read(message, alice, bob)[1].verdicts[0].is_good


@pytest.mark.parametrize(
    ("preferred", "chosen"),
    [
        ((hashes.SHA384, hashes.SHA256), hashes.SHA384),
        ((hashes.SHA1, 99, hashes.SHA224, hashes.SHA512), hashes.SHA512),
        ((hashes.SHA1,), hashes.SHA256),
    ],
)
def test_a_key_signs_with_the_first_sound_hash_that_it_prefers(preferred, chosen):
    owner = Owner.bare(rsa_key()).named(hashed=[SIGNS, sub.HASHES(preferred)])
    assert writer.sign_detached([b"x"], engine.signers(owner))[0].hash_id == chosen


def test_a_hash_that_the_recipient_lists_comes_first():
    signer = engine.person(hashed=[SIGNS, sub.HASHES((hashes.SHA512, hashes.SHA384))])
    reader_ = engine.person("Bob", [SIGNS, sub.HASHES((hashes.SHA256, hashes.SHA384))])
    message = engine.encrypt(b"x", reader_, signers=engine.signers(signer))
    assert engine.read(message, reader_)[1].evidence[0].signature.hash_id == hashes.SHA384
