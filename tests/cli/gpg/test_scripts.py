"""What scripts use, against GnuPG."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from pgpgui.cli.gpg import options
from pgpgui.openpgp.crypto import algorithms
from pgpgui.openpgp.packets import subpackets as sub
from pgpgui.openpgp.packets.signature import SignatureType
from pgpgui.operations.keys.exporting import export_keys
from pgpgui.operations.keys.housekeeping import save_group, set_disabled
from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import DEFAULT_SIGNER
from tests.support.engine import DAY, USUAL, USUAL_V6, Owner, flipped, new_key, person
from tests.support.keyrings import contact
from tests.support.peers import status
from tests.support.product import BIN, ROOT, introduce, own_key
from tests.support.systems import needs_posix, paused_pipe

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


def test_a_group_in_another_case_is_not_taken_for_a_part_of_a_name(context, ours):
    bob, _ = contact(context, "Bob"), contact(context, "Family dentist")
    save_group(context, "Family", [bob])
    sealed = ours("--always-trust", "-er", "family").stdout
    key_id = ours("-d", "--list-only", data=sealed).said.split()[-1]
    assert context.keyring.lookup(bytes.fromhex(key_id))[0].fingerprint == bob


def test_a_key_bears_only_names_that_it_has_signed_and_as_they_are_spelt(context, ours):
    nameless = Owner.bare(new_key(algorithms.ED25519, 6))
    nameless = nameless.signed(SignatureType.DIRECT_KEY, None, USUAL_V6)
    nameless = nameless.bound(new_key(algorithms.X25519, 6))
    named_by_another = nameless.named("<bank@example.org>", by=new_key())
    import_keys(context, [named_by_another.public, person("<bob@masse.example>").public])
    for name in ("bank@example.org", "bob@maße.example"):
        refused = ours("--status-fd=2", "--always-trust", "-er", name, code=2)
        assert status(refused)["INV_RECP"][0] == "1"


def test_no_other_key_signs_in_place_of_the_default_one(context, ours):
    expired = person(hashed=(*USUAL, sub.KEY_LIFETIME(DAY))).cert
    import_keys(context, [bytes(expired)])
    own_key(context, "Pseudonym")
    change_setting(context, DEFAULT_SIGNER, expired.fingerprint)
    refused = ours("--status-fd=2", "-b", code=2)
    assert (refused.stdout, status(refused)["INV_SGNR"][1]) == (b"", expired.fingerprint)


def test_a_passphrase_before_the_data_is_never_part_of_it(context, ours):
    own_key(context)
    Path("s").write_bytes(ours("-b", data=DATA).stdout)
    ours("--passphrase-fd", "0", "--verify", "s", "-", data=b"phrase\n" + DATA)
    ours("--passphrase-fd", "0", "--import", data=b"phrase\n" + person().public)


@needs_posix("modes of files")
def test_an_output_stays_private_and_a_folder_is_no_file(context, ours):
    own_key(context)
    Path("out").touch(0o600)
    ours("--yes", "-o", "out", "--clearsign", data=DATA, umask=0o022)
    assert Path("out").stat().st_mode & 0o777 == 0o600
    for name in ("out/", "new/"):
        assert "is a folder" in ours("--yes", "-o", name, "-b", code=2).said
    assert os.listdir() == ["out"]
    assert ours("-d", "out").stdout == DATA


def _encrypt_from(context, descriptor):
    words = BIN / "pgpgui-gpg", "-o", "out", "-er", own_key(context)
    return subprocess.run(words, stdin=descriptor, timeout=60, check=False).returncode


@needs_posix("non-blocking pipes")
def test_a_pause_in_the_input_is_not_its_end(context):
    with paused_pipe() as reading:
        assert _encrypt_from(context, reading) == 2
    assert os.listdir() == []


@needs_posix("a terminal")
def test_one_control_d_ends_what_is_typed(context, ours):
    keyboard, terminal = os.openpty()
    with open(terminal, "rb"), open(keyboard, "wb", buffering=0) as keys:
        keys.write(b"hunter2\n\x04")
        assert _encrypt_from(context, terminal) == 0
    assert ours("-d", "out").stdout == b"hunter2\n"
