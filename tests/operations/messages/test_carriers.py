"""Keys and messages inside other things."""

import base64
import io
import json
import random
import textwrap
import zipfile

import pytest

from pgpgui.formats.carriers import unwrapped
from pgpgui.openpgp.armor.damage import Mend
from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations.keys.key_files import find_keys
from pgpgui.operations.messages.classifying import classify
from pgpgui.operations.messages.opening_files import Receive, receive
from tests.support.correspondents import Pair


def letters(data):
    return base64.b64encode(data).decode()


def folded(line, width=74):
    return "\r\n ".join(line[at : at + width] for at in range(0, len(line), width))


def psql(value, *, with_number=False):
    """As its aligned format prints a value of several lines."""
    lines = value.split("\n")
    width = max(map(len, lines))
    rows = [f" {each:{width}}+" for each in lines[:-1]] + [f" {lines[-1]}"]
    table = [f" {'secret':^{width}} ", "-" * (width + 2), *rows]
    if with_number:
        firsts = [" id |", "----+", "  1 |", *["    |"] * len(rows)]
        table = [first + row for first, row in zip(firsts, table, strict=False)]
    return "\n".join([*table, "(1 row)", ""])


def archive(name, xml):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as made:
        made.writestr(name, xml)
    return data.getvalue()


def docx(text):
    """Word splits a line into runs wherever its spelling checker has paused."""
    paragraph = (
        '<w:p><w:pPr><w:tabs><w:tab w:val="left" w:pos="9"/></w:tabs></w:pPr><w:r><w:t>{}</w:t>'
        "</w:r><w:del><w:r><w:delText>gone</w:delText></w:r></w:del><w:r><w:t>{}</w:t></w:r></w:p>"
    )
    body = "".join(paragraph.format(e[:9], e[9:]) for e in f"Here it is:\n{text}".split("\n"))
    return archive("word/document.xml", f'<w:document xmlns:w="w">{body}</w:document>')


def odt(text):
    body = text.replace("\n", "<text:line-break/>").replace("PGP ", "PGP<text:s/>")
    return archive("content.xml", f"<office:text><text:p>{body}</text:p></office:text>")


CARD = "BEGIN:VCARD\r\nVERSION:4.0\r\nFN:Bob\r\n{}\r\nEND:VCARD\r\n"
CARRIERS = {
    "terraform": lambda data, _: f'Outputs:\n\npassword = "{letters(data)}"\nuser = "bob"\n',
    "after a label": lambda data, _: f"Unseal Key 1: {letters(data)}\nVault initialized with 1\n",
    "unpadded": lambda data, _: f"{letters(data).rstrip('=')}\nDone, and more.\n",
    "JSON": lambda data, _: json.dumps({"v": letters(data)}).replace("/", "\\/"),
    "wrapped JSON": lambda data, _: json.dumps([base64.encodebytes(data).decode()]),
    "PowerShell": lambda data, _: f"secret = {letters(data)}\r\n".encode("utf-16"),
    "dig": lambda data, _: "x. 60 IN OPENPGPKEY " + " ".join(textwrap.wrap(letters(data), 56)),
    "hexadecimal": lambda data, _: data.hex(),
    "MySQL": lambda data, _: f"+------+\n| 0x{data.hex().upper()} |\n+------+\n",
    "bytea": lambda data, _: psql(f"\\x{data.hex()}"),
    "psql base64": lambda data, _: psql(base64.encodebytes(data).decode().strip()),
    "psql armor": lambda _, armor: psql(armor),
    "psql columns": lambda _, armor: psql(armor, with_number=True),
    "CSV": lambda _, armor: f'id,secret\n1,"{armor}"\n',
    "kubectl": lambda _, armor: f"data:\n  secret: {letters(armor.encode())}\nkind: Secret\n",
    "LDIF": lambda data, _: f"dn: cn=Bob\n{folded('pgpKey:: ' + letters(data))}\ncn: Bob\n",
    "vCard 4": lambda data, _: CARD.format(
        folded(f"KEY;PREF=1;TYPE=work;PID=1.1:data:application/pgp-keys;base64,{letters(data)}")
    ),
    "vCard 3": lambda _, armor: CARD.format(folded("KEY;TYPE=PGP:" + armor.replace("\n", "\\n"))),
    "vCard, encoded": lambda _, armor: CARD.format(
        folded(f"KEY;TYPE=PGP;ENCODING=b:{letters(armor.encode())}")
    ),
    "docx": lambda _, armor: docx(armor),
    "odt": lambda _, armor: odt(armor),
}


@pytest.fixture
def pair(context, gpg):
    return Pair.introduce(context, gpg)


def carried(name, gpg, armor):
    made = CARRIERS[name](gpg("--dearmor", data=armor).stdout, armor.decode())
    return made.encode() if isinstance(made, str) else made


def test_keys_and_messages_are_found(context, gpg, pair):
    key, message = gpg("-a", "--export", pair.bob).stdout, pair.encrypted(b"hello")
    for name in CARRIERS:
        source = carried(name, gpg, key)
        assert [each.kind for each in classify(context, [source])] == [Kind.KEYS], name
        (found,) = find_keys(context, [source])
        assert bytes(found) == gpg("--export", pair.bob).stdout, name
        (result,) = receive(context, classify(context, [carried(name, gpg, message)]), Receive())
        assert result.outcome.opened.content == b"hello", name


def test_each_of_several_messages_opens_by_itself(context, gpg, pair):
    shares = [b"1", b"22", b"333"]
    lines = (letters(gpg("--dearmor", data=pair.encrypted(each)).stdout) for each in shares)
    items = classify(context, ["\n".join(lines).replace("=", "").encode() + b"\n(3 keys)"])
    assert [each.outcome.opened.content for each in receive(context, items, Receive())] == shares


def test_the_senders_key_comes_from_the_autocrypt_header(context, gpg, pair):
    bob, alice = (letters(gpg("--export", each).stdout) for each in (pair.bob, pair.alice))
    header = folded(f"Autocrypt: addr=bob@example.org; keydata={bob}")
    gossip = folded(f"Autocrypt-Gossip: addr=alice@example.org; keydata={alice}")
    mail = f"From: bob@example.org\r\n{gossip}\r\n{header}\r\nSubject: Hi\r\n\r\n".encode()
    for body in (b"Hello", pair.clearsigned(b"Hello"), b"Long.\n" * (1 << 20)):
        assert [each.fingerprint for each in find_keys(context, [mail + body])] == [pair.bob]


def test_signed_text_near_a_rule_or_in_a_card_is_read_as_it_stands(pair):
    signed = pair.clearsigned(b"Notes\n---\n a | b +\n(1 row)\n")
    quoted = b"Notes\n---\n" + pair.clearsigned(b"a | b +\n").replace(b"\n", b"\n> ")
    for text in (
        b"Hello\n" + signed,
        b"BEGIN:VCARD\n" + signed,
        quoted.replace(b"-\n-", b"-\n> -"),
    ):
        assert b"".join(unwrapped([text])) == text


def test_a_verdict_says_that_the_rest_of_a_document_was_left_out(context, pair):
    items = classify(context, [odt(pair.clearsigned(b"Pay 10\n").decode())])
    opened = receive(context, items, Receive())[0].outcome.opened
    assert (opened.content.strip(), opened.report.verdicts[0].is_good) == (b"Pay 10", True)
    assert Mend.AROUND in opened.report.mended


def test_chance_makes_no_packets():
    chance = random.Random(1)
    values = [chance.randbytes(chance.randrange(12, 200)) for _ in range(20_000)]
    for start in range(0, len(values), 500):
        lines = (f"a: {letters(each)}\nb: {each.hex()}\n" for each in values[start : start + 500])
        text = "".join(lines).encode()
        assert b"".join(unwrapped([text])) == text


@pytest.mark.parametrize(
    "other",
    [
        docx("No key."),
        docx("x")[:-9],
        archive("content.xml", '<!DOCTYPE a [<!ENTITY b "-----BEGIN PGP">]><text:p>&b;</text:p>'),
        archive("content.xml", "<text:p>" + "BEGIN PGP" * (8 << 20)),
        archive("other", "-----BEGIN PGP"),
        psql("one\ntwo").encode(),
        b"---\n" + b"|" * 60 + b"+\n" * 2_000_000 + b"(1 row)",
        base64.encodebytes(b"\xc6\x33\x04" + bytes(50) + b"\xcd\x00" * 1_400_000),
    ],
    ids=["document", "cut off", "entities", "bomb", "archive", "table", "tall", "tiny packets"],
)
def test_anything_else_stays_as_it_is(other):
    assert b"".join(unwrapped([other])) == other
