"""Where a passphrase comes from: the command line, the open window, the terminal or a dialog."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from pgpgui.cli import terminal
from pgpgui.cli.console import UsageError
from pgpgui.cli.gpg.call import STANDARD, Call
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.secrets import spellings
from pgpgui.openpgp.errors import KeyLocked, PgpError, WrongPassphrase
from pgpgui.openpgp.packets.secret import SecretKey
from pgpgui.openpgp.text import decode, grouped
from pgpgui.operations.context import Answer, Need, Question
from pgpgui.operations.programs import serving
from pgpgui.operations.programs.claims import Claim, Thing
from pgpgui.operations.unlocking import Unlocker, new_passphrase
from pgpgui.system import files

_TRIES = 3
_LONGEST = 1 << 16
_THINGS = {
    Thing.INPUT: "standard input",
    Thing.FILE: "the file “{name}”",
    Thing.COMMIT: "the git commit “{name}”",
    Thing.TAG: "the git tag “{name}”",
}


def _given(call: Call) -> bytes | None:
    """The first line, and no more, since the data may follow it on standard input."""
    number, name = call.options.descriptor("passphrase-fd"), call.options.last("passphrase-file")
    if number is not None and name is not None:
        raise UsageError("Give --passphrase-fd or --passphrase-file, and not both.")
    if name is not None and name != STANDARD:
        with files.opened(Path(name)) as file:
            return file.readline(_LONGEST).removesuffix(b"\n")
    if number is not None or name is not None:
        with open(number or 0, "rb", buffering=0, closefd=False) as stream:
            return stream.readline(_LONGEST).removesuffix(b"\n")
    return None


class Keeper:
    """Unlocks keys and gets passwords for one run. Make it before standard input is read."""

    def __init__(self, call: Call, need: Need) -> None:
        options, mode = call.options, call.options.last("pinentry-mode")
        self._call, self._need, self._given = call, need, _given(call)
        self.claim = Claim() if call.source == STANDARD else Claim(Thing.FILE, call.source)
        self.refusal: PgpError | None = None  # Why a key that might have decrypted did not.
        self._may_ask = mode not in ("error", "cancel") and not (
            mode == "loopback" and "batch" in options
        )
        self._has_terminal = self._may_ask and "no-tty" not in options and terminal.is_there()
        self._may_show_dialog = self._may_ask and mode != "loopback"
        self._wrong = 0
        self._unlock_here = Unlocker(replace(call.context, ask=self._ask), need)

    def unlock(self, cert: Cert, secret: SecretKey) -> Any:
        context = self._call.context
        if self._given is not None or not serving.could_serve(context, secret):
            return self._unlock_here(cert, secret)
        asker = serving.Asker.NOBODY
        if self._has_terminal or self._may_show_dialog:
            asker = serving.Asker.PROGRAM if self._has_terminal else serving.Asker.WINDOW
        return serving.ServedKey(
            context=replace(context, ask=self._ask_for_window),
            public=secret.public,
            request=serving.Request(cert.fingerprint, secret.public.hex, self.claim, asker),
            fallback=lambda: self._unlock_here(cert, secret),
            on_refusal=self._note_refusal,
        )

    def _note_refusal(self, error: PgpError) -> None:
        self.refusal = error

    def passwords(self, *, may_ask: bool) -> list[bytes]:
        """The spellings of a message's password."""
        if self._given is not None:
            return list(dict.fromkeys([self._given, *spellings(decode(self._given))]))
        answer = self._ask(Question()) if may_ask else None
        return spellings(answer.passphrase) if answer else []

    def new_password(self) -> bytes:
        password = self._given
        if password is None and self._has_terminal:
            typed = terminal.secret("Password for the message: ")
            if typed and typed != terminal.secret("The same again: "):
                raise KeyLocked("The two passwords differ.")
            password = new_passphrase(typed)
        if not password:
            raise KeyLocked("A password is needed: type one, or give --passphrase-file.")
        return password

    def _ask(self, question: Question) -> Answer | None:
        if self._given is not None:
            if question.is_retry:
                raise WrongPassphrase
            return Answer(decode(self._given))
        if self._has_terminal:
            return self._ask_on_terminal(question)
        if self._may_show_dialog:
            from pgpgui.operations.programs.asking import ask_in_dialog

            return ask_in_dialog(replace(question, need=self._need), self.claim)
        return None

    def _ask_for_window(self, question: Question) -> Answer | None:
        note = f"The window of pgpgui will remember it for {question.minutes} minutes."
        answer = self._ask_on_terminal(question, note)
        return answer and replace(answer, remember=True)

    def _ask_on_terminal(self, question: Question, note: str = "") -> Answer | None:
        self._wrong += question.is_retry
        if self._wrong >= _TRIES:
            raise WrongPassphrase
        verb = "sign" if self._need is Need.SIGN else "decrypt"
        thing = _THINGS[self.claim.thing].format(name=self.claim.shown)
        if question.is_retry:
            terminal.tell("That passphrase is wrong.")
        elif question.key_name:
            key = f"{question.key_name}\n{grouped(question.fingerprint)}"
            terminal.tell(f"To {verb} {thing}, unlock the key of\n{key}\n{note}".strip())
        typed = terminal.secret("Passphrase: " if question.key_name else f"Password for {thing}: ")
        return Answer(typed) if typed else None
