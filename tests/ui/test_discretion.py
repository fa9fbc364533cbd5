"""The clipboard and the network are touched only on request, and secrets stay out of `repr`."""

import socket

from PySide6.QtGui import QClipboard
from PySide6.QtWidgets import QApplication

from pgpgui.operations.context import Answer
from pgpgui.operations.keys.creating import NewKey
from pgpgui.operations.messages.decrypting import open_message
from pgpgui.operations.messages.encrypting import Encrypt, encrypt_text
from tests.support.product import answering, own_key


def test_ordinary_work_touches_neither_the_clipboard_nor_the_network(ui, context, gpg, monkeypatch):
    touched = []
    for name in ("text", "mimeData", "setText", "setMimeData", "clear"):
        real = getattr(QClipboard, name)
        monkeypatch.setattr(
            QClipboard, name, lambda *given, n=name, r=real: touched.append(n) or r(*given)
        )
    for name in ("socket", "getaddrinfo"):
        monkeypatch.setattr(socket, name, lambda *_, n=name, **__: touched.append(n))
    alice = own_key(context)
    gpg.generate("Stranger <stranger@example.org>")
    with (gpg.home / "gpg.conf").open("a") as settings:
        settings.write("sig-keyserver-url hkp://localhost:1\n")
    ui.restart()
    ui.select(alice)
    ui.action("notepad")
    ui.drop(gpg("--clearsign", data="Hello").stdout.decode())
    assert "a key that you do not have" in ui.text()
    assert touched == []
    ui.action("copy-fingerprint")
    assert touched == ["setText"]
    assert QApplication.clipboard().text() == alice


def test_requests_and_results_keep_secrets_out_of_repr(context):
    request = Encrypt(password="hunter2")
    message = encrypt_text(context, request, "attack at dawn").text.encode()
    opened = open_message(answering(context, "hunter2"), [message])
    assert opened.content == b"attack at dawn"
    said = repr((request, Answer("hunter2"), NewKey("A", "", "hunter2", None), opened))
    session_key = opened.report.encryption[0].session_key.key
    for secret in ("hunter2", "attack at dawn", repr(session_key)[2:-1], session_key.hex()):
        assert secret not in said
