"""A key's jobs, results that can be opened and dragged, and notices that get out of the way."""

import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QDesktopServices, QDrag
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from pgpgui.ui.shell import banners, tasks
from tests.support.correspondents import Pair


@pytest.fixture
def pair(ui, gpg):
    made = Pair.introduce(ui.context, gpg)
    ui.refresh()
    return made


def offered(ui):
    return {each.text() for each in ui.top.findChildren(QPushButton) if each.isVisible()}


def test_the_details_begin_with_the_keys_jobs(ui, pair):
    ui.select(pair.alice)
    assert {"Encrypt a file…", "Write a message", "Copy the key", "Share…", "Back up…"} <= offered(
        ui
    )
    ui.select(pair.bob)
    assert "Back up…" not in offered(ui)
    ui.click("Write a message")
    ui.fill("Text", "Hello")
    ui.click("Encrypt…")
    ui.click("Encrypt")
    assert pair.read(ui.field("Text").toPlainText().encode())[0] == b"Hello"


def test_a_file_dropped_on_a_row_is_for_that_key(ui, pair, tmp_path):
    (tmp_path / "a").write_text("x")
    table = ui.field("Keys")
    table.sortByColumn(0, Qt.SortOrder.DescendingOrder)  # The drop lands on the first row.
    ui.drop(tmp_path / "a", on=table.viewport())
    assert [each.fingerprint for each in ui.shell.selection] == [pair.bob]
    ui.click("Encrypt")
    assert pair.read((tmp_path / "a.gpg").read_bytes())[0] == b"x"


@pytest.mark.parametrize(
    ("name", "content", "opens"),
    [
        ("a.pdf", b"%PDF", True),
        ("a.sh", b"rm", False),
        ("a.desktop", b"x", False),
        ("a.pdf.exe", b"x", False),
        ("a.txt", b"#!/bin/sh", False),
        ("a.png", b"[Desktop Entry]", False),
    ],
)
def test_a_result_is_dragged_and_a_document_opened(
    ui, pair, tmp_path, monkeypatch, name, content, opens
):
    given = []
    monkeypatch.setattr(QDesktopServices, "openUrl", given.append)
    monkeypatch.setattr(QDrag, "exec", lambda drag, _: given.extend(drag.mimeData().urls()))
    (tmp_path / f"{name}.asc").write_bytes(pair.encrypted(content))
    ui.drop(tmp_path / f"{name}.asc")
    ui.click("Decrypt")
    assert ("Open" in offered(ui)) == opens
    if opens:
        ui.click("Open")
    QTest.mousePress(button := ui.button("Show in folder"), Qt.MouseButton.LeftButton)
    QTest.mouseMove(button, QPoint(1, 1))
    QTest.mouseRelease(button, Qt.MouseButton.LeftButton)
    assert [each.toLocalFile() for each in given] == [str(tmp_path / name)] * (2 if opens else 1)


def test_the_passphrase_dialog_says_what_the_key_is_needed_for(ui, gpg, tmp_path):
    pair = Pair.introduce(ui.context, gpg, "secret")
    ui.refresh()
    ui.drop(tmp_path)
    ui.click("Encrypt")
    assert "To sign, enter" in ui.text()
    ui.click("Cancel")
    ui.drop(pair.encrypted(b"x").decode())
    assert "To decrypt, enter" in ui.text()
    ui.click("Cancel")


def test_a_success_goes_with_the_next_action_or_by_itself(ui, monkeypatch):
    ui.shell.notify("Done.")
    ui.refresh()
    assert "Done." in ui.text()
    ui.shell.run("Working", lambda _: None)
    ui.settle()
    assert "Done." not in ui.text()
    monkeypatch.setattr(banners, "_SUCCESS_MS", 1)
    ui.shell.notify("Done.")
    ui.qtbot.waitUntil(lambda: "Done." not in ui.text())


def test_a_result_comes_in_front_of_a_modal_dialog(ui, pair, tmp_path):
    ui.drop(tmp_path)
    ui.drop(pair.clearsigned(b"Hello\n").decode())
    assert "Good signature" in ui.text(QApplication.activeModalWidget())


def test_quitting_during_work_asks_and_does_not_wait_for_a_lock(ui, monkeypatch):
    monkeypatch.setattr(tasks, "_CLOSING_SECONDS", 0.01)
    started, lock = threading.Event(), threading.Event()
    ui.shell.run("Importing keys", lambda _: (started.set(), lock.wait(60)), writes=True)
    started.wait()
    ui.shell.actions["quit"].trigger()
    assert ui.window.isVisible()
    assert "not finished yet: Importing keys" in ui.text()
    ui.top.ok.click()
    assert (ui.window.isVisible(), ui.shell.runner.close()) == (False, False)
    lock.set()
