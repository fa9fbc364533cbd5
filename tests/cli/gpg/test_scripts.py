"""What scripts use, against GnuPG."""

import os
import re
from pathlib import Path

import pytest

from pgpgui.cli.gpg import options
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.housekeeping import set_disabled
from pgpgui.operations.keys.importing import import_keys
from tests.support.engine import flipped
from tests.support.keyrings import contact
from tests.support.peers import status
from tests.support.product import ROOT, introduce, own_key

DATA = b"- a line\nand another\n" * 50
LOOPBACK = "--batch", "--pinentry-mode", "loopback", "--passphrase-file", "phrase"


@pytest.mark.parametrize(
    ("command", "name"),
    [("-b", "f.sig"), ("-ba", "f.asc"), ("-s", "f.gpg"), ("--clearsign", "f.asc")],
)
def test_signing_both_ways(context, gpg, ours, command, name):
    alice = own_key(context)
    gpg.add(export_keys(context, [alice], secret=True))
    Path("f").write_bytes(DATA)
    check = "--verify", name, *(["f"] if "b" in command else [])
    made = []
    for signer in (lambda *words: ours("--status-fd", "2", *words), gpg):
        made.append(status(signer(command, "f"))["SIG_CREATED"])
        our_lines, their_lines = status(ours("--status-fd=2", *check)), status(gpg(*check))
        for word in ("GOODSIG", "VALIDSIG"):
            assert our_lines[word] == their_lines[word]
        assert made[-1][1:5] == [our_lines["VALIDSIG"][at] for at in (6, 7, 8, 2)]
        if "b" not in command:
            assert ours("-d", name).stdout == gpg("-d", name).stdout == DATA
    assert made[0][0] == made[1][0]


def test_a_nightly_transfer_both_ways(context, gpg, ours):
    alice = own_key(context, passphrase="süß")
    bob = introduce(context, gpg, own=alice)
    Path("phrase").write_bytes("süß\n".encode())
    Path("f").write_bytes(DATA)
    refused = ours("--batch", "--yes", "--status-fd=2", "-er", bob, "f", code=2)
    assert status(refused)["INV_RECP"] == ["10", bob]
    assert status(gpg("-er", alice, "f", check=False))["INV_RECP"] == ["10", alice]
    send = *LOOPBACK, "--trust-model", "always", "-sear", "bob@example.org", "f"
    ours(*send)
    opened = gpg("-d", "f.asc")
    assert (opened.stdout, status(opened)["VALIDSIG"][0]) == (DATA, alice)
    assert "already exists" in ours(*send, code=2).said
    ours("--yes", *send)
    assert "NO_SECKEY" in status(ours("--status-fd=2", "-d", "f.asc", code=2))

    reply = gpg("--always-trust", "-ser", alice, data=DATA).stdout
    opened = ours("--status-fd=2", "--passphrase-fd", "0", "-d", data="süß\n".encode() + reply)
    assert opened.stdout == DATA
    assert {"GOODSIG", "DECRYPTION_OKAY", "GOODMDC"} <= set(status(opened))
    for output in ("-", "out"):
        broken = flipped(reply, -3)
        failed = ours(*LOOPBACK, "--status-fd=2", "-o", output, "-d", data=broken, code=2)
        assert failed.stdout == b""
        assert set(status(failed)) <= {
            "ENC_TO",
            "BEGIN_DECRYPTION",
            "DECRYPTION_FAILED",
            "END_DECRYPTION",
        }
    assert sorted(os.listdir()) == ["f", "f.asc", "phrase"]
    Path("phrase").write_text("sour")
    failed = ours(*LOOPBACK, "--status-fd=2", "-d", data=reply, code=2)
    assert "passphrase is wrong" in failed.said
    assert "DECRYPTION_FAILED" in status(failed)
    assert "no terminal or screen" in ours("-d", data=reply, code=2).said
    assert "needs its passphrase" in ours("--pinentry-mode=error", "-b", code=2).said


def test_passwords_both_ways(gpg, ours):
    Path("phrase").write_text("open sesame\n")
    sealed = ours(*LOOPBACK, "--cipher-algo", "AES256", "-c", data=DATA).stdout
    assert gpg("-d", data=sealed, passphrase="open sesame").stdout == DATA
    sealed = gpg("-ca", data=DATA, passphrase="open sesame").stdout
    assert ours(*LOOPBACK, "-d", data=sealed).stdout == DATA
    ours(*LOOPBACK, "-o", os.devnull, "-d", data=sealed)
    Path("phrase").write_text("\n")
    assert ours(*LOOPBACK, "-d", data=sealed, code=2).stdout == b""
    assert ours(*LOOPBACK, "-c", data=DATA, code=2).stdout == b""


def _comparable(listing):
    """Without key grips, the digests of user IDs, and compliance flags."""
    records = (line.split(":") for line in listing.decode().splitlines())
    keys = []
    for each in records:
        if each[0] in ("pub", "sec"):
            keys.append([])
        if each[0] not in ("tru", "grp"):
            keys[-1].append(each[:7] + each[8:17])
    return sorted(keys)


def test_keys_are_imported_listed_and_exported_as_by_gnupg(context, gpg, ours):
    alice = own_key(context, "Alice: é\\", expires=context.now() + 10**7)
    gpg.add(export_keys(context, [alice], secret=True))
    rsa, nist = gpg.generate("Rita", "rsa2048"), gpg.generate("Nina", "nistp256")
    gpg("--quick-add-key", nist, "nistp384", "encr", "1y")
    gpg("--quick-add-uid", rsa, "Old name")
    gpg("--quick-revoke-uid", rsa, "Old name")
    then = "--faked-system-time", "20200101T000000"
    gpg(*then, "--quick-generate-key", "Eve", "future-default", "default", "1y")
    eve = gpg.colons("-k", "Eve")[2][9]
    gpg("--import-ownertrust", data=f"{alice}:6:\n{rsa}:2:\n{nist}:2:\n{eve}:2:\n")
    lines = status(ours("--status-fd=2", "--import", data=gpg.export()))
    assert lines["IMPORT_RES"][:5] == ["4", "0", "3", "0", "1"]
    for command in (["-k"], ["-K", alice], ["-k", "rita", f"0x{nist[-16:]}"]):
        ours_, theirs = (each("--with-colons", *command).stdout for each in (ours, gpg))
        assert _comparable(ours_) == _comparable(theirs.replace(b":q:", b":-:"))
    ours("-K", "Rita", code=2)
    ours("--import", data=b"no key", code=2)
    exported = ours("-a", "--export", "Alice").stdout
    assert exported == export_keys(context, [alice])
    assert ours("--export", "nobody", code=2).stdout == b""


def test_a_name_is_never_guessed(context, ours):
    first, second, jim = (contact(context, name) for name in ("Bob", "Bob", "Jimbob"))

    def recipient(name, code=0):
        done = ours("--status-fd=2", "--always-trust", "-er", name, code=code)
        if code:
            return status(done)["INV_RECP"][0]
        key_id = ours("-d", "--list-only", data=done.stdout).said.split()[-1]
        return context.keyring.lookup(bytes.fromhex(key_id))[0].fingerprint

    assert recipient("bob@example.org", 2) == "2"
    assert recipient("", 2) == recipient("imbob@example.org", 2) == "1"
    assert recipient(f"{jim}!", 2) == "0"  # That is the primary key, which cannot encrypt.
    set_disabled(context, [first], True)
    assert recipient("BOB@example.org") == second
    assert recipient(first, 2) == "0"
    assert recipient("jim") == jim
    own_key(context), own_key(context)
    assert status(ours("--status-fd=2", "-bu", "alice", code=2))["INV_SGNR"] == ["2", "alice"]


def test_version_6_keys_work_too(context, ours):
    vera = own_key(context, "Vera", profile="rfc9580")
    import_keys(context, [export_keys(context, [vera])])
    opened = ours("--status-fd=2", "-d", data=ours("-ser", vera[:16], data=DATA).stdout)
    assert opened.stdout == DATA
    assert (status(opened)["GOODSIG"][0], status(opened)["VALIDSIG"][0]) == (vera[:16], vera)


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("--homedir x -k", "--homedir"),
        ("-bt", "-t"),
        ("--passphrase=hunter2 -c", "--passphrase "),
        ("--export-secret-keys", "--export-secret-keys"),
        ("--decr", "--decr"),
        ("--trust-model tofu -k", "--trust-model"),
        ("--armor=no -s", "--armor"),
        ("-e -d", "--decrypt, --encrypt"),
        ("-e", "--recipient"),
        ("-d -o", "-o"),
        ("--status-fd 77 -k", "--status-fd"),
        ("-d a b", "one file"),
        ("file.gpg", "Name a command"),
    ],
)
def test_what_is_not_offered_is_refused_by_name(ours, words, named):
    done = ours(*words.split(), code=2)
    assert named in done.said
    assert "hunter2" not in done.said


def test_the_manual_lists_every_option():
    page = (ROOT / "docs/commands.md").read_text(encoding="utf-8").partition("## pgpgui-gpg")[2]
    listed = set(re.findall(r"(?<![\w-])--?[A-Za-z][a-z-]*", page))
    assert set(options._SPELLINGS) <= listed
