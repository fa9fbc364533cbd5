"""Unlocking the secret parts of a certificate, and changing their passphrase."""

import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress

from pgpgui.language import later, tr
from pgpgui.openpgp import limits
from pgpgui.openpgp.budget import Budget
from pgpgui.openpgp.cert.model import Cert
from pgpgui.openpgp.crypto import s2k
from pgpgui.openpgp.errors import KeyLocked, PgpError, Unsupported, WrongPassphrase
from pgpgui.openpgp.packets.key import PublicKey
from pgpgui.openpgp.packets.secret import AEAD, CFB_SHA1, PrivateKey, SecretKey, UnlockedKey
from pgpgui.openpgp.policy import DEFAULT

Unlock = Callable[[Cert, SecretKey], PrivateKey]
"""Raises `KeyLocked` where no passphrase is to be had."""

# What Windows, Unix, DOS and the Mac used before UTF-8, in the West, the East and Russia.
_OLD_ENCODINGS = (
    *("cp1252", "latin-1", "iso8859-15", "cp850", "cp437", "mac-roman"),
    *("cp1250", "iso8859-2", "cp1251", "koi8-r", "cp866"),
)
# Only for characters that those lack, since each further spelling makes a wrong guess slower.
_OTHER_ENCODINGS = (
    *("cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "euc-jp", "gbk", "cp950", "cp949"),
)
_BACKUP_CODE_DIGITS, _BACKUP_CODE_GROUP = 36, 4  # As in OpenKeychain and Autocrypt.

_UNLOCKING = later("Unlocking this key would take far more work than any real one needs.")


def spellings(passphrase: str) -> list[bytes]:
    """The octets that another program may have made of the same typed characters."""
    composed = unicodedata.normalize("NFC", passphrase)
    decomposed = unicodedata.normalize("NFD", passphrase)
    found = [form.encode(errors="replace") for form in (passphrase, composed, decomposed)]
    found += _encoded(composed, _OLD_ENCODINGS) or _encoded(composed, _OTHER_ENCODINGS)
    found += (
        composed.encode("utf-16-le", "replace")[::2],  # Bouncy Castle kept each low octet.
        found[1].decode("latin-1").encode(),  # UTF-8, encoded once more.
        composed.encode("ascii", "replace"),  # Question marks, from .NET's ASCII.
    )
    digits = "".join(each for each in passphrase if each.isalnum())
    if len(digits) == _BACKUP_CODE_DIGITS and digits.isascii() and digits.isdigit():
        import textwrap  # Slow to import, and seldom needed.

        found.append("-".join(textwrap.wrap(digits, _BACKUP_CODE_GROUP)).encode())
    return list(dict.fromkeys(found))


def _encoded(text: str, encodings: Sequence[str]) -> list[bytes]:
    found = []
    for encoding in encodings:
        with suppress(UnicodeEncodeError):
            found.append(text.encode(encoding))
    return found


class Opened(UnlockedKey):
    """Knows what opened it, so that a new subkey can go under the same passphrase."""

    def __init__(self, key: UnlockedKey, source: SecretKey, passphrase: bytes | None) -> None:
        vars(self).update(vars(key))  # Loading its numbers again can take 0.3 s.
        self.source = source  # The copy that it came from, which is now known to be genuine.
        self.passphrase = passphrase


def passphrase_of(key: PrivateKey) -> bytes | None:
    """Of a key from `try_unlock`; None if it was not protected."""
    return key.passphrase if isinstance(key, Opened) else None


def try_unlock(cert: Cert, secret: SecretKey, passphrases: Sequence[bytes]) -> Opened | None:
    """Tries every copy of the secret. Raises only if none could ever open."""
    copies = cert.copies_of(secret)
    if secret.is_stub or not secret.is_protected:
        return Opened(secret.unlock(), secret, None)
    # The copy that will have cost least goes next, so that false ones cannot use up the budget on
    # unlikely spellings before the genuine one has had the first.
    trials = [
        (copy.cost * number, copy, passphrase)
        for copy in copies
        for number, passphrase in enumerate(passphrases, start=1)
    ]
    # But copies that came later must never keep the oldest from its turn, however costly it is.
    first = 1 if copies[0].cost <= limits.PASSPHRASE_WORK / 2 else 0
    trials[first:] = sorted(trials[first:], key=lambda trial: trial[0])
    budget = Budget(limits.PASSPHRASE_WORK)
    failures: dict[SecretKey, PgpError] = {}
    for _, copy, passphrase in trials:
        if copy in failures:
            continue
        try:
            budget.spend(copy.cost, _UNLOCKING)
            return Opened(copy.unlock(passphrase), copy, passphrase)
        except WrongPassphrase:
            continue
        except PgpError as error:
            failures[copy] = error
    if len(failures) == len(copies):
        raise next(iter(failures.values()))
    return None


def unlock_with(passphrases: Sequence[bytes] = ()) -> Unlock:
    def unlock(cert: Cert, secret: SecretKey) -> UnlockedKey:
        if key := try_unlock(cert, secret, list(dict.fromkeys((*passphrases, b"")))):
            return key
        raise KeyLocked(
            tr(
                "The key {fingerprint} needs its passphrase, and none given fits.",
                fingerprint=cert.fingerprint,
            )
        )

    return unlock


def numbers(unlock: Unlock, cert: Cert, secret: SecretKey) -> UnlockedKey:
    """For what needs the secret itself, which no card gives out."""
    key = secret.unlock() if secret.is_stub else unlock(cert, secret)  # A stub says where it is.
    if not isinstance(key, UnlockedKey):
        raise TypeError("a secret that is here was not opened here")
    return key


def _locked(key: UnlockedKey, passphrase: bytes | None, is_subkey: bool) -> SecretKey:
    locked = key.lock(passphrase, is_subkey=is_subkey)
    locked.unlock(passphrase or b"")  # The old copy is about to go, so prove that this one opens.
    return locked


def change_passphrase(
    cert: Cert, unlock: Unlock, new: bytes | None, only: PublicKey | None = None
) -> Cert:
    """Every secret, or `only` one, under `new`; None leaves it unprotected. Stubs stay."""
    if only is None and cert.unknown_subkeys:
        raise Unsupported(
            tr(
                "The key {fingerprint} has a secret subkey of an unknown kind, whose passphrase "
                "cannot be changed here.",
                fingerprint=cert.fingerprint,
            )
        )
    chosen = (each for each in cert.secrets if not each.is_stub and only in (None, each.public))
    opened = {secret: numbers(unlock, cert, secret) for secret in chosen}
    if only is None:
        passphrases = list(dict.fromkeys(filter(None, map(passphrase_of, opened.values()))))
        opened |= _unsigned_that_open(cert, passphrases)
    return cert.with_secrets(_locked(key, new, secret.is_subkey) for secret, key in opened.items())


def _unsigned_that_open(cert: Cert, passphrases: Sequence[bytes]) -> dict[SecretKey, UnlockedKey]:
    """A subkey without its binding is the owner's if it is locked as the others are.

    Any other is a stranger's, and must neither cost a question nor stop the change.
    """
    opened: dict[SecretKey, UnlockedKey] = {}
    budget, signed = Budget(), set(cert.keys)
    for secret in cert.unverified_secrets:
        if secret.public not in signed:
            with suppress(PgpError):
                copies = cert.copies_of(secret)
                budget.spend(len(passphrases) * sum(each.cost for each in copies), _UNLOCKING)
                if key := try_unlock(cert, secret, passphrases):
                    opened[secret] = key
    return opened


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
        or bytes(found.s2k)[0] in (s2k.SIMPLE, s2k.SALTED)  # Its type octet.
    )


def protect_anew(cert: Cert, unlock: Unlock) -> Cert:
    """Secrets with old protection go under the current kind, each with the same passphrase."""
    old = filter(has_old_protection, cert.secrets)
    opened = {secret: numbers(unlock, cert, secret) for secret in old}
    return cert.with_secrets(
        _locked(key, passphrase_of(key), secret.is_subkey) for secret, key in opened.items()
    )
