"""The process: its arguments, a second start, faults of our own, and the guide."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QApplication

from pgpgui import __version__
from pgpgui.ui.app.instance import Instance, channel_name
from pgpgui.ui.app.reception import Reception
from pgpgui.ui.app.request import Request
from tests.support.peers import run
from tests.support.product import BIN, ROOT, own_key
from tests.support.systems import IS_WINDOWS, is_private, needs_posix

NO_SCREEN = {"DISPLAY": "", "WAYLAND_DISPLAY": "", "QT_QPA_PLATFORM": ""}


def test_help_and_version_need_no_display():
    version = run(BIN / "pgpgui", "--version", env=NO_SCREEN).stdout
    assert version.decode().splitlines() == [f"pgpgui {__version__}"]
    assert b"--encrypt" in run(BIN / "pgpgui", "--help", env=NO_SCREEN).stdout


@needs_posix("a system that can lack a display")
def test_without_a_display_one_sentence_says_so():
    refused = run(BIN / "pgpgui", env=NO_SCREEN, check=False)
    assert (refused.returncode, refused.stderr.count(b"\n")) == (1, 1)


@pytest.mark.parametrize("verb", ["encrypt", "sign"])
def test_a_second_start_hands_its_file_over(ui, context, qtbot, tmp_path, verb):
    own_key(context)
    instance = Instance(context.keyring.home)
    assert not instance.hand_over(Request("", []))
    instance.on_request = Reception(ui.shell).receive
    channel = Path(channel_name(context.keyring.home))
    assert IS_WINDOWS or is_private(channel)  # There it is a pipe, and no file.
    (tmp_path / "-né.txt").write_text("x")
    with subprocess.Popen([BIN / "pgpgui", f"--{verb}", "--", "-né.txt"], cwd=tmp_path) as second:
        qtbot.waitUntil(lambda: ui.top is not ui.window, timeout=60_000)
        assert second.wait(60) == 0
    instance.close()
    ui.click(verb.capitalize())
    assert len(list(tmp_path.iterdir())) == 2


def test_the_process_imports_a_file_and_ends_cleanly_on_a_signal(gpg, commands, qtbot, tmp_path):
    bob = gpg.generate("Bob")
    (tmp_path / "bob").write_bytes(gpg.export(bob))
    with subprocess.Popen([BIN / "pgpgui", tmp_path / "bob"], stderr=subprocess.PIPE) as window:
        try:
            qtbot.waitUntil(lambda: bob in commands.listing(), timeout=60_000)
        finally:
            window.terminate()
        assert b"Traceback" not in window.communicate(timeout=60)[1]
    assert window.returncode == 0


def test_an_unexpected_error_is_reported_without_its_message(ui, qtbot):
    secret = "hunter2"

    def fail(_context):
        raise ValueError(secret)

    ui.shell.run("Failing", fail)
    qtbot.waitUntil(lambda: "Something went wrong" in ui.text(), timeout=60_000)
    ui.shot("unexpected")
    ui.click("Copy details", wait=False)
    details = QApplication.clipboard().text()
    assert re.search(r"ValueError\n.*in fail$", details, re.DOTALL)
    assert secret not in details + ui.text()
    assert sys.prefix not in details
    ui.click("Close")
    ui.action("new-key")
    assert ui.top.windowTitle() == "New key"


def test_the_guide_opens_offline_and_follows_its_links(ui):
    assert ui.shell.actions["guide"].shortcut().toString() == "F1"
    ui.action("guide")
    pages = ui.field("Guide")
    assert "First steps" in pages.toPlainText()
    ui.shot("guide")
    pages.anchorClicked.emit(QUrl("../architecture.md"))
    assert "The stable interface" in pages.toPlainText()
    ui.click("Back")
    assert "First steps" in pages.toPlainText()


def test_every_link_in_the_docs_leads_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [
        (page, link) for page in pages for link in re.findall(r"]\(([^)#:]+)[)#]", page.read_text())
    ]
    assert links
    assert not [(page.name, link) for page, link in links if not (page.parent / link).exists()]
