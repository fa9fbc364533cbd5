"""Editing a key by clicking, and asking GnuPG and Sequoia what came of it."""

import re
from datetime import UTC, datetime

import pysequoia
from pysequoia.packet import PacketPile, Tag
from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pgpgui.operations.keys.importing import import_keys
from pgpgui.ui.features.keys.editing.card_list import Card
from tests.support.peers import run, status

DAY = 86400
ALICE = "Alice <alice@example.org>"


def card(ui, name):
    """The first whose name or text has `name`."""
    cards = [each for each in ui.window.findChildren(Card) if each.isVisible()]
    found = [each for each in cards if name in each.accessibleName() or name in ui.text(each)]
    assert found, [ui.text(each) for each in cards]
    return found[0]


def open_menu(ui, name, *, right_click=False):
    if right_click:
        at = QPoint(5, 5)
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at)
        QApplication.sendEvent(card(ui, name), event)
    else:
        ui.click("Actions for", card(ui, name))
    return QApplication.activePopupWidget()


def entries(ui, name):
    menu = open_menu(ui, name)
    found = [each.text() for each in menu.actions()]
    menu.close()
    return found


def card_menu(ui, name, entry, *, right_click=False):
    menu = open_menu(ui, name, right_click=right_click)
    (action,) = (each for each in menu.actions() if each.text().startswith(entry))
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    ui.settle()


def set_date(ui, year):
    if ui.button("Never").isChecked():
        ui.click("Never")
    ui.field("Expiry date").setDate(QDate(year, 6, 15))


def year_of(timestamp):
    return datetime.fromtimestamp(int(timestamp), UTC).year if timestamp else None


def exported(ui, folder, button="Export…"):
    """By the offer that follows an edit."""
    path = folder / f"exported-{ui.clicks}.asc"
    ui.click(button, ui.shell.banners)
    ui.pick(path)
    return path.read_bytes()


def rows(gpg, kind, *arguments):
    return [row for row in gpg.colons(*arguments) if row[0] == kind]


def edit_in_gnupg(gpg, fingerprint, *answers, options=(), passphrase=""):
    script = "\n".join((*answers, "save", ""))
    arguments = *options, "--command-fd", "0", "--edit-key", fingerprint
    gpg(*arguments, data=script, passphrase=passphrase)


def adopt(context, gpg, fingerprint, passphrase=""):
    import_keys(context, [gpg.export(fingerprint, secret=True, passphrase=passphrase)])


def old_key(gpg1, context, user_id=ALICE, *, algorithm="RSA", bits=2048, passphrase="", more=()):
    """As GnuPG 1.4 made them: SHA-1 self-signatures, and preferences to match."""
    parameters = [
        *(f"Key-Type: {algorithm}", f"Key-Length: {bits}", "Key-Usage: sign"),
        *more,
        f"Name-Real: {user_id}",
        "Preferences: CAST5 3DES SHA1 ZIP",
        "Creation-Date: 2010-01-01",
        *([f"Passphrase: {passphrase}"] if passphrase else []),
    ]
    options = "--cert-digest-algo", "SHA1", "--s2k-cipher-algo", "CAST5", "--quick-random"
    made = gpg1(*options, "--gen-key", data="\n".join(parameters) + "\n")
    fingerprint = status(made)["KEY_CREATED"][1]
    adopt(context, gpg1, fingerprint)
    return fingerprint


def sequoia_parts(data):
    """Each key, user ID and photo, with the signatures that Sequoia sorts under it.

    It puts revocations first, then self-signatures, the newest first.
    """
    parts = []
    for packet in PacketPile.from_bytes(bytes(pysequoia.Cert.from_bytes(data))):
        if packet.tag == Tag.Signature:
            parts[-1][1].append(packet)
        else:
            parts.append((packet, []))
    return parts


def sequoia_user_ids(data):
    return sorted(map(str, pysequoia.Cert.from_bytes(data).user_ids))


def sequoia_verifies(data, message):
    """The fingerprint of the key that made a good signature, or None."""
    try:
        checked = pysequoia.verify(message, lambda _: [pysequoia.Cert.from_bytes(data)])
    except RuntimeError:
        return None
    return checked.valid_sigs[0].signing_key.upper()


def sequoia_encrypts(data, content=b"hello"):
    return pysequoia.encrypt(content, [pysequoia.Cert.from_bytes(data)], armor=False)


def packets(gpg, data):
    return re.sub(r"[ \t]+", " ", gpg("--list-packets", data=data).stdout.decode())


def ssh_type(line, folder):
    (folder / "key.pub").write_text(line)
    return run("ssh-keygen", "-l", "-f", folder / "key.pub").stdout.decode().split()[-1]
