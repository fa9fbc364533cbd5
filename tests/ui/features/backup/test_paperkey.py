"""Printouts from paperkey itself, restored as it would restore them."""

import pytest

from pgpgui.formats import paperkey
from pgpgui.formats.paper import BadLines
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.operations.backup.restoring import restore_from_paper
from pgpgui.operations.keys.importing import import_keys
from tests.support.peers import Gpg, need_program, run


def printout(gpg, key, *options, passphrase=""):
    secret = gpg("--export-secret-keys", key, passphrase=passphrase).stdout
    return run(need_program("paperkey"), *options, data=secret).stdout.decode()


@pytest.mark.parametrize(
    ("algorithm", "passphrase", "width"), [("future-default", "", 78), ("default", "secret", 40)]
)
def test_it_gives_the_key_that_paperkey_gives(context, gpg, tmp_path, algorithm, passphrase, width):
    key = gpg.generate("Pat", algorithm, passphrase=passphrase)
    (public := tmp_path / "public").write_bytes(gpg("--export", key).stdout)
    text = printout(gpg, key, f"--output-width={width}", passphrase=passphrase)
    theirs = run(need_program("paperkey"), "--pubring", public, data=text.encode()).stdout
    typed = "\r\n".join(reversed(text.lower().splitlines())).replace(" 00", " oO")
    restore_from_paper(context, typed, [public])
    restored = context.keyring.get(key)
    assert [*restored.secrets] == [*read_certs([theirs])[0].secrets] != []
    with Gpg() as elsewhere:
        elsewhere.add(bytes(restored), passphrase)
        assert elsewhere("--detach-sign", "-u", key, data="x", passphrase=passphrase).stdout


def test_each_typo_and_missing_line_is_named(gpg):
    lines = printout(gpg, gpg.generate("Pat")).splitlines()
    first = next(row for row, line in enumerate(lines) if line.startswith("  1:"))
    for row in range(first, len(lines)):
        number, before, after = row - first + 1, lines[:row], lines[row + 1 :]
        for slip in (lines[row][:-1] + ("1" if lines[row][-1] == "0" else "0"), lines[row] + "x"):
            with pytest.raises(BadLines, match=f"^Line {number} has a typo") as caught:
                paperkey.decode("\n".join([*before, slip, *after]))
            assert caught.value.rows == (row,)
        with pytest.raises(BadLines, match=f"^Line {number} is missing"):
            paperkey.decode("\n".join(before + after))


@pytest.mark.parametrize("is_in_keyring", [False, True])
def test_a_dropped_printout_asks_for_the_public_key(ui, context, gpg, tmp_path, is_in_keyring):
    key = gpg.generate("Pat")
    (tmp_path / "public.asc").write_bytes(gpg.export(key))
    if is_in_keyring:
        import_keys(context, [tmp_path / "public.asc"])
    ui.drop(printout(gpg, key))
    ui.click("Restore")
    if not is_in_keyring:
        assert f"the public key {key} is not here" in ui.text()
        ui.top.close()
        ui.click("Choose the public key")
        ui.pick(tmp_path / "public.asc")
    assert [each.unlock().public for each in context.keyring.get(key).secrets] == [
        *context.keyring.get(key).keys
    ]
