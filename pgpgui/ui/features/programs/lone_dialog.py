"""The process that pgpgui-gpg starts to ask one question, with no terminal and no open window.

The question comes on standard input and the answer goes to standard output, both as JSON.
"""

import json
import os
import sys
import threading
from typing import NoReturn

from PySide6.QtWidgets import QApplication

from pgpgui.operations.context import Answer
from pgpgui.operations.programs.asking import as_fields, question_from
from pgpgui.operations.programs.claims import Claim, Thing
from pgpgui.system.desktop import APPLICATION_ID
from pgpgui.ui.features.programs.question import ProgramDialog
from pgpgui.ui.kit import theme


def _end_with_the_command() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def main() -> NoReturn:
    question, (thing, name) = json.loads(sys.stdin.readline())
    application = QApplication(["pgpgui"])
    application.setDesktopFileName(APPLICATION_ID)
    application.setStyle("Fusion")
    theme.apply_theme(theme.SYSTEM)
    answers: list[Answer] = []
    dialog = ProgramDialog(question_from(question), Claim(Thing(thing), name), can_remember=False)
    dialog.accepted.connect(lambda: answers.append(dialog.answer()))
    dialog.destroyed.connect(application.quit)
    dialog.come_forward()
    # Only now: on Windows, loading a library waits for any read of standard input to end.
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    application.exec()
    print("\n" + json.dumps(as_fields(answers[0]) if answers else None), flush=True)
    os._exit(0)  # For the same reason, an orderly exit could wait for ever.


if __name__ == "__main__":
    main()
