"""The open window signs and decrypts for a command, with the passphrases that it remembers.

One call is one digest to sign or one session key to decrypt. No passphrase or secret key comes
back, and the window never sees the content: what that is, it knows only from the caller's `Claim`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

from pgpgui.cards.requests import Waiting
from pgpgui.language import bare, tr
from pgpgui.openpgp.crypto import hashes
from pgpgui.openpgp.crypto.material import Payload
from pgpgui.openpgp.errors import CannotSign, KeyLocked, PgpError, UnusableKey
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import PrivateKey, SecretKey
from pgpgui.operations.context import Answer, Cancelled, Context, Need, Question
from pgpgui.operations.programs import asking
from pgpgui.operations.programs.claims import Claim, Thing
from pgpgui.operations.unlocking import Unlocker
from pgpgui.store.fields import SERVE_PROGRAMS
from pgpgui.system import channel
from pgpgui.system.channel import Broken, Line

_GLANCE_SECONDS = 0.1
_REQUEST_SECONDS = 10


class Asker(StrEnum):
    """Who asks the user, if the window does not have the passphrase."""

    PROGRAM = "program"  # On its terminal.
    WINDOW = "window"
    NOBODY = "nobody"


class Request(NamedTuple):
    fingerprint: str
    key: str  # The fingerprint of the key or subkey.
    claim: Claim
    asker: Asker


class Served(NamedTuple):
    need: Need
    key_name: str
    claim: Claim


# The command's side


def could_serve(context: Context, secret: SecretKey) -> bool:
    is_locked = secret.is_on_card or (secret.is_protected and not secret.is_stub)
    return is_locked and channel.may_be_open(context.keyring.home)


@dataclass
class ServedKey:
    """A `PrivateKey` in the window. If that does not answer, `fallback` unlocks it here."""

    context: Context
    public: PublicKey
    request: Request
    fallback: Callable[[], PrivateKey]
    on_refusal: Callable[[PgpError], object]  # Since `decrypt` may only return None.
    _here: PrivateKey | None = field(default=None, init=False)
    _is_refused: bool = field(default=False, init=False)

    def sign(self, algorithm: hashes.Hash, digest: bytes) -> bytes:
        try:
            return bytes.fromhex(self._call(hash=algorithm.id, digest=digest.hex())["signature"])
        except Broken:
            return self.fallback().sign(algorithm, digest)

    def decrypt(self, fields: bytes, packet_version: int) -> Payload | None:
        try:
            return None if self._is_refused else self._decrypt(fields, packet_version)
        except (KeyLocked, UnusableKey) as error:  # Another key may still open the message.
            self._is_refused = True
            self.on_refusal(error)
            return None

    def _decrypt(self, fields: bytes, version: int) -> Payload | None:
        if self._here is None:
            try:
                found = self._call(fields=fields.hex(), version=version)["payload"]
                return Payload(*map(bytes.fromhex, found)) if found else None
            except Broken:
                self._here = self.fallback()
        return self._here.decrypt(fields, version)

    def _call(self, **work: object) -> dict[str, Any]:
        with channel.call(self.context.keyring.home) as line:
            line.send(request=self.request, **work)
            while (reply := line.receive()).keys() & {"question", "waiting"}:
                if "question" in reply:
                    answer = self.context.ask(asking.question_from(reply["question"]))
                    line.send(answer=asking.answer_fields(answer))
                else:
                    waiting = reply["waiting"] and asking.waiting_from(reply["waiting"])
                    line.send(goes_on=self.context.waiting(waiting))
        if "refusal" in reply:
            raise KeyLocked(reply["refusal"])
        return reply


# The window's side


def serve(
    context: Context, line: Line, ask_in_window: Callable[[Question, Claim], Answer | None]
) -> Served | None:
    """Answers one call. Hanging up makes the caller do the work itself."""
    with line:
        try:
            with context.keyring.reading() as store:
                if not store.setting(SERVE_PROGRAMS):
                    return None
            message = _receive(context, line, _REQUEST_SECONDS)
            try:
                return _answer(context, line, message, ask_in_window)
            except PgpError as error:
                # It is for a terminal, and few of those know the isolates that `tr` adds here.
                line.send(refusal=bare(str(error)))
        except Broken:
            pass
    return None


def _receive(context: Context, line: Line, seconds: float = float("inf")) -> dict[str, Any]:
    while not line.has_news(_GLANCE_SECONDS):
        context.check()
        if (seconds := seconds - _GLANCE_SECONDS) < 0:
            raise Cancelled
    return line.receive()


def _answer(
    context: Context,
    line: Line,
    message: dict[str, Any],
    ask_in_window: Callable[[Question, Claim], Answer | None],
) -> Served:
    need = Need.SIGN if "digest" in message else Need.DECRYPT
    try:
        fingerprint, name, (thing, said), asker = message["request"]
        request = Request(str(fingerprint), name, Claim(Thing(thing), str(said)), Asker(asker))
        data = bytes.fromhex(message["digest" if need is Need.SIGN else "fields"])
        number = int(message["hash" if need is Need.SIGN else "version"])
    except (LookupError, TypeError, ValueError) as error:  # As from another release.
        raise Broken from error

    def ask(question: Question) -> Answer | None:
        if request.asker is Asker.PROGRAM:
            line.send(question=asking.question_fields(question))
            return asking.answer_from(_receive(context, line).get("answer"))
        return ask_in_window(question, request.claim) if request.asker is Asker.WINDOW else None

    def wait(waiting: Waiting | None) -> bool:
        """The caller shows it, since only that knows whether anyone is there to insert a card."""
        line.send(waiting=asking.waiting_fields(waiting))
        return _receive(context, line).get("goes_on") is True

    view = context.view(request.fingerprint).with_legacy()
    key = next((each for each in view.keys if each.public.hex == request.key), None)
    if key is None or key.secret is None:
        raise Broken  # Such as a subkey that has lost its binding.
    if need is Need.SIGN and not key.can_sign:
        raise UnusableKey(
            tr("The key {fingerprint} is not meant for signing.", fingerprint=key.public.hex)
        )
    if need is Need.SIGN and len(data) != hashes.get(number).size:
        raise CannotSign(tr("That is not a digest."))
    private = Unlocker(replace(context, ask=ask, waiting=wait), need)(view.cert, key.secret)
    if need is Need.SIGN:
        line.send(signature=private.sign(hashes.get(number), data).hex())
    else:
        payload = private.decrypt(data, number)
        line.send(payload=payload and [payload.cipher.hex(), payload.key.hex()])
    return Served(need, view.name, request.claim)
