"""What encrypting writes, and what it says afterwards."""

import pytest
from PySide6.QtCore import Qt

from tests.support.peers import need_program, run
from tests.support.product import introduce, own_key


@pytest.fixture
def folder(ui, context, gpg, tmp_path):
    introduce(context, gpg, "Bob", own_key(context))
    ui.refresh()
    (tmp_path / "work/sub").mkdir(parents=True)
    for name in ("a.txt", "b {0}.txt", "sub/a.txt"):
        (tmp_path / "work" / name).write_text(name)
    return tmp_path / "work"


def for_bob(ui, *paths):
    ui.drop(*paths)
    ui.fill("Add a recipient", "bob")
    ui.press("Add a recipient", Qt.Key.Key_Return)


def test_the_result_says_who_can_open_it_and_that_the_original_stays(ui, folder):
    for_bob(ui, folder / "a.txt")
    ui.click("Encrypt")
    ui.shot("encrypted")
    assert "Who can open it: Bob" in ui.text()
    assert "), you.\nThe original is still there, unencrypted." in ui.text()
    for_bob(ui, folder / "a.txt", folder / "b {0}.txt")
    ui.click("Also for me")
    ui.click("Encrypt")
    ui.shot("encrypted-two")
    assert "). You cannot.\nThe originals are still there, unencrypted." in ui.text()


def test_several_files_go_into_one_archive_that_gpgtar_opens(ui, gpg, folder, tmp_path):
    for_bob(ui, folder / "a.txt", folder / "b {0}.txt", folder / "sub")
    ui.click("Put them all into one archive")
    assert ui.field("Where to save").text().endswith("archive.tar.gpg")
    ui.click("Encrypt")
    assert "3 items as “archive.tar.gpg”" in ui.text()
    (out := tmp_path / "out").mkdir()
    extract = "--decrypt", "--directory", out, folder / "archive.tar.gpg"
    run(need_program("gpgtar"), "--batch", *extract, env={"GNUPGHOME": str(gpg.home)})
    found = {str(each.relative_to(out)): each.read_text() for each in out.rglob("*.txt")}
    assert found == {name: name for name in ("a.txt", "b {0}.txt", "sub/a.txt")}


def test_two_files_of_one_name_make_no_archive(ui, folder):
    for_bob(ui, folder / "a.txt", folder / "sub/a.txt")
    ui.click("Put them all into one archive")
    ui.click("Encrypt")
    assert "the same name" in ui.text()
    assert "Who can open it" not in ui.text()
    assert not list(folder.rglob("*.gpg"))


def test_the_pgp_ending_is_remembered(ui, gpg, folder):
    for_bob(ui, folder / "a.txt")
    ui.click("End the name with .pgp")
    ui.click("Encrypt")
    ui.restart()
    for_bob(ui, folder / "b {0}.txt")
    ui.click("Encrypt")
    for name in ("a.txt", "b {0}.txt"):
        assert gpg("-d", folder / f"{name}.pgp").stdout == name.encode()
