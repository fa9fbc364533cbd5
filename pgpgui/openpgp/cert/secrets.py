"""Unlocking the secret parts of a certificate, and changing their passphrase."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.crypto import s2k
from pgpgui.openpgp.errors import KeyLocked, PgpError, Unsupported, WrongPassphrase
from pgpgui.openpgp.packets.framing import Tag
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import AEAD, CFB_SHA1, SecretKey, UnlockedKey
from pgpgui.openpgp.policy import DEFAULT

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


class _Opened(UnlockedKey):
    """Knows what opened it, so that a new subkey can go under the same passphrase."""

    def __init__(self, key: UnlockedKey, passphrase: bytes) -> None:
        vars(self).update(vars(key))
        self.passphrase = passphrase


def passphrase_of(key: UnlockedKey) -> bytes | None:
    """Of a key from `try_unlock`; None if it was not protected."""
    return key.passphrase if isinstance(key, _Opened) else None


def try_unlock(secret: SecretKey, passphrases: Iterable[bytes]) -> UnlockedKey | None:
    if not secret.is_protected:
        return secret.unlock()
    for passphrase in passphrases:
        try:
            return _Opened(secret.unlock(passphrase), passphrase)
        except WrongPassphrase:
            continue
    return None


def unlock_with(passphrases: Sequence[bytes] = ()) -> Unlock:
    def unlock(cert: Cert, secret: SecretKey) -> UnlockedKey:
        if key := try_unlock(secret, passphrases):
            return key
        raise KeyLocked(f"The key {cert.fingerprint} needs its passphrase, and none given fits.")

    return unlock


def _locked(key: UnlockedKey, passphrase: bytes | None, is_subkey: bool) -> SecretKey:
    locked = key.lock(passphrase, is_subkey=is_subkey)
    locked.unlock(passphrase or b"")  # The old copy is about to go, so prove that this one opens.
    return locked


def change_passphrase(
    cert: Cert, unlock: Unlock, new: bytes | None, only: PublicKey | None = None
) -> Cert:
    """Every secret, or `only` one, under `new`; None leaves it unprotected. Stubs stay."""
    if only is None and any(part.subject.tag == Tag.SECRET_SUBKEY for part in cert.unknown):
        raise Unsupported(
            f"The key {cert.fingerprint} has a secret subkey of an unknown kind, "
            "whose passphrase cannot be changed here."
        )

    def changed(secret: SecretKey) -> SecretKey:
        if secret.is_stub or only not in (None, secret.public):
            return secret
        return _locked(unlock(cert, secret), new, secret.is_subkey)

    return replace(cert, secrets=tuple(map(changed, cert.secrets)))


def has_old_protection(secret: SecretKey) -> bool:
    """An old cipher, no integrity check, or a passphrase that is hashed only once."""
    if secret.is_stub or secret.public.version < 4 or not secret.public.material.supported:
        return False
    try:
        found = secret.protection
    except PgpError:
        return False
    return found is not None and (
        found.usage not in (AEAD, CFB_SHA1)
        or DEFAULT.is_old_cipher(found.cipher.id)
        or bytes(found.s2k)[0] in (s2k.SIMPLE, s2k.SALTED)
    )


def protect_anew(cert: Cert, unlock: Unlock) -> Cert:
    """Secrets with old protection go under the current kind, each with the same passphrase."""

    def changed(secret: SecretKey) -> SecretKey:
        if not has_old_protection(secret):
            return secret
        key = unlock(cert, secret)
        return _locked(key, passphrase_of(key), secret.is_subkey)

    return replace(cert, secrets=tuple(map(changed, cert.secrets)))
