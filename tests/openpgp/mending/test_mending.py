"""Damaged armor gives the very octets of the sound armor that GnuPG wrote, or else its cause."""

import base64
import random
import re
import time
import tracemalloc
from contextlib import suppress
from itertools import chain, repeat
from pathlib import Path
from types import SimpleNamespace

import pytest

from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.cert.parse import Refusal, read_certs, scan
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.mending import markers, mender, readings
from pgpgui.openpgp.message.reader import read_message
from pgpgui.openpgp.message.verifier import Verifier
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.policy import DEFAULT
from tests.support import damage
from tests.support.damage import ALTERATIONS, FORMS, WRAPPINGS, damaged
from tests.support.peers import Gpg

TEXT = 'Grüße, <b>&amp; "you"\n\n- a=3Db %41 \\n 1+1\n> quoted\nFrom me'


def _sound(name):
    return (Path(__file__).parent / "sound" / f"{name.replace(' ', '-')}.asc").read_text("utf-8")


@pytest.fixture(scope="module")
def made():
    """By GnuPG 2.2, and kept, since about one random sample in a thousand fits damage by chance.

    The message was made from a file, so that its packets have whole lengths.
    """
    armor = {name: _sound(name) for name in ("key", "secret key", "message", "signature")}
    (cert,) = read_certs([armor["key"].encode()])
    with Gpg() as gpg:
        gpg.add(armor["secret key"])
        yield SimpleNamespace(
            armor=armor,
            octets={name: gpg("--dearmor", data=each).stdout for name, each in armor.items()},
            signed=_sound("signed"),
            revocation=_sound("revocation"),
            verifier=Verifier(lambda _: [cert], DEFAULT, int(time.time()) + 3600),
            clearsign=lambda text: gpg("--clearsign", data=text).stdout.decode(),
        )


def read(data):
    """Each block's octets, and what was told."""
    told = []
    chunks = [data.encode() if isinstance(data, str) else data]
    return [b"".join(block.data) for block in blocks(chunks, told.append)], " ".join(told)


def verify(made, data):
    shown = []
    data = data.encode() if isinstance(data, str) else data
    report = read_message([data], shown.append, made.verifier)
    return b"".join(shown).decode(errors="replace"), report


def without_checksum(text):
    return re.sub(r"(?m)^=....\n", "", text)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_mended_and_named(made, form):
    for name, text in made.armor.items():
        assert read(damaged(form, text))[0] == [made.octets[name]], name
        assert read(damaged(form, without_checksum(text)))[0] == [made.octets[name]], name
    assert FORMS[form][1] in read(damaged(form, made.armor["message"]))[1]


@pytest.mark.parametrize("form", FORMS)
def test_several_blocks_in_one_damaged_text_are_all_found(made, form):
    found, _ = read(damaged(form, made.armor["key"] + made.armor["message"]))
    assert found == [made.octets["key"], made.octets["message"]]


def test_sound_armor_never_meets_the_repair(made, monkeypatch):
    monkeypatch.setattr(mender, "Mender", None)
    large = bytes(Packet(Tag.LITERAL, b"b" + bytes(1 << 20)))
    cases = [(made.armor[name], made.octets[name]) for name in made.armor]
    for text, octets in [*cases, (armored(Label.MESSAGE, large, checksum=True).decode(), large)]:
        wrong = re.sub(r"(?m)^=....$", "=3DAb", text)
        for each in (text, damage.crlf(text), without_checksum(text), wrong, text.strip()):
            is_reported = each is wrong and "PRIVATE" in text
            assert read(each) == ([octets], Mend.SECRET_CHECKSUM if is_reported else "")
    assert verify(made, made.signed)[1].notes == []


@pytest.mark.parametrize("checksum", ["=3DAb", "=20Ab", "=0Axy", "=C2A0", "=Ab", "=AbCdEf"])
def test_a_wrong_checksum_is_not_taken_for_data_or_an_escape(made, checksum):
    text = re.sub(r"(?m)^=....$", checksum, made.armor["key"])
    for form in ("quoted", "JSON", "joined by spaces", "quoted-printable"):
        assert read(damaged(form, text))[0] == [made.octets["key"]]


def test_a_missing_first_or_last_line_is_made_up_for(made):
    text, octets = made.armor["secret key"], made.octets["secret key"]
    for each in (text.partition("\n")[2], text[: text.index("-----END")], base64.b64encode(octets)):
        found, told = read(each)
        assert (found, "missing BEGIN or END" in told) == ([octets], True)


@pytest.mark.parametrize("form", ["quoted", "JSON", "HTML", "chat", "joined by spaces", "base64"])
def test_large_damaged_armor_is_mended(form):
    octets = bytes(Packet(Tag.LITERAL, b"b" + random.Random(2).randbytes(1_700_000)))
    text = armored(Label.MESSAGE, octets, checksum=True).decode()
    assert read(damaged(form, text))[0] == [octets]


def test_damage_that_starts_late_is_mended():
    octets = bytes(Packet(Tag.LITERAL, b"b" + random.Random(3).randbytes(600_001)))
    text = armored(Label.MESSAGE, octets, checksum=True).decode()
    for late in (damage.quoted_printable(text), text[:500_001] + "&shy;" + text[500_001:]):
        assert read(late)[0] == [octets]


def test_large_damaged_armor_streams():
    start = b"> -----BEGIN PGP MESSAGE-----\n>\n> " + base64.b64encode(b"\xafb" + bytes(46))
    lines = (b"\n> " + b"QUJD" * 16) * 4096
    chunks = chain([start], repeat(lines, 120), [b"\n> -----END PGP MESSAGE-----\n"])
    tracemalloc.start()
    size = sum(len(chunk) for block in blocks(chunks) for chunk in block.data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert size == 48 + 48 * 4096 * 120
    assert peak < size * 2 // 3


# Signed text


@pytest.mark.parametrize("form", WRAPPINGS)
def test_a_wrapping_comes_off_signed_text_exactly(made, form):
    text, report = verify(made, damaged(form, made.signed))
    assert (text, report.verdicts[0].is_good) == (TEXT, True)
    assert FORMS[form][1] in " ".join(report.notes)


@pytest.mark.parametrize("form", ALTERATIONS)
def test_altered_signed_text_is_good_only_as_it_was_signed(made, form):
    with suppress(BadData):
        text, report = verify(made, damaged(form, made.signed))
        assert text == TEXT or not report.verdicts[0].is_good


@pytest.mark.parametrize(
    "form",
    [
        name
        for name in FORMS
        if not re.search("UTF|base64|prose|fence|dash-esc|^ind|^quoted thr", name)
    ],
)
def test_the_signature_block_alone_is_mended(made, form):
    at = made.signed.index("-----BEGIN PGP SIGNATURE")
    text, report = verify(made, made.signed[:at].encode() + damaged(form, made.signed[at:]))
    assert (text, report.verdicts[0].is_good) == (TEXT, True)


@pytest.mark.parametrize("form", damage.ADDING_WORDS)
def test_damage_that_adds_words_to_the_signature_block_alone_is_told(made, form):
    at = made.signed.index("-----BEGIN PGP SIGNATURE")
    text, report = verify(made, made.signed[:at].encode() + damaged(form, made.signed[at:]))
    assert (text, report.verdicts[0].is_good) == (TEXT, True)
    assert "Words in the signature block are not signed, and were left out." in report.mended


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("From me", "From\u00a0me"),
        ("- - a", "– a"),
        ("ü", "Ã¼"),
        ("1+1", "1+\u200b1"),
        ("ß", "&szlig;"),
    ],
)
def test_the_text_itself_is_never_mended(made, old, new):
    text, report = verify(made, damage.typographic(made.signed.replace(old, new)))
    assert new in text
    assert report.verdicts[0].content_matches is False


def test_a_bad_signature_comes_with_its_likely_cause(made):
    assert "another encoding" in verify(made, made.signed.encode("cp1252"))[1].notes[0]
    assert "garbled" in verify(made, damage.mojibake(made.signed))[1].notes[0]
    assert verify(made, made.signed.replace("you", "me"))[1].notes == []


def test_armor_quoted_inside_signed_text_stays_text(made):
    inner = made.signed + damage.quoted(made.signed) + damage.typographic(made.signed) + "end"
    text, report = verify(made, made.clearsign(inner))
    assert (text, report.verdicts[0].is_good) == (inner.replace("> \n", ">\n"), True)


def test_a_missing_blank_line_cannot_smuggle_a_line_in(made):
    assert verify(made, made.signed.replace("\n\n", "\n", 1))[0] == TEXT
    for line in ("Pay Eve", "Note: pay Eve"):
        for ending in ("\n", "\n\n"):
            _, report = verify(made, made.signed.replace("\n\n", f"\n{line}{ending}", 1))
            assert not report.verdicts[0].is_good


def test_the_message_that_a_reply_quotes_is_passed_over(made):
    reply, old = made.clearsign("Yes"), damage.quoted(made.signed)
    assert [verify(made, each)[0] for each in (reply + old, old + reply)] == ["Yes", "Yes"]


def test_signed_text_without_its_line_breaks_gets_its_cause(made):
    with pytest.raises(BadData, match="line breaks of this signed text were lost"):
        verify(made, damage.joined(made.signed))


# GnuPG's disarmed revocation certificates


def revocations(data):
    data = data.encode() if isinstance(data, str) else data
    return [each for each in scan([data]) if not isinstance(each, Refusal)]


@pytest.mark.parametrize("form", FORMS)
def test_a_disarmed_revocation_stays_so_under_any_damage(made, form):
    whole, block = made.revocation, made.revocation[made.revocation.index(":-----") :]
    for text in (whole, block, "\n" + block, "xy\n" + block):
        assert revocations(damaged(form, text)) == []
        for outer in ("quoted", "JSON", "joined", "base64", "HTML entities", "folded anywhere"):
            assert revocations(damaged(outer, damaged(form, text).decode("latin-1"))) == [], outer
    assert len(revocations(damaged(form, block[1:]))) == ("base64" not in form)


@pytest.mark.parametrize(
    "colon", [":", ": ", ":\n", ":\n\n", " :", ":\u200b", "：", "&#58;", "=3A"]
)
def test_the_colon_disarms_wherever_it_has_slipped(made, colon):
    (refusal,) = scan([made.revocation.replace(":-----", colon + "-----").encode()])
    assert "remove that colon" in str(refusal.error)


def test_a_revocation_without_its_first_line_is_not_read(made):
    assert revocations(made.revocation.rpartition("\n\n")[2]) == []


def test_a_colon_in_prose_disarms_nothing_else(made):
    assert read("My key:" + made.armor["key"])[0] == [made.octets["key"]]


# What cannot be mended


@pytest.mark.parametrize("form", ["quoted", "JSON", "joined by spaces", "prose"])
def test_armor_that_is_cut_off_says_so(made, form):
    for text in (made.armor["message"], made.signed):
        for cut in (text[: len(text) // 2], text[:-60]):
            with pytest.raises(BadData, match="cut off"):
                read(damaged(form, cut))


def test_a_lost_start_says_so(made):
    with pytest.raises(BadData, match="start of the armored text is cut off"):
        read(made.armor["message"][300:])


@pytest.mark.parametrize("stand_in", ["", "?", "…"])
def test_a_lost_character_says_so(made, stand_in):
    text = made.armor["message"]
    at = text.index("\n", 400) - 9
    for each in (text, without_checksum(text)):
        with pytest.raises(BadData, match="lost or changed"):
            read(each[:at] + stand_in + each[at + 1 :])


def test_restoring_plus_signs_cuts_no_line():
    text = "ab d\ne…gh\nijkl  \nmnop\nqrst\n".encode()
    assert readings._restore_plus_signs(text) == text.replace(b"ab d", b"ab+d")[:-1]


@pytest.mark.parametrize(
    "ruin",
    [
        lambda data: data.decode(errors="replace").encode(),
        lambda data: data.decode("latin-1").encode(),
        lambda data: data.decode("cp437").encode("utf-16"),
        lambda data: data.decode("latin-1").encode("ascii", "replace"),
        lambda data: data.replace(b"\n", b"\r\n"),
    ],
)
def test_a_binary_file_that_was_taken_for_text_says_so(made, ruin):
    with pytest.raises(BadData, match="ruined by being handled as text"):
        read(ruin(made.octets["key"] + bytes(Packet(Tag.USER_ID, b"a\nb"))))


@pytest.mark.parametrize(
    ("start", "name"),
    [
        (b"-----BEGIN PKCS7-----\nMIAGCSqGSIb3DQEHA6CAMIACAQAx", "S/MIME"),
        (b"Content-Type: application/pkcs7-mime; smime-type=enveloped-data\n\nMIAG", "S/MIME"),
        (bytes.fromhex("3082017606092a864886f70d010703a082"), "S/MIME"),
        (b"-----BEGIN CERTIFICATE-----\nMIIB", "X.509"),
        (b"ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI me@here", "SSH key"),
        (b"-----BEGIN OPENSSH PRIVATE KEY-----\nb3Bl", "SSH key"),
        (b"-----BEGIN SSH SIGNATURE-----\nU1NI", "SSH signature"),
        (b"age-encryption.org/v1\n-> X25519 abc\n", "age file"),
        (b"-----BEGIN AGE ENCRYPTED FILE-----\nYWdl", "age file"),
        (b"# created: today\nAGE-SECRET-KEY-1QQQ", "age key"),
    ],
)
def test_other_formats_are_named(start, name):
    with pytest.raises(BadData, match=f"This is .*{name}"):
        read(start)


def test_ordinary_text_holds_no_block_and_is_not_unwrapped(monkeypatch):
    mention = 'if line == "-----BEGIN PGP MESSAGE-----" or "BEGIN PGP SIGNED MESSAGE" in line:\n'
    assert read(mention * 200) == ([], "")
    monkeypatch.setattr(markers, "unwrapped", None)
    assert read("BEGIN; <p>100%25 &amp; a=3D\\n</p> END;\n" * 20_000) == ([], "")
