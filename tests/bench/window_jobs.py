"""What is timed in the window. Each job prints seconds, and quits."""

import os
import sys
import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from pgpgui.formats.charsets import Text
from pgpgui.operations.messages.batch import Destination
from pgpgui.operations.messages.encrypting import Addressee, Encrypt
from pgpgui.operations.messages.pairing import recognise
from pgpgui.store.fields import NOTE, PASSPHRASE_MINUTES
from pgpgui.system.files import Target
from pgpgui.ui.app.window import MainWindow
from pgpgui.ui.features.intake.routing import take
from pgpgui.ui.features.messages.encrypting import encrypt_now


def finish(seconds):
    print(seconds)
    QApplication.quit()


def start(window):
    window.repaint()
    finish(time.time() - float(os.environ["STARTED"]))


def search(window):
    typed, times = "person 4217", []
    prefixes = [typed[:size] for size in range(1, len(typed) + 1)]
    for text in (*prefixes, *prefixes[::-1], ""):
        began = time.perf_counter()
        window.browser.search.setText(text)
        QApplication.processEvents()  # Which paints.
        times.append(time.perf_counter() - began)
    finish(max(times))


def stall(window, first=lambda: None):
    """The longest gap between ticks of a timer, while the table is painted again and again."""
    from pgpgui.ui.features.messages.text.area import TextArea

    ticks, timer = [time.perf_counter()], QTimer(window, timerType=Qt.TimerType.PreciseTimer)

    busy = ticks.copy()

    def tick():
        ticks.append(time.perf_counter())
        if len(ticks) == 2:
            first()
            return
        if len(ticks) % 10 == 0:
            window.browser.table.viewport().update()
        if question := QApplication.activeModalWidget():  # Which keys to import.
            question.accept()
        elif window.shell.runner.active or any(e.is_filling for e in window.findChildren(TextArea)):
            busy[0] = ticks[-1]
        elif ticks[-1] - busy[0] > 0.3:  # What came last is painted by now.
            timer.stop()
            finish(max(later - ticks[at] for at, later in enumerate(ticks[1:])))

    timer.timeout.connect(tick)
    timer.start(5)


def act(window, job, path=None):
    shell, path = window.shell, path and Path(path)
    if job in ("start", "search"):
        return {"start": start, "search": search}[job](window)
    if job in ("lines", "line"):
        from pgpgui.ui.features.messages.text.area import TextArea
        from pgpgui.ui.features.messages.text.notepad import open_notepad

        line = "All work and no play makes Jack a dull boy, größer als naïve. "
        text = (line + ("\n" if job == "lines" else "")) * ((4 << 20) // (len(line) + 4))
        open_notepad(shell)
        area, given = window.findChild(TextArea), Text(text.encode())
        return QTimer.singleShot(500, lambda: stall(window, lambda: area.put(given)))
    if job == "inspect":
        from pgpgui.ui.features.trust.inspector.window import Inspector

        inspector = Inspector(shell)
        inspector.show()
        return QTimer.singleShot(500, lambda: stall(window, lambda: inspector.show_file(path)))
    if job == "relist":
        shell.change_setting(PASSPHRASE_MINUTES, shell.listing.setting(PASSPHRASE_MINUTES) + 1)
    elif job == "change":
        keys = window.browser.table.keys
        name = keys.entry(keys.rowCount() - 1).fingerprint
        shell.select(name)

        def change(context):
            with context.keyring.writing() as store:
                store.put(store.get(name), context.now())
                store.set_mark(name, NOTE, str(time.time()))

        run = partial(shell.run, "", change, writes=True)
        return QTimer.singleShot(500, lambda: stall(window, run))  # Once its details show.
    elif job == "open":
        take(shell, [path])
    elif job == "encrypt":
        request = Encrypt((Addressee(shell.listing.own[0].fingerprint),))
        encrypt_now(
            shell, request, [path], Destination(target=Target(path.with_suffix(".gpg"), True))
        )
    else:
        from pgpgui.operations.messages.opening_files import Receive, receive

        request, sealed = Receive(Destination(target=Target(path, True))), path.with_suffix(".gpg")
        shell.run(
            "Decrypting", lambda context: receive(context, recognise(context, [sealed]), request)
        )
    return stall(window)


class Probed(MainWindow):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        delay = 0 if sys.argv[1] == "start" else 1500
        self.shell.listing_changed.connect(
            lambda: QTimer.singleShot(delay, lambda: act(self, *sys.argv[1:])),
            Qt.ConnectionType.SingleShotConnection,
        )
