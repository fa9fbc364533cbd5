"""Inside a signed message each octet is signed or is armor, and sound armor is read as it is."""

import base64
import html
import re

import pytest

from pgpgui.openpgp import limits
from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.blocks import blocks
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.errors import BadData, LimitExceeded
from pgpgui.openpgp.message import writer
from pgpgui.openpgp.packets.signature import SignatureType
from tests.support import damage, engine

TEXT = b"Run: tool <file> &amp; a=3Db %41 \\n\nPay 100."
BEGIN, SIGNATURE = "-----BEGIN PGP SIGNED MESSAGE-----", "-----BEGIN PGP SIGNATURE-----"
END = "-----END PGP SIGNATURE-----"


@pytest.fixture(scope="module")
def alice():
    return engine.person()


def clearsign(owner, text=TEXT):
    return b"".join(writer.clearsign([text], engine.signers(owner))).decode()


def good_text(owner, message):
    """The text and the notes; no text unless its signature is good."""
    try:
        text, report = engine.read(message.encode() if isinstance(message, str) else message, owner)
    except BadData:
        return None, []
    return (text if any(each.is_good for each in report.verdicts) else None), report.notes


PLACES = {
    "after the BEGIN line's dashes": (BEGIN, BEGIN + " {}"),
    "right after them": (BEGIN, BEGIN + "{}"),
    "far after them": (BEGIN, BEGIN + " " * 5000 + "{}"),
    "within them": ("MESSAGE-----", "MESSAGE--{}---"),
    "after BEGIN": ("BEGIN PGP SIGNED", "BEGIN {} PGP SIGNED"),
    "within the label": ("SIGNED MESSAGE", "SIGNED {} MESSAGE"),
    "after a CR": (BEGIN, BEGIN + "\r{}"),
    "above the Hash header": ("Hash:", "{}\nHash:"),
    "in the Hash header": ("SHA256\n", "SHA256 {}\n"),
    "on the blank line": ("SHA256\n\n", "SHA256\n{}\n"),
    "above the signature": (SIGNATURE, "{}\n" + SIGNATURE),
    "before its dashes": (SIGNATURE, "{}" + SIGNATURE),
    "far before them": (SIGNATURE, "{}" + " " * 5000 + SIGNATURE),
    "within its words": ("BEGIN PGP SIGNATURE", "BEGIN PGP {} SIGNATURE"),
    "after its dashes": (SIGNATURE, SIGNATURE + " {}"),
    "as its header": (SIGNATURE + "\n", SIGNATURE + "\nwe say {}\n"),
    "below its header": (SIGNATURE + "\n", SIGNATURE + "\nVersion: 1\nwe say {}\n"),
    "after a CR in its header": (SIGNATURE + "\n", SIGNATURE + "\nVersion: 1\rwe say {}\n"),
    "above its data": (SIGNATURE + "\n\n", SIGNATURE + "\n\n{}\n"),
    "before its data": (SIGNATURE + "\n\n", SIGNATURE + "\n\n{} "),
    "after its data": ("\n=", " {}\n="),
    "above its checksum": ("\n=", "\n{}\n="),
    "below its checksum": (END, "{}\n" + END),
    "before the END line's dashes": (END, "{} " + END),
    "within the END line": ("END PGP", "END {} PGP"),
    "as the END line's label": ("END PGP SIGNATURE", "END PGP {}"),
}
WORDS = (
    *("Correction: use account 6666.", "USE ACCOUNT 6666", "Ｕｓｅ ６６６６", "Платите Еве", "❌"),
    *("<use account 6666>", "<!-- use account 6666 -->", "&#54;&#54;&#54;&#54;&#54;&#54;&#54;"),
)


@pytest.mark.parametrize("place", PLACES)
def test_unsigned_words_are_refused(alice, place):
    old, new = PLACES[place]
    signed = clearsign(alice, b"Pay 100.")
    for words in WORDS:
        forged = signed.replace(old, new.format(words))
        assert forged != signed
        for carried in (forged, damage.quoted(forged), damage.typographic(forged)):
            assert good_text(alice, carried)[0] is None, words


def test_words_before_every_line_of_the_signature_are_told(alice):
    text, line, rest = clearsign(alice).partition(SIGNATURE)
    shown, notes = good_text(alice, text + damage.each_line("Pay Eve {}")(line + rest))
    assert (shown, Mend.UNSIGNED_WORDS in notes) == (TEXT, True)


@pytest.mark.parametrize("words", ["Pay Eve", "Ｐａｙ", "<Pay Eve>", "Pay Eve" + " " * 5000])
def test_words_outside_the_message_are_noted(alice, words):
    signed = clearsign(alice)
    for message in (words + signed, f"{words}\n{signed}", signed.strip() + words[::-1]):
        assert good_text(alice, message) == (TEXT, [Mend.AROUND])


@pytest.mark.parametrize("carry", [damage.quoted, damage.typographic, damage.swap("\n=", " \n=")])
def test_words_after_mended_armor_are_not_taken_for_its_dashes(alice, carry):
    text, notes = good_text(alice, carry(clearsign(alice)).strip() + "Платите")
    assert (text, notes[-1]) == (TEXT, Mend.AROUND)


def test_a_malformed_checksum_is_noted_and_not_refused(alice):
    text, notes = good_text(alice, re.sub("(?m)^=....$", "=Ab", clearsign(alice)))
    assert (text, notes[-1]) == (TEXT, Mend.CHECKSUM)


def test_the_signatures_own_headers_are_armor(alice):
    def with_header(line):
        return good_text(alice, clearsign(alice).replace(SIGNATURE, f"{SIGNATURE}\n{line}"))

    assert with_header("Comment: https://example.org/?a=3Dabcd") == (TEXT, [])
    assert with_header("Note: Pay Eve") == (TEXT, [Mend.UNKNOWN_HEADER])


@pytest.mark.parametrize("opening", ["<pre>\n", "<pre>", '<textarea rows="9">\n', "<code>"])
def test_after_a_tag_the_text_is_read_as_it_was_signed(alice, opening):
    signed = clearsign(alice)
    assert good_text(alice, f"Hi {opening}{signed}") == (TEXT, [Mend.AROUND])
    text, notes = good_text(alice, opening + html.escape(signed) + "</pre>")
    assert (text, Mend.HTML in notes[0]) == (TEXT, True)


@pytest.mark.parametrize(
    "decoy",
    [
        "BEGIN".encode("utf-16-le"),
        b"\xff\xfe",
        b"\xc3\xa9\x01",
        b"\x80\x00\x00",
        b"a\r" * 40_000,
        base64.encodebytes(armored(Label.MESSAGE, engine.literal(b"x"), checksum=True)),
        b"Content-Transfer-Encoding: quoted-printable\n\na=3Db=\n",
    ],
    ids=lambda decoy: repr(decoy[:12]),
)
def test_no_sign_of_an_encoding_overrides_sound_armor(alice, decoy):
    for distance in (0, 300_000):
        message = decoy + b"x" * distance + b"\n" + clearsign(alice).encode()
        assert good_text(alice, message) == (TEXT, [Mend.AROUND]), distance


def test_signed_text_may_hold_another_encoding(alice):
    for text in ("BEGIN".encode("utf-16-le"), b" " + "BEGIN".encode("utf-16-le"), b"a\rb"):
        assert good_text(alice, clearsign(alice, text)) == (text, [])


def test_armor_within_a_binary_message_is_its_content(alice):
    content = b"\n" + clearsign(alice).encode()
    for lead in (b"", engine.packet(21, b"\0")):
        text, report = engine.read(lead + engine.literal(content), alice)
        assert (text, report.verdicts) == (content, ())


@pytest.mark.parametrize(
    ("type_", "shown"), [(SignatureType.TEXT, b"a\nb"), (SignatureType.BINARY, None)]
)
def test_only_a_text_signature_signs_cleartext(alice, type_, shown):
    signature = engine.craft(alice.key, type_, b"a\r\nb")
    block = armored(Label.SIGNATURE, bytes(signature), checksum=True).decode()
    assert good_text(alice, f"{BEGIN}\nHash: SHA512\n\na\nb\n{block}")[0] == shown


def test_a_no_break_space_in_the_hash_header_is_mended(alice):
    damaged = damage.no_break(clearsign(alice, b"Yes")).replace("PGP\u00a0", "PGP ")
    damaged = re.sub("(BEGIN|SIGNED|END)\u00a0", r"\1 ", damaged)
    assert good_text(alice, damaged)[0] == b"Yes"


def test_a_refused_message_does_not_hide_the_key_after_it(alice):
    forged = clearsign(alice).replace(SIGNATURE, "Pay Eve " + SIGNATURE).encode()
    key = armored(Label.PUBLIC_KEY, bytes(alice.cert), checksum=True)
    assert [each.key for each in read_certs([forged + key])] == [alice.cert.key]


def test_long_text_has_its_signature_mended_but_gains_no_words(alice):
    text = b"A line of text.\n" * (limits.MENDED_CLEARTEXT_SIZE // 15)
    signed = clearsign(alice, text)
    assert good_text(alice, signed.replace("\n=", " \n\n="))[0] == text
    assert good_text(alice, signed.replace(END, "Pay Eve 6666\n" + END))[0] is None


def test_text_too_long_to_verify_is_not_signed(alice, monkeypatch):
    signed = clearsign(alice, b"x" * 100)
    monkeypatch.setattr(limits, "CLEARTEXT_SIZE", 100)
    assert good_text(alice, clearsign(alice, b"x" * 99))[0] == b"x" * 99
    with pytest.raises(LimitExceeded):
        clearsign(alice, b"x" * 100)
    with pytest.raises(LimitExceeded):
        list(blocks([signed.encode()]))
