import zlib

import pytest
from hypothesis import given

from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.message import writer
from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.packets.onepass import OnePass
from pgpgui.openpgp.policy import LEGACY
from tests.support import engine
from tests.support.engine import craft, literal, packet, read
from tests.support.splitting import cuts, seeded, split


def one_pass(owner, signed, inner, *, is_last=True, type_=0):
    signature = craft(owner.key, type_, signed)
    announcement = OnePass.announcing(signature, owner.key.public, is_last=is_last)
    return bytes(announcement) + inner + bytes(signature)


def outcomes(report):
    return [verdict.outcome for verdict in report.verdicts]


def test_a_signature_before_its_data(phil):
    signature = bytes(craft(phil.key, 0, b"x", hash_id=hashes.MD5))
    for content, outcome in ((b"x", Outcome.GOOD), (b"y", Outcome.BAD)):
        message = b"\xa3\1" + zlib.compress(signature + literal(content), wbits=-13)
        found, report = read(message, phil, policy=LEGACY)
        assert (found, outcomes(report)) == (content, [outcome])


def test_several_signatures_are_judged_apart(alice, bob, vera):
    message = b"".join(writer.sign_inline([b"x"], engine.signers(alice, vera, bob), armored=False))
    _, report = read(message, alice, vera)
    assert outcomes(report) == [Outcome.GOOD, Outcome.GOOD, Outcome.UNKNOWN_KEY]
    assert [verdict.signer.name for verdict in report.verdicts[:2]] == ["Alice", "Vera"]


def test_a_nested_signature_covers_the_inner_message_and_says_so(alice, bob):
    inner = one_pass(bob, b"x", literal(b"x"))
    content, report = read(one_pass(alice, inner, inner), alice, bob)
    assert (content, outcomes(report)) == (b"x", [Outcome.NESTED, Outcome.GOOD])
    outer = report.verdicts[0]
    assert (outer.is_good, outer.content_matches, outer.signer.name) == (False, None, "Alice")
    assert "covers a signed message as a whole" in outer.reason
    swapped = one_pass(alice, inner, one_pass(bob, b"y", literal(b"y")))
    assert outcomes(read(swapped, alice, bob)[1]) == [Outcome.BAD, Outcome.GOOD]


def test_a_detached_signature_does_not_vouch_for_packets_that_its_file_happens_to_be(alice):
    file = packet(Tag.SIGNATURE, b"\0") + packet(Tag.PADDING, b"seen") + literal(b"never seen")
    content, report = read(one_pass(alice, file, file), alice)
    assert (content, outcomes(report)[0]) == (b"never seen", Outcome.NESTED)


def test_an_unknown_signature_spoils_nothing_around_it(alice):
    inner = one_pass(alice, b"x", literal(b"x"))
    message = packet(Tag.ONE_PASS_SIGNATURE, b"\x09new") + inner + packet(Tag.SIGNATURE, b"\x09new")
    assert outcomes(read(message, alice)[1]) == [Outcome.UNSUPPORTED, Outcome.GOOD]


def test_a_signature_must_be_the_one_that_was_announced(alice):
    message = one_pass(alice, b"x", literal(b"x"))
    assert outcomes(read(engine.flipped(message, 3), alice)[1]) == [Outcome.INVALID]


def test_packets_that_mean_nothing_may_stand_anywhere(alice):
    noise = packet(10, b"PGP") + packet(14, b"comment") + packet(21, bytes(9)) + packet(50, b"")
    message = noise + engine.protected(
        noise + one_pass(alice, b"x", noise + literal(b"x") + noise) + noise
    )
    content, report = read(message + noise, alice, session_keys=[engine.SESSION])
    assert (content, outcomes(report)) == (b"x", [Outcome.GOOD])


@pytest.mark.parametrize(
    "forge",
    [
        lambda signed, _: literal(b"evil") + signed,
        lambda signed, _: signed + literal(b"evil"),
        lambda signed, _: signed + signed,
        lambda signed, _: signed[:15] + literal(b"evil") + signed[15:],
        lambda signed, _: signed[:15] + literal(b"x"),
        lambda signed, _: signed[15:],
        lambda signed, _: packet(Tag.COMPRESSED, b"\0" + signed) + literal(b"evil"),
        lambda signed, _: packet(Tag.COMPRESSED, b"\0" + signed + literal(b"evil")),
        lambda signed, _: packet(30, b"critical") + signed,
        lambda signed, _: signed + packet(Tag.MODIFICATION_CODE, bytes(20)),
        lambda signed, owner: engine.session_for(owner) + signed,
        lambda signed, owner: literal(b"evil") + engine.encrypt(b"x", owner),
        lambda signed, owner: engine.encrypt(b"x", owner) + literal(b"evil"),
    ],
)
def test_the_grammar_is_strict(alice, forge):
    with pytest.raises(BadData):
        read(forge(one_pass(alice, b"x", literal(b"x")), alice), alice)


def test_plain_data_does_not_pass_for_decrypted(alice):
    with pytest.raises(BadData, match="not encrypted"):
        read(literal(b"x"), alice, required=True)


@pytest.mark.parametrize(
    ("form", "content"),
    [(b"b", b"a\r\nb"), (b"t", b"a\nb"), (b"u", b"a\nb"), (b"l", b"a\r\nb"), (b"1", b"a\r\nb")],
)
def test_literal_modes(form, content):
    assert read(literal(b"a\r\nb", form))[0] == content


def test_the_unsigned_mode_cannot_change_what_a_binary_signature_covers(alice):
    assert read(one_pass(alice, b"a\r\n", literal(b"a\r\n", b"t")), alice)[0] == b"a\r\n"


def test_a_message_for_the_readers_eyes_only():
    assert read(literal(b"x", name=b"_CONSOLE"))[1].literal.for_eyes_only
    assert not read(literal(b"x", name=b"console"))[1].literal.for_eyes_only


def parts_of(message, total):
    for number, piece in enumerate(split(message, [0.3, 0.6]), 1):
        text = armored(Label.MESSAGE, piece, checksum=True)
        yield text.replace(b"MESSAGE", b"MESSAGE, PART %d%b" % (number, total))


@pytest.mark.parametrize("total", [b"/3", b""])
def test_armor_in_parts_in_any_order(alice, total):
    first, second, third = parts_of(engine.encrypt(b"x", alice), total)
    assert read(third + b"Dear Alice,\n" + first + second, alice)[0] == b"x"
    with pytest.raises(BadData, match="missing: 2"):
        read(third + first, alice)


def test_the_charset_header_is_reported_and_the_bytes_are_kept():
    text = armored(Label.MESSAGE, literal(b"\xf0\xd2", b"t"), checksum=True)
    content, report = read(text.replace(b"\n\n", b"\nCharset: KOI8-R\n\n"))
    assert (content, report.charset) == (b"\xf0\xd2", "KOI8-R")


@seeded
@given(at=cuts)
def test_messages_read_back_however_they_arrive(alice, vera, at):
    text = b"line\r\n" * 40
    for owner, is_armored in ((alice, True), (alice, False), (vera, False)):
        options = {"signers": engine.signers(owner), "compress": is_armored, "armored": is_armored}
        message = b"".join(writer.encrypt(split(text, at), engine.plan_for(owner), **options))
        content, report = read(split(message, at), owner)
        assert (content, outcomes(report)) == (text, [Outcome.GOOD])
