"""A walk through the program that takes pictures: `make pictures` and `make review`."""

import hashlib
import os
import time
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget

from pgpgui.operations.keys.importing import import_keys
from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import BACKED_UP, OFFLINE
from tests.support.cards.fixtures import copy_to_card, knowing
from tests.support.peers import need_file
from tests.support.product import introduce, own_key
from tests.support.webs import DAY, Network, ago

PASSPHRASE = "quiet otter plaster violin"
LONG = "Maximiliane-Wilhelmine Freifrau von und zu Hohenzollern-Sigmaringen (Vorstand, nur Archiv)"
# What is on the screen, and not ours to translate.
DATA = [f"{LONG}.pdf", LONG, "First reader", "Second reader", "trust quit"]


def folder(name):
    path = Path(os.environ["HOME"]) / name
    path.mkdir()
    return path


def close(ui):
    while ui.top is not ui.window:
        ui.top.close()
        ui.settle()


def show(ui, action, name):
    ui.action(action)
    ui.shot(name)
    close(ui)


def confirm(ui, key):
    ui.select(key)
    ui.action("confirm-key")
    ui.fill("Fingerprint", key)
    ui.shot("confirm")
    ui.click("Confirm")
    ui.passphrase(PASSPHRASE, "Remember")


def test_guide(ui, context, gpg, desk):
    documents, downloads = folder("Documents"), folder("Downloads")
    ui.window.resize(1240, 620)
    ui.click("Create my key")
    for name, text in (("Name", "Alice"), ("E-mail", "alice@example.org")):
        ui.fill(name, text)
    for name in ("Passphrase", "Repeat"):
        ui.fill(name, PASSPHRASE)
    ui.shot("new-key")
    ui.click("Create")
    close(ui)
    (alice,) = ui.shell.listing.entries
    ui.action("back-up-key")
    ui.shot("back-up")
    for name in ("Password", "Repeat"):
        ui.fill(name, PASSPHRASE)
    ui.click("Save")
    ui.pick(documents / "backup.asc")
    show(ui, "share-key", "share")
    show(ui, "change-expiry", "renew")

    bob = introduce(context, gpg, "Bob", alice)
    confirm(ui, bob)
    web = Network()
    for name in ("Carol", "Dave", "Erin"):
        web.person(name, "marginal")
        web.sign(name, "Frank")
    web.sign("Carol", "Grace")
    web.person("Heidi", expires=ago(40))
    web.revoke("Ivan")
    web.store(context)
    for name in ("Carol", "Dave", "Erin"):
        ui.select(web[name])
        ui.action("confirm-key")
        ui.fill("Fingerprint", web[name])
        ui.click("Confirm")
    ui.select(web["Frank"])
    ui.action("inspect-key")
    ui.shot("paths")
    close(ui)
    ui.restart()
    ui.select(alice)
    ui.shot("main")

    (documents / "contract.pdf").write_bytes(os.urandom(5000))
    ui.drop(documents / "contract.pdf")
    ui.fill("Add a recipient", "bob")
    ui.press("Add a recipient", Qt.Key.Key_Return)
    ui.shot("encrypt")
    ui.click("Encrypt")
    reply = downloads / "offer.odt.gpg"
    gpg("--trust-model", "always", "-r", alice, "-r", bob, "-o", reply, "-se", data=b"\0")
    ui.drop(reply)
    ui.click("Decrypt")
    ui.shot("decrypted")
    ui.click("Inspect")
    ui.tab("Packets")
    ui.shot("packets")
    close(ui)

    signer = introduce(context, gpg, "Releases")
    (downloads / "system.iso").write_bytes(b"image")
    (downloads / "SHA256SUMS").write_text(f"{hashlib.sha256(b'image').hexdigest()}  system.iso\n")
    gpg("-u", signer, "--detach-sign", downloads / "SHA256SUMS")
    ui.refresh()
    ui.drop(downloads / "system.iso")
    ui.shot("download")
    close(ui)
    ui.action("notepad")
    ui.fill("Text", gpg("-u", bob, "--clearsign", data="See you at ten.\n\nBob\n").stdout.decode())
    ui.click("Decrypt/Verify")
    ui.shot("notepad")
    assert "Good signature from Bob" in ui.text()
    close(ui)
    desk.insert()
    copy_to_card(knowing(context, PASSPHRASE), alice)
    show(ui, "cards", "cards")


def every_tab(ui, name):
    ui.shot(name)
    for tabs in (each for each in ui.top.findChildren(QTabWidget) if each.isVisible()):
        first = tabs.currentIndex()
        for index in (*filter(tabs.isTabVisible, range(first + 1, tabs.count())), first):
            tabs.setCurrentIndex(index)
            ui.settle()
            if index != first:
                ui.shot(f"{name}-{tabs.tabText(index).replace('&', '')}")


@pytest.mark.parametrize("size", [0, 3, 905])
def test_review(ui, context, gpg, size):
    change_setting(context, OFFLINE, True)
    if size == 3:
        own = own_key(context, LONG, expires=int(time.time()) + 20 * DAY)
        for name in ("山田 太郎 <taro@example.jp>", "ليلى الخوري <layla@example.org>"):
            import_keys(context, [gpg.export(gpg.generate(name))])
        ui.select(own)
    elif size:
        import_keys(context, [need_file("/usr/share/keyrings/debian-keyring.gpg")])
        own = own_key(context)
        with context.keyring.writing() as store:
            store.set_mark(own, BACKED_UP, context.now())
        ui.refresh()
        ui.select(
            max(ui.shell.listing.entries.values(), key=lambda e: len(e.search_text)).fingerprint
        )
    every_tab(ui, f"{size}-window")
    names = ui.shell.actions.names() if size == 3 else ["inspect-key", "confirm-key", "sign"]
    for name in (each for each in names if each != "quit" and ui.shell.actions[each].isEnabled()):
        change_setting(context, OFFLINE, True)
        ui.action(name)
        if name in ("encrypt", "sign") and size == 3:
            path = folder(name) / f"{LONG}.pdf"
            path.touch()
            ui.pick(path)
        if ui.top is not ui.window and type(ui.top).__name__ != "QFileDialog":
            every_tab(ui, f"{size}-{name}")
        close(ui)
    assert len(ui.shell.listing.entries) >= size
