"""pgpgui-keys import, export, delete and list, with GnuPG on the other side."""

import sys

import pytest

from pgpgui.openpgp.cert.export import export
from tests.support.keyrings import contact, keyring_file, new_cert, overwrite, python
from tests.support.peers import run
from tests.support.product import BIN, own_key


def _one_sentence(done, code):
    assert (done.returncode, done.stdout) == (code, b"")
    (line,) = done.stderr.decode().splitlines()
    assert line.startswith("pgpgui-keys: ")
    return line


def test_an_empty_keyring_lists_and_exports_nothing(commands):
    assert commands.listing() == {}
    assert commands.keys("export").stdout == b""


def test_the_json_tells_what_gnupg_made(commands, gpg, context, tmp_path):
    valid, revoked = gpg.generate("Vålid <v@example.org>"), gpg.generate("Revoked")
    past = "--faked-system-time", "20200101T000000"
    expired = gpg.generate("Expired", options=past)
    gpg("--faked-system-time", "20200102T000000", "--quick-set-expire", expired, "1d")
    certificate = (gpg.home / "openpgp-revocs.d" / f"{revoked}.rev").read_bytes()
    gpg.add(certificate.replace(b":-----BEGIN", b"-----BEGIN"))
    unsigned = new_cert("Unsigned").keeping(lambda _: False)
    keys = gpg.export(valid, secret=True), gpg.export(revoked, expired), bytes(unsigned)
    paths = [tmp_path / name for name in "abc"]
    for path, data in zip(paths, keys, strict=True):
        path.write_bytes(data)
    commands.keys("import", *paths)
    mine, listing = own_key(context), commands.listing()
    assert {name: (key["secret"], key["status"]) for name, key in listing.items()} == {
        valid: (True, "valid"),
        revoked: (False, "revoked"),
        expired: (False, "expired"),
        unsigned.fingerprint: (False, "invalid"),
        mine: (True, "valid"),
    }
    names = [(u["text"], u["validity"]) for key in (valid, mine) for u in listing[key]["user_ids"]]
    assert names == [
        ("Vålid <v@example.org>", "unknown"),
        ("Alice <alice@example.org>", "ultimate"),
    ]


def test_import_keeps_the_good_keys_and_exits_1_for_the_rest(commands, tmp_path):
    first, second, cut = (new_cert(name) for name in ("First", "Second", "Cut"))
    (tmp_path / "mixed.pgp").write_bytes(bytes(first) + bytes(cut)[:-30])
    (tmp_path / "letter.txt").write_text("Dear Bob")
    names = [tmp_path / name for name in ("mixed.pgp", "letter.txt", "absent")]
    data = export([second], secret=False, armor=True)
    done = commands.keys("import", *names, "-", data=data, check=False)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 3)
    assert set(commands.listing()) == {first.fingerprint, second.fingerprint}


def test_importing_the_public_key_keeps_the_secret(commands, context):
    alice = own_key(context)
    done = commands.keys("import", "-", data=commands.keys("export", alice).stdout)
    assert b"1 unchanged" in done.stdout
    assert commands.listing()[alice]["secret"]


def test_export_gives_secrets_only_when_asked(commands, context, gpg):
    alice, bob = own_key(context), contact(context, "Bob")

    def held(listing):
        rows = gpg.colons(listing)
        return {rows[at + 1][9] for at, row in enumerate(rows) if row[0] in ("pub", "sec")}

    spaced = " ".join(bob[at : at + 4] for at in range(0, 40, 4)).lower()
    gpg.add(commands.keys("export", "--no-armor", spaced).stdout)
    assert held("--list-keys") == {bob}
    gpg.add(commands.keys("export").stdout)
    assert (held("--list-keys"), held("--list-secret-keys")) == ({alice, bob}, set())
    gpg.add(commands.keys("export", "--secret").stdout)
    assert held("--list-secret-keys") == {alice}
    assert gpg("-u", alice, "--sign", data=b"text").stdout
    assert "no secret" in _one_sentence(commands.keys("export", "--secret", bob, check=False), 1)


def test_deleting_a_secret_key_needs_the_flag(commands, context):
    alice, bob, carol = own_key(context), contact(context, "Bob"), contact(context, "Carol")
    assert "--secret" in _one_sentence(commands.keys("delete", bob, alice, check=False), 1)
    commands.keys("delete", carol)
    assert set(commands.listing()) == {alice, bob}
    commands.keys("delete", "--secret", alice, bob)
    assert commands.listing() == {}


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ([], 2),
        (["import"], 2),
        (["delete", "0123456789ABCDEF"], 2),
        (["delete", "0" * 40], 1),
        (["export", "0" * 40], 1),
    ],
)
def test_bad_input_gets_one_sentence(commands, arguments, code):
    assert _one_sentence(commands.keys(*arguments, check=False), code)


def test_names_cannot_steer_the_terminal(commands):
    imported = commands.keys("import", "-", data=bytes(new_cert("A\x1b[2J\u202eB")))
    for output in (imported.stdout, commands.keys("list").stdout):
        assert b"A<U+001B>[2J<U+202E>B" in output
        assert b"\x1b" not in output


def test_a_damaged_keyring_is_reported_and_left(commands, context):
    own_key(context)
    overwrite(keyring_file(context), 0, bytes(16))
    before = keyring_file(context).read_bytes()
    assert "damaged" in _one_sentence(commands.keys("list", check=False), 1)
    added = commands.keys("import", "-", data=bytes(new_cert("Bob")), check=False)
    assert "damaged" in _one_sentence(added, 1)
    assert keyring_file(context).read_bytes() == before


def test_the_command_does_not_load_qt():
    script = (
        "from pgpgui.cli.keys.main import main; main(['list']); print('PySide6' in sys.modules)"
    )
    assert run(*python(script)).stdout.strip() == b"False"


def test_a_name_that_the_system_refuses_does_not_stop_an_import(commands):
    cert = new_cert("Kept")
    data = export([cert], secret=False, armor=True)
    done = commands.keys("import", "x" * 300, "-", data=data, check=False)
    assert (done.returncode, list(commands.listing())) == (1, [cert.fingerprint])


def test_what_a_killed_import_left_goes_at_the_next_start(commands, tmp_path):
    script = (
        "import os, pathlib, sys\n"
        "from pgpgui.operations.context import Context\n"
        "from pgpgui.system.leftovers import staging_name\n"
        "home = Context.from_environment().keyring.home\n"
        "with staging_name(home, pathlib.Path(sys.argv[1])) as copy:\n"
        "    copy.write_text('secret')\n"
        "    os._exit(0)\n"
    )
    run(sys.executable, "-c", script, tmp_path)
    assert list(tmp_path.iterdir())
    commands.listing()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["import", "inspect"])
def test_closed_standard_input(command):
    done = run("sh", "-c", '"$0" "$1" - <&-', BIN / "pgpgui-keys", command, check=False)
    assert "closed" in _one_sentence(done, 1)
