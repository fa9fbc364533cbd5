"""The marks and settings that several features share."""

from pgpgui.store.keyring import Field
from pgpgui.trust.levels import OwnerTrust

# Marks on one key
OWNER_TRUST = Field[str]("owner_trust", OwnerTrust.UNKNOWN)
IN_KEYCHAIN = Field[list[str]]("in_keychain", [])  # The names of its entries there.

# Settings
PASSPHRASE_MINUTES = Field("passphrase_minutes", 10)
