"""Mail as programs save it, and mail that turns up inside a message."""

import mailbox
import random
import re

import pytest

from pgpgui.formats.charsets import Text
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.mending import budget
from pgpgui.operations.messages.batch import BESIDE
from pgpgui.operations.messages.opening_files import Receive, receive
from pgpgui.operations.messages.opening_mail import contents_of, is_pgp_mail, open_mail
from pgpgui.operations.messages.pairing import recognise
from tests.support.correspondents import Pair
from tests.support.mails import HEADERS, multipart, outline_of, part, signed
from tests.support.outlook import msg

ENVELOPE = b"From bob@example.org Sat Dec 19 10:00:00 2026\n"
TEXT = "Hello\n\nFrom me\n>From you\n\n" + ENVELOPE.decode() + "Subject: a patch"


@pytest.fixture
def pair(context, gpg):
    return Pair.introduce(context, gpg)


@pytest.fixture
def mail(pair):
    return (HEADERS + signed(pair, part(TEXT, cte="7bit"))).replace(b"\r\n", b"\n")


def outline(context, saved, number=0):
    assert is_pgp_mail(context, saved)
    return outline_of(open_mail(context, saved, number).pieces)


def test_a_single_mail_is_not_cut(context, mail, tmp_path):
    (tmp_path / "saved.eml").write_bytes(ENVELOPE + mail)
    for saved in (mail, tmp_path / "saved.eml"):
        assert outline(context, saved) == [("good", TEXT)]


@pytest.mark.parametrize("envelope", [ENVELOPE, b"From \n"], ids=["usual", "Thunderbird"])
def test_a_mailbox_that_quotes_every_from(context, mail, envelope):
    box = envelope + re.sub(rb"\n(>*From )", rb"\n>\1", mail) + b"\n"
    for saved in (box, box.replace(b"\n", b"\r\n")):
        assert outline(context, saved) == outline(context, saved * 2, 1) == [("good", TEXT)]
    assert outline(context, box.replace(b"Hello", b"Jello"))[0][0] == "bad"


def test_every_mail_of_a_mailbox_can_be_reached(context, pair, tmp_path):
    box, texts = mailbox.mbox(tmp_path / "Inbox"), ["Plain", "From one\n>>From two", ">From three"]
    box.add(b"Subject: First\nFrom: eve@example.org\n\n" + b"Plain\n" * 200_000)
    for text in texts[1:]:
        box.add((HEADERS + signed(pair, part(text, cte="7bit"))).replace(b"\r\n", b"\n"))
    box.close()
    contents = contents_of(context, tmp_path / "Inbox")
    assert contents.titles == ["First (eve@example.org)", *["Grüße (bob@example.org)"] * 2]
    assert contents.first == 1
    for number in (1, 2):
        assert outline(context, tmp_path / "Inbox", number) == [("good", texts[number])]


def test_apple_mail(context, mail):
    properties = b'<?xml version="1.0"?>\n<plist version="1.0"><dict/></plist>\n'
    assert outline(context, b"%-10d\n" % len(mail) + mail + properties) == [("good", TEXT)]
    stub = mail.replace(b"pgp-signature\n\n", b"pgp-signature\nX-Apple-Content-Length: 228\n\n")
    saved = b"%d\n" % len(stub) + stub
    assert is_pgp_mail(context, saved)
    with pytest.raises(BadData, match="Raw Message Source"):
        open_mail(context, saved)


def test_outlook(context, pair):
    control = "Version", "application/pgp-encrypted", b"Version: 1\r\n"
    sealed = "encrypted.asc", "application/octet-stream", pair.encrypted(part("Hello"))
    whole = "smime.p7m", "multipart/signed", signed(pair, part("Hello"))
    assert outline(context, msg("", control, sealed)) == [("encrypted", "Hello")]
    assert outline(context, msg("Hello, changed", whole)) == [("good", "Hello")]
    inline = msg(pair.clearsigned("Grüße\n".encode()).decode(), headers=HEADERS.decode())
    assert outline(context, inline) == [("good", "Grüße")]
    assert open_mail(context, inline).sender == "bob@example.org"
    (attached,) = open_mail(context, msg("", ("März.gpg", "", sealed[2]))).pieces[0].attachments
    assert (attached.name, attached.content) == ("März.gpg", sealed[2])
    assert open_mail(context, msg("", sealed)).headers["Subject"] == "Grüße"
    assert not is_pgp_mail(context, msg("Plain"))


def test_a_damaged_outlook_file_is_an_ordinary_one(context, pair):
    sound, chance = msg(pair.clearsigned(b"Hello\n").decode()), random.Random(1)
    answers = set()
    for _ in range(500):
        damaged, at = bytearray(sound), chance.randrange(8, len(sound), 4)
        damaged[at : at + 4] = chance.choice([0, 1, 2, 1 << 20, 0xFFFFFFF0]).to_bytes(4, "little")
        answers.add(is_pgp_mail(context, bytes(damaged)))
    assert answers == {True, False}


def opened(context, source, request=None):
    (result,) = receive(context, recognise(context, [source]), request or Receive())
    return result.outcome


@pytest.mark.parametrize("size", [10, 5 << 20])
def test_decrypted_mime_is_a_mail(context, pair, tmp_path, size):
    content = part("Grüße", ("invoice.pdf", bytes(size)))
    (tmp_path / "encrypted.asc").write_bytes(pair.encrypted(content, "--sign"))
    for request in (Receive(), Receive(BESIDE)):
        pieces = opened(context, tmp_path / "encrypted.asc", request).pieces
        assert outline_of(pieces) == [("encrypted good", "Grüße")]
        assert [(e.name, len(e.content)) for e in pieces[0].attachments] == [("invoice.pdf", size)]
    assert (tmp_path / "encrypted").read_bytes() == content


def test_mime_inside_inline_armor(context, pair):
    armor = pair.encrypted(part("Hello", ("a.pdf", b"%PDF"))).decode()
    (piece,) = open_mail(context, HEADERS + part(armor)).pieces
    assert (piece.texts[0].string.strip(), piece.attachments[0].name) == ("Hello", "a.pdf")


@pytest.mark.parametrize("text", [b"Note: this\n\nis text", b"Content-Type: what is that?\n\n"])
def test_text_that_only_looks_like_headers_stays_text(context, pair, text):
    received = opened(context, pair.encrypted(text))
    assert (received.opened.content, received.pieces) == (text, ())


def test_clearsigned_text_inside_a_message_is_verified(context, pair):
    text = pair.clearsigned(b"Pay 10\n")
    for content, expected in (
        (text, [("encrypted good", "Pay 10")]),
        (text.replace(b"Pay 10", b"Pay 99"), [("encrypted bad", "Pay 99")]),
        (text + b"to Eve", [("encrypted good", "Pay 10"), ("encrypted", "to Eve")]),
    ):
        message = pair.encrypted(content)
        assert outline_of(opened(context, message).pieces) == expected
        assert outline(context, HEADERS + part(message.decode())) == expected


@pytest.mark.parametrize(
    ("charset", "codec", "text"),
    [
        ("ISO-2022-JP", "iso2022_jp", "日本語"),
        ("Windows-31J", "cp932", "①日本語"),
        ("x-sjis", "shift_jis", "日本語"),
        ("GB2312", "gbk", "中國"),
        ("windows-874", "cp874", "ไทย"),
        ("KOI8-R", "koi8-r", "Привет"),
    ],
)
def test_the_charset_header_is_applied(context, pair, charset, codec, text):
    assert Text.of(text.encode(codec), charset).string == text
    sealed = pair.encrypted(pair.clearsigned(text.encode(codec)))
    message = sealed.replace(b"-----\n", f"-----\nCharset: {charset}\n".encode(), 1)
    assert outline_of(opened(context, message).pieces) == [("encrypted good", text)]


def test_the_parts_of_a_mail_share_the_work_of_mending(context, pair, monkeypatch):
    spent, spend = [], budget.Budget.spend

    def counted(self, work):
        spend(self, work)
        spent.append(work)

    monkeypatch.setattr(budget, "_FULL", 1 << 18)
    monkeypatch.setattr(budget.Budget, "spend", counted)
    junk = [b"\r\n" + b"BEGIN PGP MESSAGE " * 50] * 50
    inline = part(pair.clearsigned(b"Inline\n").decode())
    mail = multipart("mixed", *junk, signed(pair, part("Hello")), inline)
    for read in (open_mail, lambda c, text: opened(c, pair.encrypted(text))):
        spent.clear()
        last = outline_of(read(context, mail).pieces)[-2:]
        assert [(e[0].endswith("good"), e[1]) for e in last] == [(True, "Hello"), (True, "Inline")]
        assert 0 < sum(spent) < 10 * budget._FULL
