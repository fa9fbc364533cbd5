"""Putting a question to the user through another process."""

import json
import sys
from dataclasses import asdict
from typing import IO, Any, cast

from pgpgui.openpgp.errors import KeyLocked
from pgpgui.operations.context import Answer, Need, Question
from pgpgui.operations.programs.claims import Claim

_DIALOG = "pgpgui.ui.features.programs.lone_dialog"


def as_fields(value: Question | Answer) -> dict[str, Any]:
    fields = asdict(value)
    return {**fields, "need": value.need.name} if isinstance(value, Question) else fields


def question_from(fields: dict[str, Any]) -> Question:
    return Question(**{**fields, "need": Need[fields["need"]]})


def answer_from(fields: object) -> Answer | None:
    if not isinstance(fields, dict) or not isinstance(fields.get("passphrase"), str):
        return None
    choices = (bool(fields.get(name)) for name in ("remember", "keep_in_keychain"))
    return Answer(fields["passphrase"], *choices)


def ask_in_dialog(question: Question, claim: Claim) -> Answer | None:
    """In a child process, since only the window's package may load Qt."""
    import subprocess

    # Without -P, Python would import from the current folder, which may be anyone's repository.
    arguments = ["--ask"] if getattr(sys, "frozen", False) else ["-P", "-m", _DIALOG]
    try:
        with subprocess.Popen(  # noqa: S603  # Our own program.
            [sys.executable, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        ) as child:
            to_child, from_child = cast("tuple[IO[bytes], IO[bytes]]", (child.stdin, child.stdout))
            to_child.write(json.dumps([as_fields(question), claim]).encode() + b"\n")
            to_child.flush()  # It stays open: its end tells the dialog that nobody waits any more.
            return answer_from(json.loads(from_child.read().splitlines()[-1]))
    except (OSError, IndexError, ValueError):
        raise KeyLocked(
            "A passphrase is needed, and there is no terminal or screen to ask on; "
            "give --passphrase-file."
        ) from None
