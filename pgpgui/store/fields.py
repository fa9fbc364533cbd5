"""Every mark and setting. Declare them nowhere else: a restore checks only what is here."""

from dataclasses import dataclass
from types import UnionType
from typing import Any, Generic, TypeVar, get_args, get_origin

from pgpgui.trust.levels import OwnerTrust

T = TypeVar("T")


@dataclass(eq=False)
class Field(Generic[T]):
    """A named JSON value: a setting, or a mark on one key. The name is part of the format.

    Its type is the one in brackets, or else that of the default; a list or dict needs brackets.
    """

    name: str
    default: T
    portable: bool = True  # False for what belongs to this computer, and stays out of backups.


# Marks on one key
OWNER_TRUST = Field[str]("owner_trust", OwnerTrust.UNKNOWN)
# The user IDs that the user confirmed without signing them, each with the time of that.
CONFIRMED = Field[dict[str, int]]("confirmed", {})
# The addresses that it gained while another key here already had them. The store sets it.
LATE_ADDRESSES = Field[list[str]]("late_addresses", [])
IN_KEYCHAIN = Field[list[str]]("in_keychain", [], portable=False)  # The names of its entries there.

DISABLED = Field("disabled", False)  # Not offered for encrypting or signing; it still decrypts.
NOTE = Field("note", "")
# When its secrets were last saved and checked. The store clears it when the key gains another.
BACKED_UP = Field[int | None]("backed_up", None, portable=False)
# Digests of its locked secrets that were made or unlocked here, which no import may displace.
PROVED_SECRETS = Field[list[str]]("proved_secrets", [], portable=False)
# Made with the key, so that it needs no passphrase when that has been lost. Its armor is kept in
# hexadecimal, or importing any file that holds it would revoke the key.
REVOCATION_CERTIFICATE = Field[str | None]("revocation_certificate", None)

# Settings
ARMOR = Field("armor", False)
PGP_ENDING = Field("pgp_ending", False)  # Encrypted files end in .pgp, not in .gpg or .asc.
ENCRYPT_TO_SELF = Field("encrypt_to_self", True)
SIGN_WHEN_ENCRYPTING = Field("sign_when_encrypting", True)
DEFAULT_SIGNER = Field[str | None]("default_signer", None)
GROUPS = Field[dict[str, list[str]]]("groups", {})  # A name to its members' fingerprints.
PASSPHRASE_MINUTES = Field("passphrase_minutes", 10)
RECENT_RECIPIENTS = Field[list[str]]("recent_recipients", [])  # Fingerprints, the latest first.

# Settings for the clipboard
CLEAR_SECONDS = Field("clipboard_seconds", 60)
SHOW_TRAY_ICON = Field("tray_icon", True)

# Settings for the network
OFFLINE = Field("offline", False)
USE_WKD = Field("use_wkd", True)
VKS_SERVERS = Field[list[str]]("vks_servers", ["https://keys.openpgp.org"])
HKP_SERVERS = Field[list[str]]("hkp_servers", ["hkps://keyserver.ubuntu.com"])

# Settings for other programs
SERVE_PROGRAMS = Field("serve_programs", False, portable=False)
# Of git's settings, by name: what we wrote, and the values that were there before.
GIT_WRITTEN = Field[dict[str, str]]("git_written", {}, portable=False)
GIT_BEFORE = Field[dict[str, list[str]]]("git_before", {}, portable=False)

# All that is declared above this line.
_BY_NAME = {each.name: each for each in globals().values() if isinstance(each, Field)}


def is_portable(name: str, value: object) -> bool:
    """Whether it may go to another keyring: not a value of the wrong type, which would crash."""
    field = _BY_NAME.get(name)
    if field is None:
        return name.isascii()  # A later version may know it.
    if field is OWNER_TRUST:
        return value in list(OwnerTrust)
    if field is CONFIRMED and isinstance(value, dict):
        return all(isinstance(time, int) and 0 <= time < 1 << 32 for time in value.values())
    declared = get_args(getattr(field, "__orig_class__", None))
    return field.portable and _is_a(value, declared[0] if declared else type(field.default))


def _is_a(value: object, kind: Any) -> bool:
    origin, inner = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return any(_is_a(value, each) for each in inner)
    if origin is list:
        return isinstance(value, list) and all(_is_a(each, inner[0]) for each in value)
    if origin is dict:
        return isinstance(value, dict) and all(_is_a(each, inner[1]) for each in value.values())
    if kind is int:
        return isinstance(value, int) and abs(value) < 1 << 40
    return kind not in (str, bool, type(None)) or isinstance(value, kind)
