"""Saved mail: which text stands under which verdict."""

import random

import pytest

from pgpgui.openpgp.errors import LimitExceeded, NoSecretKey
from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations.messages.opening_mail import is_pgp_mail, open_mail
from tests.support import damage
from tests.support.correspondents import Pair
from tests.support.mails import HEADERS, encrypted, multipart, outline_of, part, signed


@pytest.fixture
def pair(context, gpg):
    return Pair.introduce(context, gpg)


def pieces(context, mail):
    assert is_pgp_mail(context, mail)
    return open_mail(context, mail).pieces


def outline(context, mail):
    return outline_of(pieces(context, mail))


def test_signed_mail_verifies_however_it_was_saved(context, pair):
    mail = HEADERS + signed(pair, part("Grüße \nFrom Bob\n"))
    for saved in (
        mail,
        mail.replace(b"\r\n", b"\n"),
        b"From bob@example.org Sat Dec 19 10:00:00 2026\n" + mail,
        mail.decode().encode("utf-8-sig"),
        mail.decode().encode("utf-16"),
    ):
        assert outline(context, saved) == [("good", "Grüße \nFrom Bob")]
    assert open_mail(context, mail).headers["Subject"] == "Grüße"
    assert outline(context, mail.replace(b"m Bob", b"m Eve")) == [("bad", "Grüße \nFrom Eve")]
    assert outline(context, mail.replace(b'"utf-8"', b'"cp437"'))[0][0] == "bad"


def test_both_ways_to_sign_and_encrypt(context, pair):
    content = part("Hello")
    for body, protection in (
        (encrypted(pair, content), "encrypted"),
        (encrypted(pair, content, "--sign"), "encrypted good"),
        (encrypted(pair, signed(pair, content)), "encrypted good"),
        (encrypted(pair, content, kind="mixed"), "encrypted"),
    ):
        assert outline(context, HEADERS + body) == [(protection, "Hello")]


def test_bare_text_loses_no_line(context, pair):
    assert outline(context, encrypted(pair, b"Note: a\n\nb")) == [("encrypted", "Note: a\n\nb")]


def test_added_parts_are_never_under_the_verdict(context, pair):
    real, added = part("Real"), part("Added")
    assert outline(context, multipart("mixed", added, signed(pair, real), added)) == [
        *(("", "Added"), ("good", "Real"), ("", "Added"))
    ]
    assert outline(context, signed(pair, real, added)) == [("good", "Real"), ("", "Added")]
    inside = encrypted(pair, multipart("mixed", added, signed(pair, real)))
    assert outline(context, inside) == [("encrypted", "Added"), ("encrypted good", "Real")]


def test_a_signature_around_ciphertext_does_not_cover_its_content(context, pair):
    assert outline(context, signed(pair, encrypted(pair, part("Hi")))) == [("encrypted", "Hi")]


def test_decrypted_parts_are_joined_to_nothing(context, pair):
    before, after = part('<img src="http://localhost/', subtype="html"), part('">', subtype="html")
    secrets = encrypted(pair, part("One")), encrypted(pair, part("Two"))
    mail = multipart("mixed", before, *secrets, after)
    assert outline(context, mail) == [("",), ("encrypted", "One"), ("encrypted", "Two"), ("",)]


def test_a_forwarded_mail_stays_an_attachment(context, pair):
    inner = HEADERS + signed(pair, part("Old"))
    mail = HEADERS + multipart(
        "mixed", part("New"), b"Content-Type: message/rfc822\r\n\r\n" + inner
    )
    (piece,) = pieces(context, mail)
    assert (piece.report, piece.attachments[0].content) == (None, inner)


def test_attachments_keep_their_octets_and_lose_their_folders(context, pair):
    large = random.Random(1).randbytes(5 << 20)
    files = ("../../.ssh/Übersicht; 1.bin", large), ("C:\\x\\bob.asc", pair.gpg.export(pair.bob))
    (piece,) = pieces(context, encrypted(pair, part("Text", *files, html="<b>Text</b>"), "-z0"))
    assert [each.name for each in piece.attachments] == [
        "message.html",
        "Übersicht; 1.bin",
        "bob.asc",
    ]
    assert piece.attachments[1].content == large
    assert piece.attachments[2].kinds == {Kind.KEYS}


@pytest.mark.parametrize(("charset", "text"), [("koi8-r", "Привет"), ("iso-2022-jp", "日本語")])
def test_the_charset_of_a_part_is_followed(context, pair, charset, text):
    assert outline(context, signed(pair, part(text, charset=charset))) == [("good", text)]


@pytest.mark.parametrize("cte", ["quoted-printable", "base64", "8bit"])
def test_inline_blocks_stand_apart_from_the_prose(context, pair, cte):
    text = b"Hi\n%s\nand\n%s-- \nList" % (pair.clearsigned("1=1 ü"), pair.encrypted("Secret"))
    assert outline(context, HEADERS + part(text.decode(), cte=cte)) == [
        *(("", "Hi"), ("good", "1=1 ü"), ("", "and"), ("encrypted", "Secret"), ("", "-- \nList"))
    ]


def test_inline_text_in_another_charset_verifies(context, pair):
    text = pair.clearsigned("Привет".encode("koi8-r")).decode("koi8-r")
    assert outline(context, HEADERS + part(text, charset="koi8-r")) == [("good", "Привет")]


def test_inline_text_that_was_flowed_after_signing_verifies(context, pair):
    wrapped = (
        pair.clearsigned("a long line\n indented").replace(b"g l", b"g \nl").replace(b" i", b"  i")
    )
    mail = HEADERS + b"Content-Type: text/plain; format=flowed\n\n" + wrapped
    assert outline(context, mail) == [("good", "a long line\n indented")]


def test_a_message_in_html_only_is_mended(context, pair):
    mail = HEADERS + part(damage.as_html(pair.encrypted("Secret").decode()), subtype="html")
    assert outline(context, mail) == [("",), ("encrypted", "Secret")]


def test_a_part_that_fails_does_not_hide_the_others(context, pair):
    pair.alice = pair.bob
    first, second = pieces(context, multipart("mixed", encrypted(pair, part("No")), part("Yes")))
    assert isinstance(first.problem, NoSecretKey)
    assert second.texts[0].string == "Yes\r\n"


def test_a_mail_that_is_cut_anywhere_is_good_only_when_whole(context, pair):
    mail = HEADERS + signed(pair, part("Hello"))
    for end in range(len(HEADERS), len(mail), 7):
        for piece in open_mail(context, mail[:end]).pieces:
            if piece.report and piece.report.verdicts[0].is_good:
                assert [each.string for each in piece.texts] == ["Hello\r\n"]
                assert end > mail.rindex(b"\n=")


def test_other_input_is_not_claimed(context, pair, tmp_path):
    for other in (
        HEADERS + part("Plain"),
        pair.clearsigned(HEADERS),
        b"",
        b"Note: x\n\n",
        tmp_path,
    ):
        assert not is_pgp_mail(context, other)


def _nested(depth):
    return multipart("mixed", _nested(depth - 1)) if depth > 1 else part("x")


def _in_parts(count):
    return multipart("mixed", *[b"\r\nx"] * (count - 1))  # The whole is one too.


def _of_size(size):
    return b"Content-Type: image/png\r\n\r\n".ljust(size, b"x")


@pytest.mark.parametrize(
    ("make", "limit", "said"),
    [
        (_nested, 16, "over 200 parts, or nests them over 16 deep"),
        (_in_parts, 200, "over 200 parts"),
        (_of_size, 128 << 20, "larger than 128 MiB"),
    ],
)
def test_a_mail_opens_at_each_limit_and_is_refused_past_it(context, make, limit, said):
    assert open_mail(context, make(limit)).pieces
    with pytest.raises(LimitExceeded, match=said):
        open_mail(context, make(limit + 1))


def test_a_name_that_is_too_long_is_no_mail(context, tmp_path):
    assert not is_pgp_mail(context, tmp_path / ("n" * 300))
