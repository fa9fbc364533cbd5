"""Messages inside a mail, or side by side in a file."""

import bz2
import tracemalloc

import pytest

from pgpgui.formats.mime import Entity, unflowed
from pgpgui.openpgp import limits
from pgpgui.openpgp.armor.writer import Label, armored
from pgpgui.openpgp.errors import LimitExceeded, PgpError
from pgpgui.openpgp.message.hashing import DocumentHashes
from pgpgui.openpgp.message.verdict import Outcome
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.packets.session import KeySession
from pgpgui.operations.messages.opening_files import Receive, receive
from pgpgui.operations.messages.opening_mail import open_mail
from pgpgui.operations.messages.pairing import recognise
from tests.support import engine
from tests.support.engine import craft, literal, packet, protected, session_for
from tests.support.mails import multipart, part


@pytest.fixture
def alice(context):
    alice = engine.person()
    with context.keyring.writing() as store:
        store.put(alice.cert, context.now())
    return alice


def as_armor(packets):
    return armored(Label.MESSAGE, packets, checksum=True)


def encrypted(message):
    control = b"Content-Type: application/pgp-encrypted\r\n\r\nVersion: 1\r\n"
    return multipart("encrypted", control, b"\r\n" + as_armor(message))


def signed(owner, content, hashed=()):
    signature = bytes(craft(owner.key, 0, content, hashed))
    return multipart(
        "signed", content, b"\r\n" + armored(Label.SIGNATURE, signature, checksum=True)
    )


def bomb(content):
    return packet(Tag.COMPRESSED, b"\3" + bz2.compress(literal(content)))


def test_a_signed_part_is_good_only_inside_encryption_to_its_intended_recipient(context, alice):
    def outcome(recipient, wrap):
        named = sub.INTENDED_RECIPIENT(sub.Fingerprint(4, recipient.key.public.fingerprint))
        (piece,) = open_mail(context, wrap(signed(alice, part("Hi"), [named]))).pieces
        assert context.verifier().judge(piece.report.evidence[0]).is_good == (
            piece.report.verdicts[0].is_good
        )
        return piece.report.verdicts[0].outcome

    def to_alice(content):
        return encrypted(engine.encrypt(content, alice))

    assert outcome(alice, to_alice) is Outcome.GOOD
    assert outcome(alice, bytes) is Outcome.INVALID
    assert outcome(engine.person("Bob"), to_alice) is Outcome.INVALID


def test_a_subject_outside_the_signed_part_is_not_under_its_verdict(context, alice):
    def subjects(content):
        pieces = open_mail(context, encrypted(engine.encrypt(content, alice))).pieces
        return [(each.subject, bool(each.report.verdicts)) for each in pieces]

    subject = b"Subject: Pay Eve\r\n"
    assert subjects(subject + signed(alice, part("Yes"))) == [("Pay Eve", False), ("", True)]
    assert subjects(signed(alice, subject + part("Yes"))) == [("Pay Eve", True)]


def in_one_mail(context, messages):
    return [
        e.problem for e in open_mail(context, multipart("mixed", *map(encrypted, messages))).pieces
    ]


def in_one_file(context, messages):
    items = recognise(context, [b"".join(map(as_armor, messages))])
    outcomes = (each.outcome for each in receive(context, items, Receive()))
    return [each if isinstance(each, PgpError) else None for each in outcomes]


@pytest.mark.parametrize("open_all", [in_one_mail, in_one_file])
def test_the_messages_of_one_input_share_a_budget(context, alice, open_all, monkeypatch):
    monkeypatch.setattr(limits, "PASSPHRASE_WORK", 30 * alice.cert.keys[1].material.decryption_cost)
    trials = []
    monkeypatch.setattr(KeySession, "open", lambda *_: trials.append(1))
    message = session_for(alice, hidden=True) * 20 + protected(literal(b"x"))
    assert all(open_all(context, [message] * 10))
    assert 20 <= len(trials) <= 30


@pytest.mark.parametrize("open_all", [in_one_mail, in_one_file])
def test_any_number_of_genuine_messages_open(context, alice, open_all, monkeypatch):
    monkeypatch.setattr(limits, "PASSPHRASE_WORK", 3 * alice.cert.keys[1].material.decryption_cost)
    assert open_all(context, [engine.encrypt(b"x", alice)] * 10) == [None] * 10


def test_bombs_in_a_mail_are_not_unpacked_to_their_end(context, alice, monkeypatch):
    sizes = []
    monkeypatch.setattr(DocumentHashes, "update", lambda _, data: sizes.append(len(data)))
    *bombs, genuine = in_one_mail(context, [*[bomb(bytes(48 << 20))] * 10, literal(b"x")])
    assert ({type(each) for each in bombs}, genuine) == ({LimitExceeded}, None)
    assert sum(sizes) < 100 << 20


def test_unpacked_content_times_nesting(context):
    content = b"Content-Type: image/png\r\n\r\n" + bytes(4 << 20)
    for _ in range(12):
        content = multipart("mixed", content)
    with pytest.raises(LimitExceeded, match="unpacks to far more"):
        open_mail(context, encrypted(bomb(content)))


def test_short_lines_take_no_memory_each():
    lines = 100_000
    entity = Entity.parse(b"Content-Transfer-Encoding: base64\n\n" + b"A\n" * lines)
    tracemalloc.start()
    try:
        assert entity.content == bytes(lines // 4 * 3)
        assert unflowed(b" a \n" * lines, deletes_space=True) == b"a" * lines
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 20 * lines
