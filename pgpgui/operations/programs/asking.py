"""Putting a question to the user through another process."""

import json
import os
import sys
from contextlib import suppress
from dataclasses import asdict
from typing import IO, Any, cast

from pgpgui.cards.errors import Busy, CardError, NoCard
from pgpgui.cards.pins import Pin
from pgpgui.cards.requests import PinWanted, Waiting
from pgpgui.language import tr
from pgpgui.openpgp.errors import KeyLocked
from pgpgui.operations.context import Answer, Need, Question
from pgpgui.operations.programs.claims import Claim

_DIALOG = "pgpgui.ui.features.programs.lone_dialog"

Fields = dict[str, Any]


def question_fields(question: Question) -> Fields:
    fields = {**asdict(question), "need": question.need.name}
    if wanted := question.pin:
        fields["pin"].update(pin=wanted.pin.name, aid=wanted.aid.hex())
    return fields


def question_from(fields: Fields) -> Question:
    if pin := fields["pin"]:
        pin = PinWanted(**{**pin, "pin": Pin[pin["pin"]], "aid": bytes.fromhex(pin["aid"])})
    return Question(**{**fields, "need": Need[fields["need"]], "pin": pin})


def answer_fields(answer: Answer | None) -> Fields | None:
    return asdict(answer) if answer else None


def answer_from(fields: object) -> Answer | None:
    if not isinstance(fields, dict) or not isinstance(fields.get("passphrase"), str):
        return None
    choices = (bool(fields.get(name)) for name in ("remember", "keep_in_keychain"))
    return Answer(fields["passphrase"], *choices)


def waiting_fields(waiting: Waiting | None) -> Fields | None:
    if waiting is None:
        return None
    obstacle = waiting.obstacle
    return {
        "key_name": waiting.key_name,
        "kind": type(obstacle).__name__,
        "text": str(obstacle or ""),
    }


def waiting_from(fields: Fields) -> Waiting:
    known = {"NoneType": None, "NoCard": NoCard(), "Busy": Busy()}
    return Waiting(fields["key_name"], known.get(fields["kind"], CardError(fields["text"])))


class LoneDialog:
    """In a child process, since only the window's package may load Qt."""

    def __init__(self, **request: object) -> None:
        import subprocess

        # Without -P, Python would import from the current folder, which may be anyone's repository.
        arguments = ["--ask"] if getattr(sys, "frozen", False) else ["-P", "-m", _DIALOG]
        self._child = subprocess.Popen(  # noqa: S603  # Our own program.
            [sys.executable, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        # It stays open: its end tells the dialog that nobody waits any more.
        to_child = cast("IO[bytes]", self._child.stdin)
        with suppress(OSError):
            os.write(to_child.fileno(), json.dumps(request).encode() + b"\n")

    @property
    def is_open(self) -> bool:
        return self._child.poll() is None

    def last_line(self) -> bytes:
        """Once the user has answered. Empty if the dialog could not be shown."""
        return b"".join(cast("IO[bytes]", self._child.stdout).read().splitlines()[-1:])

    def close(self) -> None:
        with self._child:
            self._child.kill()


def ask_in_dialog(question: Question, claim: Claim) -> Answer | None:
    dialog = LoneDialog(question=question_fields(question), claim=claim)
    try:
        return answer_from(json.loads(dialog.last_line()))
    except ValueError:
        raise KeyLocked(
            tr(
                "A passphrase or PIN is needed, and there is no terminal or screen to ask on; give "
                "--passphrase-file."
            )
        ) from None
    finally:
        dialog.close()
