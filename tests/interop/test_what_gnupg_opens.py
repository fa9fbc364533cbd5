"""Odd files and passphrases that other programs make."""

import pytest

from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.cert.secrets import change_passphrase, unlock_with
from pgpgui.openpgp.crypto.ciphers import AES256, SessionKey
from pgpgui.openpgp.errors import BadData
from pgpgui.openpgp.packets import encrypted
from pgpgui.openpgp.packets.framing import Packet, Tag
from pgpgui.openpgp.packets.session import PasswordSession
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.messages.decrypting import open_message
from tests.support.product import Commands, answering

CODE = "1234-5678-9012-3456-7890-1234-5678-9012-3456"
LITERAL = bytes(Packet(Tag.LITERAL, b"b" + bytes(5) + b"hello"))


def under_password(packets, frame=lambda body: bytes(Packet(Tag.PROTECTED_DATA, body))):
    session = SessionKey(AES256, bytes(range(32)))
    first = Packet(Tag.PASSWORD_SESSION_KEY, PasswordSession.seal(session, b"pw", 4))
    return bytes(first) + frame(b"".join(encrypted.encrypt_with_mdc(session, [packets])))


def test_a_first_part_of_one_octet(context, gpg):
    message = under_password(LITERAL, lambda b: b"\xd2\xe0" + b[:1] + bytes([len(b) - 1]) + b[1:])
    assert gpg("-d", data=message, passphrase="pw").stdout == b"hello"
    assert open_message(answering(context, "pw"), [message]).content == b"hello"


@pytest.mark.parametrize("content", [b"", LITERAL[:-1], b"\xc8\x02\x02\x78"])
def test_what_has_passed_its_integrity_check_is_not_called_cut_off(context, content):
    with pytest.raises(BadData, match="arrived whole") as caught:
        open_message(answering(context, "pw"), [under_password(content)])
    assert "cut off" not in str(caught.value)
    with pytest.raises(BadData, match="cut off"):
        open_message(answering(context, "pw"), [under_password(content)[:-1]])


def test_the_empty_passphrase_is_tried_before_asking(context, gpg, tmp_path):
    bob = gpg.generate("Bob")
    (cert,) = read_certs([gpg.export(bob, secret=True)])
    locked = change_passphrase(cert, unlock_with(), b"")
    assert all(each.is_protected for each in locked.secrets)
    (tmp_path / "key").write_bytes(bytes(locked))
    message = gpg("-e", "-r", bob, data="hello").stdout
    assert Commands().sop("decrypt", tmp_path / "key", data=message).stdout == b"hello"
    import_keys(context, [tmp_path / "key"])
    assert open_message(answering(context), [message]).content == b"hello"


@pytest.mark.parametrize(
    ("typed", "octets"),
    [
        ("Grüße", "Grüße".encode("cp850")),
        ("Grüße", "Grüße".encode().decode("latin-1").encode()),
        ("Grüße", b"Gr??e"),
        ("пароль", b"?0@>;L"),
        ("κωδικός", "κωδικός".encode("cp1253")),
        ("合言葉", "合言葉".encode("cp932")),
        (CODE.replace("-", ""), CODE.encode()),
        (CODE.replace("-", " ") + " ", CODE.encode()),
    ],
)
def test_other_spellings_of_a_password(context, gpg, typed, octets):
    spelt = octets.decode(errors="surrogateescape")
    message = gpg("--s2k-count", "65536", "-c", data="hello", passphrase=spelt).stdout
    assert open_message(answering(context, typed), [message]).content == b"hello"


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_a_password_file_in_utf_16(gpg, tmp_path, encoding):
    (tmp_path / "password").write_bytes("\ufeffGrüße\r\n".encode(encoding))
    sop, option = Commands().sop, f"--with-password={tmp_path / 'password'}"
    theirs = gpg("-c", data="hello", passphrase="Grüße").stdout
    assert sop("decrypt", option, data=theirs).stdout == b"hello"
    ours = sop("encrypt", option, data=b"hello").stdout
    assert gpg("-d", data=ours, passphrase="Grüße").stdout == b"hello"
