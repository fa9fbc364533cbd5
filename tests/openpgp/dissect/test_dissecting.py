import random
import re
import tracemalloc
import zlib
from itertools import chain, repeat

import pytest

from pgpgui.openpgp import limits
from pgpgui.openpgp.cert.export import export
from pgpgui.openpgp.cert.generate import PROFILES, generate
from pgpgui.openpgp.cert.model import lookup_in
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.dissect.fields import Role
from pgpgui.openpgp.dissect.report import lines
from pgpgui.openpgp.dissect.walk import dissect
from pgpgui.openpgp.message.opening import Secrets
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.framing import Packet, Tag, frame_stream
from pgpgui.openpgp.packets.literal import Literal
from pgpgui.openpgp.policy import LEGACY
from pgpgui.operations.keys.importing import import_keys
from tests.support.peers import Gpg, need_file
from tests.support.webs import NOW, Network

PASSWORD = Secrets(passwords=[b"pw"])
QUICK = "--s2k-count", "1024"


def text_of(data, *arguments):
    return "".join(lines(dissect([data], *arguments)))


def outline(data, *arguments):
    return [(e.depth, e.header.tag) for e in dissect([data], *arguments) if e.header]


def fields_of(entry):
    return [field for top in entry.fields for _, field in top.walk()]


@pytest.fixture(scope="module")
def samples():
    with Gpg() as gpg:
        key = gpg.generate("Bob <bob@example.org>")
        gpg("--quick-add-key", key, "nistp256/ecdsa", "sign")
        return {
            "secret": gpg("--export-secret-keys").stdout,
            "signed": gpg("-s", "--set-filename", "a.txt", data=b"Hello").stdout,
            "clear": gpg("--clearsign", data=b"Hello\n").stdout,
            "encrypted": gpg("-se", "-r", key, data=b"Hello").stdout,
            "password": gpg("-c", *QUICK, data=b"Hello", passphrase="pw").stdout,
        }


def test_real_keys_are_read_as_gnupg_reads_them(gpg):
    data = need_file("/usr/share/keyrings/debian-archive-removed-keys.gpg").read_bytes()
    theirs = gpg("--list-packets", data=data).stdout.decode(errors="replace")
    entries = list(dissect([data]))
    headers = re.findall(r"# off=(\d+) ctb=\w+ tag=(\d+) hlen=(\d+) plen=(\d+)", theirs)
    assert [(e.offset, e.header.tag, len(e.header.raw), e.size) for e in entries] == [
        tuple(map(int, each)) for each in headers
    ]
    areas = [a for e in entries for a in e.fields if a.role in (Role.HASHED, Role.UNHASHED)]
    ours = [
        (area.role is Role.HASHED, each.children[1].value.split(",")[0])
        for area in areas
        for each in area.children
        if each.children
    ]
    assert len(ours) > 100
    assert ours == [(bool(h), n) for h, n in re.findall(r"(hashed )?subpkt (\d+) len", theirs)]
    key_ids = [f.value for e in entries for f in e.fields if f.name == "Key ID (calculated)"]
    assert key_ids == re.findall(r"\tkeyid: (\w+)", theirs)
    assert all(data[e.offset :].startswith(e.data) and not e.damage for e in entries)


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("passphrase", [None, b"pw"])
def test_every_octet_of_a_key_is_explained_and_no_secret_one_is_kept(profile, passphrase):
    options = {"time": NOW, "expires": None, "passphrase": passphrase}
    cert = generate(["A"], profile=PROFILES[profile], **options)
    entries = list(dissect([bytes(cert)]))
    for entry in entries:
        covered = {at for f in fields_of(entry) if not f.children for at in range(f.start, f.end)}
        assert covered == set(range(len(entry.header.raw) + entry.size))
        assert not entry.damage
    kept, text = b"".join(e.data for e in entries), "".join(lines(entries))
    assert text.count("Secret key material: hidden") == 2
    for secret in cert.secrets:
        assert secret.public.body in kept
        assert secret.tail[-24:-8] not in kept
        assert secret.tail[-24:-16].hex().upper() not in text


def test_a_secret_key_stays_hidden_inside_other_packets_and_in_a_cut_file():
    cert = generate(["A"], time=NOW, expires=None)
    key, secret = bytes(cert), cert.secrets[0].tail[4:16]
    armored = export([cert], secret=True, armor=True)
    for data in (
        bytes(Packet(Tag.COMPRESSED, b"\0" + key)),
        bytes(Packet(Tag.LITERAL, bytes(Literal()) + key)),
        bytes(Packet(Tag.LITERAL, bytes(Literal()) + armored)),
        b"\xc6" + key[1:],  # Damaged so as to look public.
        key[:80],
    ):
        kept = b"".join(entry.data for entry in dissect([data]))
        assert kept
        assert secret not in kept
        assert b"PRIVATE" not in kept


def test_subpackets_are_decoded_and_text_is_made_safe():
    web = Network()
    more = [
        sub.NOTATION(sub.Notation("a@example.org", "\x1b[2J\u202e".encode())),
        sub.REASON(sub.Reason(32, "gone")),
        sub.REVOKER(sub.Revoker(True, 22, bytes(20))),
        sub.Subpacket(101, True, b"\xab"),
    ]
    web.sign("A", "B", trust=(2, 60), domain="example.org", revocable=False, more=more)
    text = text_of(bytes(web.certs["B"]))
    for line in (
        "Trust signature: depth 2, amount 60 (partial)",
        "Regular expression (critical): “<[^>]+[@.]example\\.org>$”",
        "Revocable: no",
        "Notation data: “a@example.org” = “<U+001B>[2J<U+202E>”",
        "Reason for revocation: user ID invalid (32), “gone”",
        "Revocation key: 0xC0, sensitive, EdDSA (22), 0000",
        "Private subpacket 101 (critical): AB",
    ):
        assert line in text


def test_it_descends_into_compressed_and_opened_data(samples):
    assert outline(samples["signed"]) == [(0, 8), (1, 4), (1, 11), (1, 2)]
    assert "Literal data at 15: binary, “a.txt”, 5 octets" in text_of(samples["signed"])
    assert "Embedded signature: Primary key binding by" in text_of(samples["secret"])
    assert "Signed text: 6 octets" in text_of(samples["clear"])
    assert (
        outline(samples["encrypted"])
        == outline(samples["encrypted"], Secrets())
        == [(0, 1), (0, 18)]
    )
    secrets = Secrets(lookup_in(read_certs([samples["secret"]])))
    assert outline(samples["encrypted"], secrets, LEGACY, NOW + 999)[2:] == [
        (1, 8),
        (2, 4),
        (2, 11),
        (2, 2),
    ]


def test_nothing_inside_shows_unless_the_integrity_check_passes(samples):
    data = samples["password"]
    assert outline(data, PASSWORD) == [(0, 3), (0, 18), (1, 8), (2, 11)]
    wrong_password = text_of(data, Secrets(passwords=[b"other"]))
    assert "could not be decrypted" in wrong_password
    for at in range(18, len(data)):
        altered = data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]
        assert text_of(altered, PASSWORD) == wrong_password


def test_data_without_integrity_protection_opens_only_as_legacy(gpg1):
    data = gpg1(
        "-c", "--disable-mdc", "--cipher-algo", "CAST5", "-z0", data=b"x", passphrase="pw"
    ).stdout
    assert outline(data, PASSWORD) == [(0, 3), (0, 9)]
    assert outline(data, PASSWORD, LEGACY) == [(0, 3), (0, 9), (1, 11)]


def test_a_cut_shows_what_came_before_it_and_where_it_is(samples):
    whole = list(dissect([samples["secret"]]))
    end = whole[2].offset + 20
    entries = list(dissect([samples["secret"][:end]]))
    assert [e.title for e in entries] == ["Secret key", "User ID", "Signature", "Cannot read on"]
    assert "Positive certification" in "".join(lines(entries[2:]))
    assert f"At offset {end} (the file): The data is cut off" in entries[-1].damage
    junk = list(dissect([samples["secret"] + b"junk"]))
    assert len(junk) == len(whole) + 1
    assert junk[-1].offset == len(samples["secret"])


@pytest.mark.parametrize("name", ["secret", "signed", "clear", "encrypted", "password"])
def test_no_damage_raises(samples, name):
    data, dice = samples[name], random.Random(5)
    secrets = Secrets(lookup_in(read_certs([samples["secret"]])))
    for at in range(len(data)):
        assert text_of(data[:at], secrets)
        assert text_of(data[:at] + dice.randbytes(1) + data[at + 1 :], secrets)


def test_nesting_is_bounded():
    data = bytes(Packet(Tag.LITERAL, bytes(Literal())))
    for _ in range(100):
        data = bytes(Packet(Tag.COMPRESSED, b"\2" + zlib.compress(data)))
    assert "nested over" in list(dissect([data]))[-1].damage


def test_a_gigabyte_is_not_loaded():
    content = chain([bytes(Literal())], repeat(bytes(1 << 18), 1 << 12))
    tracemalloc.start()
    try:
        (entry,) = dissect(frame_stream(Tag.LITERAL, content))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert entry.summary == "binary, 1,073,741,824 octets"
    assert peak < 16 << 20


def test_the_command(samples, commands, context, tmp_path):
    (tmp_path / "m.gpg").write_bytes(samples["encrypted"])
    assert b"Not opened: Cannot decrypt" in commands.keys("inspect", tmp_path / "m.gpg").stdout
    import_keys(context, [samples["secret"]])
    opened = commands.keys("inspect", tmp_path / "m.gpg").stdout
    assert b"    Literal data at" in opened
    assert b"Hello" not in opened
    assert commands.keys("inspect", "-", data=samples["signed"]).stdout.decode() == text_of(
        samples["signed"]
    )
    cut = commands.keys("inspect", "-", data=samples["signed"][:-9], check=False)
    assert cut.returncode == 1
    assert b"Literal data" in cut.stdout
    assert b"cut off" in cut.stdout
    missing = commands.keys("inspect", tmp_path / "none", check=False)
    assert (missing.returncode, missing.stdout, b"Cannot read" in missing.stderr) == (1, b"", True)


@pytest.mark.parametrize(
    "inner",
    [
        bytes(Packet(Tag.MARKER, b"")) * 100_000,
        bytes(Packet(Tag.USER_ID, bytes(1 << 20))),
        bytes(Packet(Tag.OCB_DATA, bytes([1, 7, 1, 21]) + bytes(1 << 20))),
        bytes(Packet(Tag.SIGNATURE, b"\4\0\x16\x08\7\xd0" + b"\1d" * 1000 + bytes(10))) * 10,
        b"\xcb\xe9" + b"b".ljust(512, b"\0") + b"\xe0x" * 500_000 + b"\0",
    ],
    ids=["many packets", "a large packet", "ciphertext", "subpackets", "one-octet parts"],
)
def test_what_compression_holds_is_paid_for(inner, monkeypatch):
    monkeypatch.setattr(limits, "WORK", 100_000)
    entries = list(dissect([bytes(Packet(Tag.COMPRESSED, b"\2" + zlib.compress(inner)))]))
    assert len(entries) < 2000
    assert "far more work" in entries[-1].note
