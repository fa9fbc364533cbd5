"""Arguments that name their value: files, @ENV: and @FD:."""

import codecs
import os
import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from pgpgui.cli.sop.command import warn
from pgpgui.cli.sop.exits import Exit, Failure
from pgpgui.formats.carriers import unwrapped
from pgpgui.language import tr
from pgpgui.openpgp.cert.merge import merge_all
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.cert.parse import read_certs
from pgpgui.openpgp.cert.secrets import Unlock, spellings, try_unlock, unlock_with
from pgpgui.openpgp.crypto.ciphers import SessionKey
from pgpgui.openpgp.errors import BadData, reason_of
from pgpgui.openpgp.packets.secret import PrivateKey, SecretKey
from pgpgui.openpgp.streams import Chunks, file_chunks

if TYPE_CHECKING:
    from pgpgui.cards.access import Access

_ENV, _FD = "@ENV:", "@FD:"


def _descriptor(name: str) -> int | None:
    """The number after @FD:, or None for a file or @ENV:. Any other designator is refused."""
    if not name.startswith("@"):
        return None
    if os.path.lexists(name):
        raise Failure(
            Exit.AMBIGUOUS_INPUT, tr("“{name}” is both a file and a special designator.", name=name)
        )
    if re.fullmatch(r"@FD:[0-9]{1,9}", name):
        return int(name.removeprefix(_FD))
    if not name.startswith(_ENV):
        raise Failure(
            Exit.UNSUPPORTED_SPECIAL_PREFIX, tr("“{name}” is neither @ENV: nor @FD:.", name=name)
        )
    return None


def chunks(name: str) -> Iterator[bytes]:
    descriptor = _descriptor(name)
    if name.startswith(_ENV):
        variable = name.removeprefix(_ENV)
        if variable not in os.environ:
            raise Failure(
                Exit.MISSING_INPUT, tr("The variable {variable} is not set.", variable=variable)
            )
        yield os.fsencode(os.environ[variable])
        return
    is_path = descriptor is None
    try:
        with open(name if descriptor is None else descriptor, "rb", closefd=is_path) as file:
            yield from file_chunks(file)
    except OSError as error:
        raise Failure(
            Exit.MISSING_INPUT,
            tr("Cannot read “{name}”: {reason}.", name=name, reason=reason_of(error)),
        ) from None


def read(name: str) -> bytes:
    return b"".join(chunks(name))


class Output:
    """Checked before the work starts, and written only once it has succeeded."""

    def __init__(self, name: str | None) -> None:
        self._name = name
        self._descriptor = _descriptor(name) if name else None
        if name and name.startswith(_ENV):
            raise Failure(Exit.UNSUPPORTED_SPECIAL_PREFIX, tr("@ENV: cannot name an output."))
        if name and self._descriptor is None:
            if os.path.lexists(name):
                raise Failure(
                    Exit.OUTPUT_EXISTS, tr("The file “{name}” already exists.", name=name)
                )
            if not os.path.isdir(os.path.dirname(name) or os.curdir):
                raise Failure(
                    Exit.UNSPECIFIED_FAILURE,
                    tr("The folder of “{name}” does not exist.", name=name),
                )

    def write(self, data: bytes, *, private: bool = False) -> None:
        if self._descriptor is not None:
            with open(self._descriptor, "wb", closefd=False) as file:
                file.write(data)
        elif self._name:
            from pgpgui.system import files  # Slow to import, and few runs write a file.

            with files.create(self._name, 0o600 if private else 0o666) as file:
                file.write(data)


def tell(sentence: str) -> None:
    warn([sentence])


def certs_in(data: Chunks) -> list[Cert]:
    found = read_certs(unwrapped(data), tell)
    if any(cert.has_secret for cert in found):
        raise BadData(
            tr("A secret key was given in place of a certificate; use extract-cert first.")
        )
    # Without its binding, a false copy of a secret subkey could reach a key that these merge with.
    return [cert.without_secrets() for cert in found]


def keys_in(data: Chunks) -> list[Cert]:
    found = read_certs(unwrapped(data), tell)
    if not all(cert.has_secret for cert in found):
        raise BadData(tr("A certificate was given in place of a secret key."))
    return found


def certs(names: Iterable[str]) -> list[Cert]:
    return merge_all(cert for name in names for cert in certs_in(chunks(name)))


def keys(names: Iterable[str]) -> list[Cert]:
    """A certificate among the names lends its signatures to the same key without them."""
    found = merge_all(cert for name in names for cert in read_certs(unwrapped(chunks(name)), tell))
    if found and not any(cert.has_secret for cert in found):
        raise BadData(tr("A certificate was given in place of a secret key."))
    return found


def _text(password: bytes) -> str:
    """PowerShell and Notepad may save it as UTF-16, which they mark."""
    is_wide = password.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return password.decode("utf-16" if is_wide else "utf-8-sig").rstrip()


def new_password(name: str) -> bytes:
    try:
        password = _text(read(name))
    except UnicodeDecodeError:
        raise Failure(Exit.PASSWORD_NOT_HUMAN_READABLE, tr("The password is not UTF-8.")) from None
    if not password:
        raise Failure(Exit.PASSWORD_NOT_HUMAN_READABLE, tr("The password is empty."))
    return password.encode()


def _typed(given: bytes) -> str:
    try:
        return _text(given)
    except UnicodeDecodeError:
        return given.decode("latin-1").rstrip()


def _forms(passwords: Iterable[bytes]) -> list[bytes]:
    """Each as given, then without its line ending, then trimmed, then as others may spell it."""
    found = []
    for given in passwords:
        found += [given, given.rstrip(b"\r\n"), given.rstrip(), *spellings(_typed(given))]
    return list(dict.fromkeys(found))


def passwords_to_try(names: Iterable[str]) -> list[bytes]:
    return _forms(map(read, names))


class _Passwords:
    """An `Unlock` from each --with-key-password: passphrases, and at most one PIN."""

    def __init__(self, names: Iterable[str]) -> None:
        self._given = list(map(read, names))
        self._cards: dict[tuple[str, ...], Access] = {}

    def __call__(self, cert: Cert, secret: SecretKey) -> PrivateKey:
        if not secret.is_on_card:
            return unlock_with(_forms(self._given))(cert, secret)
        from pgpgui.cards.access import Access
        from pgpgui.cards.key import CardKey
        from pgpgui.cli.sop.card import Unattended

        pins = self._pins(cert)
        access = self._cards.setdefault(pins, Access(Unattended(pins)))
        return CardKey(access, secret.public, cert.fingerprint).prepare()

    def _pins(self, cert: Cert) -> tuple[str, ...]:
        """What opens a secret of this key is its passphrase, and must not cost the card a try."""
        locked = [each for each in cert.secrets if each.is_protected and not each.is_stub]
        pins = list(self._given)
        for given in set(self._given):
            if any(try_unlock(cert, secret, _forms([given])) for secret in locked):
                pins.remove(given)  # Once, so that a PIN which is the same can be given twice.
        return tuple(dict.fromkeys(map(_typed, pins)))


def unlock(names: Iterable[str]) -> Unlock:
    return _Passwords(names)


def session_key(name: str) -> SessionKey:
    found = re.fullmatch(rb"\s*([0-9]{1,3}):((?:[0-9A-Fa-f]{2})+)\s*", read(name))
    if not found:
        raise BadData(tr("A session key is written as ALGONUM:HEXKEY."))
    return SessionKey(int(found[1]), bytes.fromhex(found[2].decode()))


def session_key_line(session: SessionKey) -> bytes:
    return f"{session.cipher_id}:{session.key.hex().upper()}\n".encode()
