"""Unlocking the secret parts of a certificate, and changing their passphrase."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.errors import KeyLocked, Unsupported, WrongPassphrase
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.packets.secret import SecretKey, UnlockedKey

Unlock = Callable[[Cert, SecretKey], UnlockedKey]
"""Raises `KeyLocked` where no passphrase is to be had."""

# What Windows, Unix, DOS and the Mac used before UTF-8, in the West, the East and Russia.
_OLD_ENCODINGS = (
    *("cp1252", "latin-1", "iso8859-15", "cp850", "cp437", "mac-roman"),
    *("cp1250", "iso8859-2", "cp1251", "koi8-r", "cp866"),
)


def spellings(passphrase: str) -> list[bytes]:
    """The octets that another program may have made of the same typed characters."""
    forms = [passphrase, *(unicodedata.normalize(form, passphrase) for form in ("NFC", "NFD"))]
    found = [form.encode(errors="replace") for form in forms]
    for encoding in _OLD_ENCODINGS:
        try:
            found.append(forms[1].encode(encoding))
        except UnicodeEncodeError:
            continue
    return list(dict.fromkeys(found))


def try_unlock(secret: SecretKey, passphrases: Iterable[bytes]) -> UnlockedKey | None:
    if not secret.is_protected:
        return secret.unlock()
    for passphrase in passphrases:
        try:
            return secret.unlock(passphrase)
        except WrongPassphrase:
            continue
    return None


def unlock_with(passphrases: Sequence[bytes] = ()) -> Unlock:
    def unlock(cert: Cert, secret: SecretKey) -> UnlockedKey:
        if key := try_unlock(secret, passphrases):
            return key
        raise KeyLocked(f"The key {cert.fingerprint} needs its passphrase, and none given fits.")

    return unlock


def change_passphrase(cert: Cert, unlock: Unlock, new: bytes | None) -> Cert:
    """Every secret under `new`, or unprotected where that is None. Stubs stay as they are."""
    if any(part.subject.tag == Tag.SECRET_SUBKEY for part in cert.unknown):
        raise Unsupported(
            f"The key {cert.fingerprint} has a secret subkey of an unknown kind, "
            "whose passphrase cannot be changed here."
        )

    def changed(secret: SecretKey) -> SecretKey:
        if secret.is_stub:
            return secret
        locked = unlock(cert, secret).lock(new, is_subkey=secret.is_subkey)
        locked.unlock(new or b"")  # The old copy is about to go, so prove that this one opens.
        return locked

    return replace(cert, secrets=tuple(map(changed, cert.secrets)))
