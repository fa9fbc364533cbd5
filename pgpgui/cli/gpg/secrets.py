"""Where a passphrase comes from: the command line, the open window, the terminal or a dialog."""

from dataclasses import replace

from pgpgui.cards.requests import PinWanted, Waiting
from pgpgui.cli import terminal
from pgpgui.cli.gpg.call import STANDARD, Call
from pgpgui.language import later, tr, tr_count
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.secrets import spellings, try_unlock
from pgpgui.openpgp.errors import KeyLocked, PgpError, WrongPassphrase
from pgpgui.openpgp.packets.secret import PrivateKey, SecretKey
from pgpgui.openpgp.text import decode, grouped
from pgpgui.operations.context import Answer, Need, Question
from pgpgui.operations.programs import asking, serving
from pgpgui.operations.programs.claims import Claim, Thing
from pgpgui.operations.unlocking import Unlocker, new_passphrase

_TRIES = 3
_NEEDS = {
    Need.SIGN: later("To sign, unlock the key of {name}."),
    Need.DECRYPT: later("To decrypt, unlock the key of {name}."),
}
_THINGS = {
    Thing.INPUT: later("This is for standard input."),
    Thing.FILE: later("This is for the file “{name}”."),
    Thing.COMMIT: later("This is for the git commit “{name}”."),
    Thing.TAG: later("This is for the git tag “{name}”."),
}


def _check_is_no_passphrase(cert: Cert, given: bytes) -> None:
    """What opens another secret of this key is its passphrase, and must not cost the card a try."""
    locked = (each for each in cert.secrets if each.is_protected and not each.is_stub)
    if any(try_unlock(cert, each, spellings(decode(given))) for each in locked):
        raise KeyLocked(tr("The card needs its PIN, and what was given is the key's passphrase."))


class Keeper:
    """Unlocks keys and gets passwords for one run."""

    def __init__(self, call: Call, need: Need) -> None:
        options, mode = call.options, call.options.last("pinentry-mode")
        self._call, self._need, self._given = call, need, call.passphrase
        self.claim = Claim() if call.source == STANDARD else Claim(Thing.FILE, call.source)
        self.refusal: PgpError | None = None  # Why a key that might have decrypted did not.
        self._may_ask = mode not in ("error", "cancel") and not (
            mode == "loopback" and "batch" in options
        )
        self._has_terminal = self._may_ask and "no-tty" not in options and terminal.is_there()
        self._may_show_dialog = self._may_ask and mode != "loopback"
        self._wrong, self._has_sent_pin = 0, False
        self._waiting_for: asking.Fields | None = None
        self._prompt: asking.LoneDialog | None = None
        self._context = replace(call.context, ask=self._ask, waiting=self._wait)
        self._unlock_here = Unlocker(self._context, need)

    def unlock(self, cert: Cert, secret: SecretKey) -> PrivateKey:
        context = self._context
        if secret.is_on_card and self._given is not None:
            _check_is_no_passphrase(cert, self._given)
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
            typed = terminal.secret(tr("Password for the message:") + " ")
            if typed and typed != terminal.secret(tr("The same again:") + " "):
                raise KeyLocked(tr("The two passwords differ."))
            password = new_passphrase(typed)
        if not password:
            raise KeyLocked(tr("A password is needed: type one, or give --passphrase-file."))
        return password

    def _ask(self, question: Question) -> Answer | None:
        if self._given is not None:
            if question.pin:
                self._allow_pin(question.pin)
            elif question.is_retry:
                raise WrongPassphrase
            return Answer(decode(self._given))
        if self._has_terminal:
            return self._ask_on_terminal(question)
        if self._may_show_dialog:
            return asking.ask_in_dialog(replace(question, need=self._need), self.claim)
        return None

    def _allow_pin(self, wanted: PinWanted) -> None:
        """A script runs again and again, and must never block a card."""
        if wanted.problem:
            raise KeyLocked(f"{wanted.problem} {wanted.tries_left}")
        if self._has_sent_pin:
            raise KeyLocked(tr("The PIN that was given goes to one card only, and only once."))
        if wanted.tries == 1:
            raise KeyLocked(
                tr("The card {card} has one try left, so no PIN was sent.", card=wanted.card)
            )
        self._has_sent_pin = True

    def _ask_for_window(self, question: Question) -> Answer | None:
        note = tr_count(
            "The window of pgpgui will remember it for {count} minute.",
            "The window of pgpgui will remember it for {count} minutes.",
            question.minutes,
        )
        answer = self._ask_on_terminal(question, note)
        return answer and replace(answer, remember=True)

    def _ask_on_terminal(self, question: Question, note: str = "") -> Answer | None:
        lines, wanted = [], question.pin
        if not question.is_retry:
            if question.key_name:
                lines.append(tr(_NEEDS[self._need], name=question.key_name))
            thing = tr(_THINGS[self.claim.thing], name=self.claim.shown)
            lines += grouped(question.fingerprint), thing, note
        if wanted:  # The card counts the tries.
            lines += wanted.problem or wanted.lead, wanted.tries_left
        elif question.is_retry:
            self._wrong += 1
            if self._wrong == _TRIES:
                raise WrongPassphrase
            lines.append(tr("That passphrase is wrong."))
        terminal.tell("\n".join(filter(None, lines)))
        prompt = (
            tr("PIN:") if wanted else tr("Passphrase:") if question.key_name else tr("Password:")
        )
        typed = terminal.secret(f"{prompt} ")
        return Answer(typed) if typed else None

    def _wait(self, waiting: Waiting | None) -> bool:
        """Shows what a card is wanted for. A script does not wait for one to be inserted."""
        is_attended = self._given is None and (self._has_terminal or self._may_show_dialog)
        if (fields := asking.waiting_fields(waiting)) != self._waiting_for:
            self._waiting_for = fields
            if self._prompt:
                self._prompt.close()
                self._prompt = None
            if waiting and is_attended and self._has_terminal:
                terminal.tell(f"{waiting.lead} {waiting.obstacle or ''}")
            elif waiting and is_attended:
                self._prompt = asking.LoneDialog(waiting=fields)
            elif waiting and not waiting.obstacle:
                self._call.say(waiting.lead)
        return self._prompt.is_open if self._prompt else is_attended
