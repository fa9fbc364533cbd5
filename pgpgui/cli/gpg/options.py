"""Reading gpg's options. One that is not named here is refused, and none is abbreviated."""

from collections.abc import Iterator, Sequence

from pgpgui.cli.console import UsageError
from pgpgui.language import listed, tr

PROGRAM = "pgpgui-gpg"

COMMANDS = {
    "clearsign",
    "decrypt",
    "detach-sign",
    "encrypt",
    "export",
    "help",
    "import",
    "list-config",
    "list-keys",
    "list-secret-keys",
    "sign",
    "symmetric",
    "verify",
    "version",
}
_FLAGS = {"always-trust", "armor", "batch", "list-only", "no-tty", "quiet", "with-colons", "yes"}
# Each asks for what is done anyway, or is about text that we never print.
_WITHOUT_EFFECT = {
    "fixed-list-mode",
    "no-encrypt-to",
    "no-greeting",
    "no-permission-warning",
    "no-secmem-warning",
    "use-agent",
    "verbose",
    "with-fingerprint",
}
# The values that each may have, or nothing for any.
_VALUED: dict[str, Sequence[str]] = {
    "cipher-algo": ("aes256",),
    "compress-algo": ("none", "uncompressed"),
    "default-key": (),
    "keyid-format": ("long", "0xlong"),
    "local-user": (),
    "output": (),
    "passphrase-fd": (),
    "passphrase-file": (),
    "pinentry-mode": ("ask", "default", "loopback", "error", "cancel"),
    "recipient": (),
    "status-fd": (),
    "trust-model": ("always", "pgp"),
}
_SPELLINGS = {
    "-a": "armor",
    "-b": "detach-sign",
    "-c": "symmetric",
    "-d": "decrypt",
    "-e": "encrypt",
    "-h": "help",
    "-K": "list-secret-keys",
    "-k": "list-keys",
    "-o": "output",
    "-q": "quiet",
    "-r": "recipient",
    "-s": "sign",
    "-u": "local-user",
    "-v": "verbose",
    "--armour": "armor",
    "--clear-sign": "clearsign",
    "--detach-sig": "detach-sign",
    "--fingerprint": "list-keys",
    "--list-public-keys": "list-keys",
    **{f"--{name}": name for name in (*COMMANDS, *_FLAGS, *_WITHOUT_EFFECT, *_VALUED)},
}


class Options:
    """As in gpg, they end at the first other argument, so no later file name can act as one."""

    def __init__(self, words: Sequence[str]) -> None:
        self._given: dict[str, list[str]] = {}
        self.arguments: list[str] = []
        rest = iter(words)
        for word in rest:
            if word == "--":
                self.arguments = [*rest]
            elif word == "-" or not word.startswith("-"):
                self.arguments = [word, *rest]
            elif word.startswith("--"):
                spelling, equals, value = word.partition("=")
                self._take(spelling, value if equals else None, rest)
            else:
                self._take_letters(word[1:], rest)

    def _take_letters(self, letters: str, rest: Iterator[str]) -> None:
        for at, letter in enumerate(letters):
            if _SPELLINGS.get(f"-{letter}") in _VALUED:
                self._take(f"-{letter}", letters[at + 1 :] or None, rest)
                return
            self._take(f"-{letter}", None, rest)

    def _take(self, spelling: str, value: str | None, rest: Iterator[str]) -> None:
        name = _SPELLINGS.get(spelling)
        if name is None:
            raise UsageError(
                tr(
                    "The option {option} is not supported; see “{program} --help”.",
                    option=spelling,
                    program=PROGRAM,
                )
            )
        if name not in _VALUED:
            if value is not None:
                raise UsageError(tr("The option {option} takes no value.", option=spelling))
        elif value is None and (value := next(rest, None)) is None:
            raise UsageError(tr("The option {option} needs a value.", option=spelling))
        elif allowed := _VALUED[name]:
            value = value.lower()
            if value not in allowed:
                raise UsageError(
                    tr(
                        "The option {option} takes only: {choices}.",
                        option=spelling,
                        choices=listed(allowed),
                    )
                )
        if name == "always-trust":
            name, value = "trust-model", "always"
        self._given.setdefault(name, []).append(value or "")

    def __contains__(self, name: str) -> bool:
        return name in self._given

    def all(self, name: str) -> list[str]:
        return self._given.get(name, [])

    def last(self, name: str) -> str | None:
        return self._given[name][-1] if name in self else None

    def descriptor(self, name: str) -> int | None:
        value = self.last(name)
        if value is not None and not (value.isascii() and value.isdigit() and len(value) < 10):
            raise UsageError(tr("The option --{name} takes the number of an open file.", name=name))
        return None if value is None else int(value)

    @property
    def commands(self) -> frozenset[str]:
        return frozenset(COMMANDS.intersection(self._given))

    @property
    def trusts_all(self) -> bool:
        return self.last("trust-model") == "always"
