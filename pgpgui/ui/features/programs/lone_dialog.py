"""The process that pgpgui-gpg starts to ask one question, or for a card, with no terminal.

The question comes on standard input and the answer goes to standard output, both as JSON.
"""

import json
import os
import sys
import threading
from contextlib import suppress
from typing import NoReturn

from PySide6.QtWidgets import QApplication

from pgpgui.cards.requests import Waiting
from pgpgui.openpgp.errors import PgpError
from pgpgui.operations.card_holder import release_from_gnupg
from pgpgui.operations.context import Answer, Context
from pgpgui.operations.programs import asking
from pgpgui.operations.programs.claims import Claim, Thing
from pgpgui.store.database import default_home
from pgpgui.system.desktop import APPLICATION_ID
from pgpgui.ui.features.programs.question import ProgramDialog, come_forward
from pgpgui.ui.kit import theme
from pgpgui.ui.kit.dialog import Dialog
from pgpgui.ui.kit.speaking import speak_as_set
from pgpgui.ui.shell.card_prompt import CardPrompt


def _end_with_the_command() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _card_prompt(waiting: Waiting) -> Dialog:
    def release() -> None:
        with suppress(PgpError):  # Then the prompt stays, and says that the card is held.
            release_from_gnupg(Context.from_environment())

    return CardPrompt(None, waiting, release)  # type: ignore[arg-type]


def main() -> NoReturn:
    request = json.loads(sys.stdin.readline())
    application = QApplication(["pgpgui"])
    application.setDesktopFileName(APPLICATION_ID)
    application.setStyle("Fusion")
    speak_as_set(default_home())
    theme.apply_theme(theme.SYSTEM)
    answers: list[Answer | None] = [None]
    if "waiting" in request:
        dialog = _card_prompt(asking.waiting_from(request["waiting"]))
    else:
        question, (thing, name) = asking.question_from(request["question"]), request["claim"]
        dialog = asked = ProgramDialog(question, Claim(Thing(thing), name), can_remember=False)
        dialog.accepted.connect(lambda: answers.append(asked.answer()))
    dialog.destroyed.connect(application.quit)
    come_forward(dialog)
    # Only now: on Windows, loading a library waits for any read of standard input to end.
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    application.exec()
    print("\n" + json.dumps(asking.answer_fields(answers[-1])), flush=True)
    os._exit(0)  # For the same reason, an orderly exit could wait for ever.


if __name__ == "__main__":
    main()
