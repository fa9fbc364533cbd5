"""“Use this key with…”."""

import pytest
from PySide6.QtWidgets import QApplication

from pgpgui.operations.programs.git import GitProblem, plan_for_git, set_up_git, undo_git
from pgpgui.store.fields import BACKED_UP, SERVE_PROGRAMS
from tests.support.peers import status
from tests.support.product import own_key


def _open(ui, key):
    ui.select(key)
    ui.action("use-with")


def _set_up(context, key):
    set_up_git(context, plan_for_git(context, key).changes)


def test_git_is_shown_then_changed_and_one_click_undoes_it(ui, git, context):
    git("config", "--global", "gpg.format", "ssh")
    git("config", "--global", "user.signingkey", "~/.ssh/old.pub")
    before = git("config", "--global", "--list")
    alice, second = own_key(context), own_key(context, "Work")
    _open(ui, alice)
    assert f"{alice}\nin place of ~/.ssh/old.pub" in ui.text()
    assert "A forge will object" not in ui.text()
    assert git("config", "--global", "--list") == before
    ui.shot("use-with-git")
    ui.click("Let other programs")
    ui.click("Change git's settings")
    assert "git signs your commits with this key" in ui.text()
    assert ui.shell.listing.setting(SERVE_PROGRAMS)
    ui.shot("use-with-git-done")
    git("commit", "--allow-empty", "-m", "First")
    assert git("log", "--format=%G? %GP") == f"G {alice}\n"
    ui.click("Copy the public key")
    assert QApplication.clipboard().text().startswith("-----BEGIN PGP PUBLIC KEY")
    ui.click("Close")

    _open(ui, second)
    assert "You commit as alice@example.org" in ui.text()
    ui.click("Change git's settings")
    ui.click("Undo the git settings")
    assert git("config", "--global", "--list") == before


def test_undoing_spares_what_the_user_changed_since(ui, git, context):
    _open(ui, own_key(context))
    ui.click("Change git's settings")
    assert not ui.shell.listing.setting(SERVE_PROGRAMS)
    ui.click("Close")
    git("config", "--global", "user.signingkey", "mine")
    ui.action("settings")
    ui.tab("Programs")
    ui.shot("settings-programs")
    ui.click("Undo the git settings")
    assert git("config", "--global", "--list").splitlines()[2:] == ["user.signingkey=mine"]
    assert "except those that you changed since: user.signingkey" in ui.text(ui.window)


def test_settings_that_cannot_be_written_are_reported(ui, git, context, scratch_home):
    _open(ui, own_key(context))
    (scratch_home / "gitconfig.lock").touch()
    ui.click("Change git's settings")
    assert "could not lock" in ui.text()
    assert "gpg" not in git("config", "--global", "--list")


def test_undoing_keeps_the_meaning_of_a_setting_without_a_value(git, context, scratch_home):
    with (scratch_home / "gitconfig").open("a") as file:
        file.write("[commit]\n\tgpgsign\n")
    _set_up(context, own_key(context))
    assert undo_git(context) == []
    assert git("config", "--bool", "commit.gpgsign") == "true\n"


def test_a_failed_change_does_not_spoil_the_undoing_of_an_earlier_one(git, context, scratch_home):
    git("config", "--global", "user.signingkey", "mine")
    before = git("config", "--global", "--list")
    _set_up(context, own_key(context))
    (scratch_home / "gitconfig.lock").touch()
    with pytest.raises(GitProblem):
        _set_up(context, own_key(context, "Work"))
    (scratch_home / "gitconfig.lock").unlink()
    assert undo_git(context) == []
    assert git("config", "--global", "--list") == before


def test_settings_in_an_included_file_count(git, context, scratch_home):
    alice, included = own_key(context), scratch_home / "included"
    git("config", "--global", "include.path", included)
    included.write_text("[gpg]\nformat = ssh\n")
    _set_up(context, alice)
    git("commit", "--allow-empty", "-m", "First")
    assert git("log", "--format=%G? %GP") == f"G {alice}\n"
    included.write_text("[user]\nsigningkey = other\n")
    assert not plan_for_git(context, alice).is_done
    undo_git(context)
    before = git("config", "--global", "--list")
    with pytest.raises(GitProblem, match="signingkey"):
        _set_up(context, alice)
    assert git("config", "--global", "--list") == before
    assert not plan_for_git(context, alice).can_undo


def test_gnupg_imports_the_file_that_is_offered(ui, git, context, gpg, tmp_path):
    alice = own_key(context, passphrase="pw")
    _open(ui, alice)
    ui.tab("Thunderbird")
    assert "End-To-End Encryption" in ui.text()
    ui.shot("use-with-thunderbird")
    ui.tab("GnuPG")
    ui.click("Save the secret key")
    ui.pick(tmp_path / "alice.asc")
    assert ui.shell.listing.entries[alice].mark(BACKED_UP) is None
    gpg.add((tmp_path / "alice.asc").read_bytes(), "pw")
    assert status(gpg("-s", passphrase="pw"))["SIG_CREATED"][-1] == alice


def test_a_key_that_gnupg_cannot_read_is_not_offered_to_it(ui, git, context):
    _open(ui, own_key(context, profile="rfc9580"))
    assert "cannot check signatures" in ui.text()
    ui.tab("GnuPG")
    assert "cannot read a key of version 6" in ui.text()
