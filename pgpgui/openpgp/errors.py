"""The only errors that leave the engine. Each carries a sentence that a person can act on."""

import errno

from pgpgui.language import tr


def reason_of(error: OSError) -> str:
    """The system's own words are English, unless that locale is installed and set."""
    return {
        errno.EACCES: tr("Permission denied"),
        errno.EEXIST: tr("File exists"),
        errno.EIO: tr("Input/output error"),
        errno.EISDIR: tr("Is a directory"),
        errno.ENAMETOOLONG: tr("File name too long"),
        errno.ENOENT: tr("No such file or directory"),
        errno.ENOSPC: tr("No space left on device"),
        errno.ENOTDIR: tr("Not a directory"),
        errno.EPERM: tr("Operation not permitted"),
        errno.EROFS: tr("Read-only file system"),
    }.get(error.errno or 0, error.strerror or str(error))


class PgpError(Exception):
    """Base of every expected failure."""


class BadData(PgpError):
    """The input is not the OpenPGP data that was expected."""


class Truncated(BadData):
    def __init__(self) -> None:
        super().__init__(tr("The data is cut off; get a complete copy and try again."))


class LimitExceeded(BadData):
    """The input is past one of the bounds in `limits`."""


class Unsupported(PgpError):
    """The input needs an algorithm or version that we name but do not implement."""


class LegacyRequired(PgpError):
    """The same request would go ahead with the legacy switch on."""


class KeyLocked(PgpError):
    """A secret key is needed and no passphrase opened it."""


class WrongPassphrase(KeyLocked):
    def __init__(self) -> None:
        super().__init__(tr("The passphrase is wrong."))


class UnusableKey(PgpError):
    """A key cannot do what was asked of it."""


class CannotEncrypt(UnusableKey):
    pass


class CannotSign(UnusableKey):
    pass


class CannotEncryptWithoutLegacy(CannotEncrypt, LegacyRequired):
    pass


class CannotSignWithoutLegacy(CannotSign, LegacyRequired):
    pass


class CannotDecrypt(PgpError):
    """A message stayed closed. `takes_password` says whether a password might open it."""

    def __init__(self, sentence: str, *, takes_password: bool = False) -> None:
        super().__init__(sentence)
        self.takes_password = takes_password
        self.locked: KeyLocked | None = None  # Why a key that might open it stayed locked.


class NoSecretKey(CannotDecrypt):
    """Nothing was tried. `recipients` holds key IDs or fingerprints, empty where hidden."""

    def __init__(self, sentence: str, recipients: tuple[bytes, ...], *, takes_password: bool):
        super().__init__(sentence, takes_password=takes_password)
        self.recipients = recipients


class DecryptionFailed(CannotDecrypt):
    """One error for a wrong key and for altered data: telling them apart would be an oracle."""

    def __init__(self, *, takes_password: bool = False) -> None:
        super().__init__(
            tr(
                "The message could not be decrypted: the password or key is wrong, or the message "
                "was damaged or altered."
            ),
            takes_password=takes_password,
        )
