"""Being started by a file manager."""

import subprocess
import sys
from functools import partial

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from pgpgui import __version__
from pgpgui.openpgp.errors import PgpError
from pgpgui.store.database import FILE_NAME
from pgpgui.system import desktop
from pgpgui.ui.app.errand import Errand
from pgpgui.ui.app.instance import Instance
from pgpgui.ui.app.main import main
from pgpgui.ui.app.reception import Reception
from pgpgui.ui.app.request import Request
from tests.support.correspondents import Pair
from tests.support.product import BIN, own_key
from tests.support.window import PATIENCE


def _shown():
    return [each.windowTitle() for each in QApplication.topLevelWidgets() if each.isVisible()]


@pytest.fixture
def begin(ui, qtbot):
    """Starts as a file manager would, with one request for each file."""

    def begin(verb, first, *others):
        ui.window.hide()
        reception = Reception(ui.shell)
        reception.begin(Request(verb, [first]))
        for path in others:
            reception.receive(Request(verb, [path]))
        qtbot.waitUntil(lambda: bool(_shown()), timeout=PATIENCE)
        ui.settle()
        return reception

    return begin


@pytest.fixture
def files(tmp_path):
    for name in "abc":
        (tmp_path / name).write_text(name)
    return sorted(tmp_path.iterdir())


def test_only_the_dialog_and_its_result_show_and_then_it_ends(ui, context, begin, files, qtbot):
    own_key(context)
    begin("encrypt", files[0])
    assert _shown() == ["Encrypt"]
    assert ui.top.windowHandle().transientParent() is None
    ui.click("Encrypt", wait=False)
    qtbot.waitUntil(lambda: not ui.shell.runner.active, timeout=PATIENCE)
    ui.settle()
    assert (_shown(), ui.window.isVisible()) == (["pgpgui"], False)
    assert "“a” as “a.gpg”" in ui.text()
    assert "backup" not in ui.text()
    with qtbot.waitSignal(ui.shell.closing, timeout=PATIENCE):
        ui.click("Close", wait=False)


def test_files_that_come_one_by_one_share_a_dialog(ui, context, begin, files, qtbot):
    own_key(context)
    begin("sign", *files, files[0])
    assert len(_shown()) == 1
    ui.click("Sign", wait=False)
    qtbot.waitUntil(lambda: _shown() == ["Results"], timeout=PATIENCE)
    assert "3 of 3 done" in ui.text()


def test_the_dialog_waits_for_a_process_that_is_still_starting(ui, context, files, monkeypatch):
    own_key(context)
    late = files[1:]

    def is_starting():
        if late:
            QTimer.singleShot(0, partial(reception.receive, Request("sign", [late.pop()])))
            return True
        return False

    monkeypatch.setattr("pgpgui.ui.app.reception.has_twin", is_starting)
    reception = Reception(ui.shell)
    reception.receive(Request("sign", files[:1]))
    ui.qtbot.waitUntil(lambda: ui.top is not ui.window, timeout=PATIENCE)
    assert "“a”, “b”, “c”" in ui.text()


def test_cancelling_ends_it(ui, begin, files, qtbot):
    begin("encrypt", files[0])
    with qtbot.waitSignal(ui.shell.closing, timeout=PATIENCE):
        ui.click("Cancel", wait=False)


def test_copied_text_outlasts_its_dialog(ui, context, gpg, begin, tmp_path, qtbot):
    (tmp_path / "m.asc").write_bytes(Pair.introduce(context, gpg).encrypted(b"hello"))
    begin("", tmp_path / "m.asc")
    ui.click("Show without saving", wait=False)
    qtbot.waitUntil(lambda: _shown() == ["Decrypt/Verify"], timeout=PATIENCE)
    ui.settle()
    ui.click("Copy")
    with qtbot.assertNotEmitted(ui.shell.closing):
        ui.click("Close", wait=False)
        ui.shell.findChild(Errand)._review()
    assert (_shown(), QApplication.clipboard().text()) == ([], "hello")
    with qtbot.waitSignal(ui.shell.closing, timeout=PATIENCE):
        QApplication.clipboard().setText("something else")


def test_a_plain_start_meanwhile_opens_the_window_with_its_reminders(ui, context, begin, files):
    own_key(context)
    begin("encrypt", files[0]).receive(Request("", []))
    ui.click("Encrypt")
    assert ui.top is ui.window
    assert "“a” as “a.gpg”" in ui.text()
    assert "needs a backup" in ui.text()


def test_a_key_made_on_the_way_opens_the_window_to_back_it_up(ui, begin, files, qtbot):
    begin("sign", files[0])
    ui.click("Create my key")
    ui.fill("Name", "Ada")
    for name in ("Passphrase", "Repeat"):
        ui.fill(name, "plum tractor violin ember")
    ui.click("Create", wait=False)
    qtbot.waitUntil(ui.window.isVisible, timeout=PATIENCE)
    ui.settle()
    assert ui.button("1. Back it up", ui.window)


def test_slow_work_shows_its_progress_and_closing_that_stops_it(ui, begin, files, qtbot):
    begin("encrypt", files[0])
    task = ui.shell.run("Encrypting", lambda context: context.cancelled.wait(PATIENCE / 1000))
    ui.click("Cancel", wait=False)
    qtbot.waitUntil(lambda: "Encrypting" in ui.text() if _shown() else False, timeout=PATIENCE)
    with qtbot.waitSignal(ui.shell.closing, timeout=PATIENCE):
        ui.click("Close", wait=False)
        assert task.cancelled.is_set()


def test_a_damaged_keyring_opens_the_window_to_recover_it(ui, context, begin, files):
    own_key(context)
    (context.keyring.home / FILE_NAME).write_bytes(b"damage" * 1000)
    begin("encrypt", files[0])
    assert ui.button("Recover keys", ui.window)


def test_of_many_starts_at_once_only_one_stays(context, files, qtbot):
    starts = [subprocess.Popen([BIN / "pgpgui", "--encrypt", path]) for path in files]
    try:
        qtbot.waitUntil(lambda: [e.poll() for e in starts].count(0) == 2, timeout=PATIENCE)
        assert [each.poll() for each in starts].count(None) == 1
    finally:
        for each in starts:
            each.terminate()
            each.wait(60)


def test_a_request_is_not_lost_to_a_process_that_is_ending(context, gpg, commands, tmp_path, qtbot):
    bob = gpg.generate("Bob")
    (tmp_path / "bob").write_bytes(gpg.export(bob))
    context.keyring.home.mkdir(exist_ok=True)
    first = Instance(context.keyring.home)
    assert not first.hand_over(Request("", []))
    first._server.newConnection.disconnect()
    with subprocess.Popen([BIN / "pgpgui", tmp_path / "bob"]) as second:
        try:
            qtbot.waitUntil(first._server.hasPendingConnections, timeout=PATIENCE)
            first.close()
            qtbot.waitUntil(lambda: bob in commands.listing(), timeout=PATIENCE)
        finally:
            second.terminate()


@pytest.mark.parametrize(
    ("flag", "expected", "code"),
    [("--version", __version__, 0), ("--help", "--encrypt", 0), ("--nonsense", "usage", 2)],
)
def test_without_a_console_output_is_shown_in_a_box(qapp, monkeypatch, flag, expected, code):
    said = []

    def read():
        box = QApplication.activeModalWidget()
        said.append(box.text())
        box.accept()

    QTimer.singleShot(0, read)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        with pytest.raises(SystemExit) as ending:
            main([flag])
    assert (expected in said[0], ending.value.code) == (True, code)


@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_install_desktop_refuses_where_it_is_useless(scratch_home, monkeypatch, capsys, system):
    with monkeypatch.context() as patch:
        patch.setattr(desktop, "sys", type("sys", (), {"platform": system}))
        with pytest.raises(SystemExit) as ending:
            main(["--install-desktop"])
        with pytest.raises(PgpError):
            desktop.remove()
    assert ending.value.code == 1
    assert "This option is for Linux" in capsys.readouterr().err
    assert not list(scratch_home.rglob("*.desktop"))
