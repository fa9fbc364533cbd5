"""The marks and settings that several features share."""

from pgpgui.store.keyring import Field
from pgpgui.trust.levels import OwnerTrust

# Marks on one key
OWNER_TRUST = Field[str]("owner_trust", OwnerTrust.UNKNOWN)
IN_KEYCHAIN = Field[list[str]]("in_keychain", [])  # The names of its entries there.

DISABLED = Field("disabled", False)  # Not offered for encrypting or signing; it still decrypts.
BACKED_UP = Field[int | None]("backed_up", None)  # When its secret was last saved and checked.

# Settings
ARMOR = Field("armor", False)
ENCRYPT_TO_SELF = Field("encrypt_to_self", True)
SIGN_WHEN_ENCRYPTING = Field("sign_when_encrypting", True)
DEFAULT_SIGNER = Field[str | None]("default_signer", None)
GROUPS = Field[dict[str, list[str]]]("groups", {})  # A name to its members' fingerprints.
PASSPHRASE_MINUTES = Field("passphrase_minutes", 10)
