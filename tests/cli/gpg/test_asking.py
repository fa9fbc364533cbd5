"""Passphrases and questions with no window open: on the terminal, or in a dialog."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support.keyrings import contact
from tests.support.peers import need_program
from tests.support.product import BIN, own_key
from tests.support.terminal import Terminal

OURS = BIN / "pgpgui-gpg"
COMMIT = "-c", "user.name=Alice", "-c", "user.email=alice@example.org", "-c", f"gpg.program={OURS}"
COMMIT += "commit", "--allow-empty", "-S", "-m"


def test_the_terminal_asks_though_git_holds_all_three_streams(context, git):
    own_key(context, passphrase="süß")
    with Terminal("git", *COMMIT, "Mend the \x1b[2J roof") as terminal:
        terminal.answer("Passphrase:", "sour")
        assert "for the git commit “Mend the <U+001B>[2J roof”" in terminal.screen()
        terminal.answer("Passphrase:", "süß")
        assert terminal.process.wait() == 0
        assert "süß" not in terminal.screen()
    git("verify-commit", "HEAD")
    with Terminal("git", *COMMIT, "Second") as terminal:
        for _ in range(3):
            terminal.answer("Passphrase:", "sour")
        assert terminal.process.wait() != 0


def test_questions_on_the_terminal(context):
    bob = contact(context, "Bob")
    Path("f").write_text("text")
    for word, code in (("", 2), ("y", 0)):
        with Terminal(OURS, "--yes", "-er", bob, "f") as terminal:
            terminal.answer("Use it anyway?", word)
            assert terminal.process.wait() == code
    with Terminal(OURS, "-c", "f") as terminal:
        terminal.answer("Replace it?", "y")
        terminal.answer("Password for the message:", "sesame")
        terminal.answer("again:", "sesame")
        assert terminal.process.wait() == 0
    with Terminal(OURS, "-o", "back", "-d", "f.gpg") as terminal:
        terminal.answer("Password:", "sesame")
        assert terminal.process.wait() == 0
    assert Path("back").read_text() == "text"


@pytest.fixture
def screen():
    """The environment for an X server of our own."""
    command = need_program("Xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-noreset"
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        display = f":{int(server.stdout.readline())}"
        yield {**os.environ, "DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}
        server.terminate()


def test_a_commit_from_a_process_with_no_terminal_shows_the_dialog(context, git, screen, detached):
    own_key(context, passphrase="sesame")
    Path("json.py").write_text("raise SystemExit('The dialog ran code from the repository.')")
    xdotool = need_program("xdotool")
    search = xdotool, "search", "--onlyvisible", "--name", "^pgpgui$"
    with subprocess.Popen(
        ["git", *COMMIT, "From an editor"], env=screen, start_new_session=True
    ) as commit:
        while not (window := detached(*search, env=screen, code=None).stdout.decode().strip()):
            assert commit.poll() is None
            time.sleep(0.1)
        detached(xdotool, "windowfocus", "--sync", window, "key", *"sesame", "Return", env=screen)
    assert commit.returncode == 0
    git("verify-commit", "HEAD")


_KEEP = """
from dataclasses import replace
from pgpgui.operations.context import Answer, Context
from pgpgui.operations.messages.signing import clearsign_text

keep = Answer("sesame", keep_in_keychain=True)
clearsign_text(replace(Context.from_environment(), ask=lambda _: keep), input(), "")
"""


def test_a_passphrase_in_the_keychain_needs_no_question(context, detached):
    """On a bus of its own, with a scratch gnome-keyring."""
    need_program("gnome-keyring-daemon")
    script = (
        "printf login | gnome-keyring-daemon --unlock --components=secrets >/dev/null && "
        'unset PYTHON_KEYRING_BACKEND && "$0" -c "$1" && "$2" -ba'
    )
    command = need_program("dbus-run-session"), "--", "sh", "-c", script, sys.executable
    done = detached(*command, _KEEP, OURS, data=own_key(context, passphrase="sesame").encode())
    assert b"BEGIN PGP SIGNATURE" in done.stdout
