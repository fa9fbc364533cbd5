"""The open window signs and decrypts for commands that run as processes of their own."""

import json
import os
import subprocess
from contextlib import ExitStack
from multiprocessing.connection import Client
from pathlib import Path

import pytest

from pgpgui.operations.programs.git import plan_for_git, set_up_git
from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import SERVE_PROGRAMS
from pgpgui.system import channel
from pgpgui.ui.features.programs.question import ProgramDialog
from tests.support.cards.fixtures import knowing, move_to_card
from tests.support.peers import run
from tests.support.product import BIN, own_key
from tests.support.terminal import Terminal
from tests.support.window import PATIENCE

OURS = BIN / "pgpgui-gpg"
COMMIT = "git", "commit", "--allow-empty", "-m"


@pytest.fixture
def alice(ui, context):
    key = own_key(context, passphrase="pw")
    change_setting(context, SERVE_PROGRAMS, True)
    ui.refresh()
    return key


@pytest.fixture
def git(git, context, alice):
    set_up_git(context, plan_for_git(context, alice).changes)
    return git


@pytest.fixture
def start():
    """With no terminal, and no screen for a dialog of its own."""
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen(
                arguments,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env={**os.environ, "QT_QPA_PLATFORM": "no-screen"},
                start_new_session=True,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def _asked(ui):
    ui.qtbot.waitUntil(lambda: isinstance(ui.top, ProgramDialog), timeout=PATIENCE)
    return ui.text()


def _ended(ui, process):
    ui.qtbot.waitUntil(lambda: process.poll() is not None, timeout=PATIENCE)
    ui.settle()
    return process.returncode, b"".join(process.communicate()).decode()


def test_a_rebase_asks_once(ui, git, alice, start):
    for number in range(4):
        git(*COMMIT[1:], f"Step <b>{number}", "--no-gpg-sign")
    rebase = start("git", "rebase", "--root", "--force-rebase")
    assert "It says that this is the git commit “Step <b>0”" in _asked(ui)
    ui.shot("program-asks")
    ui.passphrase("wrong")
    assert "wrong" in _asked(ui)
    ui.passphrase("pw")
    assert _ended(ui, rebase)[0] == 0
    assert git("log", "--format=%G?").split() == ["G"] * 4
    assert "A program signed with the key of Alice" in ui.text()
    ui.shot("program-signed")

    ui.action("forget")
    tag = start("git", "tag", "-sm", "A release", "v1")
    assert "the git tag “v1”" in _asked(ui)
    ui.top.reject()
    assert _ended(ui, tag)[0] != 0
    assert not git("tag")


def test_decrypting_and_a_caller_that_gives_up(ui, alice, start):
    Path("bank.gpg").write_bytes(run(OURS, "-er", alice, data="swordfish").stdout)
    assert _ended(ui, start(OURS, "--pinentry-mode=error", "-d", "bank.gpg"))[0] == 2
    impatient = start(OURS, "-d", "bank.gpg")
    assert "the file “bank.gpg”" in _asked(ui)
    impatient.kill()
    ui.qtbot.waitUntil(lambda: ui.top is ui.window, timeout=PATIENCE)

    declined = start(OURS, "-d", "bank.gpg")
    _asked(ui)
    ui.top.reject()
    code, said = _ended(ui, declined)
    assert code == 2
    assert "needs its passphrase" in said
    opening = start(OURS, "-d", "bank.gpg")
    _asked(ui)
    ui.passphrase("pw")
    assert _ended(ui, opening) == (0, "swordfish")


def test_what_is_typed_on_a_terminal_is_remembered_by_the_window(ui, git, alice, start):
    with Terminal(*COMMIT, "First") as terminal:
        ui.qtbot.waitUntil(lambda: "Passphrase:" in terminal.screen(), timeout=PATIENCE)
        assert "will remember it for 10 minutes" in terminal.screen()
        terminal.type("pw")
        ui.qtbot.waitUntil(lambda: terminal.process.poll() == 0, timeout=PATIENCE)
    assert _ended(ui, start(*COMMIT, "Second"))[0] == 0
    assert git("log", "--format=%G?").split() == ["G", "G"]


def test_nothing_is_served_once_the_setting_is_off(ui, context, alice, start):
    context.memory.remember(alice, "pw", 600)
    assert _ended(ui, start(OURS, "-ba"))[0] == 0
    note = context.keyring.home / channel.NOTE_NAME
    left_by_a_crash = note.read_bytes()
    ui.action("settings")
    ui.tab("Programs")
    ui.click("Let other programs")
    ui.click("Save")
    assert not note.exists()
    note.write_bytes(left_by_a_crash)
    code, said = _ended(ui, start(OURS, "--pinentry-mode=error", "-ba"))
    assert code == 2
    assert "needs its passphrase" in said


def test_only_a_caller_who_can_read_the_keyring_folder_is_heard(ui, context, alice):
    note = context.keyring.home / channel.NOTE_NAME
    address, ours, _ = json.loads(note.read_bytes())
    if os.name == "posix":
        assert not (note.stat().st_mode | Path(address).parent.stat().st_mode) & 0o077
    with channel.Line(Client(address)) as line:
        line.send(word="a guess")
        with pytest.raises(channel.Broken):
            line.receive()
    note.write_text(json.dumps([address, ours, "what another window would say"]))
    with pytest.raises(channel.Broken):
        channel.call(context.keyring.home)


def test_the_window_uses_a_card_and_asks_for_its_pin_once(ui, context, desk, git, alice, start):
    """The commands themselves can reach no card here."""
    card = desk.insert()
    move_to_card(knowing(context, "pw"), alice)
    card.presented.clear()
    desk.remove()
    with Terminal(*COMMIT, "First") as terminal:
        ui.qtbot.waitUntil(lambda: "Insert your card" in terminal.screen(), timeout=PATIENCE)
        desk.insert(card)
        ui.qtbot.waitUntil(lambda: "PIN:" in terminal.screen(), timeout=PATIENCE)
        terminal.type("123456")
        ui.qtbot.waitUntil(lambda: terminal.process.poll() == 0, timeout=PATIENCE)
    assert _ended(ui, start(*COMMIT, "Second"))[0] == 0

    ui.action("forget")
    Path("bank.gpg").write_bytes(run(OURS, "-er", alice, data="swordfish").stdout)
    opening = start(OURS, "-d", "bank.gpg")
    assert "3 tries are left" in _asked(ui)
    ui.shot("program-asks-for-pin")
    ui.passphrase("654321")
    assert "2 tries are left" in _asked(ui)
    ui.passphrase("123456")
    assert _ended(ui, opening) == (0, "swordfish")
    assert card.presented == [b"123456", b"123456", b"654321", b"123456"]
    assert git("log", "--format=%G?").split() == ["G", "G"]
