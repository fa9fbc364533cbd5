"""Exit codes, and which error gives which."""

from enum import IntEnum

from pgpgui.cards.errors import CardError
from pgpgui.language import later
from pgpgui.openpgp import errors

LEGACY_HINT = later("Set PGPGUI_LEGACY=1 to accept that risk.")


class Exit(IntEnum):
    """As the Stateless OpenPGP draft names them."""

    UNSPECIFIED_FAILURE = 1
    NO_SIGNATURE = 3
    UNSUPPORTED_ASYMMETRIC_ALGO = 13
    CERT_CANNOT_ENCRYPT = 17
    MISSING_ARG = 19
    INCOMPLETE_VERIFICATION = 23
    CANNOT_DECRYPT = 29
    PASSWORD_NOT_HUMAN_READABLE = 31
    UNSUPPORTED_OPTION = 37
    BAD_DATA = 41
    EXPECTED_TEXT = 53
    OUTPUT_EXISTS = 59
    MISSING_INPUT = 61
    KEY_IS_PROTECTED = 67
    UNSUPPORTED_SUBCOMMAND = 69
    UNSUPPORTED_SPECIAL_PREFIX = 71
    AMBIGUOUS_INPUT = 73
    KEY_CANNOT_SIGN = 79
    INCOMPATIBLE_OPTIONS = 83
    UNSUPPORTED_PROFILE = 89
    PRIMARY_KEY_BAD = 103
    CERT_USERID_NO_MATCH = 107
    KEY_CANNOT_CERTIFY = 109


class Failure(errors.PgpError):
    def __init__(self, code: Exit, sentence: str) -> None:
        super().__init__(sentence)
        self.code = code


# The first that fits counts: some errors are of two kinds.
_CODES = (
    (errors.CannotEncrypt, Exit.CERT_CANNOT_ENCRYPT),
    (errors.CannotSign, Exit.KEY_CANNOT_SIGN),
    (CardError, Exit.KEY_CANNOT_SIGN),  # In decrypting it arrives as CannotDecrypt.
    (errors.KeyLocked, Exit.KEY_IS_PROTECTED),
    (errors.CannotDecrypt, Exit.CANNOT_DECRYPT),
    (errors.LegacyRequired, Exit.CANNOT_DECRYPT),
    (errors.Unsupported, Exit.UNSUPPORTED_ASYMMETRIC_ALGO),
    (errors.BadData, Exit.BAD_DATA),
)


def exit_code(error: errors.PgpError) -> Exit:
    if isinstance(error, Failure):
        return error.code
    for kind, code in _CODES:
        if isinstance(error, kind):
            return code
    return Exit.UNSPECIFIED_FAILURE
