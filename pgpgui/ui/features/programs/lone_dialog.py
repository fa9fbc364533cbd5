"""The process that pgpgui-gpg starts to ask one question, with no terminal and no open window.

The question comes on standard input and the answer goes to standard output, both as JSON.
"""

import json
import sys

from PySide6.QtWidgets import QApplication

from pgpgui.operations.context import Answer
from pgpgui.operations.programs.asking import as_fields, question_from
from pgpgui.operations.programs.claims import Claim, Thing
from pgpgui.system.desktop import APPLICATION_ID
from pgpgui.ui.features.programs.question import ProgramDialog
from pgpgui.ui.kit import theme


def main() -> int:
    question, (thing, name) = json.load(sys.stdin)
    application = QApplication(["pgpgui"])
    application.setDesktopFileName(APPLICATION_ID)
    application.setStyle("Fusion")
    theme.apply_theme(theme.SYSTEM)
    answers: list[Answer] = []
    dialog = ProgramDialog(question_from(question), Claim(Thing(thing), name), can_remember=False)
    dialog.accepted.connect(lambda: answers.append(dialog.answer()))
    dialog.destroyed.connect(application.quit)
    dialog.come_forward()
    application.exec()
    print("\n" + json.dumps(as_fields(answers[0]) if answers else None))
    return 0


if __name__ == "__main__":
    sys.exit(main())
