import base64
import hashlib
import os

import pytest

from pgpgui.openpgp.errors import DecryptionFailed
from pgpgui.openpgp.message.reader import Kind
from pgpgui.operations.messages.batch import BESIDE, Destination
from pgpgui.operations.messages.checking_downloads import Listed, check_listed
from pgpgui.operations.messages.encrypting import Addressee, Encrypt, encrypt_files
from pgpgui.operations.messages.opening_files import Receive, receive
from pgpgui.operations.messages.pairing import recognise
from pgpgui.system.files import OutputExists, Target
from tests.support.product import introduce, own_key

CSV = b"".join(b"%d,widget,%d\n" % (row, row * row) for row in range(20000))


def decrypt(context, *paths, destination=BESIDE):
    (result,) = receive(context, recognise(context, paths), Receive(destination))
    return result.outcome


@pytest.fixture
def to_us(context, gpg):
    alice = own_key(context)
    introduce(context, gpg, own=alice)
    return lambda *options, data: (
        gpg("--trust-model", "always", "-r", alice, *options, "-e", data=data).stdout
    )


@pytest.mark.parametrize(
    ("content", "preferences", "is_compressed"),
    [(CSV, "ZLIB", True), (os.urandom(300000), "ZLIB", False), (CSV, "Uncompressed", False)],
    ids=["text", "random", "unwanted"],
)
def test_compression_only_where_it_pays_and_is_allowed(
    context, gpg, tmp_path, content, preferences, is_compressed
):
    with (gpg.home / "gpg.conf").open("a") as settings:
        settings.write(f"default-preference-list AES256 SHA256 {preferences}\n")
    (tmp_path / "data").write_bytes(content)
    encrypt_files(context, Encrypt((Addressee(introduce(context, gpg)),)), [tmp_path / "data"])
    packets = gpg("--list-packets", tmp_path / "data.gpg").stdout
    assert (b":compressed packet:" in packets) == is_compressed
    assert gpg("-d", tmp_path / "data.gpg").stdout == content


def test_the_name_inside_a_message_is_never_a_path(context, to_us, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/mail.gpg").write_bytes(to_us("--set-filename", "../evil", data=b"x"))
    assert decrypt(context, tmp_path / "in/mail.gpg").opened.path == tmp_path / "in/mail"
    assert {path.name for path in tmp_path.rglob("*")} == {"in", "mail", "mail.gpg"}


def test_a_chosen_name_is_not_overwritten_without_consent(context, to_us, tmp_path):
    (tmp_path / "mail.gpg").write_bytes(to_us(data=b"new"))
    (tmp_path / "kept").write_bytes(b"old")
    chosen = Destination(target=Target(tmp_path / "kept"))
    assert isinstance(decrypt(context, tmp_path / "mail.gpg", destination=chosen), OutputExists)
    assert (tmp_path / "kept").read_bytes() == b"old"


@pytest.mark.parametrize("size", [100, 6 << 20])
def test_no_plaintext_stays_when_the_integrity_check_fails(context, to_us, tmp_path, size):
    message = bytearray(to_us("-z0", data=bytes(size)))
    message[-30] ^= 1
    (tmp_path / "mail.gpg").write_bytes(message)
    assert isinstance(decrypt(context, tmp_path / "mail.gpg"), DecryptionFailed)
    assert os.listdir(tmp_path) == ["mail.gpg"]


def test_parts_in_several_files_open_together(context, to_us, tmp_path):
    message = to_us(data=b"whole")
    for number, part in enumerate((message[:60], message[60:]), 1):
        label = f"PGP MESSAGE, PART {number}/2-----\n"
        body = base64.encodebytes(part).decode()
        (tmp_path / f"mail.as{number}").write_text(f"-----BEGIN {label}\n{body}-----END {label}")
    opened = decrypt(context, tmp_path / "mail.as2", tmp_path / "mail.as1").opened
    assert opened.path.read_bytes() == b"whole"


def test_a_file_of_too_many_blocks_fails_alone(context, gpg, to_us, tmp_path):
    signed = gpg("--clearsign", data="x").stdout
    (tmp_path / "many").write_bytes(signed * 101)
    (tmp_path / "one").write_bytes(signed)
    items = recognise(context, [tmp_path / "many", tmp_path / "one"])
    many, one = (each.outcome for each in receive(context, items, Receive()))
    assert "more than one message" in str(many)
    assert one.opened.report.verdicts[0].is_good


def test_content_decides_and_not_the_name(context, gpg, to_us, tmp_path):
    contents = {
        "key.txt": (gpg.export(), Kind.KEYS),
        "message.jpg": (to_us(data=b"x"), Kind.ENCRYPTED),
        "signed.sig": (gpg("--sign", data=b"x").stdout, Kind.MESSAGE),
        "clear.gpg": (gpg("--clearsign", data=b"x").stdout, Kind.CLEARTEXT),
        "seal.key": (gpg("--detach-sign", data=b"x").stdout, Kind.SIGNATURES),
        "plain.gpg": (CSV, Kind.UNKNOWN),
        "picture.asc": (b"\x89PNG\r\n\x1a\n" + bytes(500), Kind.UNKNOWN),
        "empty.pgp": (b"", Kind.UNKNOWN),
    }
    for name, (content, _) in contents.items():
        (tmp_path / name).write_bytes(content)
    items = recognise(context, [tmp_path / name for name in contents])
    assert [item.kind for item in items] == [kind for _, kind in contents.values()]


def test_lists_of_checksums_in_their_usual_forms(context, tmp_path):
    (tmp_path / "in").mkdir()
    for name in ("in/a b", "outside"):
        (tmp_path / name).write_bytes(b"x")
    short, long = hashlib.sha256(b"x").hexdigest(), hashlib.sha512(b"x").hexdigest()
    for line in (f"{short}  a b", f"{long.upper()} *./a b\r", f"SHA256 (a b) = {short}"):
        assert check_listed(context, f"{line}\n".encode(), tmp_path / "in/SUMS") == (
            Listed("a b", True),
        )
    outside = f"{short}  ../outside\n{hashlib.md5(b'x').hexdigest()}  a b\n".encode()
    assert check_listed(context, outside, tmp_path / "in/SUMS") == (
        Listed("a b", True, weak_hash="MD5"),
        Listed("../outside", None),
    )
